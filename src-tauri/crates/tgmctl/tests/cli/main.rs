//! The `tgmctl` binary, as a user runs it.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod client;
mod help;
mod import;
mod serve;
mod shell;
mod tenant;
