//! The local stand-in for a TGM server.
//!
//! Imports run one way. `server` starts `net`, which owns the sockets and gives each request to
//! `pipeline`. That runs the checks in order, then the handler that `routes/table.rs` lists, unless
//! `routes/detour` answers. A handler sees its request as an `exchange`.
//! The other modules are parts that these use.

mod app;
mod auth;
mod cors;
mod error;
mod exchange;
mod forwarding;
mod jwt;
mod manage;
mod net;
mod open_tenants;
mod openapi;
mod peer;
mod pipeline;
mod reply;
mod request;
mod routes;
mod schemas;
mod scrub;
mod server;
mod simulation;
mod warnings;

pub use cors::{InvalidOrigin, Origin};
pub use forwarding::{Link, Sending, Upstream};
pub use manage::{admin_jwt, delete_tenant, restore_tenant, running_address};
pub use server::{Config, Server, StartError};
