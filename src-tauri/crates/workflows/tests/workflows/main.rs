//! The workflows against a server that does only what the vendor's page shows.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod bulk;
mod check;
mod confirmation;
mod editing;
mod ending;
mod issuing;
mod rotation;
mod support;
mod sweep;
