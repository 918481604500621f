//! Tokens' settings in files. No file ever holds a token's value.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use futures_util::{StreamExt, TryStreamExt, stream};
use serde::Serialize;
use tgm_formats::definitions::{self, Contents, Entry};
use tgm_formats::records::resource_named;
use tgm_formats::{SpreadsheetWriter, printable};
use tgm_model::row::{GrantLine, grant_lines};
use tgm_model::standing::Standing;
use tgm_model::time::{self, Time};
use tgm_model::{
    Failure, FailureKind, Status, Token, TokenDraft, TokenId, permissions_summary, resource_key,
};
use tgm_workflows::settings_of;

use crate::json_file::write_whole;
use crate::{DETAILS_AT_ONCE, Desk, Target, blocking};

/// A token to be created, once the admin has reviewed it.
#[derive(Debug, Serialize, specta::Type)]
pub struct Definition {
    pub draft: TokenDraft,
    pub grants: Vec<GrantLine>,
    /// What the admin should look at first, in sentences.
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct DefinitionFile {
    pub entries: Vec<DefinitionEntry>,
    /// What was guessed or left out, apart from what concerns one definition.
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct DefinitionEntry {
    pub definition: Definition,
    /// The status of a saved token that no longer worked.
    pub ended: Option<Status>,
}

/// Like [`read_definition_file`], with the file's notes among the first definition's warnings.
pub async fn read_definitions(
    file: PathBuf,
    resource_names: Vec<String>,
) -> Result<Vec<Definition>, Failure> {
    let DefinitionFile { entries, notes } = read_file(file, resource_names).await?;
    let mut definitions: Vec<_> = entries.into_iter().map(|entry| entry.definition).collect();
    if let Some(first) = definitions.first_mut() {
        first.warnings.extend(notes);
    }
    Ok(definitions)
}

/// Reads a file of definitions for a server that offers `resource_names`. A refusal names the file.
pub async fn read_definition_file(
    file: PathBuf,
    resource_names: Vec<String>,
) -> Result<DefinitionFile, Failure> {
    let name = printable(&file.file_name().unwrap_or_default().to_string_lossy(), 80);
    read_file(file, resource_names)
        .await
        .map_err(|failure| match failure.kind {
            FailureKind::Invalid => Failure::new(
                failure.kind,
                format!("Could not import {name}. {}", failure.message),
            ),
            _ => failure,
        })
}

async fn read_file(file: PathBuf, resource_names: Vec<String>) -> Result<DefinitionFile, Failure> {
    let contents = blocking(move || {
        let mut bytes = Vec::new();
        std::fs::File::open(&file)
            .and_then(|opened| {
                opened
                    .take(definitions::MAX_BYTES as u64 + 1)
                    .read_to_end(&mut bytes)
            })
            .map_err(|error| {
                Failure::new(
                    FailureKind::Storage,
                    format!("Could not read {}: {error}", file.display()),
                )
            })?;
        definitions::read_with_notes(&bytes)
    });
    let offered: Vec<_> = resource_names
        .iter()
        .map(|name| resource_key(name))
        .collect();
    let Contents { entries, notes, .. } = contents.await?;
    let entries = entries.into_iter().map(|entry| DefinitionEntry {
        ended: entry.ended,
        definition: review(entry, &offered),
    });
    Ok(DefinitionFile {
        entries: entries.collect(),
        notes,
    })
}

fn review(entry: Entry, offered: &[String]) -> Definition {
    let (mut draft, mut warnings) = (entry.draft, entry.notes);
    let is_offered = |name: &str| offered.contains(&resource_key(name));
    for permission in &mut draft.permissions {
        let name = &mut permission.resource_name;
        if !is_offered(name)
            && let Ok(resource) = resource_named(name)
            && is_offered(resource.plural())
        {
            warnings.push(format!(
                "The resource “{name}” is read as {}.",
                resource.plural()
            ));
            *name = resource.plural().to_owned();
        }
    }
    let errors = draft.errors(None, time::now()).into_iter();
    warnings.extend(errors.map(
        |error| match draft.expires_at.filter(|_| error.field == "expiresAt") {
            Some(expiry) => format!("Its expiry, {}, has passed.", time::in_words(expiry)),
            None => format!("Its {error}."),
        },
    ));
    warnings.extend(
        draft
            .permissions
            .iter()
            .filter(|permission| !is_offered(&permission.resource_name))
            .map(|permission| {
                format!(
                    "This server has no resource “{}”.",
                    permission.resource_name
                )
            }),
    );
    Definition {
        grants: grant_lines(&draft.permissions),
        draft,
        warnings,
    }
}

impl Desk {
    /// Writes the settings of `ids` as bodies for the vendor's create route.
    pub async fn export_definitions(
        &self,
        target: &Target,
        ids: Vec<TokenId>,
        file: PathBuf,
    ) -> Result<(), Failure> {
        let client = &self.client(target).await?;
        let drafts: Vec<_> = stream::iter(ids)
            .map(|id| async move { settings_of(&client.get(&id).await?) })
            .buffered(DETAILS_AT_ONCE)
            .try_collect()
            .await?;
        blocking(move || write_whole(&file, |out| definitions::write(out, &drafts))).await
    }

    /// Writes every token as a row of a spreadsheet, for an access review.
    pub async fn export_token_list(&self, target: &Target, file: PathBuf) -> Result<(), Failure> {
        let (tokens, incomplete) = self.read_list(target).await?;
        if let Some(gap) = incomplete {
            let message =
                format!("Nothing was exported, because a review would miss tokens. {gap}");
            return Err(Failure::new(FailureKind::ServerError, message));
        }
        blocking(move || write_review(&file, &tokens)).await
    }
}

fn write_review(file: &Path, tokens: &[(Token, Standing)]) -> Result<(), Failure> {
    // Excel reads this form as a date, and RFC 3339 as text.
    let when = |time: Option<Time>, otherwise: &str| {
        time.map_or_else(
            || otherwise.to_owned(),
            |time| time.format("%Y-%m-%d %H:%M:%S").to_string(),
        )
    };
    write_whole(file, |out| -> io::Result<()> {
        let mut sheet = SpreadsheetWriter::new(out);
        sheet.row([
            "Id",
            "Name",
            "Description",
            "Preview",
            "Status",
            "Access",
            "Created (UTC)",
            "Last used (UTC)",
            "Expires (UTC)",
            "Needs attention",
        ])?;
        for (token, standing) in tokens {
            let access = match token.draft() {
                Some(draft) => permissions_summary(draft.is_full_access, &draft.permissions),
                None => token
                    .permissions_summary
                    .clone()
                    .unwrap_or_else(|| "Unknown".to_owned()),
            };
            let reasons: Vec<_> = standing
                .concerns
                .iter()
                .map(|concern| concern.reason.as_str())
                .collect();
            sheet.row([
                &token.id.0,
                &token.name,
                token.description.as_deref().unwrap_or_default(),
                &token.token_preview,
                &token.status_label,
                &access,
                &when(token.created_at, ""),
                &when(
                    token.last_used_at,
                    token.unreadable_last_use.as_deref().unwrap_or("Never"),
                ),
                &when(
                    token.expires_at,
                    token.unreadable_expiry.as_deref().unwrap_or("Never"),
                ),
                &reasons.join(" "),
            ])?;
        }
        sheet.finish().map(drop)
    })
}
