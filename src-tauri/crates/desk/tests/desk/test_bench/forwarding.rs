use std::io::Write;

use flate2::write::GzEncoder;
use serde_json::json;
use tgm_desk::ActivityFilter;
use tgm_model::local::{AnsweredBy, FaultRule};
use tgm_model::{FailureKind, Secret};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use wiremock::{MockServer, ResponseTemplate};

use super::forwarding_scene::{REAL, Reply, Scene, json_reply};
use super::{call, tenant};
use crate::support::draft;

#[tokio::test]
async fn the_real_server_gets_its_own_host_client_and_token_and_nothing_local() {
    let scene = Scene::start().await;
    let (_, reader) = scene.desk.issue(draft("Reader")).await;
    let local =
        "Cookie: a=b\r\nX-Tenant-ID: x\r\nX-HTTP-Method-Override: DELETE\r\nAccept: text/csv\r\n";
    let line = format!(
        "GET /api/units?z=a+b&access_token={}&a=%2F",
        reader.expose()
    );
    let reply = scene.raw(&reader, &line, local).await;
    assert_eq!(reply.text(), r#"{"data":["real"]}"#);
    assert!(reply.headers.contains("x-answered-by: server"));
    for refused in ["/api/todos", "/search", "/api/units/export-all"] {
        assert_eq!(scene.get(&reader, refused).await.status, 403);
    }

    let [sent] = &scene.real.received_requests().await.unwrap()[..] else {
        panic!("a refused call was forwarded");
    };
    assert_eq!(
        (sent.url.path(), sent.url.query()),
        ("/tgm/api/units", Some("z=a+b&a=%2F"))
    );
    let mut headers: Vec<_> = (sent
        .headers
        .iter()
        .filter(|(name, _)| *name != "user-agent"))
    .map(|(name, value)| format!("{name}: {}", value.to_str().unwrap()))
    .collect();
    headers.sort();
    let expected = [
        "accept-encoding: gzip",
        "accept: text/csv",
        &format!("authorization: Bearer {REAL}"),
        &format!("host: {}", scene.real.address()),
        "via: 1.1 tgm-tokens",
        "x-client-id: real-client",
    ];
    assert_eq!(headers, expected);
}

#[tokio::test]
async fn admin_routes_and_paths_that_could_mean_another_are_never_forwarded() {
    let scene = Scene::start().await;
    scene.forward(true, "Acme", REAL).await.unwrap();
    let full = scene.full_token().await;
    for line in [
        "POST /api/admin/tokens/1/revoke",
        "POST /api/Admin/tokens/1/revoke",
        "PATCH /api/api-tokens/1",
        "POST /api/auth/local",
        "GET /api/units/..%2Fadmin%2Ftokens",
        "GET /x/../api/admin/tokens",
        "GET /search?_method=DELETE",
    ] {
        assert!(scene.raw(&full, line, "").await.status >= 403, "{line}");
    }
    let looped = scene.raw(&full, "GET /api/units", "Via: 1.1 tgm-tokens\r\n");
    assert_eq!(looped.await.status, 508);
    scene.raw(&full, "POST /workflows", "").await;
    assert_eq!(scene.received().await, ["POST /tgm/workflows"]);
}

#[tokio::test]
async fn a_compressed_reply_is_plain_both_live_and_replayed() {
    let scene = Scene::start().await;
    let full = scene.full_token().await;
    let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all("[\"Süd\"]".as_bytes()).unwrap();
    let packed =
        ResponseTemplate::new(200).set_body_raw(packer.finish().unwrap(), "application/json");
    scene
        .answers(packed.clone().insert_header("Content-Encoding", "gzip"))
        .await;
    let live = scene.get(&full, "/api/units").await;
    scene
        .answers(packed.insert_header("Content-Encoding", "br"))
        .await;
    assert_eq!(scene.get(&full, "/api/units").await.status, 502);
    scene.stop().await;
    for reply in [live, scene.get(&full, "/api/units").await] {
        assert_eq!(reply.text(), "[\"Süd\"]");
        assert!(!reply.headers.contains("content-encoding"));
    }
}

#[tokio::test]
async fn a_redirect_is_neither_followed_nor_passed_on_nor_kept() {
    let scene = Scene::start().await;
    let elsewhere = MockServer::builder().start().await;
    let redirect = ResponseTemplate::new(307).insert_header("Location", elsewhere.uri());
    scene.answers(redirect).await;
    let reply = scene.get(&scene.full_token().await, "/api/units").await;
    assert_eq!(reply.status, 502);
    assert!(reply.text().contains("redirects to") && !reply.headers.contains("location"));
    assert!(elsewhere.received_requests().await.unwrap().is_empty());
    assert_eq!(scene.recorded().await, 0);
}

#[tokio::test]
async fn no_secret_reaches_a_file_and_the_real_token_never_the_integration() {
    let scene = Scene::start().await;
    let (full, other) = (scene.full_token().await, Secret::generate(None));
    let body =
        json!({"echo": REAL, "bare": &REAL[4..], "note": other.expose(), "secret": "hunter2"});
    let reply = json_reply(200, body).insert_header("Set-Cookie", "session=hunter2");
    scene
        .answers(reply.insert_header("Content-Disposition", REAL))
        .await;
    let target = format!("/api/units?password=hunter2&q={}", full.expose());
    let live = scene
        .raw(&full, &format!("GET {target}"), "X-Private: hunter2\r\n")
        .await;
    assert!(live.text().contains(other.expose()) && !live.headers.contains("hunter2"));
    assert!(!(live.headers.clone() + live.text()).contains(&REAL[4..]));

    scene.stop().await;
    let replayed = scene.get(&full, &target).await;
    assert_eq!(replayed.text().matches("[redacted]").count(), 4);
    let har = scene.desk.folder.path().join("export.har");
    scene.desk.export_recordings(tenant(), har).await.unwrap();
    scene.desk.stop_server().await;
    let folders = ["", "tenants"].map(|name| scene.desk.folder.path().join(name));
    for file in folders.iter().flat_map(|folder| folder.read_dir().unwrap()) {
        let path = file.unwrap().path();
        let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap_or_default()).into_owned();
        for secret in [&REAL[4..], full.expose(), other.expose(), "hunter2"] {
            assert!(!text.contains(secret), "{path:?}");
        }
    }
}

