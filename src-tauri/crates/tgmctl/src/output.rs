//! Printing that survives a closed pipe, where `println!` would panic.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use tgm_model::{Failure, FailureKind};

/// A result, on standard output. A reader that has seen enough, such as `head`, is no error.
pub fn line(text: impl Display) -> Result<(), Failure> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::new(
            FailureKind::Storage,
            format!("Could not write the output: {error}"),
        )),
        _ => Ok(()),
    }
}

/// A remark for people, on standard error.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}
