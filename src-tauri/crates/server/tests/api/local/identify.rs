use serde_json::json;
use tgm_model::SecretHash;

use crate::support::TestApp;

#[test]
fn a_hash_finds_its_token_and_is_not_a_use() {
    let app = TestApp::start();
    app.full_token();
    let token = app.token_for("units", "R");
    let identify = |sha256: &str| {
        app.admin()
            .post("/_local/identify", json!({"sha256": sha256}))
    };

    let found = identify(&hex::encode(SecretHash::of(&token.value).0)).data(200);
    assert_eq!(found, app.admin().get(&token.path).data(200));
    assert_eq!(found["lastUsedAt"], json!(null));
    assert_eq!(app.activity("kind=request"), json!([]));
    identify(&"0".repeat(64)).refused(404, "NOT_FOUND");
    assert!(
        !identify(&token.value)
            .invalid("sha256")
            .contains(&token.value)
    );
}
