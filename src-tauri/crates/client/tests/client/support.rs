use std::net::SocketAddr;
use std::process::Command;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use tgm_client::{Client, Endpoint};
use tgm_model::{Jwt, TokenDraft, TokenId};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpListener;
use wiremock::matchers::any;
use wiremock::{Mock, MockServer, Request, ResponseTemplate};

/// `{"alg":"HS256"}` and `{"sub":"admin"}`.
pub const JWT: &str = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhZG1pbiJ9.c2lnbmF0dXJl";
pub const VALUE: &str = "tgm_k3d0000000000000000000000000000000000000000009xq2m";
pub const EMPTY_LIST: &str = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n[]";

pub fn endpoint(address: &str) -> Endpoint {
    Endpoint::new(address.parse().unwrap())
}

pub fn client_for(endpoint: &Endpoint) -> Client {
    Client::signed_out(endpoint)
        .unwrap()
        .with_jwt(Jwt::new(JWT))
}

pub fn client(server: &MockServer) -> Client {
    client_for(&endpoint(&server.uri()))
}

pub fn local_client(address: SocketAddr) -> Client {
    Client::local(address, &"acme-corp".parse().unwrap(), Jwt::new(JWT)).unwrap()
}

pub fn seven() -> TokenId {
    TokenId("7".into())
}

pub fn draft() -> TokenDraft {
    TokenDraft {
        name: "ERP sync".into(),
        ..TokenDraft::default()
    }
}

pub fn row(id: usize) -> Value {
    json!({ "id": id, "name": "ERP sync", "tokenPreview": "tgm_k3d...9xq2m", "status": "ACTIVE" })
}

pub fn reply(status: u16, body: Value) -> ResponseTemplate {
    ResponseTemplate::new(status).set_body_json(body)
}

/// A server that answers every request alike.
pub async fn serving(responder: impl wiremock::Respond + 'static) -> MockServer {
    let server = MockServer::start().await;
    let mock = Mock::given(any()).respond_with(responder);
    mock.with_priority(9).mount(&server).await;
    server
}

pub async fn requests(server: &MockServer) -> Vec<Request> {
    server.received_requests().await.unwrap()
}

/// `GET /path?query` for each request so far.
pub async fn lines(server: &MockServer) -> Vec<String> {
    let line = |request: &Request| {
        let target = &request.url[url::Position::BeforePath..];
        format!("{} {target}", request.method)
    };
    requests(server).await.iter().map(line).collect()
}

/// A port that refuses connections for as long as the socket is kept.
pub fn closed_port() -> (tokio::net::TcpSocket, SocketAddr) {
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let address = socket.local_addr().unwrap();
    (socket, address)
}

/// Records the head of each request, writes the same bytes to each, and hangs up.
pub struct RawServer {
    pub address: SocketAddr,
    heads: Arc<Mutex<Vec<String>>>,
}

impl RawServer {
    pub async fn start(answer: impl Into<Vec<u8>>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let heads = Arc::<Mutex<Vec<String>>>::default();
        let (seen, answer) = (Arc::clone(&heads), answer.into());
        tokio::spawn(async move {
            while let Ok((mut stream, _)) = listener.accept().await {
                let head = read_head(&mut stream).await;
                seen.lock().unwrap().push(head);
                let _ = stream.write_all(&answer).await;
                let _ = stream.shutdown().await;
                let _ = stream.read_to_end(&mut Vec::new()).await;
            }
        });
        Self { address, heads }
    }

    pub fn client(&self) -> Client {
        client_for(&endpoint(&self.address.to_string()))
    }

    pub fn heads(&self) -> Vec<String> {
        self.heads.lock().unwrap().clone()
    }
}

pub async fn read_head(stream: &mut (impl AsyncRead + Unpin)) -> String {
    let mut head = Vec::new();
    while !head.ends_with(b"\r\n\r\n") {
        match stream.read_u8().await {
            Ok(byte) => head.push(byte),
            Err(_) => break,
        }
    }
    String::from_utf8_lossy(&head).into_owned()
}

const CHILD_TARGET: &str = "LIST_TOKENS_AT";

/// Lists tokens from a process that has only these variables, since proxies and the trust store
/// come from the environment. Gives `listed`, or the failure's kind and message.
pub async fn list_in_child(target: &str, variables: &[(&str, &str)]) -> String {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["--exact", "support::child", "--ignored", "--nocapture"])
        .env_clear()
        // Windows opens no socket without it.
        .envs(std::env::var_os("SystemRoot").map(|folder| ("SystemRoot", folder)))
        .env(CHILD_TARGET, target)
        .envs(variables.iter().copied());
    let output = tokio::process::Command::from(command).output().await;
    let printed = String::from_utf8(output.unwrap().stdout).unwrap();
    let (_, outcome) = printed.split_once("outcome: ").expect(&printed);
    outcome.lines().next().unwrap().to_owned()
}

#[tokio::test]
#[ignore = "the other half of list_in_child"]
async fn child() {
    let target = std::env::var(CHILD_TARGET).unwrap();
    let client = match target.strip_prefix("local ") {
        Some(address) => local_client(address.parse().unwrap()),
        None => client_for(&Endpoint {
            allow_plain_http: true,
            ..endpoint(&target)
        }),
    };
    match client.list().await {
        Ok(_) => println!("outcome: listed"),
        Err(failure) => println!("outcome: {:?}: {failure}", failure.kind),
    }
}
