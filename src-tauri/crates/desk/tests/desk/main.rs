//! The desk against its real embedded server.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod definitions;
mod editing;
mod identify;
mod local_server;
mod review;
mod rotation;
mod settings;
mod support;
mod test_bench;
#[cfg(windows)]
mod windows;
