//! Files of fault rules and of routes: the body of the PUT that sets them, or its list alone.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use tgm_model::local::{Faults, Routes};
use tgm_model::{Failure, FailureKind, FieldError};

use crate::decode_text;

const MAX_BYTES: u64 = 1 << 20;

pub fn read_faults(path: &Path) -> Result<Faults, Failure> {
    read(path, |rules| Faults { rules }, Faults::check)
}

pub fn read_routes(path: &Path) -> Result<Routes, Failure> {
    read(path, |routes| Routes { routes }, Routes::check)
}

/// A route to a line.
pub fn write_routes(out: &mut dyn Write, routes: &Routes) -> io::Result<()> {
    write!(out, "{{\"routes\": [")?;
    for (position, route) in routes.routes.iter().enumerate() {
        write!(out, "{}\n  ", if position == 0 { "" } else { "," })?;
        serde_json::to_writer(&mut *out, route)?;
    }
    writeln!(out, "\n]}}")
}

fn read<Whole: DeserializeOwned, Item: DeserializeOwned>(
    path: &Path,
    of_list: impl FnOnce(Vec<Item>) -> Whole,
    check: impl FnOnce(&Whole) -> Result<(), FieldError>,
) -> Result<Whole, Failure> {
    let parse = || {
        let mut bytes = Vec::new();
        let file = File::open(path);
        let read = file.and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(|error| error.to_string())? as u64 > MAX_BYTES {
            return Err("it is larger than 1 MiB".to_owned());
        }
        let text = decode_text(&bytes).map_err(|error| error.to_string())?;
        let text = text.trim_end_matches(['\0', '\u{1a}']);
        let whole = match text.trim_start().starts_with('[') {
            true => serde_json::from_str(text).map(of_list),
            false => serde_json::from_str(text),
        };
        let whole = whole.map_err(|error| match error.is_data() {
            true => error.to_string(),
            false => format!("it is not valid JSON ({error})"),
        })?;
        check(&whole).map_err(|error| error.to_string())?;
        Ok(whole)
    };
    parse().map_err(|cause| {
        let message = format!("Could not use {}: {cause}", path.display());
        Failure::new(FailureKind::Invalid, message)
    })
}
