//! One handler for each operation. `table` lists them, `router` finds the one for a request, and
//! `guard` stands before it.

mod activity;
mod data;
mod faults;
mod guard;
mod health;
mod not_found;
mod record_body;
mod records;
mod route;
mod router;
mod simulation;
mod table;
mod token_body;
mod token_view;
mod tokens;

pub(crate) use route::Handler;
pub(crate) use router::Found;
pub(crate) use table::ROUTER;
