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

    /// Every file is read before the tenant is changed.
    pub async fn add_to(&self, lock: &FolderLock, id: &ClientId) -> Result<(), Failure> {
        if !self.are_given() {
            return Ok(());
        }
        let routes = self.routes.as_deref().map(rules::read_routes).transpose()?;
        let mut archives = Vec::new();
        for file in &self.recordings {
            let archive = har::load(file).and_then(|json| har::read(json.get().as_bytes()));
            archives.push((file, archive.map_err(|error| about(file, error.into()))?));
        }
        let tenant = Tenant::open(lock.dir(), id, Arc::default(), Check::Usual)?;
        let added = add(&tenant, routes, archives).await;
        tenant.close();
        added
    }
}

async fn add(
    tenant: &Arc<Tenant>,
    routes: Option<Routes>,
    archives: Vec<(&PathBuf, har::Archive)>,
) -> Result<(), Failure> {
    if let Some(routes) = routes {
        let mut held = tenant.read(|reader| reader.routes()).await?;
        held.add(routes);
        tenant.set_routes(held).await?;
    }
    for (file, archive) in archives {
        let offered = archive.recordings.len();
        let kept = tenant.keep_recordings(archive.recordings).await;
        let kept = kept.map_err(|error| about(file, error.into()))?;
        let imported = RecordingsImported::new(offered, kept, archive.notes);
        let kept = count(kept as usize, "recording");
        output::remark(format_args!("Took {kept} from {}", file.display()));
        (imported.notes.iter()).for_each(|note| output::remark(format_args!("  {note}")));
    }
    Ok(())
}

fn about(file: &std::path::Path, failure: Failure) -> Failure {
    let name = file.display().to_string();
    match failure.message.contains(&name) {
        true => failure,
        false => Failure::new(failure.kind, format!("Could not use {name}: {failure}")),
    }
}
