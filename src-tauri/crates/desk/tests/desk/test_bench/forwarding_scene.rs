//! A tenant that forwards to a mock, which can misbehave as real servers do.

use serde_json::{Value, json};
use tgm_desk::{Connection, ConnectionSettings, ForwardingWish, Stage};
use tgm_model::{Failure, Secret};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use wiremock::matchers::any;
use wiremock::{Mock, MockServer, ResponseTemplate};

use super::tenant;
use crate::support::{TestDesk, draft};

pub const REAL: &str = "tgm_TheRealValueHasNoDigitsAtAll";

pub struct Scene {
    pub desk: TestDesk,
    pub real: MockServer,
    pub connection: Connection,
}

pub struct Reply {
    pub status: u16,
    pub headers: String,
    pub body: Vec<u8>,
}

impl Scene {
    pub async fn start() -> Self {
        let (desk, real) = (TestDesk::start().await, MockServer::builder().start().await);
        let settings = ConnectionSettings {
            name: "Acme".into(),
            base_url: format!("{}/tgm", real.uri()),
            client_id: "real-client".into(),
            sandbox: String::new(),
            environment: Stage::Production,
            ca_file: String::new(),
            login_path: String::new(),
            allow_plain_http: false,
            is_read_only: false,
        };
        let connection = desk.connections.save(None, settings).await.unwrap();
        let scene = Self {
            desk,
            real,
            connection,
        };
        scene
            .answers(json_reply(200, json!({"data": ["real"]})))
            .await;
        scene.forward(false, "", REAL).await.unwrap();
        scene
    }

    pub async fn forward(
        &self,
        allows_writes: bool,
        typed: &str,
        token: &str,
    ) -> Result<(), Failure> {
        let wish = ForwardingWish {
            connection_id: self.connection.id.clone(),
            allows_writes,
            confirmation: typed.into(),
        };
        (self
            .desk
            .start_forwarding(tenant(), wish, Secret::new(token)))
        .await
    }

    pub async fn answers(&self, reply: ResponseTemplate) {
        self.real.reset().await;
        Mock::given(any())
            .respond_with(reply)
            .mount(&self.real)
            .await;
    }

    pub async fn received(&self) -> Vec<String> {
        let requests = self.real.received_requests().await.unwrap().into_iter();
        requests
            .map(|one| format!("{} {}", one.method, one.url.path()))
            .collect()
    }

    pub async fn full_token(&self) -> Secret {
        let mut everything = draft("Everything");
        everything.is_full_access = true;
        self.desk.issue(everything).await.1
    }

    /// By hand, so that no library tidies the path or unpacks the reply.
    pub async fn open(&self, token: &Secret, line: &str, headers: &str) -> TcpStream {
        let address = self.desk.server_status().await.unwrap().address.unwrap();
        let mut stream = TcpStream::connect(address).await.unwrap();
        let request = format!(
            "{line} HTTP/1.1\r\nHost: localhost\r\nX-Client-ID: acme-corp\r\nConnection: close\r\n\
             Authorization: Bearer {}\r\n{headers}\r\n",
            token.expose()
        );
        stream.write_all(request.as_bytes()).await.unwrap();
        stream
    }

    pub async fn raw(&self, token: &Secret, line: &str, headers: &str) -> Reply {
        Reply::read(self.open(token, line, headers).await).await
    }

    pub async fn get(&self, token: &Secret, target: &str) -> Reply {
        self.raw(token, &format!("GET {target}"), "").await
    }

    pub async fn stop(&self) {
        self.desk.stop_forwarding(tenant()).await.unwrap();
    }

    pub async fn recorded(&self) -> usize {
        let page = self.desk.recordings(tenant(), String::new(), 1).await;
        page.unwrap().rows.len()
    }
}

impl Reply {
    pub async fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).await.unwrap();
        let end = bytes.windows(4).position(|of| of == b"\r\n\r\n").unwrap();
        let headers = String::from_utf8_lossy(&bytes[..end]).into_owned();
        Self {
            status: headers[9..12].parse().unwrap(),
            headers,
            body: bytes.split_off(end + 4),
        }
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.body).unwrap()
    }
}

pub fn json_reply(status: u16, body: Value) -> ResponseTemplate {
    ResponseTemplate::new(status).set_body_json(body)
}
