//! The commands that act on any server. These tests need `sh`, and util-linux's `script` for a
//! terminal. The real keyring is in the window's tests.

mod check;
mod connections;
mod delivery;
mod files;
mod rotation;
mod run;
mod scene;
mod sharing;
mod terminal;
mod tokens;
