//! A value on standard output. Unlike any other output, it must not be lost to a closed pipe.

use std::io::{self, Write};

use tgm_formats::one_line;
use tgm_model::{Failure, FailureKind, Secret, Token};

use crate::token;

pub fn write(as_json_of: Option<&Token>, value: &Secret) -> Result<(), Failure> {
    let line = match as_json_of {
        None => format!("{}\n", value.expose()),
        Some(token) => {
            let fields = one_line(&token::to_json(token).to_string());
            let value = serde_json::Value::from(value.expose());
            format!("{{\"token\":{value},{}\n", &fields[1..])
        }
    };
    let mut out = io::stdout().lock();
    let written = out.write_all(line.as_bytes()).and_then(|()| out.flush());
    written.map_err(|error| unusable(format!("could not be written: {error}")))
}

#[cfg(unix)]
pub fn check(ends_a_value: bool) -> Result<(), Failure> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::fs::{fstat, stat};
    let out = io::stdout();
    let refuse = |why: &str| Err(unusable(format!("{why}, so nothing was changed")));
    let mut watched = [PollFd::new(&out, PollFlags::OUT)];
    let _ = poll(&mut watched, Some(&Timespec::default()));
    if watched[0]
        .revents()
        .intersects(PollFlags::ERR | PollFlags::HUP)
    {
        return refuse("is a closed pipe");
    }
    if let Err(error) = rustix::io::write(&out, &[]) {
        return refuse(&format!("cannot be written: {}", io::Error::from(error)));
    }
    let place = |found: rustix::fs::Stat| (found.st_dev, found.st_ino);
    let is_discarded =
        stat("/dev/null").is_ok_and(|null| fstat(&out).map(place) == Ok(place(null)));
    match (is_discarded, ends_a_value) {
        (true, true) => return refuse("is discarded, and the new value would be lost"),
        (true, false) => crate::output::warning(
            "Standard output is discarded, so nobody will have the new value",
        ),
        _ => {}
    }
    Ok(())
}

#[cfg(not(unix))]
pub fn check(_ends_a_value: bool) -> Result<(), Failure> {
    Ok(())
}

fn unusable(why: String) -> Failure {
    Failure::new(FailureKind::Storage, format!("Standard output {why}"))
}
