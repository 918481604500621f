//! Windows and macOS fetch revocation lists while they judge a certificate. Where a firewall drops
//! those fetches, each handshake would wait them out again.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rustls::Error;
use tokio::runtime::{Handle, RuntimeFlavor};

const SLOW: Duration = Duration::from_secs(2);
const KEPT_FOR: Duration = Duration::from_secs(300);

type Verdict = Result<(), Error>;

/// The system's verdicts that were slow to come. A quick one is asked for each time.
pub(super) struct SlowVerdicts(Mutex<Vec<(Vec<u8>, Instant, Verdict)>>);

impl SlowVerdicts {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn get(
        &self,
        question: &[u8],
        now: impl Fn() -> Instant,
        judge: impl FnOnce() -> Verdict,
    ) -> Verdict {
        let start = now();
        let mut kept = self.0.lock();
        kept.retain(|(_, given, _)| start.duration_since(*given) < KEPT_FOR);
        if let Some((.., verdict)) = kept.iter().find(|(asked, ..)| asked == question) {
            return verdict.clone();
        }
        drop(kept);
        let verdict = without_stalling_others(judge);
        let end = now();
        if end.duration_since(start) >= SLOW {
            self.0
                .lock()
                .push((question.to_vec(), end, verdict.clone()));
        }
        verdict
    }

    pub fn forget(&self, question: &[u8]) {
        self.0.lock().retain(|(asked, ..)| asked != question);
    }
}

/// The local server shares the runtime's few threads.
fn without_stalling_others<T>(work: impl FnOnce() -> T) -> T {
    match Handle::try_current().map(|runtime| runtime.runtime_flavor()) {
        Ok(RuntimeFlavor::MultiThread) => tokio::task::block_in_place(work),
        _ => work(),
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn only_a_slow_verdict_is_kept_and_only_for_its_question_and_a_while() {
        let (verdicts, clock) = (SlowVerdicts::new(), Cell::new(Instant::now()));
        let pass = |time| clock.set(clock.get() + time);
        let ask = |question: &str, takes, verdict: Verdict| {
            let judge = || {
                pass(takes);
                verdict
            };
            verdicts
                .get(question.as_bytes(), || clock.get(), judge)
                .is_ok()
        };
        let refusal = || Err(Error::NoCertificatesPresented);

        assert!(ask("a", Duration::ZERO, Ok(())));
        assert!(!ask("a", Duration::ZERO, refusal()));

        assert!(ask("a", Duration::from_secs(10), Ok(())));
        assert!(ask("a", Duration::ZERO, refusal()));
        assert!(!ask("b", Duration::ZERO, refusal()));
        pass(KEPT_FOR);
        assert!(!ask("a", Duration::from_secs(10), refusal()));
        verdicts.forget(b"a");
        assert!(ask("a", Duration::ZERO, Ok(())));
        assert!(!ask("a", Duration::ZERO, refusal()));
    }
}
