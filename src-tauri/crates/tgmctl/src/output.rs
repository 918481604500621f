//! Printing that survives a closed pipe, where `println!` would panic.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use console::style;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;
use tgm_formats::one_line;
use tgm_model::{Failure, FailureKind};

/// Standard output that ignores a closed pipe, as when it is piped to `head`.
pub struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(io::stdout().write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(io::stdout().flush(), ())
    }
}

fn unless_closed<T>(result: io::Result<T>, when_closed: T) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(when_closed),
        other => other,
    }
}

/// A result, on standard output.
pub fn line(text: impl Display) -> Result<(), Failure> {
    writeln!(Stdout, "{text}").map_err(unwritable)
}

pub fn unwritable(error: io::Error) -> Failure {
    let message = format!("Could not write the output: {error}");
    Failure::new(FailureKind::Storage, message)
}

/// A remark for people, on standard error.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A [`note`] that may hold a server's or a file's text.
pub fn remark(text: impl Display) {
    note(one_line(&text.to_string()));
}

pub fn warning(text: impl Display) {
    let label = style("warning:").yellow().for_stderr();
    note(format_args!("{label} {}", one_line(&text.to_string())));
}

pub fn error(text: impl Display) {
    let label = style("error:").red().for_stderr();
    note(format_args!("{label} {}", one_line(&text.to_string())));
}

/// JSON lets some control characters stand. Escaped, they mean the same and steer no terminal.
pub fn json(value: &Value) -> Result<(), Failure> {
    let lines: Vec<_> = format!("{value:#}").lines().map(one_line).collect();
    line(lines.join("\n"))
}

/// "1 token", "2 tokens"
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A bar on a terminal, and nothing elsewhere. It is erased when it is dropped.
pub fn progress(label: &str) -> impl FnMut(usize, usize) + Send + use<> {
    let look = ProgressStyle::with_template("{msg} {bar:30} {pos}/{len}");
    let bar = ProgressBar::no_length()
        .with_style(look.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(one_line(label));
    move |done, total| {
        bar.update(|state| {
            state.set_len(total as u64);
            state.set_pos(done as u64);
        });
    }
}
