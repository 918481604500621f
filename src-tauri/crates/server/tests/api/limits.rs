use serde_json::json;

use crate::support::{TOKENS, TestApp, Wire};

const MIB: usize = 1024 * 1024;

fn object_of(bytes: usize) -> String {
    format!(r#"{{"a":"{}"}}"#, "x".repeat(bytes - 8))
}

#[test]
fn a_body_may_be_one_mebibyte() {
    let app = TestApp::start();
    let admin = app.admin();
    admin.send("POST", "/api/units", &object_of(MIB)).data(201);
    for (path, bytes) in [
        ("/api/units", MIB + 1),
        (TOKENS, MIB + 1),
        ("/api/units", 4 * MIB),
    ] {
        (admin.send("POST", path, &object_of(bytes))).refused(413, "PAYLOAD_TOO_LARGE");
    }
}

#[test]
fn a_body_declared_too_large_is_refused_before_it_is_sent() {
    let app = TestApp::start();
    let jwt = app.jwt("acme");
    for (request, bytes) in [
        ("POST /api/units", MIB),
        ("POST /_local/records", 256 * MIB),
    ] {
        let length = format!("Content-Length: {}\r\n", bytes + 1);
        let response = Wire::open(&app).head(request, &jwt, &length).response();
        response.refused(413, "PAYLOAD_TOO_LARGE");
    }
}

#[test]
fn a_chunked_body_is_cut_off_at_the_limit() {
    let app = TestApp::start();
    let mut wire = Wire::open(&app);
    wire.head(
        "POST /api/units",
        &app.jwt("acme"),
        "Transfer-Encoding: chunked\r\n",
    );
    for _ in 0..17 {
        wire.write(&format!("10000\r\n{}\r\n", " ".repeat(0x10000)));
    }
    wire.response().refused(413, "PAYLOAD_TOO_LARGE");
    assert!(wire.is_closed());
}

#[test]
fn json_may_be_64_levels_deep() {
    let app = TestApp::start();
    let nested = |depth: usize| {
        format!(
            r#"{{"a":{}{}}}"#,
            "[".repeat(depth - 1),
            "]".repeat(depth - 1)
        )
    };
    app.admin()
        .send("POST", "/api/units", &nested(64))
        .data(201);
    for path in ["/api/units", TOKENS, "/_local/faults"] {
        let method = if path.ends_with("faults") {
            "PUT"
        } else {
            "POST"
        };
        for depth in [65, 200_000] {
            let message = app
                .admin()
                .send(method, path, &nested(depth))
                .invalid("body");
            assert!(message.contains("64"), "{message}");
        }
    }
}

#[test]
fn an_oversized_head_is_refused_and_a_long_one_is_stored_short() {
    let app = TestApp::start();
    let token = app.full_token();
    let huge = token.with("x-filler", &"x".repeat(100_000));
    huge.get("/api/units").refused(431, "PAYLOAD_TOO_LARGE");

    let long = "ab-".repeat(3000);
    (token
        .with("user-agent", &long)
        .get(&format!("/api/units?q={long}")))
    .data(200);
    assert!(app.activity("")[0].to_string().len() < 1500);
}

#[test]
fn a_refused_write_leaves_its_connection_usable_or_says_that_it_is_not() {
    let app = TestApp::start();
    let token = app.token_for("units", "R");
    let mut wire = Wire::open(&app);
    wire.head(
        "POST /api/units",
        &token.value,
        "Content-Length: 2\r\n\r\n{}GET /_local/health HTTP/1.1\r\n",
    );
    wire.response().forbidden();
    wire.response().data(200);

    wire.head("POST /api/units", &token.value, "Content-Length: 2\r\n");
    assert_eq!(wire.response().header("connection"), Some("close"));
    assert!(wire.is_closed());
}

#[test]
fn stalled_connections_are_closed_while_others_are_served() {
    let app = TestApp::start();
    let token = app.full_token();
    let read = |wire: &mut Wire| wire.head("GET /api/units", &token.value, "").response();
    let [mut silent, mut half_a_head, mut half_a_body, mut idle] =
        [(); 4].map(|()| Wire::open(&app));
    read(&mut idle).data(200);
    read(&mut half_a_head).data(200);
    half_a_head.write("GET /api/units HTTP/1.1\r\nHost: loc");
    (half_a_body.head("POST /api/units", &token.value, "Content-Length: 9\r\n")).write("{");

    token.post("/api/units", json!({})).data(201);
    assert!(silent.is_closed() && half_a_head.is_closed());
    half_a_body.response().invalid("body");
    assert_eq!(read(&mut idle).total(), 1);
}

#[test]
fn a_full_server_makes_room_by_closing_a_stalled_connection() {
    rlimit::increase_nofile_limit(8192).unwrap();
    let app = TestApp::start();
    let token = app.full_token();
    let mut stalled: Vec<_> = (0..1100).map(|_| Wire::open(&app)).collect();
    let mut newcomer = Wire::open(&app);
    (newcomer.head("GET /api/units", &token.value, "").response()).data(200);
    // It was served before the stalled ones had timed out: most are still open. Asking each for a
    // reply could by itself take longer than that time-out.
    stalled.retain_mut(|wire| !wire.is_closed_already());
    assert!((900..1024).contains(&stalled.len()), "{}", stalled.len());
    let last = stalled.last_mut().unwrap();
    (last.write("GET /_local/health HTTP/1.1\r\n\r\n").response()).data(200);
}

#[test]
fn a_crowded_server_announces_each_close_and_keeps_its_idle_connections() {
    rlimit::increase_nofile_limit(8192).unwrap();
    let app = TestApp::start();
    let is_kept = |wire: &mut Wire| {
        let response = wire.write("GET /_local/health HTTP/1.1\r\n\r\n").response();
        response.data(200);
        response.header("connection") != Some("close")
    };
    let mut kept: Vec<_> = (0..1100)
        .map(|_| Wire::open(&app))
        .filter_map(|mut wire| is_kept(&mut wire).then_some(wire))
        .collect();
    assert_eq!(kept.len(), 768);
    for wire in &mut kept {
        is_kept(wire);
    }
}
