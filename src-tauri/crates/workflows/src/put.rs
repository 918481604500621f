//! One PUT, sent again with fewer fields for as long as the server refuses one that can be spared.

use tgm_client::Client;
use tgm_model::{Failure, FailureKind, TokenDraft, TokenId};

use crate::field::Field;

/// A PUT that the server did not refuse.
pub(crate) struct Put {
    /// The fields that had to be left out.
    pub left_out: Vec<Field>,
    /// The failure, if no verdict came.
    pub lost: Option<Failure>,
}

/// Sends `fields` of `settings`, and never leaves out one of `needed`.
pub(crate) async fn put(
    client: &Client,
    id: &TokenId,
    settings: &TokenDraft,
    mut fields: Vec<Field>,
    needed: &[Field],
) -> Result<Put, Failure> {
    let mut left_out = Vec::new();
    loop {
        let refusal = match client.update(id, &Field::body(&fields, settings)).await {
            Err(refusal) if refusal.kind != FailureKind::OutcomeUnknown => refusal,
            answer => {
                return Ok(Put {
                    left_out,
                    lost: answer.err(),
                });
            }
        };
        let dropped = to_leave_out(&refusal, &fields, needed);
        if dropped.is_empty() {
            return Err(refusal);
        }
        fields.retain(|field| !dropped.contains(field));
        left_out.extend(dropped);
    }
}

/// The fields that a refusal names. If it names none, the harmless ones go first, since a server
/// may clear what is left out, and in the end the change is sent alone.
fn to_leave_out(refusal: &Failure, fields: &[Field], needed: &[Field]) -> Vec<Field> {
    let spare: Vec<_> = fields
        .iter()
        .copied()
        .filter(|field| !needed.contains(field))
        .collect();
    let is_named = |field: &Field| field.is_blamed_by(refusal);
    match (refusal.kind, fields.iter().any(is_named)) {
        (FailureKind::Invalid | FailureKind::Conflict, true) => {
            spare.into_iter().filter(is_named).collect()
        }
        (FailureKind::Invalid, false) => [Field::Description, Field::Name]
            .into_iter()
            .find(|field| spare.contains(field))
            .map_or(spare, |field| vec![field]),
        // A conflict that names no field may be with a colleague's edit.
        _ => Vec::new(),
    }
}
