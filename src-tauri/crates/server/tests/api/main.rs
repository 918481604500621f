//! The local server, over real HTTP on loopback.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod audit;
mod authentication;
mod backup;
mod cors;
mod data;
mod encodings;
mod errors;
mod lifecycle;
mod limits;
mod local;
mod permissions;
mod stored_data;
mod support;
mod tenants;
mod tokens;
mod warnings;
