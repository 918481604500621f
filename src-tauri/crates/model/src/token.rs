use std::fmt;

use serde::{Deserialize, Serialize};

use crate::secret::{holds_credential, without_credentials};
use crate::time::Time;
use crate::{Actions, Environment, FieldError, Permission, Secret};

pub const MAX_NAME_CHARS: usize = 200;
pub const MAX_DESCRIPTION_CHARS: usize = 2000;
/// Ignored on the way in, so that a reply can be edited and sent back.
pub const READ_ONLY_FIELDS: [&str; 7] = [
    "id",
    "token",
    "tokenPreview",
    "status",
    "permissionsSummary",
    "createdAt",
    "lastUsedAt",
];

/// A token's id on any server. It is text so that no id is rounded on its way to the window.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, specta::Type)]
pub struct TokenId(pub String);

impl fmt::Display for TokenId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Status {
    Active,
    Expired,
    Revoked,
    /// A remote server sent a status that the vendor does not document. It never counts as active.
    Other,
}

impl Status {
    /// Revoked wins over expired, and a token is expired from the instant of its expiry.
    pub fn at(now: Time, revoked: bool, expires_at: Option<Time>) -> Self {
        if revoked {
            Self::Revoked
        } else if expires_at.is_some_and(|expiry| expiry <= now) {
            Self::Expired
        } else {
            Self::Active
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Active => "Active",
            Self::Expired => "Expired",
            Self::Revoked => "Revoked",
            Self::Other => "Unknown",
        }
    }
}

/// A token as some server described it. A remote list leaves much out, and what is left out is
/// unknown, not empty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Token {
    pub id: TokenId,
    pub name: String,
    pub description: Option<String>,
    pub token_preview: String,
    pub status: Status,
    /// [`Status::label`], or the server's own word for [`Status::Other`].
    pub status_label: String,
    pub is_full_access: bool,
    pub expires_at: Option<Time>,
    /// What a remote server sent as the expiry, if that was not a time. `expires_at` is then
    /// `None` without meaning never.
    pub unreadable_expiry: Option<String>,
    /// `None` until the token's details are fetched.
    pub permissions: Option<Vec<Permission>>,
    pub permissions_summary: Option<String>,
    pub created_at: Option<Time>,
    pub last_used_at: Option<Time>,
    /// Like `unreadable_expiry`, for the last use.
    pub unreadable_last_use: Option<String>,
}

impl Token {
    /// Whether the server gave no sign of a use, readable or not.
    pub fn seems_unused(&self) -> bool {
        self.last_used_at.is_none() && self.unreadable_last_use.is_none()
    }

    /// The vendor shows a token's last use in its list alone, so details take it from `row`.
    pub fn recall_last_use(&mut self, row: &Self) {
        if self.seems_unused() {
            self.last_used_at = row.last_used_at;
            self.unreadable_last_use
                .clone_from(&row.unreadable_last_use);
        }
    }

    /// Its settings, or `None` if it has permissions that the server did not send, or an expiry
    /// that could not be read.
    pub fn draft(&self) -> Option<TokenDraft> {
        if self.unreadable_expiry.is_some() {
            return None;
        }
        let needs_none = self.is_full_access || self.permissions_summary.as_deref() == Some("");
        Some(TokenDraft {
            name: self.name.clone(),
            description: self.description.clone().unwrap_or_default(),
            environment: Environment::of(&self.token_preview),
            expires_at: self.expires_at,
            is_full_access: self.is_full_access,
            permissions: self
                .permissions
                .clone()
                .or_else(|| needs_none.then(Vec::new))?,
        })
    }

    /// What it is granted, read from the summary where the list itself is missing. Good for
    /// showing and searching; an edit must start from [`Token::draft`].
    pub fn apparent_permissions(&self) -> Vec<Permission> {
        let mut permissions = self.permissions.clone().unwrap_or_else(|| {
            self.permissions_summary
                .iter()
                .flat_map(|summary| summary.split(','))
                .filter_map(|entry| entry.split_once(':'))
                .map(|(name, letters)| Permission::new(name.trim(), Actions::from_letters(letters)))
                .collect()
        });
        permissions.retain(|permission| !permission.actions().is_empty());
        permissions
    }