#[tokio::test]
async fn a_failure_is_passed_on_and_the_good_recording_stays() {
    let scene = Scene::start().await;
    let full = scene.full_token().await;
    let good = scene.get(&full, "/api/units").await;
    let sign_in_page = ResponseTemplate::new(200).set_body_raw("<html>", "text/html");
    let failures = [503, 500, 404, 401].map(|status| (status, json_reply(status, json!("no"))));
    for (status, failure) in failures.into_iter().chain([(200, sign_in_page)]) {
        scene.answers(failure).await;
        let reply = scene.get(&full, "/api/units").await;
        assert_eq!(reply.status, status);
        assert!(
            reply
                .headers
                .contains("x-warning: This reply was not recorded")
        );
        let banner = scene.desk.forwardings().await.unwrap().remove(0).forwarding;
        assert_eq!(banner.problem.is_some(), status == 401);
    }
    scene.stop().await;
    assert_eq!(scene.get(&full, "/api/units").await.body, good.body);
    assert_eq!(scene.get(&full, "/api/todos").await.status, 200);

    let filter = ActivityFilter::default();
    let page = scene.desk.warned_activity(tenant(), &filter, None).await;
    let sources: Vec<_> = page
        .unwrap()
        .entries
        .iter()
        .map(|of| of.answered_by)
        .collect();
    let expected = [None, Some(AnsweredBy::Recording), Some(AnsweredBy::Server)];
    assert_eq!(sources[..3], expected);
}

