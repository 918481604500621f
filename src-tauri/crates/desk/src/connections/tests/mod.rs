mod file;
mod keyring;
mod network;
mod sign_in;

use std::collections::BTreeMap;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use parking_lot::{Condvar, Mutex};
use serde_json::{Value, json};
use tempfile::TempDir;
use tgm_model::time;
use wiremock::matchers::path;
use wiremock::{Mock, MockServer, ResponseTemplate};

use super::{ConnectionSettings, Connections, Keyring, Stage};

#[derive(Clone, Copy, Default, PartialEq)]
enum Mood {
    #[default]
    Open,
    Locked,
    Hanging,
}

/// Has the size limit of Windows, and can be locked or hang as a Secret Service can.
#[derive(Clone, Default)]
pub(crate) struct FakeKeyring {
    entries: Arc<Mutex<BTreeMap<String, String>>>,
    mood: Arc<(Mutex<Mood>, Condvar)>,
}

impl FakeKeyring {
    pub(crate) fn connections_in(&self, folder: &std::path::Path) -> Connections {
        Connections::with_keyring(folder, self.clone())
    }

    /// Gives the entries that it had.
    pub(crate) fn replace(&self, entries: BTreeMap<String, String>) -> BTreeMap<String, String> {
        std::mem::replace(&mut self.entries.lock(), entries)
    }

    fn turn(&self, mood: Mood) {
        *self.mood.0.lock() = mood;
        self.mood.1.notify_all();
    }

    fn len(&self) -> usize {
        self.entries.lock().len()
    }
}

impl Keyring for FakeKeyring {
    fn check(&self) -> Result<(), String> {
        let mut mood = self.mood.0.lock();
        self.mood.1.wait_while(&mut mood, |m| *m == Mood::Hanging);
        match *mood {
            Mood::Locked => Err("Locked.".into()),
            _ => Ok(()),
        }
    }

    fn get(&self, name: &str) -> Result<Option<String>, String> {
        self.check()?;
        Ok(self.entries.lock().get(name).cloned())
    }

    fn set(&self, name: &str, value: &str) -> Result<(), String> {
        self.check()?;
        if value.len() > 1280 {
            return Err("Too long.".into());
        }
        self.entries.lock().insert(name.into(), value.into());
        Ok(())
    }

    fn delete(&self, name: &str) -> Result<(), String> {
        self.check()?;
        self.entries.lock().remove(name);
        Ok(())
    }
}

/// A data folder with one connection, to a server that accepts any JWT.
struct Scene {
    folder: TempDir,
    keyring: FakeKeyring,
    server: MockServer,
    app: Connections,
    id: String,
}

impl Scene {
    async fn new() -> Self {
        let (folder, keyring) = (TempDir::new().unwrap(), FakeKeyring::default());
        let server = open_server().await;
        let app = Connections::with_keyring(folder.path(), keyring.clone());
        let id = app.save(None, settings(&server.uri())).await.unwrap().id;
        Self {
            folder,
            keyring,
            server,
            app,
            id,
        }
    }

    async fn signed_in(jwt: &str) -> Self {
        let scene = Self::new().await;
        scene.app.sign_in_with_jwt(&scene.id, jwt).await.unwrap();
        scene
    }

    fn restart(&mut self) {
        self.app = Connections::with_keyring(self.folder.path(), self.keyring.clone());
    }

    fn file(&self) -> std::path::PathBuf {
        self.folder.path().join("connections.json")
    }

    fn all_on_disk(&self) -> String {
        let files = std::fs::read_dir(self.folder.path()).unwrap();
        files
            .map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap())
            .collect()
    }

    /// The JWT that the connection's client really sends.
    async fn jwt_sent(&self) -> String {
        let client = self.app.client(&self.id).await.unwrap();
        client.list().await.unwrap();
        let request = self.server.received_requests().await.unwrap().pop();
        let header = request.unwrap().headers["authorization"].clone();
        header.to_str().unwrap().replace("Bearer ", "")
    }

    async fn answer(&self, route: &str, status: u16, body: Value) {
        Mock::given(path(route))
            .respond_with(ResponseTemplate::new(status).set_body_json(body))
            .with_priority(1)
            .mount(&self.server)
            .await;
    }
}

async fn open_server() -> MockServer {
    let server = MockServer::start().await;
    Mock::given(path("/api/admin/tokens"))
        .respond_with(ResponseTemplate::new(200).set_body_json(json!({ "data": [] })))
        .mount(&server)
        .await;
    server
}

pub(crate) fn settings(base_url: &str) -> ConnectionSettings {
    ConnectionSettings {
        name: "Acme".into(),
        base_url: base_url.into(),
        client_id: "acme-corp".into(),
        sandbox: String::new(),
        environment: Stage::Staging,
        ca_file: String::new(),
        login_path: String::new(),
        allow_plain_http: false,
        is_read_only: false,
    }
}

fn jwt_claiming(claims: Value) -> String {
    let part = |value: Value| URL_SAFE_NO_PAD.encode(value.to_string());
    format!("{}.{}.c2ln", part(json!({ "alg": "HS256" })), part(claims))
}

fn jwt_lasting(seconds: i64) -> String {
    jwt_claiming(json!({ "sub": "admin@example.com", "exp": time::now().timestamp() + seconds }))
}

fn jwt_of_length(length: usize) -> String {
    let mut jwt = jwt_lasting(3600);
    let filler = (0..).flat_map(|n: u32| n.to_string().into_bytes());
    jwt.extend(filler.take(length - jwt.len()).map(char::from));
    jwt
}
