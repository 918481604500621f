use tgm_model::{FailureKind, Secret};

use crate::support::{TestDesk, draft};

#[tokio::test]
async fn a_value_in_a_log_line_is_found_exactly_and_is_not_a_use() {
    let desk = TestDesk::start().await;
    desk.create_tenant("aaa-first").await.unwrap();
    desk.issue(draft("Other")).await;
    let (token, secret) = desk.issue(draft("Leaked")).await;
    let line = Secret::new(format!(
        "GET /x 401 auth=\"Bearer {}\" 3ms",
        secret.expose()
    ));
    let found = desk.identify_token(&line).await.unwrap();
    let matches: Vec<_> = found
        .matches
        .iter()
        .map(|m| (&m.target, &m.token.id, m.is_exact))
        .collect();
    assert_eq!(matches, [(&desk.target, &token.id, true)]);
    assert_eq!(desk.current(&token).await.last_used_at, None);

    let same_preview = Secret::new(format!(
        "{}{}{}",
        &secret.expose()[..7],
        "0".repeat(56),
        &secret.expose()[63..]
    ));
    assert!(
        desk.identify_token(&same_preview)
            .await
            .unwrap()
            .matches
            .is_empty()
    );
}

#[tokio::test]
async fn a_tenant_that_could_not_be_searched_is_named() {
    let desk = TestDesk::start().await;
    desk.stop_server().await;
    let found = desk.identify_token(&Secret::generate(None)).await.unwrap();
    assert_eq!(found.unsearched[0].target, desk.target);
    assert_eq!(found.unsearched[0].reason, "The local server is stopped");
}

#[tokio::test]
async fn text_without_a_token_is_explained() {
    let desk = TestDesk::start().await;
    for (text, words) in [
        ("tgm_abc...234yz", "No whole token"),
        ("eyJhbGciOi.x.y", "JWT"),
        (&"x".repeat(2 << 20), "1 MiB"),
    ] {
        let failure = desk.identify_token(&Secret::new(text)).await.unwrap_err();
        assert_eq!(failure.kind, FailureKind::Invalid);
        assert!(failure.message.contains(words), "{failure}");
    }
}
