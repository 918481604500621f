//! Printing that survives a closed pipe, where `println!` would panic.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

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
    writeln!(Stdout, "{text}").map_err(|error| {
        let message = format!("Could not write the output: {error}");
        Failure::new(FailureKind::Storage, message)
    })
}

/// A remark for people, on standard error.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}
