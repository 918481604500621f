//! Tokens' settings in files. No file ever holds a token's value.

use std::io::Read;
use std::path::PathBuf;

use futures_util::{StreamExt, TryStreamExt, stream};
use serde::Serialize;
use tgm_client::Pace;
use tgm_formats::definitions::{self, Contents, Entry};
use tgm_formats::printable;
use tgm_formats::records::resource_named;
use tgm_model::row::{GrantLine, grant_lines};
use tgm_model::{Failure, FailureKind, Status, TokenDraft, TokenId, resource_key, time};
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
        let (client, pace) = (&self.client(target).await?, &Pace::default());
        let drafts: Vec<_> = stream::iter(ids)
            .map(|id| async move { settings_of(&client.get_at(pace, &id).await?) })
            .buffered(DETAILS_AT_ONCE)
            .try_collect()
            .await?;
        blocking(move || write_whole(&file, |out| definitions::write(out, &drafts))).await
    }
}
