//! Reading what a caller sent.

mod body;
pub(crate) mod client;
pub(crate) mod json;
pub(crate) mod query;
pub(crate) mod token_edit;

pub(crate) use body::Body;
