//! `--routes` and `--recordings`, which `serve` and `run` put into a tenant before they serve it.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use tgm_formats::{har, rules};
use tgm_model::local::{RecordingsImported, Routes};
use tgm_model::{ClientId, Failure};
use tgm_store::{Check, FolderLock, Tenant};

use crate::output::{self, count};

#[derive(Args)]
pub struct ReplayFiles {
    /// Routes of the tenant's own to add, as `tgmctl export --routes` prints them
    #[arg(long, value_name = "FILE")]
    routes: Option<PathBuf>,
    /// A HAR file of replies to add and serve. Repeat it for several files
    #[arg(long, value_name = "FILE")]
    recordings: Vec<PathBuf>,
}

impl ReplayFiles {
    pub fn are_given(&self) -> bool {
        self.routes.is_some() || !self.recordings.is_empty()
    }

    pub async fn add_to(&self, lock: &FolderLock, id: &ClientId) -> Result<(), Failure> {
        if !self.are_given() {
            return Ok(());
        }
        let routes = self.routes.as_deref().map(rules::read_routes).transpose()?;
        let mut all = har::Archive::default();
        for file in &self.recordings {
            let archive = har::load(file).and_then(|json| har::read(json.get().as_bytes()));
            let archive = archive.map_err(|error| about(file, error.into()))?;
            all.recordings.extend(archive.recordings);
            all.notes
                .extend((archive.notes.iter()).map(|note| format!("{}: {note}", file.display())));
        }
        let tenant = Tenant::open(lock.dir(), id, Arc::default(), Check::Usual)?;
        let added = self.add(&tenant, routes, all).await;
        tenant.close();
        added
    }

    /// Whatever can be refused is refused before anything is kept.
    async fn add(
        &self,
        tenant: &Arc<Tenant>,
        routes: Option<Routes>,
        archive: har::Archive,
    ) -> Result<(), Failure> {
        let mut held = tenant.read(|reader| reader.routes()).await?;
        held.add(routes.unwrap_or_default());
        held.check()?;
        if !self.recordings.is_empty() {
            let offered = archive.recordings.len();
            let kept = tenant.keep_recordings(archive.recordings).await?;
            let imported = RecordingsImported::new(offered, kept, archive.notes);
            output::remark(format_args!("Took {}", count(kept as usize, "recording")));
            (imported.notes.iter()).for_each(|note| output::remark(format_args!("  {note}")));
        }
        Ok(tenant.set_routes(held).await?)
    }
}

fn about(file: &std::path::Path, failure: Failure) -> Failure {
    let name = file.display().to_string();
    match failure.message.contains(&name) {
        true => failure,
        false => Failure::new(failure.kind, format!("Could not use {name}: {failure}")),
    }
}
