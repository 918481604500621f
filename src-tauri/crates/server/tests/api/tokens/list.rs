use serde_json::json;

use super::FIELDS;
use crate::support::{TOKENS, TestApp, column, in_hours, keys};

#[test]
fn the_list_holds_every_token_oldest_first_without_values() {
    let app = TestApp::start();
    app.token(json!({"name": "Short", "expiresAt": in_hours(1)}));
    app.admin().act(&app.full_token().path, "revoke").data(200);
    for _ in 0..103 {
        app.token(json!({"name": "Same"}));
    }
    app.shift_clock(2);
    let tokens = app.admin().get(TOKENS).data(200);
    assert_eq!(column(&tokens, "id"), json!((1..=105).collect::<Vec<_>>()));
    assert_eq!(
        column(&tokens, "status").as_array().unwrap()[..3],
        ["EXPIRED", "REVOKED", "ACTIVE"]
    );
    assert_eq!(keys(&tokens[0]), FIELDS);
}

#[test]
fn details_are_what_was_created_without_the_value() {
    let app = TestApp::start();
    let token = app.token_for("units", "R");
    let mut expected = token.created.clone();
    expected.as_object_mut().unwrap().remove("token");
    assert_eq!(app.admin().get(&token.path).data(200), expected);
}

#[test]
fn an_unknown_id_is_a_404_on_every_route() {
    let app = TestApp::start();
    let admin = app.admin();
    app.full_token();
    for id in ["2", "0", "-1", "01", "1.0", "abc", "99999999999999999999"] {
        let path = format!("{TOKENS}/{id}");
        for response in [
            admin.get(&path),
            admin.put(&path, json!({})),
            admin.delete(&path),
            admin.act(&path, "revoke"),
            admin.act(&path, "regenerate"),
        ] {
            response.refused(404, "NOT_FOUND");
        }
    }
}

#[test]
fn resource_names_are_the_26_singulars() {
    let app = TestApp::start();
    let names = app.admin().get("/api/admin/tokens/resource-names");
    let expected = "location unit component component_group sub_assembly inspection intervention \
        failure incident work_order maintenance_plan spare_part sensor sensor_reading alert drawing \
        document project capex_project asset_lifecycle notification todo comment user role api_token";
    assert_eq!(
        names.data(200),
        json!(expected.split(' ').collect::<Vec<_>>())
    );
}
