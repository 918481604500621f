//! Changing tokens. Each change is synced to disk, with its audit row, before it returns.
//!
//! `now` is the clock by which tokens expire. Timestamps come from the real one.

use std::sync::Arc;

use rusqlite::params;
use tgm_model::local::AdminEvent;
use tgm_model::time::{self, Time};
use tgm_model::{
    Environment, FieldError, Grants, Permission, Secret, Status, check_description, check_expiry,
    check_name,
};

use super::{StoredToken, get};
use crate::activity::{AdminChange, Call, Entry};
use crate::column::Json;
use crate::tenant::{Batch, Durability};
use crate::{Result, StoreError, Tenant};

/// The fields that a request sent. An inner `None` is a null.
#[derive(Debug, Default)]
pub struct TokenEdit {
    pub name: Option<String>,
    pub description: Option<Option<String>>,
    pub environment: Option<Option<Environment>>,
    pub expires_at: Option<Option<Time>>,
    pub is_full_access: Option<bool>,
    pub permissions: Option<Vec<Permission>>,
}

impl TokenEdit {
    fn applied_to(self, mut token: StoredToken, now: Time) -> Result<StoredToken, FieldError> {
        // A value that is stored already is let through, so that a token can be sent back whole.
        let is_new = token.id == 0;
        if let Some(name) = self.name.filter(|sent| is_new || *sent != token.name) {
            token.name = check_name(&name)?.to_owned();
        }
        if let Some(description) = self.description.filter(|sent| *sent != token.description) {
            check_description(description.as_deref().unwrap_or_default())?;
            token.description = description;
        }
        if (self.environment).is_some_and(|sent| sent != Environment::of(&token.preview)) {
            return Err(FieldError::new("environment", "cannot be changed"));
        }
        if let Some(expires_at) = self.expires_at.filter(|sent| *sent != token.expires_at) {
            check_expiry(expires_at, now)?;
            token.expires_at = expires_at;
        }
        if let Some(permissions) = self.permissions {
            Grants::from_permissions(&permissions)?;
            token.permissions = permissions;
        }
        token.is_full_access = self.is_full_access.unwrap_or(token.is_full_access);
        Ok(token)
    }
}

impl Tenant {
    pub async fn create_token(
        self: &Arc<Self>,
        edit: TokenEdit,
        now: Time,
        call: Call,
    ) -> Result<(StoredToken, Secret)> {
        if edit.name.is_none() {
            return Err(FieldError::new("name", "is required").into());
        }
        let secret = Secret::generate(edit.environment.flatten());
        let blank = StoredToken {
            id: 0,
            preview: secret.preview(),
            name: String::new(),
            description: None,
            is_full_access: false,
            permissions: Vec::new(),
            expires_at: None,
            created_at: time::now(),
            revoked_at: None,
            last_used_at: None,
        };
        let mut token = edit.applied_to(blank, now)?;
        self.write(Durability::Synced, move |batch| {
            let sql = "INSERT INTO api_tokens (sha256, preview, name, description, is_full_access,
                                               permissions, expires_at, created_at)
                       VALUES (?, ?, ?, ?, ?, ?, ?, ?)";
            token.id = batch.db.prepare_cached(sql)?.insert(params![
                secret.hash().0,
                token.preview,
                token.name,
                token.description,
                token.is_full_access,
                Json(&token.permissions),
                token.expires_at.map(|time| time.timestamp()),
                token.created_at.timestamp(),
            ])?;
            note(batch, call, AdminEvent::Created, None, Some(&token));
            Ok((token, secret))
        })
        .await
    }

    /// A bad `edit` is reported only if the token exists and may be changed.
    pub async fn update_token(
        self: &Arc<Self>,
        id: i64,
        edit: Result<TokenEdit, FieldError>,
        now: Time,
        call: Call,
    ) -> Result<StoredToken> {
        self.write(Durability::Synced, move |batch| {
            let before = get(batch.db, id)?;
            if before.status(now) == Status::Revoked {
                return Err(StoreError::Revoked);
            }
            let after = edit?.applied_to(before.clone(), now)?;
            if after != before {
                let sql = "UPDATE api_tokens
                           SET name = ?, description = ?, is_full_access = ?, permissions = ?,
                               expires_at = ?
                           WHERE id = ?";
                batch.db.prepare_cached(sql)?.execute(params![
                    after.name,
                    after.description,
                    after.is_full_access,
                    Json(&after.permissions),
                    after.expires_at.map(|time| time.timestamp()),
                    id,
                ])?;
                let event = AdminEvent::Updated;
                note(batch, call, event, Some(&before), Some(&after));
            } else {
                note_no_change(batch, call);
            }
            Ok(after)
        })
        .await
    }

    pub async fn revoke_token(self: &Arc<Self>, id: i64, call: Call) -> Result<StoredToken> {
        self.write(Durability::Synced, move |batch| {
            let before = get(batch.db, id)?;
            if before.revoked_at.is_some() {
                note_no_change(batch, call);
                return Ok(before);
            }
            let sql = "UPDATE api_tokens SET revoked_at = ? WHERE id = ?";
            batch.db.execute(sql, [time::now().timestamp(), id])?;
            let after = get(batch.db, id)?;
            let event = AdminEvent::Revoked;
            note(batch, call, event, Some(&before), Some(&after));
            Ok(after)
        })
        .await
    }

    pub async fn regenerate_token(
        self: &Arc<Self>,
        id: i64,
        now: Time,
        call: Call,
    ) -> Result<(StoredToken, Secret)> {
        self.write(Durability::Synced, move |batch| {
            let before = get(batch.db, id)?;
            match before.status(now) {
                Status::Active => {}
                Status::Expired => return Err(StoreError::Expired),
                Status::Revoked | Status::Other => return Err(StoreError::Revoked),
            }
            let secret = Secret::generate(Environment::of(&before.preview));
            let sql = "UPDATE api_tokens SET sha256 = ?, preview = ? WHERE id = ?";
            (batch.db).execute(sql, params![secret.hash().0, secret.preview(), id])?;
            let after = get(batch.db, id)?;
            let event = AdminEvent::Regenerated;
            note(batch, call, event, Some(&before), Some(&after));
            Ok((after, secret))
        })
        .await
    }

    pub async fn delete_token(self: &Arc<Self>, id: i64, call: Call) -> Result<()> {
        self.write(Durability::Synced, move |batch| {
            let before = get(batch.db, id)?;
            (batch.db).execute("DELETE FROM api_tokens WHERE id = ?", [id])?;
            note(batch, call, AdminEvent::Deleted, Some(&before), None);
            Ok(())
        })
        .await
    }
}

/// A request that changed nothing has a row only to show its warnings.
fn note_no_change(batch: &mut Batch<'_>, call: Call) {
    if !call.warnings().is_empty() {
        batch.entries.push(Entry::request(call));
    }
}

fn note(
    batch: &mut Batch<'_>,
    mut call: Call,
    event: AdminEvent,
    before: Option<&StoredToken>,
    after: Option<&StoredToken>,
) {
    call.token_id = before.or(after).map(|token| token.id);
    batch.changed_tokens.extend(before.map(|token| token.id));
    let change = AdminChange {
        event,
        before: before.map(StoredToken::snapshot),
        after: after.map(StoredToken::snapshot),
        records: Vec::new(),
    };
    batch.entries.push(Entry::admin(call, change));
}
