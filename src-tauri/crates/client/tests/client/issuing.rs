//! A new value is sent once, and must never be lost.

use serde_json::json;
use tgm_model::FailureKind;
use wiremock::matchers::method;
use wiremock::{Mock, ResponseTemplate};

use crate::support::*;

#[tokio::test]
async fn the_value_is_found_wherever_it_is() {
    let other = "tgm_old111111111111111111111111111111111111111111111111";
    for template in [
        reply(201, json!({ "token": VALUE })),
        reply(200, json!({ "data": VALUE })),
        reply(
            200,
            json!({ "data": { "id": [], "name": 3.5, "token": VALUE } }),
        ),
        reply(
            200,
            json!({ "data": { "name": other, "token": "tgm_k3d...9xq2m", "plain": VALUE } }),
        ),
        reply(
            200,
            json!({ "data": { "token": { "id": 7 } }, "meta": { "value": VALUE } }),
        ),
        ResponseTemplate::new(200).set_body_string(format!("{VALUE}\n")),
    ] {
        let server = serving(template).await;
        let client = client(&server);
        assert_eq!(
            client.create(&draft()).await.unwrap().secret.expose(),
            VALUE
        );
        let regenerated = client.regenerate(&seven()).await.unwrap();
        assert_eq!(regenerated.secret.expose(), VALUE);
        assert_eq!(regenerated.token.id, seven());
    }
}

#[tokio::test]
async fn details_that_the_reply_leaves_out_are_looked_up() {
    let server = serving(reply(200, json!([row(7)]))).await;
    let bare = reply(200, json!({ "token": VALUE }));
    Mock::given(method("POST"))
        .respond_with(bare)
        .mount(&server)
        .await;
    let issued = client(&server).create(&draft()).await.unwrap();
    assert_eq!((issued.token.id, issued.secret.expose()), (seven(), VALUE));
}

#[tokio::test]
async fn a_success_with_no_value_is_an_unknown_outcome() {
    let masked = json!({ "data": { "id": 7, "name": "ERP sync", "token": "tgm_k3d****" } });
    for template in [reply(201, masked), ResponseTemplate::new(204)] {
        let server = serving(template).await;
        let failure = client(&server).create(&draft()).await.unwrap_err();
        assert_eq!(failure.kind, FailureKind::OutcomeUnknown);
    }
}

#[tokio::test]
async fn a_lost_reply_is_an_unknown_outcome_and_is_not_retried() {
    let cut_short = "HTTP/1.1 201 Created\r\nContent-Length: 99\r\n\r\n{\"data\":";
    for answer in ["", cut_short] {
        let server = RawServer::start(answer).await;
        let client = server.client();
        let lost = [
            client.create(&draft()).await.unwrap_err().kind,
            client.regenerate(&seven()).await.unwrap_err().kind,
        ];
        assert_eq!(lost, [FailureKind::OutcomeUnknown; 2]);
        assert_eq!(server.heads().len(), 2);
    }
}
