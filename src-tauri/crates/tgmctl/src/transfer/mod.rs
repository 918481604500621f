//! `import` and `export`.

mod choices;
mod preview;

use std::io::{self, IsTerminal, Write};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::value::{RawValue, to_raw_value};
use tgm_client::Client;
use tgm_formats::records::{self, Contents};
use tgm_formats::{FormatError, rules};
use tgm_model::local::{ImportProgress, MAX_IMPORT_BYTES, RecordCount};
use tgm_model::{ClientId, Failure, FailureKind, Resource};
use tgm_store::{DataDir, FolderLock, StoreError};

use crate::output;
use choices::{ChoiceFlags, with_flag};

const EXAMPLES: &str = "Examples:
  tgmctl import --client acme-corp inspections.csv
  tgmctl import --client acme-corp --resource units reply.json
  tgmctl import --client acme-corp db.json
  tgmctl import --dry-run --sheet Units plant.xlsx
  tgmctl import --client acme-corp --decimal-mark comma --type code=text units.csv";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Import {
    /// The tenant that gets the records
    #[arg(long, value_name = "ID", required_unless_present = "dry_run")]
    client: Option<ClientId>,
    /// What the records are [default: from the file's name, or the names in a db.json]
    #[arg(long, value_name = "NAME", value_parser = records::resource_named)]
    resource: Option<Resource>,
    /// Show how the file is read and its first rows. No tenant is opened and nothing is stored
    #[arg(long)]
    dry_run: bool,
    /// CSV, an Excel workbook, a JSON array, a saved reply, a json-server db.json or JSON Lines
    file: PathBuf,
    #[command(flatten)]
    choices: ChoiceFlags,
}

#[derive(Args)]
#[command(after_help = "Examples:
  tgmctl export --client acme-corp > db.json
  tgmctl export --client acme-corp --recordings > acme.har")]
pub struct Export {
    /// The tenant whose records are printed
    #[arg(long, value_name = "ID")]
    client: ClientId,
    /// Print its own routes instead
    #[arg(long, conflicts_with = "recordings")]
    routes: bool,
    /// Print its recordings instead, as HAR
    #[arg(long)]
    recordings: bool,
}

pub fn export(dir: &DataDir, options: &Export) -> Result<(), Failure> {
    let client = &options.client;
    if options.routes {
        rules::write_routes(&mut output::Stdout, &dir.routes(client)?).map_err(output::unwritable)
    } else if options.recordings {
        Ok(tgm_desk::write_recordings(dir, client, output::Stdout)?)
    } else {
        Ok(dir.export_records(client, output::Stdout)?)
    }
}

/// `dir` is not called for a dry run, because opening a data folder creates it.
pub fn import(
    dir: impl FnOnce() -> Result<DataDir, StoreError>,
    options: &Import,
) -> Result<(), Failure> {
    let Some(client) = options.client.as_ref().filter(|_| !options.dry_run) else {
        return dry_run(options);
    };
    let dir = &dir()?;
    if !dir.tenants()?.contains(client) {
        return Err(StoreError::NoTenant(client.clone()).into());
    }
    let document = to_raw_value(&read(options)?)
        .map_err(|error| Failure::new(FailureKind::Internal, error))?;
    let mut meter = Meter::default();
    let show = |progress| meter.show(progress);
    let added = match dir.lock() {
        Ok(lock) => lock
            .import_records(client, document.get().as_bytes(), show)
            .map_err(Failure::from),
        Err(StoreError::FolderHeld(Some(server))) => {
            import_through(server, dir, client, &document, show)
        }
        Err(error) => Err(error.into()),
    };
    meter.clear();
    let added = added.map_err(|failure| {
        let mut failure = records::explain_clash(failure);
        failure.message = with_flag(&failure.message);
        failure
    });
    report("Imported", &added?)
}