    /// [`Token::apparent_permissions`], unless they come from a summary that may leave some out.
    pub fn known_permissions(&self) -> Option<Vec<Permission>> {
        let is_whole_entry = |entry: &str| {
            let letters = entry.split_once(':').map(|(_, letters)| letters.trim());
            letters.is_some_and(|letters| letters.chars().all(|letter| "CRUDP".contains(letter)))
        };
        let is_whole = |summary: &str| summary.is_empty() || summary.split(',').all(is_whole_entry);
        let is_known = self.permissions.is_some()
            || (self.permissions_summary.as_deref()).is_some_and(is_whole);
        is_known.then(|| self.apparent_permissions())
    }

    /// Whether it has any of what the vendor's list leaves out.
    pub fn has_details(&self) -> bool {
        self.description.is_some() || self.permissions.is_some() || self.created_at.is_some()
    }

    /// Someone may have pasted a value into a description, on a server that allows that.
    #[must_use]
    pub fn without_secrets(mut self) -> Self {
        let optional = [
            &mut self.description,
            &mut self.permissions_summary,
            &mut self.unreadable_expiry,
            &mut self.unreadable_last_use,
        ];
        let resources = self.permissions.iter_mut().flatten();
        let texts = (optional.into_iter().flatten())
            .chain([&mut self.name, &mut self.status_label])
            .chain(resources.map(|permission| &mut permission.resource_name));
        for text in texts {
            *text = without_credentials(text).into_owned();
        }
        self
    }

    /// From the `Owner: …` line of its description.
    pub fn owner(&self) -> Option<&str> {
        crate::owner::of(self.description.as_deref()?)
    }

    /// As much of its settings as the server showed. Good for comparing, but not for sending.
    pub fn visible_settings(&self) -> TokenDraft {
        TokenDraft {
            name: self.name.clone(),
            description: self.description.clone().unwrap_or_default(),
            environment: Environment::of(&self.token_preview),
            expires_at: self.expires_at,
            is_full_access: self.is_full_access,
            permissions: self.apparent_permissions(),
        }
    }
}

/// A token together with its value, which exists only in the reply to create and regenerate.
#[derive(Debug)]
pub struct Issued {
    pub token: Token,
    pub secret: Secret,
}

/// The settings that an admin chooses for a token.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct TokenDraft {
    pub name: String,
    pub description: String,
    /// Local tenants only.
    pub environment: Option<Environment>,
    pub expires_at: Option<Time>,
    pub is_full_access: bool,
    pub permissions: Vec<Permission>,
}

impl TokenDraft {
    /// What every server would refuse. A value that `saved` already has is let through, so that
    /// a past expiry or an odd name never stands in the way of another change.
    pub fn errors(&self, saved: Option<&Self>, now: Time) -> Vec<FieldError> {
        [
            (
                saved.is_some_and(|saved| saved.name == self.name),
                check_name(&self.name).err(),
            ),
            (
                saved.is_some_and(|saved| saved.description == self.description),
                check_description(&self.description).err(),
            ),
            (
                saved.is_some_and(|saved| saved.expires_at == self.expires_at),
                check_expiry(self.expires_at, now).err(),
            ),
        ]
        .into_iter()
        .filter_map(|(is_saved, error)| error.filter(|_| !is_saved))
        .collect()
    }
}

/// The body of a PUT. A field that is `None` is left out.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TokenPatch {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// `Some(None)` makes the token never expire.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expires_at: Option<Option<Time>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_full_access: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permissions: Option<Vec<Permission>>,
}

/// The name, trimmed.
pub fn check_name(name: &str) -> Result<&str, FieldError> {
    let name = name.trim();
    if name.is_empty() {
        return Err(FieldError::new("name", "must not be empty"));
    }
    check_text("name", name, MAX_NAME_CHARS)?;
    Ok(name)
}

pub fn check_description(description: &str) -> Result<(), FieldError> {
    check_text("description", description, MAX_DESCRIPTION_CHARS)
}

