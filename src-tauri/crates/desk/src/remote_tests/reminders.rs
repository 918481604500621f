use chrono::{Local, NaiveDate};
use tgm_model::{Failure, FailureKind};

use super::*;

impl Scene {
    /// The body of the digest on a day of January, if there is one.
    async fn digest_on(&self, day: u32) -> Option<String> {
        let mut shown = None;
        let show = async |digest: crate::Digest| {
            shown = Some(digest.body);
            Ok(())
        };
        self.remind(january(day), show).await.unwrap();
        shown
    }

    async fn calendar(&self) -> String {
        self.export_expiries(&self.target, self.file("e.ics"))
            .await
            .unwrap();
        std::fs::read_to_string(self.file("e.ics"))
            .unwrap()
            .replace("\r\n ", "")
    }
}

fn january(day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(2031, 1, day).unwrap()
}

/// 1 is replaced by 2, and 3 expires soon.
async fn with_a_rotation(third: &str) -> Scene {
    let scene = Scene::with(&["Old", "Old (rotated 2026-01-05)", third]).await;
    scene.elsewhere(1, |one| {
        (one.settings.expires_at, one.last_used_at) = (Some(in_days(1)), None)
    });
    scene.elsewhere(3, |one| one.settings.expires_at = Some(in_days(5)));
    scene
}

#[tokio::test(start_paused = true)]
async fn there_is_at_most_one_digest_a_day_even_across_a_restart_and_none_when_switched_off() {
    let mut scene = with_a_rotation("ERP\n\u{1b}[2J").await;
    let day = in_days(5).with_timezone(&Local).format("%-d %b");
    let wanted = format!("Acme (Staging): “ERP \\u001b[2J” expires on {day}.");
    assert_eq!(scene.digest_on(1).await, Some(wanted));
    scene.restart();
    scene.requests();
    assert_eq!(scene.digest_on(1).await, None);
    scene.set_reminders(false).await.unwrap();
    scene.restart();
    assert_eq!(scene.digest_on(2).await, None);
    assert_eq!(scene.requests(), [""; 0]);
    scene.set_reminders(true).await.unwrap();
    assert!(scene.digest_on(2).await.is_some());
}

#[tokio::test(start_paused = true)]
async fn a_quiet_day_or_a_digest_that_could_not_be_shown_does_not_use_up_the_day() {
    let scene = Scene::watching(&["A"]).await;
    assert_eq!(scene.digest_on(1).await, None);
    scene.grant_elsewhere(1, "roles", "U");
    let refuse = async |_| Err(Failure::new(FailureKind::Internal, "No desktop"));
    scene.remind(january(1), refuse).await.unwrap_err();
    assert_eq!(
        scene.digest_on(1).await.unwrap(),
        "Acme (Staging): 1 entry in History stands out."
    );
}

#[tokio::test(start_paused = true)]
async fn a_connection_that_could_not_be_checked_is_named_with_what_was_last_known() {
    let scene = with_a_rotation("ERP").await;
    scene.refresh().await;
    let mut other = settings(&scene.server.url());
    other.name = "North".into();
    scene.connections.save(None, other).await.unwrap();
    scene.fail_after(0, Fault::Status(500));
    let body = scene.digest_on(1).await.unwrap();
    let (acme, north) = body.split_once('\n').unwrap();
    assert!(
        acme.starts_with("Acme (Staging): could not be checked (the server failed); “ERP” expires"),
        "{acme}"
    );
    assert_eq!(
        north,
        "North (Staging): could not be checked (not signed in)."
    );
}

#[tokio::test(start_paused = true)]
async fn reminders_v1_opens() {
    let mut scene = with_a_rotation("ERP").await;
    std::fs::write(
        scene.file("reminders.json"),
        include_str!("reminders-v1.json"),
    )
    .unwrap();
    scene.restart();
    assert!(!scene.are_reminders_on());
    scene.set_reminders(true).await.unwrap();
    assert_eq!(scene.digest_on(7).await, None);
    assert!(scene.digest_on(8).await.is_some());
}

#[tokio::test(start_paused = true)]
async fn the_calendar_leaves_replaced_tokens_out_and_its_ids_outlast_a_change() {
    let scene = with_a_rotation("A;B\r\nEND:VEVENT").await;
    let lines = |text: &str, start: &str| {
        let found = text.lines().filter(|line| line.starts_with(start));
        found.map(str::to_owned).collect::<Vec<_>>()
    };
    let first = scene.calendar().await;
    assert_eq!(
        lines(&first, "SUMMARY"),
        [
            "SUMMARY:TGM token expires: Old (rotated 2026-01-05) on Acme (Staging)",
            r"SUMMARY:TGM token expires: A\;B  END:VEVENT on Acme (Staging)",
        ]
    );
    assert_eq!(
        lines(&first, "TRIGGER"),
        ["TRIGGER:-P30D", "TRIGGER:-P7D"].repeat(2)
    );
    scene.elsewhere(3, |one| one.settings = named("Renamed"));
    let second = scene.calendar().await;
    assert_eq!(lines(&second, "UID"), lines(&first, "UID"));
    assert_ne!(lines(&second, "DTSTART"), lines(&first, "DTSTART"));
}
