use tgm_fake_server::{Fault, Habits, Record, Settings};
use tgm_model::{Secret, Token, permissions_summary};
use tgm_workflows::{Confirmation, Delivery, Observer, Report, Request, State};

use crate::support::{Admin, Screen, applied, draft, id, in_days, settings};

fn create() -> Request {
    Request::Create {
        draft: draft("Mobile app", Some(in_days(30))),
    }
}

/// The create is dropped, and a colleague makes `theirs` once `requests` have been answered.
async fn lost_create(theirs: Settings, requests: usize) -> Report {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin.plan(create()).await;
    let mut theirs = Some(Record {
        id: 99,
        settings: theirs,
        ..admin.record(2)
    });
    let mut answered = 0;
    match requests {
        0 => admin.world().records.extend(theirs.take()),
        _ => {
            admin.world().afterwards = Some(Box::new(move |_, records| {
                answered += 1;
                records.extend(theirs.take_if(|_| answered == requests));
            }))
        }
    }
    admin.fail_after(1, Fault::DroppedBefore);
    admin.apply(&plan).await
}

#[tokio::test(start_paused = true)]
async fn a_colleagues_token_of_the_same_name_is_not_offered_for_regeneration() {
    let same = settings("Mobile app", Some(in_days(30)));
    for (theirs, requests) in [
        (same.clone(), 0),
        (same.clone().granting("alert", "R"), 2),
        (settings("Mobile app", Some(in_days(31))), 2),
    ] {
        let report = lost_create(theirs, requests).await;
        assert_eq!(report.state, State::Unconfirmed);
        assert!(
            report.next.is_none() && report.token.is_none(),
            "{report:?}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn the_token_of_a_lost_reply_is_offered_for_regeneration() {
    let admin = Admin::start(Habits::default()).await;
    admin.fail_after(1, Fault::DroppedAfter);
    let report = admin.run(create()).await;
    assert!(
        !report.notes.concat().contains("may or may not"),
        "{report:?}"
    );
    let next = report.next.unwrap();
    assert_eq!(next.request, Request::Regenerate { id: id(9) });
    let mut screen = Screen::default();
    assert_eq!(
        applied(admin.confirm(&next, &mut screen).await).state,
        State::Done
    );
    assert_eq!(screen.values[0].1.expose(), admin.record(9).value);
}

#[tokio::test(start_paused = true)]
async fn a_short_reply_raises_no_alarm_and_the_whole_token_is_shown() {
    for request in [create(), Request::Regenerate { id: id(1) }] {
        let admin = Admin::start(Habits {
            has_short_replies: true,
            ..Habits::default()
        })
        .await;
        let mut screen = Screen::default();
        let report = applied(admin.confirm(&admin.plan(request).await, &mut screen).await);
        assert_eq!((report.state, report.notes), (State::Done, vec![]));
        for token in [&screen.values[0].0, &report.token.unwrap()] {
            let access = permissions_summary(false, &token.apparent_permissions());
            assert_eq!(access, "inspections: CR, units: R");
            assert!(screen.values[0].1.fits_preview(&token.token_preview));
        }
    }
}

#[tokio::test(start_paused = true)]
async fn the_value_is_delivered_before_the_token_is_read_back() {
    struct LastRequest<'a>(&'a Admin, Option<String>);
    impl Observer for LastRequest<'_> {
        async fn deliver(&mut self, _: &Token, _: Secret) -> Delivery {
            self.1 = self.0.world().log.last().map(|last| last.method.clone());
            Delivery::NotSaved
        }
    }
    let admin = Admin::start(Habits {
        has_short_replies: true,
        ..Habits::default()
    })
    .await;
    for request in [create(), Request::Regenerate { id: id(1) }] {
        let (plan, mut observer) = (admin.plan(request).await, LastRequest(&admin, None));
        let vouched = Confirmation::vouched();
        admin
            .workflows
            .apply(&plan, &vouched, &mut observer)
            .await
            .unwrap();
        assert_eq!(observer.1.as_deref(), Some("POST"));
    }
}

#[tokio::test(start_paused = true)]
async fn a_new_token_that_got_more_than_was_asked_is_reported() {
    let admin = Admin::start(Habits::default()).await;
    admin.world().afterwards = Some(Box::new(|_, records| {
        records
            .iter_mut()
            .for_each(|record| record.settings.expires_at = None);
    }));
    let report = admin.run(create()).await;
    assert!(
        report.headline.ends_with("and never expires."),
        "{report:?}"
    );
}
