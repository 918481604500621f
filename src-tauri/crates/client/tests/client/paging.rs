use serde_json::{Value, json};
use tgm_client::TokenList;
use tgm_model::FailureKind;
use wiremock::Request;

use crate::support::*;

fn page_asked(request: &Request) -> Option<usize> {
    let (_, page) = request.url.query_pairs().find(|(name, _)| name == "page")?;
    page.parse().ok()
}

/// Five tokens, two a page.
fn rows(page_index: usize) -> Vec<Value> {
    (1..=5).skip(page_index * 2).take(2).map(row).collect()
}

fn ids(list: &TokenList) -> String {
    list.tokens
        .iter()
        .map(|token| token.id.0.as_str())
        .collect()
}

#[tokio::test]
async fn strapi_pages_are_all_fetched() {
    let server = serving(|request: &Request| {
        let page = page_asked(request).unwrap_or(1);
        let pagination = json!({ "page": page, "pageSize": 2, "pageCount": 3, "total": 5 });
        reply(
            200,
            json!({ "data": rows(page - 1), "meta": { "pagination": pagination } }),
        )
    })
    .await;
    let list = client(&server).list().await.unwrap();
    assert_eq!((ids(&list).as_str(), list.incomplete), ("12345", None));
    assert_eq!(
        lines(&server).await,
        [
            "GET /api/admin/tokens",
            "GET /api/admin/tokens?page=2&pageSize=2",
            "GET /api/admin/tokens?page=3&pageSize=2",
        ]
    );
}

#[tokio::test]
async fn spring_pages_are_all_fetched() {
    let server = serving(|request: &Request| {
        let page = page_asked(request).unwrap_or(0);
        reply(
            200,
            json!({ "content": rows(page), "number": page, "size": 2, "totalPages": 3 }),
        )
    })
    .await;
    let list = client(&server).list().await.unwrap();
    assert_eq!((ids(&list).as_str(), list.incomplete), ("12345", None));
}

#[tokio::test]
async fn a_failed_page_fails_the_list() {
    let server = serving(|request: &Request| match page_asked(request) {
        None => reply(200, json!({ "data": rows(0), "meta": { "total": 5 } })),
        Some(_) => reply(401, json!({})),
    })
    .await;
    let failure = client(&server).list().await.unwrap_err();
    assert_eq!(failure.kind, FailureKind::SignInRequired);
}

#[tokio::test]
async fn rows_that_cannot_be_read_are_owned_up_to() {
    let server = serving(reply(200, json!([row(1), { "name": "No id" }]))).await;
    let list = client(&server).list().await.unwrap();
    assert_eq!(ids(&list), "1");
    assert!(
        list.incomplete
            .unwrap()
            .contains("1 of the server’s entries")
    );
}

#[tokio::test]
async fn what_is_not_a_list_of_tokens_is_never_an_empty_list() {
    for body in [
        json!({}),
        json!({ "data": null }),
        json!("OK"),
        json!([1, 2]),
    ] {
        let server = serving(reply(200, body)).await;
        let client = client(&server);
        assert_eq!(client.list().await.unwrap_err().kind, FailureKind::NotTgm);
        assert_eq!(
            client.check_access().await.unwrap_err().kind,
            FailureKind::NotTgm
        );
    }
}
