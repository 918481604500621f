use serde_json::json;

use crate::support::TestApp;

#[test]
fn publishing_sets_the_time_and_an_update_keeps_it() {
    let app = TestApp::start();
    let token = app.token_for("documents", "CRUP");
    token.post("/api/documents", json!({"a": 1})).data(201);
    assert!(token.get("/api/documents/1").data(200)["publishedAt"].is_null());

    let published = token.act("/api/documents/1", "publish").data(200);
    assert_eq!(published["publishedAt"], published["updatedAt"]);
    assert_eq!(token.get("/api/documents/1").data(200), published);
    let updated = token.put("/api/documents/1", json!({"publishedAt": null}));
    assert_eq!(updated.data(200)["publishedAt"], published["publishedAt"]);
    (token.act("/api/documents/2", "publish")).refused(404, "NOT_FOUND");
}
