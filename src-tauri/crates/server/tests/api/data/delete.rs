use serde_json::json;

use crate::support::TestApp;

#[test]
fn a_deleted_record_is_gone_at_once_and_its_id_is_not_reused() {
    let app = TestApp::start();
    let token = app.full_token();
    for path in ["/api/units", "/api/todos"] {
        token.post(path, json!({})).data(201);
        assert_eq!(token.get(path).total(), 1);
    }
    token.get("/api/units/1").data(200);

    token.delete("/api/units/1").no_content();
    token.get("/api/units/1").refused(404, "NOT_FOUND");
    token.delete("/api/units/1").refused(404, "NOT_FOUND");
    assert_eq!(token.get("/api/units").total(), 0);
    token.get("/api/todos/1").data(200);
    assert_eq!(token.post("/api/units", json!({})).data(201)["id"], 2);
}
