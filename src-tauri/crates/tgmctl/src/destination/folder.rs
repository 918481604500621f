//! A folder with a file for each new value.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use tgm_desk::Destination;
use tgm_model::{Failure, Secret, Token};
use tgm_store::files::{check_name, retry_while_open};

use super::file;
use crate::output;

/// Four bytes each at most, which leaves room in a name of 255.
const MAX_STEM_CHARS: usize = 56;

/// For a run that creates nothing, the default will do.
#[derive(Default)]
pub struct OutDir {
    folder: PathBuf,
    /// By token name.
    files: HashMap<String, String>,
}

impl OutDir {
    /// `names` are all that the definitions have, so that a name's file is the same in every run.
    pub fn new<'a>(folder: &Path, names: impl Iterator<Item = &'a str>) -> Self {
        let mut taken = HashSet::new();
        let file_of = |name: &str| {
            let stem = stem(name);
            let numbered = (2_u32..).map(|count| format!("{stem}-{count}"));
            let free = [stem.clone()]
                .into_iter()
                .chain(numbered)
                .find(|stem| taken.insert(stem.clone()));
            (
                name.trim().to_owned(),
                format!("{}.token", free.unwrap_or_default()),
            )
        };
        Self {
            folder: folder.to_owned(),
            files: names.map(file_of).collect(),
        }
    }

    /// Creates the folder, and checks that it takes a file.
    pub fn prepare(&self) -> Result<(), Failure> {
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        let created =
            check_name(&self.folder).and_then(|()| builder.recursive(true).create(&self.folder));
        created.map_err(|error| file::cannot_write(&self.folder, error))?;
        let longest = self.files.values().map(String::len).max().unwrap_or(0);
        file::check(&self.folder.join(format!("{:_>longest$}", "new.token"))).map(drop)
    }
}

impl Destination for OutDir {
    /// A file that is in the way may hold another server's live value, so it is kept.
    async fn store(&mut self, token: &Token, value: &Secret) -> Result<(), Failure> {
        let name = self.files.get(&token.name).cloned();
        let path = self
            .folder
            .join(name.unwrap_or_else(|| format!("{}.token", stem(&token.name))));
        if path.is_file() {
            let mut asides =
                (1_u32..).map(|count| path.with_extension(format!("token.old-{count}")));
            let aside = asides.find(|aside| !aside.exists()).unwrap_or_default();
            retry_while_open(|| fs::rename(&path, &aside))
                .map_err(|error| file::cannot_write(&aside, error))?;
            output::warning(format_args!(
                "{} was there already, and is now {}",
                path.display(),
                aside.display()
            ));
        }
        file::write(&path, value)
    }

    fn name(&self) -> String {
        format!("folder {}", self.folder.display())
    }

    fn keeps(&self, preview: &str) -> bool {
        (self.files.values()).any(|name| file::holds(&self.folder.join(name), preview))
    }
}

/// "ERP sync" is `erp-sync`. No name can leave the folder, hide its file or name a Windows device.
fn stem(name: &str) -> String {
    let lower = name.to_lowercase();
    let words = lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    let stem: String = words
        .collect::<Vec<_>>()
        .join("-")
        .chars()
        .take(MAX_STEM_CHARS)
        .collect();
    match stem.trim_end_matches(char::is_numeric) {
        _ if stem.is_empty() => "unnamed".to_owned(),
        "con" | "prn" | "aux" | "nul" | "com" | "lpt" => format!("{stem}-value"),
        _ => stem,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_gets_a_plain_file_of_its_own() {
        let long = "𝒜".repeat(200);
        let pairs = [
            ("ERP sync", "erp-sync"),
            ("erp/Sync", "erp-sync-2"),
            ("ERP sync 2", "erp-sync-2-2"),
            ("../../.ssh\\Süd", "ssh-süd"),
            ("COM1", "com1-value"),
            ("…", "unnamed"),
            (&long, &long[..4 * MAX_STEM_CHARS]),
        ];
        let out = OutDir::new(Path::new("values"), pairs.iter().map(|(name, _)| *name));
        for (name, stem) in pairs {
            assert_eq!(out.files[name], format!("{stem}.token"));
        }
    }
}
