//! Running the command, and passing signals on to it.

use std::io;
use std::process::{Command, ExitStatus};

use tgm_model::{Failure, FailureKind};
use tokio::process::Child;
use tokio::sync::mpsc;

use crate::exit::Exit;

#[cfg(windows)]
const SIGINT: i32 = 2;

pub struct Ending {
    pub exit: Exit,
    /// The command may have been cut short, even if it then exited with 0.
    pub was_signalled: bool,
}

/// The signals that would otherwise end this process.
pub struct Signals(mpsc::UnboundedReceiver<Signal>);

#[derive(Clone, Copy)]
struct Signal {
    number: i32,
    #[cfg(unix)]
    is_from_keyboard: bool,
}

impl Signals {
    #[cfg(unix)]
    pub fn catch() -> io::Result<Self> {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
        use signal_hook::iterator::SignalsInfo;
        use signal_hook::iterator::exfiltrator::WithOrigin;
        let hang_up = (!crate::interrupt::is_hang_up_ignored()).then_some(SIGHUP);
        let mut caught = SignalsInfo::<WithOrigin>::new(
            [SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2]
                .into_iter()
                .chain(hang_up),
        )?;
        let (sender, receiver) = mpsc::unbounded_channel();
        std::thread::spawn(move || {
            caught.forever().try_for_each(|origin| {
                sender.send(Signal {
                    number: origin.signal,
                    is_from_keyboard: matches!(origin.signal, SIGINT | SIGQUIT)
                        && origin.process.is_none(),
                })
            })
        });
        Ok(Self(receiver))
    }

    #[cfg(windows)]
    pub fn catch() -> io::Result<Self> {
        use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};
        let (mut interrupt, mut break_key, mut close) = (ctrl_c()?, ctrl_break()?, ctrl_close()?);
        let (sender, receiver) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            while !sender.is_closed() {
                tokio::select! {
                    _ = interrupt.recv() => {}
                    _ = break_key.recv() => {}
                    _ = close.recv() => {}
                }
                let _ = sender.send(Signal { number: SIGINT });
            }
        });
        Ok(Self(receiver))
    }

    /// After a signal, the command is not started at all.
    pub async fn run(&mut self, command: Command) -> Result<Ending, Failure> {
        if let Ok(signal) = self.0.try_recv() {
            return Ok(Ending {
                exit: killed_by(signal.number),
                was_signalled: true,
            });
        }
        let program = command.get_program().to_string_lossy().into_owned();
        let cannot_run = |error| {
            Failure::new(
                FailureKind::Invalid,
                format!("Could not run {program}: {error}"),
            )
        };
        let mut child = tokio::process::Command::from(command)
            .spawn()
            .map_err(cannot_run)?;
        let mut was_signalled = false;
        loop {
            tokio::select! {
                biased;
                Some(signal) = self.0.recv() => {
                    was_signalled = true;
                    pass_on(signal, &child);
                }
                status = child.wait() => {
                    let exit = exit_of(status.map_err(cannot_run)?);
                    return Ok(Ending { exit, was_signalled });
                }
            }
        }
    }
}

/// As a shell reports it.
fn killed_by(signal: i32) -> Exit {
    Exit(128 + signal)
}

fn exit_of(status: ExitStatus) -> Exit {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return killed_by(signal);
    }
    #[cfg(windows)]
    if status.code() == Some(windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT) {
        return killed_by(SIGINT);
    }
    status.code().map_or(Exit::FAILED, Exit)
}

/// A key of the terminal reaches our whole process group by itself, and a second Ctrl-C would cut
/// short the clean-up of a test runner. A command such as `timeout` leaves that group.
#[cfg(unix)]
fn pass_on(signal: Signal, child: &Child) {
    use rustix::process::{self, Pid};
    let id = child.id().and_then(|id| Pid::from_raw(id.try_into().ok()?));
    let has_it = signal.is_from_keyboard && process::getpgid(id) == Ok(process::getpgrp());
    if let (Some(id), Some(signal), false) =
        (id, process::Signal::from_named_raw(signal.number), has_it)
    {
        let _ = process::kill_process(id, signal);
    }
}

/// Windows tells every process of the console by itself.
#[cfg(windows)]
fn pass_on(_signal: Signal, _child: &Child) {}
