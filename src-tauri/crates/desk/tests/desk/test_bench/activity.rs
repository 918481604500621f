use tgm_desk::ActivityFilter;
use tgm_model::Secret;
use tgm_model::local::{ActivityEntry, Outcome};

use super::{call, tenant};
use crate::support::{TestDesk, draft, granted};

async fn newest(desk: &TestDesk) -> ActivityEntry {
    let filter = ActivityFilter::default();
    let mut page = desk.activity(tenant(), &filter, None).await.unwrap();
    page.entries.remove(0)
}

#[tokio::test]
async fn every_refusal_says_why_and_only_a_grantable_one_has_a_remedy() {
    let desk = TestDesk::start().await;
    let (token, secret) = desk.issue(draft("ERP sync")).await;
    let refusal = async |secret: &Secret, line: &str| {
        call(&desk, Some(secret), line, "{}").await;
        let entry = newest(&desk).await;
        assert_eq!(entry.title, line);
        (entry.why, entry.grant)
    };
    let unremedied = |why: &str| (why.to_owned(), None);

    assert_eq!(refusal(&secret, "GET /api/units").await, unremedied(""));
    assert_eq!(
        refusal(&secret, "POST /api/work-orders").await,
        (
            "Needs work_orders: create".into(),
            Some(granted("work_order", "C"))
        )
    );
    assert_eq!(
        refusal(&secret, "POST /api/api-tokens").await,
        unremedied("Tokens are changed only through the admin routes")
    );
    assert_eq!(
        refusal(&secret, "GET /api/admin/tokens").await,
        unremedied("Needs an admin JWT, not an API token")
    );
    assert_eq!(
        refusal(&Secret::generate(None), "GET /api/units").await,
        unremedied("No token, or not one that this tenant knows")
    );
    desk.set_clock(tenant(), 31 * 86_400).await.unwrap();
    assert_eq!(
        refusal(&secret, "GET /api/units").await,
        unremedied("The token has expired")
    );
    desk.revoke_token(&desk.target, &token.id).await.unwrap();
    assert_eq!(newest(&desk).await.title, "Token revoked");
    assert_eq!(
        refusal(&secret, "GET /api/units").await,
        unremedied("The token was revoked")
    );
}

#[tokio::test]
async fn older_pages_neither_skip_nor_repeat_while_calls_arrive() {
    let desk = TestDesk::start().await;
    let (token, secret) = desk.issue(draft("ERP sync")).await;
    for number in 1..=103 {
        let line = format!("GET /api/units?page={number}");
        call(&desk, Some(&secret), &line, "").await;
    }
    let filter = ActivityFilter {
        token_id: Some(token.id),
        outcome: Some(Outcome::Allowed),
        minutes: Some(15),
        kind: None,
    };
    let first = desk.activity(tenant(), &filter, None).await.unwrap();
    call(&desk, Some(&secret), "GET /api/units", "").await;
    let second = desk.activity(tenant(), &filter, first.older).await.unwrap();

    assert_eq!((first.total, second.older), (103, None));
    let titles = (first.entries.into_iter().chain(second.entries)).map(|entry| entry.title);
    assert!(titles.eq((1..=103).rev().map(|n| format!("GET /api/units?page={n}"))));
}
