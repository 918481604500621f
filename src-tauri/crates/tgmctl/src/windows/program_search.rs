//! Finds `npm.cmd` for `npm`, as Windows' shells do. Starting a process by itself tries only `.exe`.

use std::path::{Path, PathBuf};

/// What can be started with no other program named.
const STARTABLE: [&str; 4] = [".com", ".exe", ".bat", ".cmd"];

pub struct ProgramSearch {
    folders: Vec<PathBuf>,
    /// As in `PATHEXT`: ".COM;.EXE".
    extensions: String,
}

impl ProgramSearch {
    /// The current folder comes last, so that no file there stands in for an installed program.
    #[cfg(windows)]
    pub fn of_environment() -> Self {
        let path = std::env::var_os("PATH").unwrap_or_default();
        Self {
            folders: std::env::split_paths(&path).chain([".".into()]).collect(),
            extensions: std::env::var("PATHEXT").unwrap_or_default(),
        }
    }

    /// A program or a batch file, and never the script for `sh` that npm keeps beside `npm.cmd`.
    pub fn startable(&self, name: &Path) -> Option<PathBuf> {
        self.candidates(name).into_iter().find(|file| {
            let lower = file.to_string_lossy().to_lowercase();
            STARTABLE.iter().any(|end| lower.ends_with(end)) && file.is_file()
        })
    }

    /// cmd.exe also opens other files, with the program that belongs to their extension.
    pub fn is_known_to_cmd(&self, name: &Path) -> bool {
        (self.candidates(name).iter()).any(|file| file.extension().is_some() && file.is_file())
    }

    fn candidates(&self, name: &Path) -> Vec<PathBuf> {
        let places = match name.components().count() {
            1 => (self.folders.iter())
                .filter(|folder| !folder.as_os_str().is_empty())
                .map(|folder| folder.join(name))
                .collect(),
            _ => vec![name.to_owned()],
        };
        let listed = self.extensions.to_lowercase();
        let mut files = Vec::new();
        for place in places {
            for extension in [""].into_iter().chain(listed.split(';')).chain(STARTABLE) {
                let mut file = place.clone().into_os_string();
                file.push(extension.trim());
                files.extend(std::path::absolute(file));
            }
        }
        files
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_folder_wins_and_then_the_first_extension_that_can_be_started() {
        let home = tempfile::tempdir().unwrap();
        let at = |name: &str| std::path::absolute(home.path().join(name)).unwrap();
        for folder in ["a/git.exe", "b"] {
            std::fs::create_dir_all(at(folder)).unwrap();
        }
        let files = "a/npm a/npm.js a/npm.cmd a/py3.12.bat a/py3.12.cmd a/only.js a/bare b/npm.exe b/git.exe";
        for file in files.split(' ') {
            std::fs::write(at(file), "").unwrap();
        }
        let search = ProgramSearch {
            folders: vec![at("a"), at("b")],
            extensions: ".JS;.CMD;.EXE".into(),
        };
        for (name, file) in [
            ("npm", Some("a/npm.cmd")),
            ("npm.exe", Some("b/npm.exe")),
            ("git", Some("b/git.exe")),
            ("py3.12", Some("a/py3.12.cmd")),
            (at("b/npm").to_str().unwrap(), Some("b/npm.exe")),
            ("./npm", None),
            ("only", None),
        ] {
            assert_eq!(search.startable(Path::new(name)), file.map(at), "{name}");
        }
        assert!(search.is_known_to_cmd(Path::new("only")));
        assert!(!search.is_known_to_cmd(Path::new("bare")));
    }
}
