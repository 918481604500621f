use super::*;

const FOR_GOOD: u32 = u32::MAX;

#[derive(Default)]
struct Contents {
    text: Option<String>,
    /// How many more calls of each kind find the clipboard held by another program.
    busy_sets: u32,
    busy_gets: u32,
    busy_clears: u32,
    /// A write shows only after a pause, as on Wayland.
    is_slow: bool,
    unseen: Option<String>,
    sets: u32,
    paused: Duration,
}

#[derive(Clone, Default)]
struct Busy(Arc<Mutex<Contents>>);

fn take_turn(busy: &mut u32) -> Result<(), Error> {
    *busy = match busy.checked_sub(1) {
        Some(left) => left,
        None => return Ok(()),
    };
    Err(Error::ClipboardOccupied)
}

impl Board for Busy {
    fn set(&mut self, text: &str, _: bool) -> Result<(), Error> {
        let mut contents = self.0.lock();
        take_turn(&mut contents.busy_sets)?;
        contents.sets += 1;
        match contents.is_slow {
            true => contents.unseen = Some(text.to_owned()),
            false => contents.text = Some(text.to_owned()),
        }
        Ok(())
    }

    fn get(&mut self) -> Result<Option<String>, Error> {
        let mut contents = self.0.lock();
        take_turn(&mut contents.busy_gets).map(|()| contents.text.clone())
    }

    fn clear(&mut self) -> Result<(), Error> {
        let mut contents = self.0.lock();
        take_turn(&mut contents.busy_clears).map(|()| contents.text = None)
    }

    fn pause(&mut self, time: Duration) {
        let mut contents = self.0.lock();
        contents.paused += time;
        contents.text = contents.unseen.take().or(contents.text.take());
    }
}

fn clipboard() -> (Clipboard, Arc<Mutex<Contents>>) {
    let board = Busy::default();
    (Clipboard::on(board.clone()), board.0)
}

async fn pass(seconds: u64) {
    tokio::time::sleep(Duration::from_secs(seconds)).await;
}

#[test]
fn only_an_error_that_can_pass_is_retried_and_not_for_long() {
    let mut board = Busy::default();
    let mut attempts = |error: fn() -> Error| {
        let mut count = 0;
        let result: Result<(), _> = retry(&mut board, |_| {
            count += 1;
            Err(error())
        });
        assert!(result.is_err());
        count
    };
    assert_eq!(attempts(|| Error::ClipboardNotSupported), 1);
    assert_eq!(attempts(|| Error::ClipboardOccupied), 7);
    assert_eq!(board.0.lock().paused, Duration::from_millis(1260));
}

#[tokio::test(start_paused = true)]
async fn a_busy_moment_delays_the_write_the_read_back_and_the_clearing() {
    let (clipboard, board) = clipboard();
    board.lock().busy_sets = 3;
    board.lock().busy_gets = 3;
    clipboard.copy_secret("secret").await.unwrap();
    assert_eq!(board.lock().sets, 1);
    board.lock().busy_gets = 3;
    assert!(clipboard.holds(&Secret::new("secret")).await.unwrap());

    board.lock().busy_clears = 3;
    pass(59).await;
    assert_eq!(clipboard.clearing().await, Ok(Clearing::Waiting));
    pass(2).await;
    assert_eq!(clipboard.clearing().await, Ok(Clearing::Done));
    assert_eq!(board.lock().text, None);
}

#[tokio::test(start_paused = true)]
async fn a_failed_clearing_is_admitted_and_tried_until_it_works() {
    let (clipboard, board) = clipboard();
    clipboard.copy_secret("secret").await.unwrap();
    board.lock().busy_clears = FOR_GOOD;
    pass(300).await;
    assert_eq!(clipboard.clearing().await, Ok(Clearing::Failed));

    board.lock().busy_clears = 0;
    pass(3).await;
    assert_eq!(clipboard.clearing().await, Ok(Clearing::Done));
    assert_eq!(board.lock().text, None);
}

#[tokio::test(start_paused = true)]
async fn a_later_clearing_spares_what_was_copied_meanwhile() {
    let (clipboard, board) = clipboard();
    clipboard.copy_secret("secret").await.unwrap();
    board.lock().busy_clears = FOR_GOOD;
    pass(61).await;
    *board.lock() = Contents {
        text: Some("a shopping list".into()),
        ..Contents::default()
    };
    pass(3).await;
    assert_eq!(clipboard.clearing().await, Ok(Clearing::Done));
    assert_eq!(board.lock().text.as_deref(), Some("a shopping list"));
}

#[tokio::test(start_paused = true)]
async fn a_secret_that_could_not_be_read_back_is_still_cleared() {
    let (clipboard, board) = clipboard();
    board.lock().busy_gets = FOR_GOOD;
    let failure = clipboard.copy_secret("secret").await.unwrap_err();
    assert!(failure.message.ends_with("another program is holding it"));
    assert_eq!(board.lock().text.as_deref(), Some("secret"));
    board.lock().busy_gets = 0;
    pass(61).await;
    assert_eq!(board.lock().text, None);
}

#[tokio::test(start_paused = true)]
async fn a_failed_copy_leaves_the_last_secret_to_be_cleared_on_time() {
    let (clipboard, board) = clipboard();
    clipboard.copy_secret("first").await.unwrap();
    pass(30).await;
    board.lock().busy_sets = FOR_GOOD;
    assert!(clipboard.copy_secret("second").await.is_err());
    pass(31).await;
    assert_eq!(board.lock().text, None);
}

#[tokio::test(start_paused = true)]
async fn a_second_copy_gets_a_minute_of_its_own() {
    let (clipboard, board) = clipboard();
    clipboard.copy_secret("secret").await.unwrap();
    pass(30).await;
    clipboard.copy_secret("secret").await.unwrap();
    pass(59).await;
    assert_eq!(board.lock().text.as_deref(), Some("secret"));
    clipboard.clear_now().await;
    assert_eq!(board.lock().text, None);
}

#[tokio::test]
async fn a_write_that_shows_late_is_waited_for() {
    let (clipboard, board) = clipboard();
    board.lock().is_slow = true;
    clipboard.copy_text("a snippet".into()).await.unwrap();
    assert_eq!(board.lock().sets, 1);
}

#[tokio::test(start_paused = true)]
async fn a_copy_that_never_got_there_does_not_undo_keeping() {
    let (clipboard, board) = clipboard();
    clipboard.copy_secret("secret").await.unwrap();
    clipboard.keep().await.unwrap();
    board.lock().busy_sets = FOR_GOOD;
    assert!(clipboard.copy_secret("secret").await.is_err());
    pass(61).await;
    assert_eq!(board.lock().text.as_deref(), Some("secret"));
}
