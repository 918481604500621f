//! Tokens, resources, permissions and the rules about them, with no I/O.

pub mod access;
pub mod advice;
pub mod change;
mod client_id;
mod error;
pub mod expiry;
mod failure;
pub mod family;
pub mod finding;
pub mod json;
pub mod local;
pub mod matrix;
pub mod names;
pub mod owner;
mod permission;
mod preview;
mod resource;
pub mod rotation;
pub mod row;
mod secret;
pub mod snippet;
pub mod standing;
pub mod switch_over;
pub mod template;
pub mod time;
mod token;

pub use client_id::{ClientId, InvalidClientId};
pub use error::{ErrorCode, FieldError};
pub use failure::{Failure, FailureKind};
pub use permission::{Action, Actions, Grants, Permission, permissions_summary};
pub use resource::{Resource, resource_key, resource_label, resource_segment};
pub use secret::{Environment, Jwt, Secret, SecretHash, redact, without_credentials};
pub use token::{
    Issued, MAX_DESCRIPTION_CHARS, MAX_NAME_CHARS, READ_ONLY_FIELDS, Status, Token, TokenDraft,
    TokenId, TokenPatch, check_description, check_expiry, check_name,
};