/// With every choice left to the reader's guess, and each guess printed. A refusal names the file.
pub fn import_plainly(lock: &FolderLock, tenant: &ClientId, file: &Path) -> Result<(), Failure> {
    let name = file.to_string_lossy();
    let import = || {
        let (reading, contents) =
            records::read_with(&records::load(file)?, &name, None, &Default::default());
        let contents = contents.map_err(|error| match error {
            FormatError::Resource(_) => Failure::invalid(
                "resource",
                "Its name must say what it holds, as units.csv does",
            ),
            other => other.into(),
        });
        let document =
            to_raw_value(&contents?).map_err(|error| Failure::new(FailureKind::Internal, error))?;
        (reading.notes.iter())
            .for_each(|note| output::remark(format_args!("note: {name}: {note}")));
        let added = lock.import_records(tenant, document.get().as_bytes(), |_| ());
        added
            .map(drop)
            .map_err(|error| records::explain_clash(error.into()))
    };
    import().map_err(|failure: Failure| {
        Failure::new(failure.kind, format!("Could not load {name}. {failure}"))
    })
}

fn dry_run(options: &Import) -> Result<(), Failure> {
    let collections = read(options)?.collections;
    let counts = collections.iter().map(|each| RecordCount {
        resource: each.resource.singular().to_owned(),
        count: each.records.len() as u64,
    });
    report("Would import", &counts.collect::<Vec<_>>())
}

fn read(options: &Import) -> Result<Contents, Failure> {
    let bytes = records::load(&options.file)?;
    let (name, choices) = (options.file.to_string_lossy(), options.choices.to_choices());
    let (reading, contents) = records::read_with(&bytes, &name, options.resource, &choices);
    if options.dry_run {
        preview::lines(&reading).iter().try_for_each(output::line)?;
    }
    if options.dry_run || contents.is_ok() {
        for note in &reading.notes {
            output::note(format_args!("note: {}", with_flag(note)));
        }
    }
    contents.map_err(|error| {
        let message = match &error {
            FormatError::Resource(message) => format!("{message} See --resource."),
            other => with_flag(&other.to_string()),
        };
        Failure::new(Failure::from(error).kind, message)
    })
}

/// Imports over HTTP, because only the running server may write to a folder that it has locked.
fn import_through(
    server: SocketAddr,
    dir: &DataDir,
    tenant: &ClientId,
    document: &RawValue,
    show: impl FnMut(ImportProgress),
) -> Result<Vec<RecordCount>, Failure> {
    if document.get().len() > MAX_IMPORT_BYTES {
        let message = "As JSON these records are more than a running server takes at once. \
                       Stop the server and import again, or split the file";
        return Err(Failure::new(FailureKind::Invalid, message));
    }
    let client = Client::local(server, tenant, tgm_server::admin_jwt(dir, tenant)?)?;
    tokio::runtime::Runtime::new()
        .map_err(|error| Failure::new(FailureKind::Internal, error))?
        .block_on(client.import_records_reporting(&document, show))
}

fn report(verb: &str, added: &[RecordCount]) -> Result<(), Failure> {
    if added.is_empty() {
        return output::line(format_args!("{verb} no records"));
    }
    added
        .iter()
        .try_for_each(|RecordCount { resource, count }| {
            let plural = Resource::parse(resource)
                .filter(|_| *count != 1)
                .map(Resource::plural);
            output::line(format_args!(
                "{verb} {count} {}",
                plural.unwrap_or(resource)
            ))
        })
}

/// One line that is redrawn on a terminal; elsewhere a line for each tenth of the way.
#[derive(Default)]
struct Meter {
    tenths_shown: u64,
}

impl Meter {
    const WIDTH: usize = 50;

    fn show(&mut self, ImportProgress { done, total }: ImportProgress) {
        if done == total {
            return;
        }
        let text = format!("Writing: {done} of {total} records");
        let tenths = done * 10 / total;
        if io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "{text:0$}\r", Self::WIDTH);
        } else if tenths > self.tenths_shown {
            self.tenths_shown = tenths;
            output::note(text);
        }
    }

    fn clear(self) {
        if io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "{:1$}\r", "", Self::WIDTH);
        }
    }
}
