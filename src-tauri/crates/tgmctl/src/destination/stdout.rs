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

pub fn check(ends_a_value: bool) -> Result<(), Failure> {
    let refuse = |why: &str| Err(unusable(format!("{why}, so nothing was changed")));
    match (look(), ends_a_value) {
        (State::ClosedPipe, _) => return refuse("is a closed pipe"),
        #[cfg(unix)]
        (State::Unwritable(error), _) => return refuse(&format!("cannot be written: {error}")),
        (State::Discarded, true) => return refuse("is discarded, and the new value would be lost"),
        (State::Discarded, false) => crate::output::warning(
            "Standard output is discarded, so nobody will have the new value",
        ),
        (State::Open, _) => {}
    }
    Ok(())
}

enum State {
    Open,
    ClosedPipe,
    #[cfg(unix)]
    Unwritable(io::Error),
    Discarded,
}

#[cfg(unix)]
fn look() -> State {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::fs::{fstat, stat};
    let out = io::stdout();
    let mut watched = [PollFd::new(&out, PollFlags::OUT)];
    let _ = poll(&mut watched, Some(&Timespec::default()));
    let place = |found: rustix::fs::Stat| (found.st_dev, found.st_ino);
    if (watched[0].revents()).intersects(PollFlags::ERR | PollFlags::HUP) {
        State::ClosedPipe
    } else if let Err(error) = rustix::io::write(&out, &[]) {
        State::Unwritable(error.into())
    } else if stat("/dev/null").is_ok_and(|null| fstat(&out).map(place) == Ok(place(null))) {
        State::Discarded
    } else {
        State::Open
    }
}

#[cfg(windows)]
fn look() -> State {
    use crate::windows::pipe;
    use std::os::windows::io::AsHandle;
    let out = io::stdout();
    if pipe::is_closed(out.as_handle()) {
        State::ClosedPipe
    } else if pipe::leads_nowhere(out.as_handle()) {
        State::Discarded
    } else {
        State::Open
    }
}

fn unusable(why: String) -> Failure {
    Failure::new(FailureKind::Storage, format!("Standard output {why}"))
}
