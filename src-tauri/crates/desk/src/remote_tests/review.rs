use tgm_journal::{Fate, Verdict};
use tgm_model::{Failure, FailureKind};
use tgm_workflows::{Confirmation, KeptValue, Needs};

use super::*;
use crate::Stage;

pub(super) fn narrow(letters: &str) -> Verdict {
    let keeps = vec![granted("units", letters)];
    Verdict::Narrow { keeps }
}

impl Scene {
    pub(super) async fn reviewing(names: &[&str]) -> Self {
        let scene = Self::with(names).await;
        scene.start_review(&scene.target).await.unwrap();
        scene
    }

    pub(super) async fn say(
        &self,
        number: u32,
        verdict: Verdict,
        reason: &str,
    ) -> Result<(), Failure> {
        let shown = self.review_token(&self.target, &id(number)).await?.token;
        self.decide(&self.target, &shown, verdict, reason).await
    }

    /// `meanwhile` runs between the plan and its application.
    pub(super) async fn apply_review(&self, meanwhile: impl FnOnce()) {
        let plan = self.plan_review(&self.target).await.unwrap().plan.unwrap();
        meanwhile();
        let (confirmation, mut kept) = (Confirmation::vouched(), KeptValue::default());
        self.apply_change(&self.target, &plan, &confirmation, &mut kept)
            .await
            .unwrap();
    }

    /// Each token's fate, and the report.
    pub(super) async fn finish(&self) -> (Vec<Fate>, String) {
        let number = self
            .finish_review(&self.target, " Ana Núñez ")
            .await
            .unwrap();
        let file = self.file("report.html");
        self.save_review_report(&self.target, number, file.clone())
            .await
            .unwrap();
        let record = self.in_journal(&self.target, move |journal| journal.review_record(number));
        let lines = record.await.unwrap().unwrap().lines;
        (
            lines.iter().map(|line| line.fate).collect(),
            std::fs::read_to_string(file).unwrap(),
        )
    }
}

#[tokio::test(start_paused = true)]
async fn decisions_outlast_a_restart_change_nothing_until_the_end_and_are_reported() {
    let mut scene = Scene::reviewing(&["A", "B", "C", "D"]).await;
    scene.say(1, Verdict::Keep, "").await.unwrap();
    scene.say(2, narrow("R"), "Only reads").await.unwrap();
    scene
        .say(3, Verdict::Revoke, "Contract ended")
        .await
        .unwrap();
    scene.restart();
    let items = scene.reviews(&scene.target).await.unwrap().items;
    let verdicts: Vec<_> = items.into_iter().map(|item| item.verdict).collect();
    assert_eq!(
        verdicts,
        [
            Some(Verdict::Keep),
            Some(narrow("R")),
            Some(Verdict::Revoke),
            None
        ]
    );
    assert!(scene.requests().iter().all(|sent| sent.starts_with("GET")));

    let planned = scene.plan_review(&scene.target).await.unwrap();
    assert_eq!((planned.kept, planned.undecided), (1, vec!["D".to_owned()]));
    scene.apply_review(|| {}).await;
    let records = scene.server.world().records.clone();
    let narrowed = Settings {
        grants: [("units".to_owned(), 'R')].into(),
        ..named("B")
    };
    assert_eq!(
        (&records[1].settings, records[2].is_revoked),
        (&narrowed, true)
    );

    let (fates, report) = scene.finish().await;
    assert_eq!(
        fates,
        [Fate::Kept, Fate::Narrowed, Fate::Revoked, Fate::Undecided]
    );
    let server = scene.server.url();
    for text in [
        &server,
        "<bdi>Ana Núñez</bdi>",
        "Contract ended",
        "<td><p>Units: read, update</p>",
        "<td><p>Units: read</p>",
        "<td>None: revoked</td>",
        "<bdi>D</bdi></b>: Not reviewed",
    ] {
        assert!(report.contains(text), "{text} is not in {report}");
    }
    let notes: Vec<_> = scene
        .entries()
        .await
        .into_iter()
        .map(|one| one.note.unwrap())
        .collect();
    assert_eq!(notes, ["Access review"; 2]);
    assert!(
        scene
            .reviews(&scene.target)
            .await
            .unwrap()
            .started_at
            .is_none()
    );
}

#[tokio::test(start_paused = true)]
async fn a_decision_needs_a_reason_and_can_only_take_access_away() {
    let scene = Scene::reviewing(&["A"]).await;
    let secret = scene.server.world().records[0].value.clone();
    for (verdict, reason, refusal) in [
        (Verdict::Revoke, " ", "Say why"),
        (Verdict::Keep, &secret, "must not hold a token's value"),
        (narrow("RD"), "Why", "only take access away"),
        (narrow("RU"), "Why", "at least one"),
    ] {
        let failure = scene.say(1, verdict, reason).await.unwrap_err();
        assert!(failure.message.contains(refusal), "{failure}");
    }
    let shown = scene
        .review_token(&scene.target, &id(1))
        .await
        .unwrap()
        .token;
    scene.grant_elsewhere(1, "roles", "U");
    scene.refresh().await;
    let unseen = scene.decide(&scene.target, &shown, Verdict::Keep, "").await;
    assert_eq!(unseen.unwrap_err().kind, FailureKind::Conflict);
}

