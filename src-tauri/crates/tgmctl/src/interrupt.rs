//! Ctrl-C, SIGTERM and a hang-up, which must not come between a new value and its delivery.

use std::io;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::sync::Notify;

use crate::output;

const GRACE: Duration = Duration::from_secs(10);
/// For deleting a new token whose delivery had to be stopped.
const CLEAN_UP: Duration = Duration::from_secs(10);

static IS_ASKED: AtomicBool = AtomicBool::new(false);
static OVERDUE: Notify = Notify::const_new();

/// From now on a first signal lets the change under way end. A second stops its delivery, and a
/// third the process.
pub fn defer() {
    let (Ok(first), hang_up) = (stop_signal(), hang_up()) else {
        return;
    };
    tokio::spawn(async {
        tokio::select! {
            () = first => {}
            () = hang_up => {}
        }
        let second = stop_signal();
        IS_ASKED.store(true, Ordering::Relaxed);
        output::note("Stopping after the change under way. Interrupt again to stop sooner.");
        if let Ok(second) = second {
            let _ = tokio::time::timeout(GRACE, second).await;
        }
        OVERDUE.notify_one();
        let _ = tokio::time::timeout(CLEAN_UP, next()).await;
        output::note(
            "error: Stopped half way. See what `tgmctl token list` shows before you go on.",
        );
        std::process::exit(130);
    });
}

/// Ends when a delivery may take no longer.
pub async fn overdue() {
    OVERDUE.notified().await;
}

/// Whether to begin another change.
pub fn flow() -> ControlFlow<()> {
    match IS_ASKED.load(Ordering::Relaxed) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    }
}

/// Ends at the next signal.
pub async fn next() {
    match stop_signal() {
        Ok(signal) => signal.await,
        Err(_) => std::future::pending().await,
    }
}

#[cfg(unix)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(windows)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::windows::{ctrl_break, ctrl_c};
    let (mut interrupt, mut break_key) = (ctrl_c()?, ctrl_break()?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = break_key.recv() => {}
        }
    })
}

/// Under `nohup` a hang-up is ignored, and catching it would undo that for child processes too.
#[cfg(unix)]
#[expect(unsafe_code, reason = "reading a signal's action has no safe wrapper")]
pub fn is_hang_up_ignored() -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(unix)]
fn hang_up() -> impl Future<Output = ()> {
    use tokio::signal::unix::{SignalKind, signal};
    let caught = (!is_hang_up_ignored()).then(|| signal(SignalKind::hangup()));
    async {
        match caught {
            Some(Ok(mut caught)) => drop(caught.recv().await),
            _ => std::future::pending().await,
        }
    }
}

/// The console's window is closed. Windows then allows about five seconds.
#[cfg(windows)]
fn hang_up() -> impl Future<Output = ()> {
    let caught = tokio::signal::windows::ctrl_close();
    async {
        match caught {
            Ok(mut caught) => drop(caught.recv().await),
            Err(_) => std::future::pending().await,
        }
    }
}
