use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value, json};
use tempfile::TempDir;
use tgm_server::{Config, Server, StartError};
use tgm_store::DataDir;
use tokio::runtime::Runtime;

use super::{Caller, PATIENCE, TOKENS, client, grant};

pub const ACME: &str = "acme";

/// A server on a free port, over a scratch folder that holds the tenant `acme`.
pub struct TestApp {
    pub dir: DataDir,
    server: Option<Server>,
    config: Config,
    http: reqwest::Client,
    runtime: Arc<Runtime>,
    scratch: TempDir,
}

pub struct Builder {
    tenants: Vec<&'static str>,
    config: Config,
}

pub struct TestToken {
    pub id: i64,
    /// Its address under the admin routes.
    pub path: String,
    pub value: String,
    pub created: Value,
    caller: Caller,
}

impl std::ops::Deref for TestToken {
    type Target = Caller;

    fn deref(&self) -> &Caller {
        &self.caller
    }
}

impl Builder {
    pub fn tenant(mut self, id: &'static str) -> Self {
        self.tenants.push(id);
        self
    }

    pub fn default_client(mut self, id: &str) -> Self {
        self.config.default_client = Some(client(id));
        self
    }

    pub fn base_domain(mut self, name: &str) -> Self {
        self.config.base_domain = Some(name.to_owned());
        self
    }

    pub fn start(self) -> TestApp {
        #[expect(
            deprecated,
            reason = "the client wants a provider, though no test uses TLS"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let scratch = tempfile::tempdir().unwrap();
        let dir = DataDir::open(Some(scratch.path().join("data"))).unwrap();
        for id in self.tenants {
            dir.create_tenant(&client(id)).unwrap();
        }
        let mut runtime = tokio::runtime::Builder::new_multi_thread();
        let http = reqwest::Client::builder().no_proxy().tls_certs_only([]);
        let mut app = TestApp {
            dir,
            server: None,
            config: self.config,
            http: http.timeout(PATIENCE).build().unwrap(),
            runtime: Arc::new(runtime.worker_threads(2).enable_all().build().unwrap()),
            scratch,
        };
        app.restart();
        app
    }
}

impl TestApp {
    pub fn builder() -> Builder {
        Builder {
            tenants: vec![ACME],
            config: Config {
                listen: ([127, 0, 0, 1], 0).into(),
                default_client: None,
                base_domain: None,
            },
        }
    }

    pub fn start() -> Self {
        Self::builder().start()
    }

    pub fn server(&self) -> &Server {
        self.server.as_ref().unwrap()
    }

    pub fn address(&self) -> SocketAddr {
        self.server().address()
    }

    pub fn stop(&mut self) {
        if let Some(server) = self.server.take() {
            self.runtime.block_on(server.stop());
        }
    }

    /// On another port, so callers must be made anew.
    pub fn restart(&mut self) {
        self.stop();
        self.server = Some((self.start_another(&self.dir, self.config.listen)).unwrap());
    }

    pub fn start_another(&self, dir: &DataDir, listen: SocketAddr) -> Result<Server, StartError> {
        let config = Config {
            listen,
            ..self.config.clone()
        };
        self.runtime.block_on(Server::start(dir.clone(), config))
    }

    /// A path outside the data folder.
    pub fn scratch(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// Names no tenant and has no credential.
    pub fn stranger(&self) -> Caller {
        Caller::new(self.runtime.clone(), self.http.clone(), self.address())
    }

    pub fn bearer(&self, value: &str) -> Caller {
        self.stranger().at(ACME).bearer(value)
    }

    pub fn jwt(&self, tenant: &str) -> String {
        let jwt = tgm_server::admin_jwt(&self.dir, &client(tenant)).unwrap();
        jwt.expose().to_owned()
    }

    pub fn admin(&self) -> Caller {
        self.admin_of(ACME)
    }

    pub fn admin_of(&self, tenant: &str) -> Caller {
        self.bearer(&self.jwt(tenant)).at(tenant)
    }

    pub fn token(&self, body: Value) -> TestToken {
        let created = self.admin().post(TOKENS, body).data(201);
        let value = created["token"].as_str().unwrap().to_owned();
        TestToken {
            id: created["id"].as_i64().unwrap(),
            path: format!("{TOKENS}/{}", created["id"]),
            caller: self.bearer(&value),
            value,
            created,
        }
    }

    pub fn token_for(&self, resource: &str, letters: &str) -> TestToken {
        self.token(json!({"name": "Narrow", "permissions": [grant(resource, letters)]}))
    }

    pub fn full_token(&self) -> TestToken {
        self.token(json!({"name": "Everything", "isFullAccess": true}))
    }

    pub fn shift_clock(&self, hours: i64) {
        let clock = json!({"offsetSeconds": hours * 3600});
        self.admin().put("/_local/clock", clock).data(200);
    }

    pub fn set_faults(&self, rules: Value) {
        let faults = json!({"rules": rules});
        self.admin().put("/_local/faults", faults).data(200);
    }

    pub fn activity(&self, query: &str) -> Value {
        (self.admin().get(&format!("/_local/activity?{query}"))).data(200)
    }

    /// The tenant's file, opened behind the server's back.
    pub fn database(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(self.dir.tenant_path(&client(ACME))).unwrap()
    }

    pub fn files(&self) -> Vec<PathBuf> {
        [self.dir.path().to_owned(), self.dir.path().join("tenants")]
            .iter()
            .flat_map(|folder| folder.read_dir().unwrap())
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file())
            .collect()
    }
}

impl Drop for TestApp {
    fn drop(&mut self) {
        self.stop();
    }
}
