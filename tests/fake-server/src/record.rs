//! A stored token, and the forms in which the vendor's page shows one.

use std::collections::BTreeSet;

use chrono::{DateTime, SecondsFormat, Utc};
use serde_json::{Value, json};

pub(crate) const ACTIONS: [(char, &str); 5] = [
    ('C', "canCreate"),
    ('R', "canRead"),
    ('U', "canUpdate"),
    ('D', "canDelete"),
    ('P', "canPublish"),
];

/// The default is what a plain Java object holds for a field that was left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub name: Option<String>,
    pub description: Option<String>,
    pub expires_at: Option<DateTime<Utc>>,
    pub is_full_access: bool,
    /// A resource, and one of the letters CRUDP.
    pub grants: BTreeSet<(String, char)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub id: u32,
    pub settings: Settings,
    pub value: String,
    pub is_revoked: bool,
    pub created_at: DateTime<Utc>,
    pub last_used_at: Option<DateTime<Utc>>,
}

impl Settings {
    /// Adds each of `letters` on `resource`.
    pub fn granting(mut self, resource: &str, letters: &str) -> Self {
        (self.grants).extend(letters.chars().map(|letter| (resource.to_owned(), letter)));
        self
    }

    fn resources(&self) -> BTreeSet<&String> {
        self.grants.iter().map(|(resource, _)| resource).collect()
    }

    fn has(&self, resource: &str, letter: char) -> bool {
        self.grants.contains(&(resource.to_owned(), letter))
    }
}

impl Record {
    pub fn status(&self) -> &'static str {
        self.status_at(Utc::now())
    }

    pub(crate) fn status_at(&self, now: DateTime<Utc>) -> &'static str {
        match self.settings.expires_at {
            _ if self.is_revoked => "REVOKED",
            Some(expiry) if expiry <= now => "EXPIRED",
            _ => "ACTIVE",
        }
    }

    pub(crate) fn list_row(&self, now: DateTime<Utc>) -> Value {
        let settings = &self.settings;
        let summary = |resource: &String| {
            let letters = ACTIONS.iter().map(|(letter, _)| *letter);
            let letters: String = letters
                .filter(|letter| settings.has(resource, *letter))
                .collect();
            format!("{resource}: {letters}")
        };
        let summaries: Vec<_> = settings.resources().into_iter().map(summary).collect();
        json!({
            "id": self.id,
            "name": settings.name,
            "tokenPreview": self.preview(),
            "status": self.status_at(now),
            "isFullAccess": settings.is_full_access,
            "lastUsedAt": self.last_used_at.map(stamp),
            "expiresAt": settings.expires_at.map(stamp),
            "permissionsSummary": summaries.join(", "),
        })
    }

    /// The page's reply to a create, without the value.
    pub(crate) fn details(&self, now: DateTime<Utc>) -> Value {
        let settings = &self.settings;
        let permission = |resource: &String| {
            let mut row = json!({ "resourceName": resource });
            for (letter, flag) in ACTIONS {
                row[flag] = settings.has(resource, letter).into();
            }
            row
        };
        json!({
            "id": self.id,
            "name": settings.name,
            "description": settings.description,
            "tokenPreview": self.preview(),
            "status": self.status_at(now),
            "isFullAccess": settings.is_full_access,
            "expiresAt": settings.expires_at.map(stamp),
            "permissions": settings.resources().into_iter().map(permission).collect::<Vec<_>>(),
            "createdAt": stamp(self.created_at),
        })
    }

    fn preview(&self) -> String {
        format!(
            "{}...{}",
            &self.value[..7],
            &self.value[self.value.len() - 5..]
        )
    }
}

fn stamp(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Secs, true)
}
