//! The file of `--save-least`.

use std::path::{Path, PathBuf};

use chrono::TimeDelta;
use tgm_desk::{DefinitionEntry, write_whole};
use tgm_formats::definitions;
use tgm_model::expiry::USUAL_LIFE;
use tgm_model::{Failure, TokenDraft, check_expiry, time};

use super::{Calls, only_definition};
use crate::server_choice::advising;
use crate::{destination, output};

pub struct LeastFile {
    path: PathBuf,
    draft: TokenDraft,
    lifetime: Option<TimeDelta>,
    is_filled: bool,
}

impl LeastFile {
    /// The name, description and life are those of the run's definition, else of the one that the
    /// file holds already. A new one is named after its file, and gets the usual life.
    pub async fn checked(file: &Path, of_run: Option<DefinitionEntry>) -> Result<Self, Failure> {
        let path = destination::check_file(file)?;
        let is_filled = path.metadata().is_ok_and(|found| found.len() > 0);
        let held = match is_filled {
            true => Some(only_definition(file).await.map_err(|failure| {
                advising(failure, "--save-least replaces only one definition")
            })?),
            false => None,
        };
        let (draft, lifetime) = match of_run.or(held) {
            Some(entry) => (entry.definition.draft, entry.lifetime),
            None => {
                let name = file
                    .file_stem()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned();
                (
                    TokenDraft {
                        name,
                        ..TokenDraft::default()
                    },
                    Some(USUAL_LIFE),
                )
            }
        };
        let has_passed = check_expiry(draft.expires_at, time::now()).is_err();
        let lifetime = lifetime.or(has_passed.then_some(USUAL_LIFE));
        Ok(Self {
            path,
            draft,
            lifetime,
            is_filled,
        })
    }

    /// A run that was refused a call, made none, or called a route whose permission is unknown may not
    /// have shown all that it needs. Applied, its definition could strip a live token, so it replaces
    /// no other.
    pub fn save(self, calls: &Calls) -> Result<(), Failure> {
        let permissions = calls.least();
        let is_unsure = calls.has_refusal() || calls.has_unknown_route() || permissions.is_empty();
        if self.is_filled && is_unsure {
            output::warning(format_args!(
                "{} was left as it is, because this run may not show all that is needed",
                self.path.display()
            ));
            return Ok(());
        }
        let draft = TokenDraft {
            is_full_access: false,
            permissions,
            ..self.draft
        };
        write_whole(&self.path, |out| {
            definitions::write_one(out, &draft, self.lifetime)
        })?;
        output::remark(format_args!(
            "Saved the least it needs to {}",
            self.path.display()
        ));
        if calls.has_unknown_route() {
            output::warning(
                "It does not open the routes whose permission is unknown. Give them one with --routes",
            );
        }
        Ok(())
    }
}
