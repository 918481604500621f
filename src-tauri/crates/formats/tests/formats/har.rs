use std::io::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::write::GzEncoder;
use serde_json::{Value, json};
use tgm_formats::har::{self, Archive};
use tgm_model::local::{DataCall, Recording};
use tgm_model::{Secret, time};

use crate::assert_noted;

fn entry(call: &str, status: u16, content: Value) -> Value {
    let (method, url) = call.split_once(' ').unwrap();
    json!({
        "startedDateTime": "2026-12-01T10:00:00.123+01:00",
        "request": {"method": method, "url": url},
        "response": {"status": status, "headers": [], "content": content},
    })
}

fn json_content(text: &str) -> Value {
    json!({"size": text.len(), "mimeType": "application/json", "text": text})
}

fn read(entries: impl Into<Value>) -> Archive {
    let document = json!({"log": {"creator": {"name": "WebInspector"}, "entries": entries.into()}});
    har::read(document.to_string().as_bytes()).unwrap()
}

fn written(recordings: &[Recording]) -> String {
    let mut out = Vec::new();
    let mut writer = har::Writer::start(&mut out).unwrap();
    recordings.iter().for_each(|one| writer.add(one).unwrap());
    writer.finish().unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_browsers_capture_gives_one_servers_data_calls_and_says_what_it_left() {
    let at = |call: &str, status, text| {
        let call = call.replacen(' ', " https://plant.test/tgm", 1);
        entry(&call, status, json_content(text))
    };
    let beacon = entry(
        "POST https://stats.test/api/7/event",
        200,
        json_content("{}"),
    );
    let script = json!({"mimeType": "text/javascript", "text": "x"});
    let archive = read(vec![
        beacon.clone(),
        beacon.clone(),
        beacon,
        entry("GET https://plant.test/tgm/app.js", 200, script),
        at("POST /api/auth/local", 200, "{}"),
        at("GET /api/admin/tokens", 200, "[]"),
        at("OPTIONS /api/units", 204, ""),
        at("GET /api/units?b=1&a=2#top", 200, "\"old\""),
        at("GET /api/units?a=2&b=1", 200, "\"new\""),
        at("GET /api/units?a=2&b=1", 500, "\"failed\""),
        at("GET /api/todos", 304, ""),
        at("GET /api/roles", 401, "{}"),
        at("GET /search", 200, "[]"),
        entry(
            "GET https://plant.test/tgm/api/alerts",
            200,
            json!({"size": 90}),
        ),
    ]);
    let kept: Vec<_> = (archive.recordings.iter())
        .map(|one| (one.target.as_str(), one.text().unwrap()))
        .collect();
    assert_eq!(kept, [("/api/units?a=2&b=1", "\"new\""), ("/search", "[]")]);
    let recorded_at = time::format(archive.recordings[0].recorded_at);
    assert_eq!(recorded_at, "2026-12-01T09:00:00Z");
    for note in [
        "taken to be https://plant.test/tgm.",
        "3: calls to other servers",
        "1: a web page's own files",
        "1: preflights",
        "2: calls that sign in",
        "1: replies saved without their body",
        "1: refusals",
        "1: redirects, cached",
        "2: repeated calls",
    ] {
        assert_noted(&archive.notes, note);
    }
}

#[test]
fn an_odd_entry_costs_only_itself() {
    let at = |path: &str, status, text| {
        entry(&format!("GET https://h{path}"), status, json_content(text))
    };
    let mut older = at(":443/search", 200, "\"older\"");
    older["startedDateTime"] = json!("2026-11-01T00:00:00Z");
    let mut cached = at("/iot/readings", 304, "\"cached\"");
    cached["response"]["headers"] = json!([{"name": "Age", "value": 5}]);
    let beacon = entry(
        "POST https://stats.test/api/7/event",
        200,
        json_content("{}"),
    );
    let mut entries = vec![
        at("/search", 200, "\"newer\""),
        older,
        cached,
        at("/big", 200, "[{\"id\":1},{\"i"),
    ];
    entries.extend([
        at("/half", 200, "\"SURROGATE\""),
        at("/busy", 429, "{}"),
        json!(7),
    ]);
    entries.extend(vec![beacon; 9]);
    let document = json!({"log": {"entries": entries}}).to_string();
    let archive = har::read(document.replace("SURROGATE", "\\ud83d").as_bytes()).unwrap();
    let kept: Vec<_> = archive
        .recordings
        .iter()
        .map(|one| (one.status, one.text().unwrap()))
        .collect();
    assert_eq!(kept, [(200, "\"cached\""), (200, "\"newer\"")]);
    for note in [
        "1: bodies that were saved cut short",
        "2: entries that could not",
        "1: passing",
        "9: calls to other",
    ] {
        assert_noted(&archive.notes, note);
    }
}

#[test]
fn no_credential_cookie_or_request_header_comes_through() {
    let token = Secret::generate(None);
    let token = token.expose();
    let url = format!("GET https://me:hunter2@plant.test/api/units?access_token=hunter2&q={token}");
    let body = format!(r#"{{"note":"{token}","password":"hunter2"}}"#);
    let mut call = entry(&url, 200, json_content(&body));
    let named = |name| json!({"name": name, "value": "hunter2"});
    call["request"]["headers"] = json!([named("Authorization"), named("X-Client-ID")]);
    call["request"]["cookies"] = json!([named("session")]);
    call["request"]["postData"] = json!({"text": "hunter2"});
    call["response"]["cookies"] = json!([named("session")]);
    let file = json!({"name": "Content-Disposition", "value": format!("inline; x={token}")});
    call["response"]["headers"] = json!([named("Set-Cookie"), named("X-Auth"), file]);
    let archive = read(vec![call]);
    assert_eq!(archive.recordings.len(), 1);
    let all = written(&archive.recordings) + &archive.notes.concat();
    for secret in ["hunter2", &token[4..], "plant.test"] {
        assert!(!all.contains(secret), "{all}");
    }
}

#[test]
fn a_body_is_replayed_unpacked_and_in_the_encoding_that_it_says() {
    let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(b"[1]").unwrap();
    let in_base64 = |bytes: &[u8]| {
        let text = BASE64_STANDARD.encode(bytes);
        json!({"mimeType": "application/json", "text": text, "encoding": "base64"})
    };
    let contents = [
        json_content("[1]"),
        in_base64(b"[1]"),
        in_base64(&packer.finish().unwrap()),
    ];
    for content in contents {
        let mut call = entry("GET http://h/x", 200, content);
        call["response"]["headers"] = json!([{"name": "Content-Encoding", "value": "gzip"}]);
        let kept = read(vec![call]).recordings.remove(0);
        assert_eq!(kept.text(), Some("[1]"));
        assert_eq!(
            kept.headers,
            [("content-type".into(), "application/json".into())]
        );
    }
    let latin = json!({"mimeType": "text/csv; Charset=ISO-8859-1; x=1", "text": "Süd"});
    let kept = read(vec![entry("GET http://h/x", 200, latin)])
        .recordings
        .remove(0);
    assert_eq!(kept.content_type(), Some("text/csv; Charset=utf-8; x=1"));
}

#[test]
fn an_export_imports_back_unchanged() {
    let recording = |target, content_type: &str, body: &[u8]| {
        let call = DataCall::new("GET", target).unwrap();
        let headers = [("Content-Type".to_owned(), content_type.to_owned())];
        Recording::new(&call, 200, &headers, body, time::now())
            .ok()
            .unwrap()
    };
    let recordings = [
        recording(
            "/a/api/x?q=%FF+ö&token=1",
            "application/json",
            "[1.10, \"ö\"]".as_bytes(),
        ),
        recording("/b", "image/png", b"\x89PNG\0\xff"),
        recording("/c", "text/csv; charset=latin1", "SÃ¼d".as_bytes()),
        recording("/d", "application/json", b""),
    ];
    let archive = har::read(written(&recordings).as_bytes()).unwrap();
    assert!(archive.recordings == recordings, "{:?}", archive.notes);
    assert!(
        har::read(written(&[]).as_bytes())
            .unwrap()
            .recordings
            .is_empty()
    );
}

#[test]
fn a_file_is_read_in_any_encoding_or_refused_by_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("capture.har");
    let load = |bytes: &[u8]| {
        std::fs::write(&path, bytes).unwrap();
        har::load(&path).and_then(|json| har::read(json.get().as_bytes()))
    };
    let text = json!({"log": {"entries": [entry("GET http://h/x", 200, json_content("\"ö\""))]}});
    let text = format!("\u{feff}{text:#}\r\n");
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &wide] {
        assert_eq!(load(bytes).unwrap().recordings[0].text(), Some("\"ö\""));
    }
    for (bytes, cause) in [
        (&text.as_bytes()[..90], "cut short"),
        (b"{\"units\": []}", "not a HAR file: missing field `log`"),
        (b"", "not a HAR file"),
    ] {
        let message = load(bytes).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let file = std::fs::File::create(&path).unwrap();
    file.set_len((256 << 20) + 1).unwrap();
    let message = har::load(&path).err().unwrap().to_string();
    assert!(message.contains("larger than 256 MiB"), "{message}");
}
