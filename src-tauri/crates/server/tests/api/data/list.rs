use serde_json::{Value, json};

use crate::support::{TestApp, column};

fn with_units(units: &str) -> TestApp {
    let app = TestApp::start();
    let document = format!(r#"{{"units": {units}}}"#);
    app.admin()
        .send("POST", "/_local/records", &document)
        .data(200);
    app
}

fn ids(app: &TestApp, query: &str) -> Value {
    column(
        &app.admin().get(&format!("/api/units?{query}")).data(200),
        "id",
    )
}

#[test]
fn pages_are_oldest_first_with_their_total() {
    let app = with_units(&json!(vec![json!({}); 130]).to_string());
    for (query, ids, [page, size, count]) in [
        ("", 1..26, [1, 25, 6]),
        ("page=6", 126..131, [6, 25, 6]),
        ("page=7", 0..0, [7, 25, 6]),
        ("page=2&pageSize=101", 101..131, [2, 100, 2]),
        ("pageSize=99999999999999999999999", 1..101, [1, 100, 2]),
        ("page=9223372036854775807", 0..0, [i64::MAX, 25, 6]),
    ] {
        let body = app.admin().get(&format!("/api/units?{query}")).json(200);
        assert_eq!(
            column(&body["data"], "id"),
            json!(ids.collect::<Vec<i32>>())
        );
        let pagination = json!({"page": page, "pageSize": size, "pageCount": count, "total": 130});
        assert_eq!(body["meta"]["pagination"], pagination);
        assert_eq!(
            body["meta"].get("warnings").is_some(),
            size == 100,
            "{query}"
        );
    }
}

#[test]
fn bad_paging_and_sorting_name_their_parameter() {
    let app = TestApp::start();
    let list = |name, value| app.admin().get(&format!("/api/units?{name}={value}"));
    for value in ["0", "-1", "1.5", "two", ""] {
        list("page", value).invalid("page");
        list("pageSize", value).invalid("pageSize");
    }
    for value in ["", ":desc", "name:down"] {
        list("sort", value).invalid("sort");
    }
}

#[test]
fn a_filter_compares_as_the_stored_type() {
    let app = with_units(
        r#"[{"v": 7}, {"v": "7"}, {"v": 7.0}, {"v": "07"}, {"v": true}, {"v": "true"}, {"v": null},
            {}, {"v": [7]}, {"v": 9007199254740993}, {"v": 9007199254740992}, {"v": "a b\u00e9"},
            {"inner": {"v": 7}}, {"v": ""}, {"v": 1}]"#,
    );
    for (query, expected) in [
        ("v=7", json!([1, 2, 3])),
        ("v=7.00", json!([1, 3])),
        ("v=true", json!([5, 6])),
        ("v=1", json!([15])),
        ("v=null", json!([7])),
        ("v=9007199254740993", json!([10])),
        ("v=a+b%C3%A9", json!([12])),
        ("v=", json!([14])),
        ("v=[7]", json!([])),
        ("inner.v=7", json!([])),
        ("absent=null", json!([])),
        ("id=4", json!([4])),
    ] {
        assert_eq!(ids(&app, query), expected, "{query}");
    }
}

#[test]
fn filters_combine_with_each_other_and_with_paging() {
    let app = with_units(r#"[{"a":1,"b":1}, {"a":1,"b":2}, {"a":2,"b":1}, {"a":1,"b":1}]"#);
    assert_eq!(ids(&app, "a=1&b=1"), json!([1, 4]));
    assert_eq!(ids(&app, "a=1&a=2&b=1"), json!([1, 3, 4]));
    assert_eq!(ids(&app, "a=1&sort=b:desc&pageSize=2&page=2"), json!([4]));
    assert_eq!(app.admin().get("/api/units?a=1&pageSize=1").total(), 3);
}

#[test]
fn a_field_name_is_only_ever_a_name() {
    let app = with_units(r#"[{"a": 1}, {"a'); --\"$.[0]": 1}]"#);
    let name = "a%27)%3B%20--%22$.[0]";
    assert_eq!(ids(&app, &format!("{name}=1")), json!([2]));
    assert_eq!(ids(&app, &format!("sort={name}")), json!([2, 1]));
}

#[test]
fn sorting_is_by_value_with_ties_oldest_first_and_gaps_last() {
    let app = with_units(r#"[{"v":10}, {}, {"v":9.5}, {"v":"b"}, {"v":-1}, {"v":"a"}, {"v":10}]"#);
    assert_eq!(ids(&app, "sort=v"), json!([5, 3, 1, 7, 6, 4, 2]));
    assert_eq!(ids(&app, "sort=v:asc"), ids(&app, "sort=v"));
    assert_eq!(ids(&app, "sort=v:desc"), json!([4, 6, 1, 7, 3, 5, 2]));
    assert_eq!(ids(&app, "sort=id:desc&pageSize=2"), json!([7, 6]));
}

#[test]
fn a_list_is_never_stale_while_others_read_it() {
    let app = TestApp::start();
    let token = app.full_token();
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for count in 1..=60 {
                token.post("/api/units", json!({})).data(201);
                assert_eq!(token.get("/api/units").total(), count);
                assert_eq!(token.get("/api/units?publishedAt=null").total(), count);
            }
        });
        while !writer.is_finished() {
            token.get("/api/units").data(200);
            token.get("/api/units?publishedAt=null&sort=-id").data(200);
        }
    });
}

