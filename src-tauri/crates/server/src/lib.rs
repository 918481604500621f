//! The local stand-in for a TGM server.
//!
//! `net` owns the sockets, `pipeline` runs each request through its checks in order, and `routes`
//! holds one handler for each operation.

mod auth;
mod error;
mod jwt;
mod manage;
mod net;
mod open_tenants;
mod openapi;
mod pipeline;
mod reply;
mod request;
mod routes;
mod server;
mod simulation;

pub use manage::{admin_jwt, delete_tenant, restore_tenant, running_address};
pub use server::{Config, Server, StartError};
