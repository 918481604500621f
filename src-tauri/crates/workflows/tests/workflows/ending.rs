use tgm_fake_server::{Fault, Habits};
use tgm_workflows::{Request, State};

use crate::support::{Admin, id};

#[tokio::test(start_paused = true)]
async fn a_delete_that_cannot_be_read_back_is_unconfirmed() {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin.plan(Request::Delete { id: id(1) }).await;
    admin.fail_after(2, Fault::Status(503));
    let report = admin.apply(&plan).await;
    assert_eq!(report.state, State::Unconfirmed);
    assert!(
        report
            .headline
            .starts_with("ERP sync may not have been deleted"),
        "{report:?}"
    );
}

#[tokio::test(start_paused = true)]
async fn an_end_that_is_accepted_and_ignored_is_not_done() {
    for (request, headline) in [
        (Request::Delete { id: id(3) }, "Old import was not deleted."),
        (Request::Revoke { id: id(1) }, "ERP sync was not revoked."),
    ] {
        let admin = Admin::start(Habits {
            has_short_replies: true,
            ..Habits::default()
        })
        .await;
        let kept = admin.world().records.clone();
        admin.world().afterwards = Some(Box::new(move |_, records| records.clone_from(&kept)));
        let report = admin.run(request).await;
        assert_eq!(
            (report.state, report.headline.as_str()),
            (State::NotDone, headline)
        );
    }
}

#[tokio::test(start_paused = true)]
async fn what_a_colleague_has_just_ended_counts_as_done_and_is_not_sent() {
    let admin = Admin::start(Habits::default()).await;
    let revoke = admin.plan(Request::Revoke { id: id(1) }).await;
    let delete = admin.plan(Request::Delete { id: id(2) }).await;
    admin.world().records[0].is_revoked = true;
    admin.world().records.remove(1);
    assert_eq!(
        admin.apply(&revoke).await.headline,
        "ERP sync was already revoked"
    );
    assert_eq!(
        admin.apply(&delete).await.headline,
        "Dashboard was already deleted"
    );
    assert_eq!(admin.writes(), [""; 0]);
}

#[tokio::test(start_paused = true)]
async fn a_token_whose_details_fail_can_still_be_revoked() {
    let admin = Admin::start(Habits::default()).await;
    admin.fail_after(0, Fault::Status(500));
    admin.fail_after(2, Fault::Status(500));
    assert_eq!(
        admin.run(Request::Revoke { id: id(1) }).await.state,
        State::Done
    );
    assert!(admin.record(1).is_revoked);
}
