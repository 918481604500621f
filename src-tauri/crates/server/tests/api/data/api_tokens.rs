use serde_json::json;

use crate::support::{TOKENS, TestApp, column, keys};
use crate::tokens::FIELDS;

#[test]
fn a_reader_sees_metadata_paged_and_filtered_like_records() {
    let app = TestApp::start();
    let (other, reader) = (app.full_token(), app.token_for("api_token", "R"));
    let page = reader.get("/api/api-tokens?pageSize=1&page=2");
    assert_eq!(
        (column(&page.data(200), "id"), page.total()),
        (json!([2]), json!(2))
    );
    assert_eq!(keys(&page.data(200)[0]), FIELDS);
    assert_eq!(keys(&reader.get("/api/api-tokens/1").data(200)), FIELDS);

    let revoked = "/api/api-tokens?status=REVOKED";
    assert_eq!(reader.get(revoked).total(), 0);
    app.admin().act(&other.path, "revoke").data(200);
    assert_eq!(column(&reader.get(revoked).data(200), "id"), json!([1]));
    app.admin().delete(&other.path).no_content();
    assert_eq!(reader.get("/api/api-tokens").total(), 1);
}

#[test]
fn nobody_changes_a_token_through_the_data_routes() {
    let app = TestApp::start();
    app.token(json!({"name": "Target"}));
    let callers = [
        app.admin(),
        app.full_token().clone(),
        app.token_for("api_tokens", "CRUDP").clone(),
    ];
    let before = app.admin().get("/api/admin/tokens/1").data(200);
    for caller in callers {
        let body = json!({"name": "Mine", "isFullAccess": true});
        caller.post("/api/api-tokens", body.clone()).forbidden();
        caller.put("/api/api-tokens/1", body).forbidden();
        caller.act("/api/api-tokens/1", "publish").forbidden();
        caller.delete("/api/api-tokens/1").forbidden();
    }
    let tokens = app.admin().get(TOKENS).data(200);
    assert_eq!(
        (&tokens[0], column(&tokens, "id")),
        (&before, json!([1, 2, 3]))
    );
}
