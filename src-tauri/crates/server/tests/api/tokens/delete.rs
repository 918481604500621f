use crate::support::TestApp;

#[test]
fn a_deleted_token_stops_at_once() {
    let app = TestApp::start();
    let token = app.full_token();
    token.get("/api/units").data(200);
    app.admin().delete(&token.path).no_content();
    token.get("/api/units").refused(401, "INVALID_TOKEN");
    app.admin().get(&token.path).refused(404, "NOT_FOUND");
}

#[test]
fn its_id_is_never_reused() {
    let mut app = TestApp::start();
    app.admin().delete(&app.full_token().path).no_content();
    app.admin().act("/_local", "reset").data(200);
    app.restart();
    assert_eq!(app.full_token().id, 2);
}
