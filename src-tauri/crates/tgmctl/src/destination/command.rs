//! A value on the standard input of a shell command.

use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::process::{Command, ExitStatus};
use std::time::Duration;

use tgm_model::{Failure, FailureKind, Secret};
use tokio::sync::oneshot;

#[cfg(unix)]
use super::tether::Tether;
use crate::server_choice::without_secrets;
#[cfg(windows)]
use crate::windows::{cmd_line, job::Job as Tether, program_search::ProgramSearch};
use crate::{interrupt, output};

/// Something that the command left running may keep its output open for good.
const LAST_WORDS: Duration = Duration::from_secs(1);
const SMALLEST_PIPE: usize = 512;

pub fn check(line: &str) -> Result<(), Failure> {
    let problem = match line.split_whitespace().next() {
        None => Some("is empty".to_owned()),
        Some(program) => fault_in(line, program),
    };
    problem.map_or(Ok(()), |why| {
        Err(failure(&format!("{why}, so nothing was changed")))
    })
}

/// Has the shell read the line without running it, and look for its first program.
#[cfg(unix)]
fn fault_in(line: &str, program: &str) -> Option<String> {
    let refuses = |args: &[&str]| {
        let asked = Command::new("/bin/sh").args(args).output();
        asked.is_ok_and(|answer| !answer.status.success())
    };
    if refuses(&["-n", "-c", line]) {
        return Some("is not valid for sh".to_owned());
    }
    let is_plain = program
        .chars()
        .all(|c| c.is_alphanumeric() || "-_./".contains(c));
    let is_missing = is_plain && refuses(&["-c", r#"command -v -- "$1""#, "sh", program]);
    is_missing.then(|| format!("starts with “{program}”, which was not found"))
}

#[cfg(windows)]
fn fault_in(line: &str, _first_word: &str) -> Option<String> {
    let folder = std::env::current_dir().unwrap_or_default();
    let exists = |program: &str| ProgramSearch::of_environment().is_known_to_cmd(program.as_ref());
    cmd_line::fault(line, &dunce::simplified(&folder).to_string_lossy(), exists).or_else(|| {
        let starts = shell("exit 0")
            .output()
            .is_ok_and(|answer| answer.status.success());
        (!starts)
            .then(|| "needs cmd.exe, which does not start here. A policy may forbid it".to_owned())
    })
}

#[cfg(unix)]
fn shell(line: &str) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", line]);
    shell
}

/// With no AutoRun command, and with `!` as plain text. `/s` takes off only the outer quotes.
#[cfg(windows)]
fn shell(line: &str) -> Command {
    let mut shell = Command::new(std::env::var_os("ComSpec").unwrap_or("cmd.exe".into()));
    let arguments = format!("/d /v:off /s /c \"{}\"", line.trim_end());
    std::os::windows::process::CommandExt::raw_arg(&mut shell, arguments);
    // The current folder comes last, or a `gh.cmd` there would get the value that is meant for `gh`.
    let mut path = std::env::var_os("PATH").unwrap_or_default();
    path.push(";.");
    shell
        .env("NoDefaultCurrentDirectoryInExePath", "1")
        .env("PATH", path);
    shell
}

pub async fn feed(line: &str, value: &Secret) -> Result<(), Failure> {
    match run(line, value).await {
        Err(error) => Err(failure(&format!("could not be run: {error}"))),
        Ok((status, _)) if !status.success() => Err(failure(&format!("failed ({status})"))),
        Ok((_, false)) => Err(failure(
            "ended without reading the value from its standard input",
        )),
        Ok(_) => {
            output::note("Delivered the new value");
            Ok(())
        }
    }
}

/// How it ended, and whether it had read all of the value.
async fn run(line: &str, value: &Secret) -> io::Result<(ExitStatus, bool)> {
    let ((mut unread, mut input), (said, output)) = (io::pipe()?, io::pipe()?);
    // The value is there first, or a kill just then would have `cat > file` empty the file. Only
    // one that is too long for the pipe must wait for its reader.
    let sent = value.clone();
    let writing = std::thread::spawn(move || input.write_all(sent.expose().as_bytes()));
    if value.expose().len() <= SMALLEST_PIPE {
        let _ = writing.join();
    }
    let (mut child, tether) = Tether::spawn(
        tokio::process::Command::from(without_secrets(shell(line)))
            .stdin(unread.try_clone()?)
            .stdout(output.try_clone()?)
            .stderr(output),
    )?;
    let (hidden, (ending, ended)) = (value.clone(), oneshot::channel());
    std::thread::spawn(move || {
        pass_on(said, &hidden);
        ending.send(())
    });
    let status = tokio::select! {
        status = child.wait() => {
            tether.let_go();
            status?
        }
        () = interrupt::overdue() => {
            drop(tether);
            let _ = child.start_kill();
            child.wait().await?
        }
    };
    let _ = tokio::time::timeout(LAST_WORDS, ended).await;
    Ok((status, matches!(unread.read(&mut [0]), Ok(0))))
}

/// What the command prints goes to standard error, without the value, which it may well echo.
fn pass_on(said: PipeReader, value: &Secret) {
    for line in BufReader::new(said).split(b'\n').map_while(Result::ok) {
        output::remark(without(value, &line));
    }
}

/// Also where the line is UTF-16, or holds a part of a value that was wrapped, as PowerShell does.
fn without(value: &Secret, line: &[u8]) -> String {
    const SHORTEST_PART: usize = 8;
    let line = String::from_utf8_lossy(line).replace('\0', "");
    let line = console::strip_ansi_codes(line.trim_end()).replace(value.expose(), "[redacted]");
    let is_apart = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let words = line.split_inclusive(is_apart).map(|piece| {
        let word = piece.trim_end_matches(is_apart);
        match word.len() >= SHORTEST_PART && value.expose().contains(word) {
            true => piece.replace(word, "[redacted]"),
            false => piece.to_owned(),
        }
    });
    tgm_model::redact(&words.collect::<String>()).into_owned()
}

fn failure(what: &str) -> Failure {
    Failure::new(
        FailureKind::Storage,
        format!("The --deliver command {what}"),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrapped_or_utf_16_value_is_not_passed_on() {
        let value = Secret::generate(None);
        let wrapped = format!("{}' is not a store.", &value.expose()[30..]);
        assert_eq!(
            without(&value, wrapped.as_bytes()),
            "[redacted]' is not a store."
        );
        let said = format!("Rejected {}\r", value.expose());
        let utf_16: Vec<_> = said.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(without(&value, &utf_16), "Rejected [redacted]");
    }
}
