//! One handler for each operation. `table` lists them, and `router` finds the one for a request.

mod activity;
mod data;
mod faults;
mod health;
mod path;
mod records;
mod router;
mod simulation;
mod table;
mod token_view;
mod tokens;

pub(crate) use router::{Found, TenantRoute};
pub(crate) use table::ROUTER;
