//! The client against mock servers on loopback, which share no code with the local server.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod base_url;
mod dialects;
mod failures;
mod issuing;
mod jwt;
mod paging;
mod proxy;
mod retries;
mod routes;
mod sign_in;
mod support;
mod tls;
mod token_fields;
