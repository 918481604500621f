//! The `tgmctl` binary, as a user runs it.
#![allow(clippy::unwrap_used, clippy::expect_used)]

#[cfg(target_os = "linux")]
mod client;
mod help;
mod import;
#[cfg(unix)]
mod serve;
mod shell;
mod tenant;
