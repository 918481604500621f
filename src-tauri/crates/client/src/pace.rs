//! One back-off for many reads at once, so that a 429 to any of them holds them all.

use std::time::Duration;

use parking_lot::Mutex;
use tokio::time::Instant;

const FIRST_PAUSE: Duration = Duration::from_secs(1);
/// Each is twice as long as the one before, which makes about a minute in all.
const MAX_PAUSES: u32 = 6;
const LONGEST_PAUSE: Duration = Duration::from_secs(120);

#[derive(Debug, Default)]
pub struct Pace(Mutex<Pauses>);

#[derive(Debug, Default)]
struct Pauses {
    until: Option<Instant>,
    in_a_row: u32,
}

impl Pace {
    /// Whether the reads are waiting because the server asked for that.
    pub fn is_waiting(&self) -> bool {
        self.end_of_pause().is_some()
    }

    fn end_of_pause(&self) -> Option<Instant> {
        self.0.lock().until.filter(|until| *until > Instant::now())
    }

    pub(crate) async fn wait(&self) {
        while let Some(until) = self.end_of_pause() {
            tokio::time::sleep_until(until).await;
        }
    }

    pub(crate) fn note_success(&self) {
        self.0.lock().in_a_row = 0;
    }

    /// Starts a pause after a 429. False if it is time to give up instead.
    pub(crate) fn pause(&self, asked: Option<Duration>) -> bool {
        let (mut pauses, now) = (self.0.lock(), Instant::now());
        // The reads that were already on their way meet the same refusal, which counts once.
        if pauses.until.is_none_or(|until| until <= now) {
            pauses.in_a_row += 1;
        }
        if pauses.in_a_row > MAX_PAUSES || asked > Some(LONGEST_PAUSE) {
            return false;
        }
        let own = FIRST_PAUSE * 2_u32.pow(pauses.in_a_row.saturating_sub(1));
        pauses.until = (pauses.until).max(Some(now + own.max(asked.unwrap_or_default())));
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn seconds_waited(pace: &Pace) -> u64 {
        let start = Instant::now();
        pace.wait().await;
        start.elapsed().as_secs()
    }

    #[tokio::test(start_paused = true)]
    async fn pauses_double_until_it_gives_up_and_refusals_at_one_time_count_once() {
        let (pace, mut waits) = (Pace::default(), Vec::new());
        while (0..4).all(|_| pace.pause(None)) {
            assert!(pace.is_waiting());
            waits.push(seconds_waited(&pace).await);
        }
        assert_eq!(waits, [1, 2, 4, 8, 16, 32]);
    }

    #[tokio::test(start_paused = true)]
    async fn the_wait_that_a_server_asks_for_is_kept_unless_it_is_very_long() {
        let pace = Pace::default();
        assert!(pace.pause(Some(Duration::from_secs(45))) && pace.pause(None));
        assert_eq!(seconds_waited(&pace).await, 45);
        pace.note_success();
        assert!(pace.pause(None));
        assert_eq!(seconds_waited(&pace).await, 1);
        assert!(!pace.pause(Some(Duration::MAX)));
    }
}
