//! A command's use of the local server, whether or not one runs on the folder.

use std::net::Ipv4Addr;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use tgm_model::{Failure, FailureKind};
use tgm_server::{Config, Server};
use tgm_store::{DataDir, FolderLock, StoreError};

use crate::file_lock::FileLock;
use crate::whole_file::cannot_write;
use crate::{Desk, blocking};

/// For a holder that serves nothing, such as an import.
const PATIENCE: Duration = Duration::from_secs(60);

/// While it lasts, the folder has a server: one that was running, or else one on a free port.
#[must_use = "end it, so that other commands can finish with its server"]
pub struct Visit {
    /// Every visitor shares this lock, so that a server is not stopped under one.
    presence: FileLock,
    lock_file: PathBuf,
    own_server: Option<Server>,
}

impl Desk {
    pub async fn visit(&self) -> Result<Visit, Failure> {
        let lock_file = self.data_dir().join("visitors.lock");
        let path = lock_file.clone();
        let arrival = self.in_folder(move |dir| {
            let presence = FileLock::shared(&path).map_err(|error| cannot_write(&path, error))?;
            Ok::<_, Failure>((presence, lock_unless_served(dir)?))
        });
        let (presence, folder) = arrival.await?;
        let config = Config {
            listen: (Ipv4Addr::LOCALHOST, 0).into(),
            default_client: None,
            base_domain: None,
        };
        let own_server = folder.map(|lock| Server::start_with(lock, config));
        Ok(Visit {
            own_server: own_server.transpose()?,
            presence,
            lock_file,
        })
    }
}

impl Visit {
    /// If it started the server, it waits for the other visitors before it stops that.
    pub async fn end(self) {
        drop(self.presence);
        if let Some(server) = self.own_server {
            let alone = move || Ok(FileLock::exclusive(&self.lock_file, Duration::MAX));
            let _alone = blocking(alone).await;
            server.stop().await;
        }
    }
}

fn lock_unless_served(dir: &DataDir) -> Result<Option<FolderLock>, Failure> {
    let started = Instant::now();
    while dir.holder_address().is_none() {
        match dir.lock_briefly() {
            Err(StoreError::FolderHeld(_)) if started.elapsed() < PATIENCE => {}
            Err(StoreError::FolderHeld(_)) => {
                let message = "Another program has kept the data folder locked for a minute";
                return Err(Failure::new(FailureKind::FolderHeld, message));
            }
            taken => return Ok(Some(taken?)),
        }
    }
    Ok(None)
}
