use std::io;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(5);
const PAUSE: Duration = Duration::from_millis(10);

/// Windows refuses to remove, rename or replace a file that is open, and a virus scanner, an indexer
/// or another `tgmctl` may open any file for a moment. So there, `attempt` is repeated for a few
/// seconds. Blocking.
pub fn retry_while_open<T>(attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let patience = if cfg!(windows) {
        PATIENCE
    } else {
        Duration::ZERO
    };
    retry_for(patience, attempt)
}

fn retry_for<T>(patience: Duration, mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let started = Instant::now();
    loop {
        match attempt() {
            Err(error) if means_open_on_windows(&error) && started.elapsed() < patience => {
                std::thread::sleep(PAUSE);
            }
            outcome => return outcome,
        }
    }
}

fn means_open_on_windows(error: &io::Error) -> bool {
    // Replacing an open file, or moving its folder, gives the same code as a lack of permission.
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    // A deleted file stays in its folder until it is closed.
    const DIR_NOT_EMPTY: i32 = 145;
    const DELETE_PENDING: i32 = 303;
    matches!(
        error.raw_os_error(),
        Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION | DIR_NOT_EMPTY | DELETE_PENDING)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error that remains, when attempts fail with these codes and then succeed.
    fn after(patience: Duration, codes: &[i32]) -> Option<i32> {
        let mut errors = codes.iter().map(|code| io::Error::from_raw_os_error(*code));
        let outcome = retry_for(patience, || errors.next().map_or(Ok(()), Err));
        outcome.err()?.raw_os_error()
    }

    #[test]
    fn only_an_open_file_is_waited_for_and_not_for_ever() {
        assert_eq!(after(Duration::MAX, &[32, 5, 33, 145, 303]), None);
        assert_eq!(after(Duration::MAX, &[32, 2]), Some(2));
        assert_eq!(after(PAUSE, &[32; 10]), Some(32));
    }

    #[test]
    fn other_systems_mean_something_else_by_these_codes() {
        let mut errors = [io::Error::from_raw_os_error(5)].into_iter();
        let outcome = retry_while_open(|| errors.next().map_or(Ok(()), Err));
        assert_eq!(outcome.is_ok(), cfg!(windows));
    }
}
