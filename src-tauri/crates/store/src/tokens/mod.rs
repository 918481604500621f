//! Tokens as they are stored, and reading them.

mod change;

use std::sync::Arc;

use rusqlite::{Connection, OptionalExtension, Params, Row};
use tgm_model::local::TokenSnapshot;
use tgm_model::time::Time;
use tgm_model::{Grants, Permission, Resource, SecretHash, Status};

pub use change::TokenEdit;

use crate::column::{Json, Seconds, optional_time};
use crate::records::{self, ListQuery, Listing, Page, Rows, Selection, Stored, Visit};
use crate::{Reader, Result, StoreError, Tenant};

#[derive(Clone, Debug, PartialEq)]
pub struct StoredToken {
    pub id: i64,
    pub preview: String,
    pub name: String,
    pub description: Option<String>,
    pub is_full_access: bool,
    pub permissions: Vec<Permission>,
    pub expires_at: Option<Time>,
    pub created_at: Time,
    pub revoked_at: Option<Time>,
    pub last_used_at: Option<Time>,
}

/// All that a request needs to know of its token.
#[derive(Clone, Copy, Debug)]
pub struct Credential {
    pub token_id: i64,
    pub grants: Grants,
    /// More than all of `grants`: it opens a route whose permission is unknown too.
    pub is_full_access: bool,
    is_revoked: bool,
    expires_at: Option<Time>,
}

impl Credential {
    pub fn status(&self, now: Time) -> Status {
        Status::at(now, self.is_revoked, self.expires_at)
    }
}

impl StoredToken {
    pub fn status(&self, now: Time) -> Status {
        Status::at(now, self.revoked_at.is_some(), self.expires_at)
    }

    fn from_row(row: &Row<'_>) -> rusqlite::Result<Self> {
        Ok(Self {
            id: row.get(0)?,
            preview: row.get(1)?,
            name: row.get(2)?,
            description: row.get(3)?,
            is_full_access: row.get(4)?,
            permissions: row.get::<_, Json<_>>(5)?.0,
            expires_at: optional_time(row.get(6)?),
            created_at: row.get::<_, Seconds>(7)?.0,
            revoked_at: optional_time(row.get(8)?),
            last_used_at: optional_time(row.get(9)?),
        })
    }

    fn credential(&self) -> Credential {
        Credential {
            token_id: self.id,
            grants: match self.is_full_access {
                true => Grants::FULL,
                false => Grants::from_permissions(&self.permissions).unwrap_or_default(),
            },
            is_full_access: self.is_full_access,
            is_revoked: self.revoked_at.is_some(),
            expires_at: self.expires_at,
        }
    }

    fn snapshot(&self) -> TokenSnapshot {
        TokenSnapshot {
            name: self.name.clone(),
            description: self.description.clone().unwrap_or_default(),
            token_preview: self.preview.clone(),
            is_revoked: self.revoked_at.is_some(),
            is_full_access: self.is_full_access,
            expires_at: self.expires_at,
            permissions: self.permissions.clone(),
        }
    }
}

fn select(clause: &str) -> String {
    format!(
        "SELECT id, preview, name, description, is_full_access, permissions, expires_at,
                created_at, revoked_at, last_used_at
         FROM api_tokens {clause}"
    )
}

fn find(db: &Connection, clause: &str, params: impl Params) -> Result<Option<StoredToken>> {
    let mut statement = db.prepare_cached(&select(clause))?;
    Ok((statement.query_row(params, StoredToken::from_row)).optional()?)
}

fn get(db: &Connection, id: i64) -> Result<StoredToken> {
    find(db, "WHERE id = ?", [id])?.ok_or(StoreError::NoToken)
}

impl Reader<'_> {
    pub fn token(&self, id: i64) -> Result<StoredToken> {
        get(self.db, id)
    }

    pub fn token_by_hash(&self, hash: SecretHash) -> Result<Option<StoredToken>> {
        find(self.db, "WHERE sha256 = ?", [hash.0])
    }

    /// A page of the tokens as `render` shows them, filtered and sorted like records.
    pub fn token_page(
        &self,
        query: &ListQuery,
        render: impl Fn(StoredToken) -> serde_json::Result<String>,
    ) -> Result<Page> {
        Ok(self.select_tokens(&query.into(), render)?.page)
    }

    /// Like [`Self::token_page`], with warnings.
    pub fn select_tokens(
        &self,
        selection: &Selection,
        render: impl Fn(StoredToken) -> serde_json::Result<String>,
    ) -> Result<Listing> {
        records::select(
            &Tokens {
                db: self.db,
                render,
            },
            selection,
        )
    }
}

struct Tokens<'a, Render> {
    db: &'a Connection,
    render: Render,
}

impl<Render: Fn(StoredToken) -> serde_json::Result<String>> Rows for Tokens<'_, Render> {
    fn count(&self) -> Result<i64> {
        records::count(self.db, Resource::API_TOKEN)
    }

    fn scan(&self, part: (i64, i64), visit: Visit<'_>) -> Result<()> {
        let sql = select("ORDER BY id LIMIT ? OFFSET ?");
        let mut statement = self.db.prepare_cached(&sql)?;
        for token in statement.query_map(part, StoredToken::from_row)? {
            let token = token?;
            visit(Stored {
                id: token.id,
                rowid: token.id,
                json: &(self.render)(token)?,
            })?;
        }
        Ok(())
    }

    fn fetch(&self, id: i64, out: &mut String) -> Result<()> {
        records::push_row(out, &(self.render)(get(self.db, id)?)?);
        Ok(())
    }
}

impl Tenant {
    /// Unknown hashes are not cached, so a flood of them takes no memory.
    pub async fn credential(self: &Arc<Self>, hash: SecretHash) -> Result<Option<Credential>> {
        if let Some(credential) = self.caches.credentials.get(&hash) {
            return Ok(Some(credential));
        }
        let caches = self.caches.clone();
        let ticket = caches.credentials.ticket();
        self.read(move |reader| {
            let credential = reader.token_by_hash(hash)?.map(|token| token.credential());
            Ok(credential.inspect(|found| caches.credentials.insert(ticket, hash, *found, 0)))
        })
        .await
    }
}
