use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::TcpStream;

use reqwest::header::{HeaderMap, HeaderName};

use super::{ACME, PATIENCE, Response, TestApp};

/// One connection, for what an HTTP client would hide or refuse to send.
pub struct Wire(BufReader<TcpStream>);

impl Wire {
    pub fn open(app: &TestApp) -> Self {
        let stream = TcpStream::connect(app.address()).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(BufReader::new(stream))
    }

    pub fn write(&mut self, text: &str) -> &mut Self {
        self.0.get_mut().write_all(text.as_bytes()).unwrap();
        self
    }

    /// A whole request head. Each line of `more` ends with CRLF.
    pub fn head(&mut self, request: &str, bearer: &str, more: &str) -> &mut Self {
        self.write(&Self::head_text(request, bearer, more))
    }

    pub fn head_text(request: &str, bearer: &str, more: &str) -> String {
        format!(
            "{request} HTTP/1.1\r\nHost: localhost\r\nX-Client-ID: {ACME}\r\n\
             Authorization: Bearer {bearer}\r\n{more}\r\n"
        )
    }

    pub fn response(&mut self) -> Response {
        let mut lines = (&mut self.0).lines().map(Result::unwrap);
        let status = lines.next().unwrap()[9..12].parse().unwrap();
        let headers: HeaderMap = (lines.take_while(|line| !line.is_empty()))
            .map(|line| {
                let (name, value) = line.split_once(": ").unwrap();
                (name.parse::<HeaderName>().unwrap(), value.parse().unwrap())
            })
            .collect();
        let length = headers.get("content-length");
        let mut body = vec![0; length.map_or(0, |n| n.to_str().unwrap().parse().unwrap())];
        self.0.read_exact(&mut body).unwrap();
        Response {
            status,
            headers,
            text: String::from_utf8(body).unwrap(),
        }
    }

    /// Waits, and says whether the server closed the connection without another byte.
    pub fn is_closed(&mut self) -> bool {
        match self.0.read(&mut [0]) {
            Ok(count) => count == 0,
            Err(error) => matches!(
                error.kind(),
                // Windows may report a reset as the second.
                ErrorKind::ConnectionReset | ErrorKind::ConnectionAborted
            ),
        }
    }

    /// [`Wire::is_closed`], without waiting.
    pub fn is_closed_already(&mut self) -> bool {
        self.0.get_ref().set_nonblocking(true).unwrap();
        let is_closed = self.is_closed();
        self.0.get_ref().set_nonblocking(false).unwrap();
        is_closed
    }
}
