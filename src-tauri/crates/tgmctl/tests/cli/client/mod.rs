//! The commands that act on any server. On Linux `sh` reads the tests' lines, and util-linux's
//! `script` is their terminal. A test that runs elsewhere too keeps to what `plain_shell` reads.
//! Linux's real keyring is in the window's tests.

mod check;
mod connection_check;
mod connections;
mod delivery;
#[cfg(target_os = "linux")]
mod delivery_on_linux;
mod files;
#[cfg(target_os = "linux")]
mod linux_shell;
#[cfg(not(target_os = "linux"))]
mod plain_shell;
mod program;
mod replay;
mod rotation;
mod run;
#[cfg(target_os = "linux")]
mod run_on_linux;
mod scene;
mod sharing;
#[cfg(target_os = "linux")]
mod terminal;
mod tokens;
#[cfg(windows)]
mod windows;
