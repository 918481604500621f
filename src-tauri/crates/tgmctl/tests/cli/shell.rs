use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// A user with an empty home, who keeps the data in its `data`.
pub struct Shell {
    home: TempDir,
}

/// `tgmctl serve`, killed when dropped.
pub struct Serving {
    child: Option<Child>,
    pub address: String,
}

impl Shell {
    pub fn new() -> Self {
        let home = tempfile::tempdir().unwrap();
        Self { home }
    }

    pub fn with_acme() -> Self {
        let shell = Self::new();
        shell.succeeds("tenant create acme");
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tgmctl"));
        command
            .args(line.split_whitespace())
            .current_dir(self.home.path())
            .env("HOME", self.home.path())
            .env_remove("XDG_DATA_HOME")
            .env("TGM_DATA_DIR", self.path("data"));
        command
    }

    /// Its standard output.
    #[track_caller]
    pub fn succeeds(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Its standard error.
    #[track_caller]
    pub fn fails(&self, code: i32, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        assert_eq!(output.status.code(), Some(code), "{output:?}");
        assert_eq!(output.stdout, b"");
        String::from_utf8(output.stderr).unwrap()
    }

    pub fn jwt(&self, tenant: &str) -> String {
        let line = self.succeeds(&format!("jwt --client {tenant}"));
        line.strip_suffix('\n').unwrap().to_owned()
    }

    pub fn serve(&self, options: &str) -> Serving {
        let mut command = self.command(&format!("serve --listen 127.0.0.1:0 {options}"));
        let command = command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut line = String::new();
        let mut stdout = BufReader::new(child.stdout.as_mut().unwrap());
        stdout.read_line(&mut line).unwrap();
        let address = line.trim_end().strip_prefix("Listening on http://");
        Serving {
            address: address.unwrap().to_owned(),
            child: Some(child),
        }
    }
}

impl Serving {
    /// The status and the body.
    pub fn call(&self, host: &str, bearer: &str, request: &str, body: &str) -> (u16, String) {
        call(&self.address, host, bearer, request, body)
    }

    pub fn status(&self, host: &str, bearer: &str) -> u16 {
        self.call(host, bearer, "GET /api/units", "").0
    }

    /// The value of a new full-access token of `acme`.
    pub fn token(&self, jwt: &str) -> String {
        let body = r#"{"name": "ERP", "isFullAccess": true}"#;
        let (_, reply) = self.call("acme.localhost", jwt, "POST /api/admin/tokens", body);
        let reply: serde_json::Value = serde_json::from_str(&reply).unwrap();
        reply["data"]["token"].as_str().unwrap().to_owned()
    }

    #[cfg(unix)]
    pub fn signal(mut self, name: &str) -> std::process::Output {
        let child = self.child.take().unwrap();
        signal(child.id(), name);
        child.wait_with_output().unwrap()
    }
}

impl Drop for Serving {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

/// The status and the body.
pub fn call(address: &str, host: &str, bearer: &str, request: &str, body: &str) -> (u16, String) {
    let mut stream = TcpStream::connect(address).unwrap();
    let length = body.len();
    let message = format!(
        "{request} HTTP/1.1\r\nHost: {host}\r\nAuthorization: Bearer {bearer}\r\n\
             Connection: close\r\nContent-Length: {length}\r\n\r\n{body}"
    );
    stream.write_all(message.as_bytes()).unwrap();
    let mut reply = String::new();
    stream.read_to_string(&mut reply).unwrap();
    let (head, body) = reply.split_once("\r\n\r\n").unwrap();
    (head[9..12].parse().unwrap(), body.to_owned())
}

#[cfg(unix)]
pub fn signal(id: u32, name: &str) {
    let kill = format!("kill -s {name} {id}");
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
}
