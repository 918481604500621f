//! The file of `--faults`: the body of `PUT /_local/faults`, or its rules alone.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use tgm_formats::decode_text;
use tgm_model::local::Faults;
use tgm_model::{Failure, FailureKind};

const MAX_BYTES: u64 = 1 << 20;

pub fn read(path: &Path) -> Result<Faults, Failure> {
    let refuse = |cause| {
        Failure::new(
            FailureKind::Invalid,
            format!("Could not use {}: {cause}", path.display()),
        )
    };
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|error| refuse(error.to_string()))?;
    parse(&bytes).map_err(refuse)
}

fn parse(bytes: &[u8]) -> Result<Faults, String> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err("it is larger than 1 MiB".to_owned());
    }
    let text = decode_text(bytes).map_err(|error| error.to_string())?;
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    let faults = match text.trim_start().starts_with('[') {
        true => serde_json::from_str(text).map(|rules| Faults { rules }),
        false => serde_json::from_str(text),
    };
    let faults = faults.map_err(|error| match error.is_data() {
        true => error.to_string(),
        false => format!("it is not valid JSON ({error})"),
    })?;
    faults.check().map_err(|error| error.to_string())?;
    Ok(faults)
}
