//! Tokens' settings in files. No file ever holds a token's value.

use std::io::Read;
use std::path::{Path, PathBuf};

use chrono::TimeDelta;
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::Serialize;
use tgm_client::Pace;
use tgm_formats::definitions::{self, Contents, Entry};
use tgm_formats::printable;
use tgm_formats::records::resource_named;
use tgm_model::row::{GrantLine, grant_lines};
use tgm_model::{Failure, FailureKind, Status, Token, TokenDraft, TokenId, resource_key, time};
use tgm_workflows::{Compared, Wanted, settings_of};

use crate::whole_file::write_whole;
use crate::{DETAILS_AT_ONCE, Desk, Target, TokenServer, blocking};

/// A longer list of objections to a file is cut short.
const MAX_OBJECTIONS: usize = 10;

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
    /// The server's tokens that it does not name, once it has been compared.
    #[serde(skip)]
    pub unnamed: Vec<Token>,
}

#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct DefinitionEntry {
    pub definition: Definition,
    /// The status of a saved token that no longer worked.
    pub ended: Option<Status>,
    /// `None` unless the file is from [`TokenServer::compare_file`].
    pub compared: Option<Compared>,
    #[serde(skip)]
    pub lifetime: Option<TimeDelta>,
    #[serde(skip)]
    doubt: Option<String>,
}

impl DefinitionFile {
    /// Fails if it needs a person's judgement, so that a program must not apply it.
    pub fn check(&self) -> Result<(), Failure> {
        let objection = |(entry, number): (&DefinitionEntry, usize)| {
            let compared = entry.compared.as_ref();
            let writes = compared.is_some_and(|compared| compared.request().is_some());
            let revival = "The saved token no longer worked. To use its settings all the same, remove its status";
            let revival = (entry.ended.filter(|_| writes)).map(|_| revival.to_owned());
            let problem = compared.and_then(|compared| compared.problem.clone());
            let objection = entry.doubt.clone().or(problem).or(revival)?;
            let end = if objection.ends_with(['.', '?']) {
                ""
            } else {
                "."
            };
            Some(match entry.definition.draft.name.trim() {
                "" => format!("Definition {number}: {objection}{end}"),
                name => format!("{name}: {objection}{end}"),
            })
        };
        let mut objections: Vec<_> = self.entries.iter().zip(1..).filter_map(objection).collect();
        objections.dedup();
        if objections.len() > MAX_OBJECTIONS {
            let more = objections.drain(MAX_OBJECTIONS..).count();
            objections.push(format!("There are {more} more."));
        }
        match objections.is_empty() {
            true => Ok(()),
            false => Err(Failure::new(FailureKind::Invalid, objections.join(" "))),
        }
    }

    /// For a server that offers `resource_names`.
    pub fn reviewed(Contents { entries, notes, .. }: Contents, resource_names: &[String]) -> Self {
        let offered: Vec<_> = resource_names
            .iter()
            .map(|name| resource_key(name))
            .collect();
        let entries = entries.into_iter().map(|entry| DefinitionEntry {
            ended: entry.ended,
            compared: None,
            lifetime: entry.lifetime,
            doubt: entry.doubt.clone(),
            definition: review(entry, &offered),
        });
        Self {
            entries: entries.collect(),
            notes,
            unnamed: Vec::new(),
        }
    }
}

impl TokenServer<'_> {
    /// Sets each definition of a file against the server's tokens. `progress` gets how many
    /// tokens' details have been read, and of how many.
    pub async fn compare_file(
        &self,
        contents: Contents,
        progress: impl FnMut(usize, usize),
    ) -> Result<DefinitionFile, Failure> {
        let resource_names = self.client().await?.resource_names().await?;
        let mut file = DefinitionFile::reviewed(contents, &resource_names);
        let wanted =
            |entry: &DefinitionEntry| Wanted::new(entry.definition.draft.clone(), entry.lifetime);
        let wanted: Vec<_> = file.entries.iter().map(wanted).collect();
        let comparison = self
            .workflows()
            .await?
            .compare(&wanted, &resource_names, progress)
            .await?;
        for (entry, compared) in file.entries.iter_mut().zip(comparison.compared) {
            entry.definition.warnings.extend(compared.remarks.clone());
            entry.compared = Some(compared);
        }
        file.unnamed = comparison.unnamed;
        Ok(file)
    }
}

/// Like [`read_definition_file`], with the file's notes among the first definition's warnings.
pub async fn read_definitions(
    file: PathBuf,
    resource_names: Vec<String>,
) -> Result<Vec<Definition>, Failure> {
    let DefinitionFile { entries, notes, .. } =
        DefinitionFile::reviewed(contents(file).await?, &resource_names);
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
    let contents = contents_to("import", &file).await?;
    Ok(DefinitionFile::reviewed(contents, &resource_names))
}

/// What [`DefinitionFile::reviewed`] and [`TokenServer::compare_file`] take. A refusal names the file.
pub async fn load_definitions(file: &Path) -> Result<Contents, Failure> {
    contents_to("use", file).await
}

/// A refusal of the content starts with "Could not `verb`" and the file's name.
async fn contents_to(verb: &str, file: &Path) -> Result<Contents, Failure> {
    match contents(file.to_owned()).await {
        Err(failure) if failure.kind == FailureKind::Invalid => {
            let name = printable(&file.file_name().unwrap_or_default().to_string_lossy(), 80);
            let message = format!("Could not {verb} {name}. {failure}");
            Err(Failure::new(failure.kind, message))
        }
        other => other,
    }
}

async fn contents(file: PathBuf) -> Result<Contents, Failure> {
    blocking(move || {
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
    })
    .await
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
