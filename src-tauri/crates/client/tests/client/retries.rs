use serde_json::json;
use tgm_model::{FailureKind, TokenPatch};
use wiremock::matchers::any;
use wiremock::{Mock, ResponseTemplate};

use crate::support::*;

#[tokio::test]
async fn a_read_outlasts_a_passing_fault() {
    for status in [429, 503] {
        let server = serving(reply(200, json!([]))).await;
        let fault = Mock::given(any()).respond_with(ResponseTemplate::new(status));
        fault.up_to_n_times(1).mount(&server).await;
        client(&server).list().await.unwrap();
        assert_eq!(requests(&server).await.len(), 2);
    }
}

#[tokio::test]
async fn a_read_does_not_come_back_before_retry_after() {
    let first = std::sync::OnceLock::new();
    let server = serving(move |_: &wiremock::Request| {
        match first
            .get_or_init(std::time::Instant::now)
            .elapsed()
            .as_secs()
        {
            0 | 1 => ResponseTemplate::new(429).insert_header("Retry-After", "2"),
            _ => reply(200, json!([])),
        }
    })
    .await;
    client(&server).list().await.unwrap();
    assert_eq!(requests(&server).await.len(), 2);
}

#[tokio::test]
async fn a_long_wait_is_reported_and_not_sat_out() {
    for wait in ["3600", "Fri, 01 Jan 2100 00:00:00 GMT"] {
        let server = serving(ResponseTemplate::new(429).insert_header("Retry-After", wait)).await;
        let failure = client(&server).list().await.unwrap_err();
        assert!(failure.message.contains("asks for a wait"), "{failure}");
        assert_eq!(requests(&server).await.len(), 1);
    }
}

#[tokio::test]
async fn a_dropped_read_is_tried_three_times() {
    let server = RawServer::start("").await;
    let failure = server.client().list().await.unwrap_err();
    assert_eq!(
        (failure.kind, server.heads().len()),
        (FailureKind::Network, 3)
    );
}

#[tokio::test]
async fn no_write_is_ever_sent_twice() {
    let sign_in_page = ResponseTemplate::new(200).set_body_string("<!doctype html>");
    for (template, kind) in [
        (ResponseTemplate::new(429), FailureKind::RateLimited),
        (ResponseTemplate::new(500), FailureKind::OutcomeUnknown),
        (ResponseTemplate::new(503), FailureKind::OutcomeUnknown),
        (ResponseTemplate::new(303), FailureKind::OutcomeUnknown),
        (sign_in_page, FailureKind::OutcomeUnknown),
    ] {
        let server = serving(template).await;
        let client = client(&server);
        for failure in [
            client.create(&draft()).await.err(),
            client.update(&seven(), &TokenPatch::default()).await.err(),
            client.revoke(&seven()).await.err(),
            client.regenerate(&seven()).await.err(),
            client.delete(&seven()).await.err(),
        ] {
            assert_eq!(failure.unwrap().kind, kind);
        }
        assert_eq!(requests(&server).await.len(), 5);
    }
}
