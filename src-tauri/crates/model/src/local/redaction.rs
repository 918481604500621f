//! Takes credentials out of what a real server sent, and changes no other byte.
//!
//! [`crate::redact`] is for messages, where a long file name that starts with `tgm_` may be lost. A
//! recording must keep it.

use std::borrow::Cow;
use std::ops::Range;

use crate::secret::{PREFIX, RANDOM_CHARS, SecretHash, holds_credential, mixes_in_digits};

pub(super) const REDACTED: &str = "[redacted]";
const SHORTEST_TOKEN: usize = 24;
#[rustfmt::skip]
const CREDENTIAL_NAMES: [&str; 7] =
    ["token", "jwt", "apikey", "api_key", "authorization", "password", "secret"];
/// Letters alone. A server's records have more kinds of secret than a URL does.
#[rustfmt::skip]
const CREDENTIAL_FIELDS: [&str; 8] = [
    "secretkey", "privatekey", "accesskey", "passwordhash", "passphrase", "passwd", "sessionid",
    "credential",
];
/// Such a "token" says where the next page starts. Without it every page would be the same call.
#[rustfmt::skip]
const PAGE_MARKERS: [&str; 8] =
    ["page", "next", "continuation", "cursor", "skip", "sync", "delta", "resume"];

/// Whether a parameter of this name holds a credential, whatever its value looks like.
pub fn names_credential(name: &str) -> bool {
    CREDENTIAL_NAMES.iter().any(|end| {
        let tail = name.get(name.len().saturating_sub(end.len())..);
        tail.is_some_and(|tail| tail.eq_ignore_ascii_case(end))
    })
}

pub(super) fn is_credential_field(name: &str) -> bool {
    let letters = name.bytes().filter(u8::is_ascii_alphabetic);
    let letters: String = letters
        .map(|byte| char::from(byte.to_ascii_lowercase()))
        .collect();
    let ends_in = |text: &str, ends: &[&str]| ends.iter().any(|end| text.ends_with(end));
    match letters.strip_suffix("token") {
        Some(kind) => !ends_in(kind, &PAGE_MARKERS),
        None => names_credential(&letters) || ends_in(&letters, &CREDENTIAL_FIELDS),
    }
}

/// A word as long as a token without its prefix is just as secret. It may be a file's hash too, so
/// a fingerprint stands for it, and two such calls stay apart.
pub(super) fn without_long_words(bytes: &[u8]) -> Vec<u8> {
    let is_word = |one: &u8, next: &u8| one.is_ascii_alphanumeric() && next.is_ascii_alphanumeric();
    let stand_in = |word: &[u8]| match word.len() {
        ..RANDOM_CHARS => word.to_vec(),
        _ => {
            let [a, b, c, d, ..] = SecretHash::of(&String::from_utf8_lossy(word)).0;
            format!("[redacted-{:08x}]", u32::from_be_bytes([a, b, c, d])).into_bytes()
        }
    };
    bytes.chunk_by(is_word).flat_map(stand_in).collect()
}

/// Without tokens and JWTs, and in JSON without the text of a field such as `password`.
pub(super) fn clean_body(body: &[u8]) -> Vec<u8> {
    let start = body.strip_prefix(b"\xef\xbb\xbf").unwrap_or(body);
    let fields = match start.trim_ascii_start().first() {
        Some(b'{' | b'[') => credential_fields(body),
        _ => Vec::new(),
    };
    without_tokens(&replaced(body, fields)).into_owned()
}

pub(super) fn without_tokens(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (mut spans, mut at) = (Vec::new(), 0);
    while let Some(skipped) = (bytes[at..].windows(3)).position(|of| of == b"tgm" || of == b"eyJ") {
        at += skipped;
        let is_jwt = bytes[at] == b'e';
        let is_inside = |byte: &&u8| {
            byte.is_ascii_alphanumeric() || b"_-".contains(byte) || is_jwt && **byte == b'.'
        };
        if !is_jwt && !bytes[at..].starts_with(PREFIX.as_bytes()) {
            at += 3;
            continue;
        }
        let end = at + bytes[at..].iter().take_while(is_inside).count();
        let run = str::from_utf8(&bytes[at..end]).unwrap_or_default();
        let is_shaped = match is_jwt {
            true => run.matches('.').count() >= 2,
            false => mixes_in_digits(run),
        };
        if run.len() >= SHORTEST_TOKEN && (is_shaped || holds_credential(run)) {
            spans.push(at..end);
        }
        at = end;
    }
    replaced(bytes, spans)
}

