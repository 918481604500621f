//! Reading what a caller sent.

mod body;
pub(crate) mod client;
pub(crate) mod encoding;
pub(crate) mod json;
pub(crate) mod query;
mod sort;
pub(crate) mod token_edit;
mod understood;

pub(crate) use body::Body;
pub(crate) use understood::{FILTERS, Understood};