#[test]
fn a_filter_and_a_sort_are_read_as_common_clients_write_them() {
    let app = with_units(
        r#"[{"mw": 10, "active": true, "siteId": null, "site": {"id": 100}}, {"mw": 30, "active": false, "siteId": 100},
            {"mw": 20, "active": true, "site": {"id": 7}, "Output, MW": 1}]"#,
    );
    for (query, expected) in [
        ("sort=-mw", json!([2, 3, 1])),
        ("sort=mw,desc", json!([2, 3, 1])),
        ("sort=mw+DESC", json!([2, 3, 1])),
        ("sort=active:desc,mw:desc", json!([3, 1, 2])),
        ("sort=active,desc&sort=mw,desc", json!([3, 1, 2])),
        ("sort=Output,+MW:desc", json!([3, 1, 2])),
        ("sort=mw&sort=mw:desc", json!([2, 3, 1])),
        ("active=True", json!([1, 3])),
        ("active=FALSE", json!([2])),
        ("id=1&id=2", json!([1, 2])),
        ("siteId=100", json!([1, 2])),
        ("site_id=7", json!([3])),
        ("sort=siteId", json!([3, 1, 2])),
    ] {
        let body = app.admin().get(&format!("/api/units?{query}")).json(200);
        assert_eq!(column(&body["data"], "id"), expected, "{query}");
        assert_eq!(body["meta"].get("warnings"), None, "{query}");
    }
}

#[test]
fn changes_within_one_second_sort_in_the_order_that_they_were_made() {
    let app = TestApp::start();
    for _ in 0..3 {
        app.admin().post("/api/units", json!({})).data(201);
    }
    for id in [3, 1, 2] {
        (app.admin().put(&format!("/api/units/{id}"), json!({}))).data(200);
    }
    assert_eq!(ids(&app, "sort=createdAt:desc"), json!([3, 2, 1]));
    assert_eq!(ids(&app, "sort=createdAt"), json!([1, 2, 3]));
    assert_eq!(ids(&app, "sort=-updatedAt"), json!([2, 1, 3]));
    assert_eq!(ids(&app, ""), json!([1, 2, 3]));
}

#[test]
fn imported_and_unpublished_records_keep_their_id_order_among_equal_times() {
    let app = with_units(r#"[{"id": 3}, {}, {"id": 1}, {"id": 2}]"#);
    assert_eq!(ids(&app, "sort=updatedAt"), json!([1, 2, 3, 4]));
    app.admin().put("/api/units/1", json!({})).data(200);
    assert_eq!(ids(&app, "sort=publishedAt"), json!([1, 2, 3, 4]));
    for path in ["/api/units/4", "/api/units/3"] {
        app.admin().act(path, "publish").data(200);
    }
    assert_eq!(ids(&app, "sort=-publishedAt"), json!([3, 4, 1, 2]));
}

#[test]
fn a_far_page_follows_deletions() {
    let app = with_units(&json!(vec![json!({}); 700]).to_string());
    assert_eq!(ids(&app, "page=301&pageSize=2"), json!([601, 602]));
    app.admin().delete("/api/units/5").no_content();
    assert_eq!(ids(&app, "page=301&pageSize=2"), json!([602, 603]));
}
