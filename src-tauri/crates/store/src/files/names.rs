use std::io;
use std::path::{Component, Path};

const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "conin$", "conout$"];
const NUMBERED_DEVICES: [&str; 2] = ["com", "lpt"];

/// On Windows, refuses a path that would lead to a device, a hidden stream or a file of another
/// name. Call it before the path is made absolute, which rewrites such names.
pub fn check_name(path: &Path) -> io::Result<()> {
    let fault = path.components().find_map(|part| match part {
        Component::Normal(name) if cfg!(windows) => fault_on_windows(&name.to_string_lossy()),
        _ => None,
    });
    fault.map_or(Ok(()), |why| {
        Err(io::Error::new(io::ErrorKind::InvalidFilename, why))
    })
}

fn fault_on_windows(name: &str) -> Option<String> {
    let stem = name.split('.').next().unwrap_or(name).trim_end_matches(' ');
    let is_forbidden = |c: &char| *c < ' ' || r#"<>:"|?*"#.contains(*c);
    if is_device(&stem.to_ascii_lowercase()) {
        Some(format!("Windows keeps the name “{stem}” for a device"))
    } else if let Some(forbidden) = name.chars().find(is_forbidden) {
        Some(format!("Windows allows no {forbidden:?} in a file’s name"))
    } else {
        (name.ends_with(['.', ' ']))
            .then(|| "Windows allows no dot or space at the end of a file’s name".to_owned())
    }
}

fn is_device(stem: &str) -> bool {
    let unnumbered = stem.strip_suffix(|c| matches!(c, '1'..='9' | '¹' | '²' | '³'));
    DEVICES.contains(&stem) || unnumbered.is_some_and(|kind| NUMBERED_DEVICES.contains(&kind))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_that_windows_would_misread_has_its_reason() {
        for (name, words) in [
            ("con", "“con” for a device"),
            ("NUL.db", "“NUL” for a device"),
            ("Aux .tar.gz", "“Aux” for a device"),
            ("com1.db", "device"),
            ("LPT³", "device"),
            ("conout$", "device"),
            ("erp:prod.token", "':'"),
            ("why?", "'?'"),
            ("a\tb", r"'\t'"),
            ("value.", "at the end"),
            ("value ", "at the end"),
        ] {
            assert!(fault_on_windows(name).unwrap().contains(words), "{name}");
        }
        for name in [
            "console", "con-1.db", "com", "com10", "a.con", ".env", "Süd 1",
        ] {
            assert_eq!(fault_on_windows(name), None, "{name}");
        }
    }

    #[test]
    fn only_windows_refuses_and_it_looks_at_folders_too() {
        for path in ["con.db", "values/aux/erp.token"] {
            assert_eq!(check_name(Path::new(path)).is_err(), cfg!(windows));
        }
        for path in [
            "./a/../b",
            r"C:\values\erp.token",
            r"\\?\C:\a",
            r"\\host\c$\a",
        ] {
            check_name(Path::new(path)).unwrap();
        }
    }
}