#[tokio::test(start_paused = true)]
async fn on_production_the_count_must_be_typed() {
    let scene = Scene::reviewing(&["A"]).await;
    let mut production = settings(&scene.server.url());
    production.environment = Stage::Production;
    scene
        .connections
        .save(Some(&scene.id), production)
        .await
        .unwrap();
    scene.say(1, Verdict::Revoke, "Unused").await.unwrap();
    let plan = scene
        .plan_review(&scene.target)
        .await
        .unwrap()
        .plan
        .unwrap();
    assert_eq!(plan.needs, Needs::Typing { text: "1".into() });
    let (yes, mut kept) = (Confirmation::typed(""), KeptValue::default());
    scene
        .apply_change(&scene.target, &plan, &yes, &mut kept)
        .await
        .unwrap_err();
    assert!(!scene.server.world().records[0].is_revoked);
}

#[tokio::test(start_paused = true)]
async fn a_token_that_changed_after_its_decision_is_not_passed_as_reviewed_or_written_over() {
    let scene = Scene::reviewing(&["A", "B", "C", "D", "E"]).await;
    scene.say(1, Verdict::Keep, "").await.unwrap();
    scene.say(2, narrow("R"), "Only reads").await.unwrap();
    scene.say(3, narrow("R"), "Only reads").await.unwrap();
    scene.say(4, Verdict::Revoke, "Unused").await.unwrap();
    scene.say(5, Verdict::Keep, "").await.unwrap();
    scene.grant_elsewhere(1, "roles", "U");
    scene.grant_elsewhere(2, "alerts", "R");
    scene.server.world().records.pop();
    assert_eq!(
        scene.plan_review(&scene.target).await.unwrap().outdated,
        ["A", "B"]
    );
    scene
        .apply_review(|| scene.grant_elsewhere(3, "alerts", "R"))
        .await;
    assert!(scene.requests().iter().all(|sent| !sent.starts_with("PUT")));

    let (fates, report) = scene.finish().await;
    assert_eq!(
        fates,
        [
            Fate::Skipped,
            Fate::Skipped,
            Fate::Failed,
            Fate::Revoked,
            Fate::Skipped
        ]
    );
    for text in [
        "It changed after the decision: + Roles: update.",
        "Someone else changed it",
        "It was deleted",
    ] {
        assert!(report.contains(text), "{text} is not in {report}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_token_that_comes_into_use_after_its_decision_is_not_revoked_unseen() {
    let scene = Scene::with(&["Unused", "Quiet", "Busy"]).await;
    scene.elsewhere(1, |one| one.last_used_at = None);
    scene.elsewhere(2, |one| one.last_used_at = Some(in_days(-30)));
    scene.start_review(&scene.target).await.unwrap();
    for number in 1..=3 {
        scene.say(number, Verdict::Revoke, "Ended").await.unwrap();
        scene.elsewhere(number, |one| one.last_used_at = Some(in_days(0)));
    }
    scene.apply_review(|| {}).await;
    let (fates, report) = scene.finish().await;
    assert_eq!(fates, [Fate::Revoked, Fate::Skipped, Fate::Skipped]);
    assert!(report.contains("after the decision: Used on"), "{report}");
    assert!(!report.contains("Last used: never"), "{report}");
}

#[tokio::test(start_paused = true)]
async fn a_decision_that_was_carried_out_cannot_be_taken_out_of_the_report() {
    let scene = Scene::reviewing(&["A", "B"]).await;
    scene.say(1, Verdict::Revoke, "Unused").await.unwrap();
    scene.say(2, narrow("R"), "Only reads").await.unwrap();
    scene.apply_review(|| {}).await;
    scene.undo_decision(&scene.target, id(1)).await.unwrap_err();
    scene.refresh().await;
    scene.undo_decision(&scene.target, id(1)).await.unwrap_err();
    scene.say(2, Verdict::Keep, "").await.unwrap_err();
    assert_eq!(scene.finish().await.0, [Fate::Revoked, Fate::Narrowed]);
}

#[tokio::test(start_paused = true)]
async fn a_token_that_failed_goes_last_and_the_next_review_says_what_was_left() {
    let scene = Scene::reviewing(&["A", "B"]).await;
    for number in 1..=2 {
        scene.say(number, Verdict::Revoke, "Unused").await.unwrap();
    }
    scene
        .apply_review(|| scene.fail_after(1, Fault::Status(500)))
        .await;
    let again = scene
        .plan_review(&scene.target)
        .await
        .unwrap()
        .plan
        .unwrap();
    let order: Vec<_> = again.tokens.iter().map(|token| &*token.name).collect();
    assert_eq!(order, ["B", "A"]);

    scene.finish().await;
    assert_eq!(scene.reviews(&scene.target).await.unwrap().left_open, 2);
    scene.start_review(&scene.target).await.unwrap();
    let shown = scene.review_token(&scene.target, &id(2)).await.unwrap();
    let last = shown.last_time.unwrap();
    assert_eq!(
        (last.verdict, &*last.reason),
        (Some(Verdict::Revoke), "Unused")
    );
    assert!(last.trouble.unwrap().starts_with("Skipped."));
}

#[tokio::test(start_paused = true)]
async fn keeping_a_token_that_has_a_finding_needs_a_reason() {
    let scene = Scene::with(&["A"]).await;
    scene.elsewhere(1, |one| one.settings.is_full_access = true);
    scene.start_review(&scene.target).await.unwrap();
    scene.say(1, Verdict::Keep, "").await.unwrap_err();
    scene.say(1, Verdict::Keep, "Deploys").await.unwrap();
}
