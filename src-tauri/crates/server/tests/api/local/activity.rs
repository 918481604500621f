use serde_json::json;
use tgm_model::time;

use crate::support::{TestApp, column, in_hours};

/// Rows 1 and 2 create tokens; 3 to 5 are the first token's, allowed, refused and failed; 6 is the
/// second's.
fn with_history() -> TestApp {
    let app = TestApp::start();
    let (narrow, full) = (app.token_for("units", "R"), app.full_token());
    for path in ["/api/units", "/api/todos", "/api/units/9"] {
        narrow.get(path);
    }
    full.get("/api/todos");
    app
}

#[test]
fn rows_come_newest_first_and_filters_combine() {
    let app = with_history();
    for (query, ids) in [
        ("tokenId=&kind=&page=&pageSize=", vec![6, 5, 4, 3, 2, 1]),
        ("kind=admin", vec![2, 1]),
        ("kind=request", vec![6, 5, 4, 3]),
        ("tokenId=1", vec![5, 4, 3, 1]),
        ("tokenId=9", vec![]),
        ("outcome=allowed", vec![6, 3]),
        ("outcome=refused", vec![4]),
        ("outcome=failed&tokenId=1", vec![5]),
        ("outcome=allowed&kind=admin", vec![]),
        (&format!("kind=admin&since={}", in_hours(-1)), vec![2, 1]),
        (&format!("since={}", in_hours(1)), vec![]),
    ] {
        let page = app.admin().get(&format!("/_local/activity?{query}"));
        assert_eq!(column(&page.data(200), "id"), json!(ids), "{query}");
        assert_eq!(page.total(), ids.len());
    }
}

#[test]
fn it_is_paged_like_data_or_by_a_cursor() {
    let app = with_history();
    let page = app
        .admin()
        .get("/_local/activity?page=2&pageSize=4")
        .json(200);
    assert_eq!(column(&page["data"], "id"), json!([2, 1]));
    let pagination = json!({"page": 2, "pageSize": 4, "pageCount": 2, "total": 6});
    assert_eq!(page["meta"]["pagination"], pagination);
    assert_eq!(
        column(&app.activity("before=5&pageSize=2"), "id"),
        json!([4, 3])
    );
}

#[test]
fn a_bad_parameter_is_named() {
    let app = TestApp::start();
    for name in [
        "tokenId", "kind", "outcome", "since", "before", "page", "pageSize", "token",
    ] {
        (app.admin().get(&format!("/_local/activity?{name}=x"))).invalid(name);
    }
    (app.admin().get("/_local/activity/histogram?buckets=0")).invalid("buckets");
}

#[test]
fn the_histogram_counts_requests_by_outcome_up_to_the_present() {
    let app = with_history();
    let chart = |query: &str| {
        (app.admin()
            .get(&format!("/_local/activity/histogram?{query}")))
        .data(200)
    };
    let sums = |query: &str| {
        let buckets = chart(query)["buckets"].as_array().unwrap().clone();
        ["allowed", "refused", "failed"].map(|outcome| {
            buckets
                .iter()
                .map(|of| of[outcome].as_u64().unwrap())
                .sum::<u64>()
        })
    };
    assert_eq!(sums(""), [2, 1, 1]);
    assert_eq!(sums("tokenId=2"), [1, 0, 0]);
    assert_eq!(sums("since=0001-01-01&buckets=1"), [2, 1, 1]);

    let since = in_hours(-24);
    let day = chart(&format!("since={since}&buckets=30"));
    assert_eq!(day["bucketSeconds"], 3600);
    let first = time::parse(day["buckets"][0]["start"].as_str().unwrap()).unwrap();
    assert!((0..3600).contains(&(time::parse(&since).unwrap() - first).num_seconds()));
}

#[test]
fn a_batch_is_larger_than_a_page_and_follows_the_cursor() {
    let app = TestApp::start();
    let (admin, token) = (app.admin(), app.full_token());
    for _ in 0..1001 {
        token.get("/api/units");
    }
    let ids = |query| {
        let batch = admin.get(&format!("/_local/activity/batch?kind=request{query}"));
        column(&batch.data(200), "id")
    };
    assert_eq!(ids(""), json!((3..=1002).rev().collect::<Vec<_>>()));
    assert_eq!(ids("&before=3"), json!([2]));
    assert_eq!(ids("&before=2"), json!([]));
}
