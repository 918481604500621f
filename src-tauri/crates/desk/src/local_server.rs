//! Starting and stopping the embedded server.

use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

use serde::Serialize;
use tgm_model::local::quoted;
use tgm_model::{ClientId, Failure, FailureKind};
use tgm_server::{Config, Origin, Server};
use tokio::sync::RwLock;

use crate::Desk;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum ServerState {
    Running,
    /// Another process, such as `tgmctl serve`, holds the data folder. The window works through it.
    Elsewhere,
    Stopped,
}

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct ServerStatus {
    pub state: ServerState,
    /// `127.0.0.1:1337`, unless stopped.
    pub address: Option<String>,
    /// The port that the next start will ask for.
    pub port: u16,
    pub default_client: Option<ClientId>,
    /// Why it is stopped, if a start failed.
    pub failure: Option<Failure>,
}

pub(crate) struct Slot {
    pub(crate) server: Option<Server>,
    port: u16,
    failure: Option<Failure>,
}

pub(crate) struct LocalServer(pub(crate) Arc<RwLock<Slot>>);

impl LocalServer {
    pub(crate) fn new(port: u16) -> Self {
        Self(Arc::new(RwLock::new(Slot {
            server: None,
            port,
            failure: None,
        })))
    }
}

impl Desk {
    /// The start at launch. A failure is kept for the window to show, and `port` is not saved.
    pub async fn launch_server(&self, port: Option<&str>) {
        let mut slot = self.server.0.write().await;
        let Ok(port) = port.map_or(Ok(slot.port), |text| text.trim().parse()) else {
            slot.failure = Some(Failure::invalid(
                "port",
                "TGM_PORT must be a number from 0 to 65535",
            ));
            return;
        };
        slot.port = port;
        if let Err(failure) = self.listen(&mut slot, port).await {
            tracing::warn!("The local server did not start: {failure}");
        }
    }

    /// Starts the server, or moves it to `port`. Port 0 picks a free one for this run; any other
    /// is saved. If the new port cannot be had, a running server stays where it was.
    pub async fn start_server(&self, port: Option<u16>) -> Result<(), Failure> {
        let mut slot = self.server.0.write().await;
        let previous = slot.port;
        let was_running = match slot.server.take() {
            Some(server) => {
                server.stop().await;
                true
            }
            None => false,
        };
        if let Err(failure) = self.listen(&mut slot, port.unwrap_or(previous)).await {
            if was_running {
                self.listen(&mut slot, previous).await?;
            }
            return Err(failure);
        }
        match port {
            None | Some(0) => Ok(()),
            Some(port) => self.settings.update(|settings| settings.port = port).await,
        }
    }

    async fn listen(&self, slot: &mut Slot, port: u16) -> Result<(), Failure> {
        let config = Config {
            listen: (Ipv4Addr::LOCALHOST, port).into(),
            default_client: self
                .settings
                .read(|settings| settings.default_client.clone()),
            base_domain: None,
        };
        match Server::start(self.dir.clone(), config)
            .await
            .map_err(Into::<Failure>::into)
        {
            Ok(server) => {
                tracing::info!("The local server listens on {}", server.address());
                server.set_allowed_origins(self.origins());
                *slot = Slot {
                    port: server.address().port(),
                    server: Some(server),
                    failure: None,
                };
                Ok(())
            }
            Err(failure) => {
                // Do not keep a `FolderHeld` failure: the status looks the folder's holder up each
                // time.
                slot.failure =
                    Some(failure.clone()).filter(|failure| failure.kind != FailureKind::FolderHeld);
                Err(if failure.kind == FailureKind::PortTaken {
                    failure.beside("port")
                } else {
                    failure
                })
            }
        }
    }

    pub async fn stop_server(&self) {
        let mut slot = self.server.0.write().await;
        if let Some(server) = slot.server.take() {
            server.stop().await;
            tracing::info!("The local server stopped");
        }
    }

    pub async fn set_default_client(&self, client: Option<ClientId>) -> Result<(), Failure> {
        self.settings
            .update(|settings| settings.default_client.clone_from(&client))
            .await?;
        if let Some(server) = &self.server.0.read().await.server {
            server.set_default_client(client);
        }
        Ok(())
    }

    /// The origins of the web pages that may call the server.
    pub fn allowed_origins(&self) -> Vec<String> {
        self.origins().iter().map(Origin::to_string).collect()
    }

    /// `typed` has commas or spaces between origins. If one is not valid, nothing changes.
    pub async fn set_allowed_origins(&self, typed: &str) -> Result<(), Failure> {
        let mut origins = Vec::new();
        let is_gap = |c: char| c.is_whitespace() || c == ',' || c == ';';
        for text in typed.split(is_gap).filter(|text| !text.is_empty()) {
            let origin = text.parse::<Origin>().map_err(|error| {
                Failure::invalid(
                    "origins",
                    format!("The text {} is not an origin: {error}", quoted(text)),
                )
            })?;
            if !origins.contains(&origin.to_string()) {
                origins.push(origin.to_string());
            }
        }
        (self
            .settings
            .update(|settings| settings.allowed_origins = origins))
        .await?;
        if let Some(server) = &self.server.0.read().await.server {
            server.set_allowed_origins(self.origins());
        }
        Ok(())
    }

    /// An entry that was spoilt in the file allows nothing.
    fn origins(&self) -> Vec<Origin> {
        (self.settings).read(|settings| {
            settings
                .allowed_origins
                .iter()
                .flat_map(|of| of.parse())
                .collect()
        })
    }

    pub async fn server_status(&self) -> Result<ServerStatus, Failure> {
        let (state, address) = self.serving().await?;
        let slot = self.server.0.read().await;
        Ok(ServerStatus {
            state,
            address: address.map(|address| address.to_string()),
            port: slot.port,
            default_client: self
                .settings
                .read(|settings| settings.default_client.clone()),
            failure: slot
                .failure
                .clone()
                .filter(|_| state == ServerState::Stopped),
        })
    }

    pub(crate) async fn local_address(&self) -> Result<SocketAddr, Failure> {
        let (_, address) = self.serving().await?;
        address
            .ok_or_else(|| Failure::new(FailureKind::ServerStopped, "The local server is stopped"))
    }

    async fn serving(&self) -> Result<(ServerState, Option<SocketAddr>), Failure> {
        let slot = self.server.0.read().await;
        if let Some(server) = &slot.server {
            return Ok((ServerState::Running, Some(server.address())));
        }
        let holder = self
            .in_folder(|dir| Ok::<_, Failure>(tgm_server::running_address(dir)))
            .await?;
        Ok(match holder {
            Some(address) => (ServerState::Elsewhere, Some(address)),
            None => (ServerState::Stopped, None),
        })
    }
}
