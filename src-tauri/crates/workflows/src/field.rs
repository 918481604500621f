//! The five settings that a PUT can carry, one at a time.

use tgm_model::{Failure, TokenDraft, TokenPatch, change};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Name,
    Description,
    Expiry,
    FullAccess,
    Permissions,
}

impl Field {
    pub(crate) const ALL: [Self; 5] = [
        Self::Name,
        Self::Description,
        Self::Expiry,
        Self::FullAccess,
        Self::Permissions,
    ];

    pub(crate) fn differing(one: &TokenDraft, other: &TokenDraft) -> Vec<Self> {
        let patch = change::patch(one, other);
        let differs = |field: &Self| match field {
            Self::Name => patch.name.is_some(),
            Self::Description => one.description.trim() != other.description.trim(),
            Self::Expiry => patch.expires_at.is_some(),
            Self::FullAccess => patch.is_full_access.is_some(),
            Self::Permissions => patch.permissions.is_some(),
        };
        Self::ALL.into_iter().filter(differs).collect()
    }

    /// A body with these fields of `settings`.
    pub(crate) fn body(fields: &[Self], settings: &TokenDraft) -> TokenPatch {
        let has = |field| fields.contains(&field);
        TokenPatch {
            name: has(Self::Name).then(|| settings.name.clone()),
            description: has(Self::Description).then(|| settings.description.clone()),
            expires_at: has(Self::Expiry).then_some(settings.expires_at),
            is_full_access: has(Self::FullAccess).then_some(settings.is_full_access),
            permissions: has(Self::Permissions).then(|| settings.permissions.clone()),
        }
    }

    pub(crate) fn copy(self, from: &TokenDraft, to: &mut TokenDraft) {
        match self {
            Self::Name => to.name.clone_from(&from.name),
            Self::Description => to.description.clone_from(&from.description),
            Self::Expiry => to.expires_at = from.expires_at,
            Self::FullAccess => to.is_full_access = from.is_full_access,
            Self::Permissions => to.permissions.clone_from(&from.permissions),
        }
    }

    /// Whether a refusal speaks of this field. The vendor documents no form for that.
    pub(crate) fn is_blamed_by(self, refusal: &Failure) -> bool {
        let text = refusal
            .field
            .as_ref()
            .unwrap_or(&refusal.message)
            .to_lowercase();
        let starts: &[&str] = match self {
            Self::Name => &["name"],
            Self::Description => &["description"],
            Self::Expiry => &["expir"],
            Self::FullAccess => &["isfullaccess", "fullaccess"],
            Self::Permissions => &["permission", "resource"],
        };
        text.split(|c: char| !c.is_alphanumeric())
            .any(|word| starts.iter().any(|start| word.starts_with(start)))
    }

    pub(crate) fn words(fields: &[Self]) -> String {
        let word = |field: &Self| match field {
            Self::Name => "name",
            Self::Description => "description",
            Self::Expiry => "expiry",
            Self::FullAccess => "full access",
            Self::Permissions => "permissions",
        };
        let words: Vec<_> = fields.iter().map(word).collect();
        match &words[..] {
            [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
            _ => words.concat(),
        }
    }
}
