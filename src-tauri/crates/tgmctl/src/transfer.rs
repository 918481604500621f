//! `import` and `export`.

use std::io::{self, IsTerminal, Write};
use std::net::SocketAddr;
use std::path::PathBuf;

use clap::Args;
use serde_json::value::{RawValue, to_raw_value};
use tgm_client::Client;
use tgm_formats::records;
use tgm_model::local::{ImportProgress, MAX_IMPORT_BYTES, RecordCount};
use tgm_model::{ClientId, Failure, FailureKind, Resource};
use tgm_store::{DataDir, StoreError};

use crate::output;

const EXAMPLES: &str = "Examples:
  tgmctl import --client acme-corp inspections.csv
  tgmctl import --client acme-corp --resource units reply.json
  tgmctl import --client acme-corp db.json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Import {
    /// The tenant that gets the records
    #[arg(long, value_name = "ID")]
    client: ClientId,
    /// What the records are [default: from the file's name, or the names in a db.json]
    #[arg(long, value_name = "NAME", value_parser = records::resource_named)]
    resource: Option<Resource>,
    /// CSV, a JSON array, a saved TGM reply, a json-server db.json or JSON Lines
    file: PathBuf,
}

pub fn export(dir: &DataDir, client: &ClientId) -> Result<(), Failure> {
    Ok(dir.export_records(client, output::Stdout)?)
}

pub fn import(dir: &DataDir, options: &Import) -> Result<(), Failure> {
    if !dir.tenants()?.contains(&options.client) {
        return Err(StoreError::NoTenant(options.client.clone()).into());
    }
    let document = read(options).map_err(|failure| match failure.field.as_deref() {
        Some("resource") => Failure::new(failure.kind, format!("{failure} See --resource.")),
        _ => failure,
    })?;
    let mut meter = Meter::default();
    let show = |progress| meter.show(progress);
    let added = match dir.lock() {
        Ok(lock) => lock
            .import_records(&options.client, document.get().as_bytes(), show)
            .map_err(Failure::from),
        Err(StoreError::FolderHeld(Some(server))) => {
            import_through(server, dir, &options.client, &document, show)
        }
        Err(error) => Err(error.into()),
    };
    meter.clear();
    report(&added?)
}

fn read(options: &Import) -> Result<Box<RawValue>, Failure> {
    let bytes = records::load(&options.file)?;
    let contents = records::read(&bytes, &options.file.to_string_lossy(), options.resource)?;
    for note in &contents.notes {
        output::note(format_args!("note: {note}"));
    }
    to_raw_value(&contents).map_err(|error| Failure::new(FailureKind::Internal, error))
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

fn report(added: &[RecordCount]) -> Result<(), Failure> {
    if added.is_empty() {
        return output::line("Imported no records");
    }
    added
        .iter()
        .try_for_each(|RecordCount { resource, count }| {
            let plural = Resource::parse(resource)
                .filter(|_| *count != 1)
                .map(Resource::plural);
            output::line(format_args!(
                "Imported {count} {}",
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
