use tgm_journal::Verdict;
use tgm_model::TokenDraft;
use tgm_workflows::{Confirmation, KeptValue};

use crate::support::{TestDesk, draft, granted};

#[tokio::test]
async fn a_tenant_is_reviewed_against_its_last_review_and_takes_its_reviews_with_it() {
    let desk = TestDesk::start().await;
    let target = &desk.target;
    let (token, _) = desk
        .issue(TokenDraft {
            is_full_access: true,
            ..draft("Deploy")
        })
        .await;
    desk.start_review(target).await.unwrap();
    let shown = desk.review_token(target, &token.id).await.unwrap().token;
    let keeps = vec![granted("unit", "R")];
    desk.decide(target, &shown, Verdict::Narrow { keeps }, "Only reads")
        .await
        .unwrap();
    let plan = desk.plan_review(target).await.unwrap().plan.unwrap();
    let (yes, mut kept) = (Confirmation::typed(""), KeptValue::default());
    desk.apply_change(target, &plan, &yes, &mut kept)
        .await
        .unwrap();
    desk.finish_review(target, "Ana").await.unwrap();

    let base = desk.current(&token).await;
    let mut wider = base.draft().unwrap();
    assert_eq!(
        (wider.is_full_access, &wider.permissions[..]),
        (false, &[granted("units", "R")][..])
    );
    wider.permissions.push(granted("alert", "D"));
    desk.save_token(target, &base, &wider).await.unwrap();
    desk.start_review(target).await.unwrap();
    let since = desk
        .review_token(target, &token.id)
        .await
        .unwrap()
        .net_changes;
    assert_eq!(
        since
            .iter()
            .map(|change| change.signed())
            .collect::<Vec<_>>(),
        ["+ Alerts: delete"]
    );

    desk.delete_tenant("acme-corp".parse().unwrap(), "acme-corp")
        .await
        .unwrap();
    desk.create_tenant("acme-corp").await.unwrap();
    let reviews = desk.reviews(target).await.unwrap();
    assert!(reviews.past.is_empty() && reviews.started_at.is_none());
}
