//! Operations on the data folder that do not go through HTTP. All of them block.

use std::net::SocketAddr;
use std::path::Path;

use tgm_model::{ClientId, Jwt};
use tgm_store::{DataDir, StoreError};

use crate::jwt;
use crate::server::Server;

/// The address of whichever process serves the folder.
pub fn running_address(dir: &DataDir) -> Option<SocketAddr> {
    dir.holder_address()
}

pub fn admin_jwt(dir: &DataDir, client: &ClientId) -> Result<Jwt, StoreError> {
    jwt::issue(&dir.jwt_key(client)?, client)
        .map_err(|error| StoreError::Internal(error.to_string()))
}

/// Takes effect at once. Refused if the folder is served by anything but `server`.
pub fn delete_tenant(
    dir: &DataDir,
    server: Option<&Server>,
    client: &ClientId,
) -> Result<(), StoreError> {
    let Some(server) = server else {
        return dir.lock()?.delete_tenant(client);
    };
    let mut gate = server.app.tenants.gate();
    gate.forget(client);
    server.lock.delete_tenant(client)
}

/// Takes effect at once. Refused if the folder is served by anything but `server`.
pub fn restore_tenant(
    dir: &DataDir,
    server: Option<&Server>,
    client: &ClientId,
    backup: &Path,
) -> Result<(), StoreError> {
    let Some(server) = server else {
        return dir.lock()?.restore_tenant(client, backup, || ());
    };
    let mut gate = server.app.tenants.gate();
    (server.lock).restore_tenant(client, backup, || gate.forget(client))
}
