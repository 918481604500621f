//! A row of the audit trail in plain words.

use serde::Serialize;

use super::{ActivityRow, Actor, AdminEvent, DataCall};
use crate::advice::remedy;
use crate::change::{Change, ChangeKind};
use crate::{ErrorCode, Permission, Resource};

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
pub struct ActivityEntry {
    pub row: ActivityRow,
    /// "GET /api/units", or "Token revoked".
    pub title: String,
    /// Why a request did not succeed, or what an admin changed.
    pub why: String,
    /// The one cell that would have allowed a refused request.
    pub grant: Option<Permission>,
}

impl From<ActivityRow> for ActivityEntry {
    fn from(row: ActivityRow) -> Self {
        let (title, why) = match row.event {
            Some(event) => (title(event).to_owned(), changes(&row.changes)),
            None => (format!("{} {}", row.method, row.path), reason(&row)),
        };
        let grant = grant(&row);
        Self {
            row,
            title,
            why,
            grant,
        }
    }
}

fn title(event: AdminEvent) -> &'static str {
    match event {
        AdminEvent::Created => "Token created",
        AdminEvent::Updated => "Token changed",
        AdminEvent::Revoked => "Token revoked",
        AdminEvent::Regenerated => "Token regenerated",
        AdminEvent::Deleted => "Token deleted",
        AdminEvent::RecordsImported => "Records imported",
        AdminEvent::Reset => "Test bench reset",
    }
}

fn changes(changes: &[Change]) -> String {
    let words = |change: &Change| match change.kind {
        ChangeKind::Added => format!("+ {}", change.text),
        ChangeKind::Removed => format!("− {}", change.text),
        ChangeKind::Altered => change.text.clone(),
    };
    changes.iter().map(words).collect::<Vec<_>>().join("; ")
}

fn resource(row: &ActivityRow) -> Option<Resource> {
    Resource::parse(row.resource.as_deref()?)
}

fn grant(row: &ActivityRow) -> Option<Permission> {
    if row.actor != Actor::Token || row.error_code != Some(ErrorCode::InsufficientPermissions) {
        return None;
    }
    remedy(resource(row)?, row.action?)
}

fn reason(row: &ActivityRow) -> String {
    let message = row.error_message.as_deref().unwrap_or_default();
    let words = match (row.error_code, row.status) {
        (Some(ErrorCode::InsufficientPermissions), _) => match (resource(row), row.action) {
            (Some(resource), Some(action)) if remedy(resource, action).is_some() => {
                return format!("Needs {}: {}", resource.plural(), action.name());
            }
            (Some(_), _) => "Tokens are changed only through the admin routes",
            (None, _) if row.actor == Actor::Token && is_data_call(row) => {
                "Needs full access, because the route's permission is unknown"
            }
            (None, _) if row.actor == Actor::Token => "Needs an admin JWT, not an API token",
            (None, _) => message,
        },
        (Some(ErrorCode::InvalidToken), _) => "No token, or not one that this tenant knows",
        (Some(ErrorCode::TokenExpired), 401) if row.actor == Actor::Token => {
            "The token has expired"
        }
        (Some(ErrorCode::TokenExpired), 401) => "The admin JWT has expired",
        (Some(ErrorCode::TokenRevoked), 401) => "The token was revoked",
        (Some(ErrorCode::InjectedFault), 0) => "Injected fault: connection dropped",
        (Some(ErrorCode::InjectedFault), _) if message.starts_with("A reset") => message,
        (Some(ErrorCode::InjectedFault), _) => "Injected fault",
        (None, status @ 400..) => return format!("The reply was a {status}"),
        _ => message,
    };
    words.to_owned()
}

fn is_data_call(row: &ActivityRow) -> bool {
    DataCall::new(&row.method, &row.path).is_ok()
}
