//! Files of certificates and keys. An error completes a sentence that starts with the file's name.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use rustls::RootCertStore;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;

const MAX_BYTES: u64 = 4 << 20;

pub(super) enum Content {
    /// In ASCII with plain line ends, however an editor or PowerShell saved it.
    Pem(String),
    Binary(Vec<u8>),
}

pub(super) fn read(path: &Path) -> Result<Content, String> {
    let unreadable = |error: std::io::Error| format!("cannot be read: {error}");
    let metadata = path.metadata().map_err(unreadable)?;
    if !metadata.is_file() || metadata.len() > MAX_BYTES {
        return Err("must be a file of at most 4 MiB".to_owned());
    }
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes))
        .map_err(unreadable)?;

    // PEM is ASCII, so dropping every other byte undoes UTF-16 and a byte-order mark alike.
    let ascii = bytes.iter().filter(|byte| (1..128).contains(*byte));
    let text: String = ascii.map(|&byte| char::from(byte)).collect();
    if !text.contains("-----BEGIN ") {
        return Ok(Content::Binary(bytes));
    }
    // Files that were joined may lack the line end between them.
    let text = text.replace("----------", "-----\n-----");
    let lines = text.split(['\r', '\n']).map(str::trim);
    let lines = lines.filter(|line| !line.is_empty());
    Ok(Content::Pem(lines.flat_map(|line| [line, "\n"]).collect()))
}

impl Content {
    /// Binary content counts as one, whatever it holds.
    pub fn certificates(&self) -> Vec<CertificateDer<'static>> {
        match self {
            Self::Pem(text) => CertificateDer::pem_slice_iter(text.as_bytes())
                .flatten()
                .collect(),
            Self::Binary(bytes) => vec![bytes.clone().into()],
        }
    }
}

pub(crate) fn read_authorities(path: &Path) -> Result<Vec<CertificateDer<'static>>, String> {
    let mut found = read(path)?.certificates();
    found.retain(|der| RootCertStore::empty().add(der.clone()).is_ok());
    if found.is_empty() {
        return Err("holds no certificate in PEM or DER form".to_owned());
    }
    Ok(found)
}
