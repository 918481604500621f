//! Bodies, queries and credentials as real clients send them.

use std::io::Read;

use flate2::Compression;
use flate2::read::{DeflateEncoder, GzEncoder, ZlibEncoder};
use serde_json::json;

use crate::support::{TOKENS, TestApp, Wire};

const NAMED: &[u8] = r#"{"name": "Süd"}"#.as_bytes();

fn packed(mut encoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

fn gzip(plain: &[u8]) -> Vec<u8> {
    packed(GzEncoder::new(plain, Compression::fast()))
}

#[test]
fn a_compressed_body_or_one_with_a_byte_order_mark_is_read() {
    let app = TestApp::start();
    for (coding, body) in [
        ("gzip", gzip(NAMED)),
        (
            "deflate",
            packed(ZlibEncoder::new(NAMED, Compression::fast())),
        ),
        (
            "Deflate",
            packed(DeflateEncoder::new(NAMED, Compression::fast())),
        ),
        ("identity", [b"\xef\xbb\xbf", NAMED].concat()),
    ] {
        let admin = app.admin().with("content-encoding", coding);
        for path in [TOKENS, "/api/units"] {
            assert_eq!(
                admin.post_bytes(path, &body).data(201)["name"],
                "Süd",
                "{coding}"
            );
        }
    }
    let admin = app.admin().with("content-encoding", "gzip");
    let added = admin.post_bytes("/_local/records", &gzip(br#"{"todos": [{}]}"#));
    assert_eq!(added.data(200), json!([{"resource": "todo", "count": 1}]));
}

#[test]
fn the_size_limit_holds_for_what_a_body_unpacks_to() {
    let app = TestApp::start();
    let admin = app.admin().with("content-encoding", "gzip");
    let mut plain = b"{}".to_vec();
    plain.resize(1 << 20, b' ');
    admin.post_bytes("/api/units", &gzip(&plain)).data(201);
    plain.push(b' ');
    let message = (admin.post_bytes("/api/units", &gzip(&plain))).refused(413, "PAYLOAD_TOO_LARGE");
    assert!(message.contains("unpacked"), "{message}");
}

#[test]
fn a_body_that_cannot_be_read_is_refused_with_its_cause() {
    let app = TestApp::start();
    let (encoding, label) = ("content-encoding", "content-type");
    let upload = b"--x\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n{}\r\n--x--\r\n";
    let cases: [(_, _, &[u8], _); 9] = [
        (encoding, "gzip", &gzip(NAMED)[..20], "not valid gzip"),
        (encoding, "br", b"\x0b\x01\x80{}\x03", "'br'"),
        (
            label,
            "application/json",
            &gzip(NAMED),
            "Content-Encoding: gzip",
        ),
        (
            label,
            "multipart/form-data; boundary=x",
            upload,
            "multipart",
        ),
        (
            label,
            "application/x-www-form-urlencoded",
            b"name=A",
            "form",
        ),
        (label, "application/xml", b"<unit/>", "XML"),
        (label, "application/json", b"\xff\xfe{\0}\0", "UTF-16"),
        (
            label,
            "application/json",
            b"{\"name\": \"S\xfcd\"}",
            "not UTF-8",
        ),
        (
            label,
            "application/json",
            br#""{\"name\": \"A\"}""#,
            "encoded twice",
        ),
    ];
    for (header, value, body, cause) in cases {
        for path in [TOKENS, "/api/units", "/_local/records"] {
            let message = app
                .admin()
                .with(header, value)
                .post_bytes(path, body)
                .invalid("body");
            assert!(message.contains(cause), "{path}: {message}");
        }
    }
    assert_eq!(app.admin().get("/api/units").total(), 0);
}

#[test]
fn a_header_that_mislabels_a_readable_body_is_warned_of() {
    let app = TestApp::start();
    for (header, value) in [
        ("content-encoding", "gzip"),
        ("content-type", "application/json; charset=ISO-8859-1"),
    ] {
        let reply = app
            .admin()
            .with(header, value)
            .post_bytes("/api/units", NAMED);
        assert_eq!(reply.data(201)["name"], "Süd");
        assert!(reply.warning().contains(header));
    }
}

#[test]
fn a_query_that_is_not_utf8_is_refused() {
    let app = TestApp::start();
    assert!(
        app.admin()
            .get("/api/units?name=S%FCd")
            .invalid("name")
            .contains("UTF-8")
    );
}

#[test]
fn a_token_that_a_file_or_a_shell_mangled_is_refused_with_the_likely_slip() {
    let app = TestApp::start();
    let value = app.full_token().value;
    let reply = Wire::open(&app)
        .head("GET /api/units", &format!("{value}\r"), "")
        .response();
    assert!(
        reply
            .refused(400, "VALIDATION_ERROR")
            .contains("stray line ending")
    );
    for (sent, slip) in [
        (format!("\"{value}\""), "quotes"),
        (format!("\u{feff}{value}"), "byte-order mark"),
        (format!("Bearer {value}"), "twice"),
        ("$TGM_TOKEN".to_owned(), "variable"),
    ] {
        let message = app
            .bearer(&sent)
            .get("/api/units")
            .refused(401, "INVALID_TOKEN");
        assert!(
            message.contains(slip) && !message.contains(&value),
            "{message}"
        );
    }
}