fn check_text(field: &str, text: &str, limit: usize) -> Result<(), FieldError> {
    match text.chars().count() {
        count if count > limit => Err(FieldError::new(
            field,
            format!("must be at most {limit} characters, not {count}"),
        )),
        _ if holds_credential(text) => Err(FieldError::new(
            field,
            "must not hold a token's value or a JWT, because it is stored and shown as plain text",
        )),
        _ => Ok(()),
    }
}

pub fn check_expiry(expires_at: Option<Time>, now: Time) -> Result<(), FieldError> {
    match Status::at(now, false, expires_at) {
        Status::Expired => Err(FieldError::new("expiresAt", "must be in the future")),
        _ => Ok(()),
    }
}

#[cfg(test)]
pub(crate) fn listed(summary: &str) -> Token {
    Token {
        id: TokenId("7".into()),
        name: "ERP sync".into(),
        description: None,
        token_preview: "tgm_k3d...9xq2m".into(),
        status: Status::Active,
        status_label: "Active".into(),
        is_full_access: false,
        expires_at: None,
        unreadable_expiry: None,
        permissions: None,
        permissions_summary: Some(summary.into()),
        created_at: None,
        last_used_at: None,
        unreadable_last_use: None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::permission::granted;
    use chrono::TimeDelta;

    #[test]
    fn expiry_starts_at_its_instant_and_revocation_wins() {
        let now = crate::time::now();
        assert_eq!(
            Status::at(now, false, Some(now + TimeDelta::seconds(1))),
            Status::Active
        );
        assert_eq!(Status::at(now, false, Some(now)), Status::Expired);
        assert_eq!(Status::at(now, true, Some(now)), Status::Revoked);
        assert_eq!(Status::at(now, false, None), Status::Active);
    }

    #[test]
    fn a_summary_can_be_shown_but_not_edited() {
        let token = listed("inspections: CRUD, units: R");
        assert_eq!(
            token.apparent_permissions(),
            [granted("inspections", "CRUD"), granted("units", "R")]
        );
        assert_eq!(token.draft(), None);
    }

    #[test]
    fn a_credential_is_refused_and_a_long_name_is_not() {
        let jwt = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhZG1pbiJ9.c2ln-bmF0_dXJl";
        let [plain, tagged] = [None, Some(Environment::Prd)].map(Secret::generate);
        let short =
            [54, 36].map(|length| format!("tgm_{}", "q7w3e".repeat(10))[..length].to_owned());
        let letters = format!("tgm_{}", "m".repeat(50));
        for value in [
            plain.expose(),
            tagged.expose(),
            jwt,
            &short[0],
            &short[1],
            &letters,
        ] {
            let text = format!("Replaces {value}.");
            assert_eq!(check_name(&text).unwrap_err().field, "name");
            assert_eq!(check_description(&text).unwrap_err().field, "description");
        }
        for name in [
            "tgm_export_for_the_monthly_report",
            "tgm_export_for_the_monthly_report_of_the_northern_plant_and_its_spare_parts",
            "tgm_ExportForTheMonthlyMaintenanceReport",
            "tgm_ExportForTheMonthlyReportOfPlant3In2031",
            "Replaces tgm_k3d...9xq2m",
            "surveyJobRunner.production.example.com",
        ] {
            assert_eq!(check_name(name), Ok(name));
        }
    }

    #[test]
    fn only_a_changed_field_can_be_an_error() {
        let saved = TokenDraft {
            description: Secret::generate(None).expose().to_owned(),
            expires_at: crate::time::parse("2020-01-01"),
            ..TokenDraft::default()
        };
        let now = crate::time::now();
        assert_eq!(saved.errors(Some(&saved), now), []);
        assert_eq!(saved.errors(None, now).len(), 3);
    }

    #[test]
    fn names_are_trimmed_and_counted_in_characters() {
        assert_eq!(check_name("  ERP "), Ok("ERP"));
        assert!(check_name(&"電".repeat(200)).is_ok());
        assert_eq!(
            check_name(" ").unwrap_err().message,
            "name must not be empty"
        );
        assert_eq!(
            check_name(&"a".repeat(201)).unwrap_err().message,
            "name must be at most 200 characters, not 201"
        );
    }
}