#[tokio::test]
async fn a_reply_over_16_mib_is_passed_on_and_not_kept() {
    let scene = Scene::start().await;
    let full = scene.full_token().await;
    for (bytes, recorded) in [((16 << 20) + 1, 0), (16 << 20, 1)] {
        let body = vec![b'7'; bytes];
        scene
            .answers(ResponseTemplate::new(200).set_body_bytes(body.clone()))
            .await;
        let reply = scene.get(&full, "/api/documents/1").await;
        assert!(reply.body == body);
        assert_eq!(reply.headers.contains("larger than 16 MiB"), recorded == 0);
        assert_eq!(scene.recorded().await, recorded);
    }
}

#[tokio::test]
async fn a_write_stays_local_until_it_is_allowed_and_confirmed() {
    let scene = Scene::start().await;
    let write = || call(&scene.desk, None, "POST /api/units", r#"{"name":"U"}"#);
    let local = write().await;
    assert!(local.status == 201 && local.body.contains("not forwarded"));
    let unconfirmed = scene.forward(true, "yes", REAL).await.unwrap_err();
    assert_eq!(unconfirmed.field.as_deref(), Some("confirmation"));
    write().await;
    assert_eq!(scene.received().await, [""; 0]);

    scene.forward(true, "Acme", REAL).await.unwrap();
    assert!(write().await.body.contains("real"));
    let sent = scene.real.received_requests().await.unwrap().remove(0);
    assert_eq!(sent.body, br#"{"name":"U"}"#);

    let connections = &scene.desk.connections;
    connections
        .set_read_only(&scene.connection.id, true)
        .await
        .unwrap();
    let after = write().await;
    assert!(after.status == 502 && after.body.contains("nothing was sent"));
    let banner = scene.desk.forwardings().await.unwrap().remove(0).forwarding;
    assert!(banner.problem.unwrap().contains("was changed"));
    assert_eq!(banner.client_id, "real-client");
    let refusal = scene.forward(true, "Acme", REAL).await.unwrap_err();
    assert_eq!(refusal.kind, FailureKind::ReadOnly);
    assert_eq!(scene.received().await, ["POST /tgm/api/units"]);
}

#[tokio::test]
async fn a_call_that_a_fault_rule_fails_is_not_sent() {
    let scene = Scene::start().await;
    let rule = FaultRule {
        status: Some(429),
        times: Some(1),
        ..FaultRule::default()
    };
    scene.desk.add_fault(tenant(), rule).await.unwrap();
    let read = || call(&scene.desk, None, "GET /search", "");
    assert_eq!((read().await.status, read().await.status), (429, 200));
    assert_eq!(scene.received().await, ["GET /tgm/search"]);
}

#[tokio::test]
async fn a_write_that_was_waiting_when_forwarding_stopped_is_not_sent() {
    let scene = Scene::start().await;
    scene.forward(true, "Acme", REAL).await.unwrap();
    let promise = "Content-Length: 2\r\nExpect: 100-continue\r\n";
    let mut stream = scene
        .open(&scene.full_token().await, "POST /api/units", promise)
        .await;
    // The server asks for the body once it has chosen to forward.
    stream
        .read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()])
        .await
        .unwrap();
    scene.stop().await;
    stream.write_all(b"{}").await.unwrap();
    assert_eq!(Reply::read(stream).await.status, 409);
    assert_eq!(scene.received().await, [""; 0]);
}

#[tokio::test]
async fn it_takes_only_an_api_token_and_ends_with_the_server() {
    let scene = Scene::start().await;
    for wrong in [
        "",
        "eyJhbGciOiJIUzI1NiJ9.e30.c2ln",
        "tgm_abc...234yz",
        "hunter2",
    ] {
        let refusal = scene.forward(false, "", wrong).await.unwrap_err();
        assert_eq!(refusal.field.as_deref(), Some("token"));
    }
    scene
        .forward(false, "", &format!(" \"Bearer {REAL}\"\r\n"))
        .await
        .unwrap();
    let on = scene.desk.forwardings().await.unwrap();
    assert_eq!(on[0].forwarding.server, "Acme (Production)");
    scene.desk.start_server(Some(0)).await.unwrap();
    assert!(scene.desk.forwardings().await.unwrap().is_empty());
    call(&scene.desk, None, "GET /api/units", "").await;
    assert_eq!(scene.received().await, [""; 0]);
}
