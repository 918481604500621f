//! One handler for each operation. `table` lists them, `router` finds the one for a request, and
//! `guard` stands before it. `detour` comes before them all, for a tenant that uses it.

mod activity;
mod data;
mod detour;
mod faults;
mod guard;
mod health;
mod not_found;
mod own_routes;
mod record_body;
mod recordings;
mod records;
mod route;
mod router;
mod simulation;
mod table;
mod token_body;
mod token_view;
mod tokens;

pub(crate) use detour::Detour;
pub(crate) use route::Handler;
pub(crate) use router::Found;
pub(crate) use table::ROUTER;