/// The insides of the strings that follow a name such as `"refreshToken":`.
fn credential_fields(json: &[u8]) -> Vec<Range<usize>> {
    let (mut spans, mut name, mut at) = (Vec::new(), &json[..0], 0);
    while let Some(gap) = json[at..].iter().position(|byte| *byte == b'"') {
        let is_value = json[at..at + gap].trim_ascii() == b":";
        let start = at + gap + 1;
        let mut end = start;
        while end < json.len() && json[end] != b'"' {
            end += if json[end] == b'\\' { 2 } else { 1 };
        }
        let end = end.min(json.len());
        if is_value && end > start && str::from_utf8(name).is_ok_and(is_credential_field) {
            spans.push(start..end);
        }
        (name, at) = (&json[start..end], json.len().min(end + 1));
    }
    spans
}

fn replaced(bytes: &[u8], spans: Vec<Range<usize>>) -> Cow<'_, [u8]> {
    if spans.is_empty() {
        return bytes.into();
    }
    let (mut clean, mut from) = (Vec::with_capacity(bytes.len()), 0);
    for span in spans {
        clean.extend([&bytes[from..span.start], REDACTED.as_bytes()].concat());
        from = span.end;
    }
    clean.extend(&bytes[from..]);
    clean.into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Secret;

    fn clean(text: &str) -> String {
        String::from_utf8(clean_body(text.as_bytes())).unwrap()
    }

    #[test]
    fn tokens_jwts_and_named_secrets_go() {
        let token = Secret::generate(None);
        let body = format!(
            r#"{{"note":"use {}\n","h":"Bearer eyJhbGciOiJIUzI1NiJ9.ewoic3ViIjoxfQ.c2ln",
            "old":"tgm_1b9d6bcd-bbfd-4b2d-9b5d-ab8dfbbd4bed","refreshToken" : "a\"b","n":1}}"#,
            token.expose()
        );
        let expected = r#"{"note":"use [redacted]\n","h":"Bearer [redacted]",
            "old":"[redacted]","refreshToken" : "[redacted]","n":1}"#;
        assert_eq!(clean(&body), expected);
    }

    #[test]
    fn only_a_token_that_marks_a_page_is_no_credential() {
        for name in [
            "pagerdutyApiKey",
            "homepagePassword",
            "next_access_token",
            "X-Api-Key",
            "private_key",
        ] {
            assert!(is_credential_field(name), "{name}");
        }
        for name in [
            "nextPageToken",
            "$skiptoken",
            "sync_token",
            "tokenId",
            "key",
        ] {
            assert!(!is_credential_field(name), "{name}");
        }
    }

    #[test]
    fn plant_data_that_only_resembles_one_stays() {
        let body = r#"{"file":"tgm_nightly_inspection_export_2026.csv","preview":"tgm_abc...234yz",
            "photo":"AAeyJAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","nextPageToken":"p2",
            "tags":["password","policy"],"token":null,"secret":"","mw":1.10}"#;
        assert_eq!(clean(body), body);
    }

    proptest! {
        #[test]
        fn no_bytes_around_a_token_hide_it(before: Vec<u8>, mark in "(|eyJ|tgm|\\{\"a\":\"|\\[\"\\\\)", after: Vec<u8>) {
            let token = Secret::generate(None);
            let value = token.expose().as_bytes();
            let kept = clean_body(&[&before, mark.as_bytes(), value, &after].concat());
            prop_assert!(!kept.windows(20).any(|part| part == &value[40..60]));
        }
    }
}
