//! What can be known of a line for cmd.exe, which has no way to read one without running it.

/// cmd.exe takes 8,191 characters, with its own name and switches.
const MAX_CHARS: usize = 8000;
const BUILT_IN: &str = "assoc break call cd chdir cls color copy date del dir dpath echo endlocal \
    erase exit for ftype goto if keys md mkdir mklink move path pause popd prompt pushd rd rem ren \
    rename rmdir set setlocal shift start time title type ver verify vol";

/// Why the line would not do what it says, if it were run in `folder`.
pub fn fault(line: &str, folder: &str, exists: impl Fn(&str) -> bool) -> Option<String> {
    if line.trim_end().contains(['\r', '\n']) {
        return Some("has several lines, and cmd.exe would run only the first".to_owned());
    }
    if line.encode_utf16().count() > MAX_CHARS {
        return Some("is too long for cmd.exe".to_owned());
    }
    if folder.starts_with(r"\\") {
        // It would run the line in the Windows folder instead.
        return Some(format!(
            "needs cmd.exe, which cannot work in the network folder {folder}"
        ));
    }
    let program = first_program(line)?;
    if program.to_lowercase().ends_with(".ps1") {
        // It would open the script in an editor.
        return Some(format!("needs “powershell -File” before “{program}”"));
    }
    let is_cut_short = line.contains(&format!("{program}/"));
    let hint = if is_cut_short {
        r" (cmd.exe takes a path with \, not /)"
    } else {
        ""
    };
    (!exists(program)).then(|| format!("starts with “{program}”, which was not found{hint}"))
}

/// `None` for a command of cmd.exe's own, and for a word that it would first expand or split.
fn first_program(line: &str) -> Option<&str> {
    let line = line.trim_start_matches([' ', '\t', '@', '(']).trim_end();
    let ends_word = |c: char| c.is_whitespace() || "&|)".contains(c);
    if let Some(quoted) = line.strip_prefix('"') {
        let (word, rest) = quoted.split_once('"')?;
        return (rest.chars().next().is_none_or(ends_word) && !word.contains('%')).then_some(word);
    }
    // To cmd.exe, a slash begins a switch.
    let word = line.split(|c| ends_word(c) || c == '/').next()?;
    let is_plain = |c: char| c.is_alphanumeric() || r"-_.\:'".contains(c);
    // As in `echo.` and `cd\`.
    let stem = word.split(['.', '\\', ':']).next()?.to_lowercase();
    let is_built_in = BUILT_IN.split(' ').any(|name| name == stem) && !word.ends_with(".ps1");
    let is_drive = word.ends_with(':');
    (!word.is_empty() && word.chars().all(is_plain) && !is_built_in && !is_drive).then_some(word)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault_of(line: &str) -> Option<String> {
        fault(line, r"C:\jobs", |name| {
            ["gh", r"C:\My tools\put"].contains(&name)
        })
    }

    #[test]
    fn a_line_that_may_work_passes() {
        for line in [
            "gh secret set TGM_TOKEN\r\n",
            "@(gh) && more",
            r#""C:\My tools\put" "a b""#,
            r#""C:\My tools"\put"#,
            r#""%TOOLS%\put""#,
            "%PUT% value",
            "SET /p VALUE= & other",
            "echo.& gh",
            "D: & gh",
            ">log gh",
            "gh/x",
        ] {
            assert_eq!(fault_of(line), None, "{line}");
        }
    }

    #[test]
    fn a_line_that_cannot_work_has_its_reason() {
        for (line, words) in [
            ("cat > value", "“cat”, which was not found"),
            (r"C:\My tools\put", r"“C:\My”"),
            (r#""C:\Your tools\put" x"#, r"“C:\Your tools\put”"),
            ("(missing&gh)", "“missing”"),
            (r".\store.PS1 x", "powershell -File"),
            ("set.ps1", "powershell -File"),
            ("'gh'", "“'gh'”, which was not found"),
            ("./store.cmd", r"with \, not /"),
            ("tools/put", r"with \, not /"),
            ("gh\ngh", "several lines"),
            (&"gh ".repeat(3000), "too long"),
        ] {
            assert!(fault_of(line).unwrap().contains(words), "{line}");
        }
        let on_share = fault("gh", r"\\files\jobs", |_| true);
        assert!(on_share.unwrap().contains("network folder"));
    }
}
