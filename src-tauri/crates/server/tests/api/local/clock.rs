use chrono::TimeDelta;
use serde_json::json;
use tgm_model::time;

use crate::support::{TestApp, in_hours};

#[test]
fn the_offset_is_set_not_added_and_expires_tokens() {
    let app = TestApp::start();
    let token = app.token(json!({"name": "T", "isFullAccess": true, "expiresAt": in_hours(3)}));
    for (hours, status) in [(2, 200), (2, 200), (3, 401), (0, 200)] {
        let clock = json!({"offsetSeconds": hours * 3600});
        assert_eq!(
            app.admin().put("/_local/clock", clock.clone()).data(200),
            clock
        );
        assert_eq!(app.admin().get("/_local/clock").data(200), clock);
        assert_eq!(token.get("/api/units").status, status);
    }
}

#[test]
fn jwts_and_timestamps_stay_on_the_real_clock() {
    let app = TestApp::start();
    app.shift_clock(24 * 30);
    let token = app.full_token();
    let record = token.post("/api/units", json!({})).data(201);
    let used = app.admin().get(&token.path).data(200);
    let row = &app.activity("")[0];
    for stamp in [
        &record["createdAt"],
        &used["createdAt"],
        &used["lastUsedAt"],
        &row["at"],
    ] {
        let stamp = time::parse(stamp.as_str().unwrap()).unwrap();
        assert!((time::now() - stamp).abs() < TimeDelta::hours(1));
    }
}

#[test]
fn a_bad_offset_is_refused() {
    let app = TestApp::start();
    let set = |body| app.admin().put("/_local/clock", body);
    for offset in [
        json!("1"),
        json!(1.5),
        json!(null),
        json!(i64::MAX),
        json!(i64::MIN),
    ] {
        set(json!({"offsetSeconds": offset})).invalid("offsetSeconds");
    }
    set(json!({"offset": 1})).invalid("offset");
    assert!(set(json!({})).invalid("body").contains("offsetSeconds"));
}
