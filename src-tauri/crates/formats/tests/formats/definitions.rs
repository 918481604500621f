use tgm_formats::definitions::{Entry, read, read_with_notes, write_one};
use tgm_model::Status;

use crate::assert_noted;

const CLEAN: &str = r#"{"name": "ERP", "expiresAt": "2031-01-01T00:00:00Z", "isFullAccess": false, "permissions": [{"resourceName": "unit", "canRead": true}]}"#;

/// The clean definition with more fields.
fn entry_with(fields: &str) -> Entry {
    let file = CLEAN.replacen('{', &format!("{{{fields}, "), 1);
    read_with_notes(file.as_bytes()).unwrap().entries.remove(0)
}

#[test]
fn any_spelling_and_any_envelope_gives_the_same_definitions() {
    let pascal = r#"{"Name": "ERP", "ExpiresAt": "/Date(1924992000000)/", "Permissions": [{"ResourceName": "unit", "CanRead": true}]}"#;
    let snake = r#"{"name": "ERP", "expires_at": "2031-01-01 00:00", "permissions": [{"resource_name": "unit", "can_read": true}]}"#;
    let both = format!("[{CLEAN}, {CLEAN}]");
    for file in [
        format!("[{pascal}, {snake}]"),
        format!("{CLEAN}\r\n{CLEAN}\r\n"),
        format!("{{\"data\": {CLEAN}}}\n{{\"data\": {CLEAN}}}\n"),
        format!(r#"{{"content": {both}, "totalElements": 2}}"#),
        format!(r#"{{"success": true, "data": {{"content": {both}, "size": 20}}}}"#),
        format!(r#"{{"Tokens": {both}}}"#),
    ] {
        let entries = read_with_notes(file.as_bytes()).unwrap().entries;
        assert_eq!(
            Vec::from_iter(entries.into_iter().map(|entry| entry.draft)),
            read(both.as_bytes()).unwrap(),
            "{file}"
        );
    }
}

#[test]
fn one_page_of_several_says_so() {
    let file = format!(r#"{{"content": [{CLEAN}], "totalElements": 40}}"#);
    let notes = read_with_notes(file.as_bytes()).unwrap().notes;
    assert_noted(&notes, "1 of the 40 definitions");
}

#[test]
fn a_servers_extra_fields_are_ignored_by_name() {
    let entry =
        entry_with(r#""id": 4, "status": "ACTIVE", "createdBy": {"id": 1}, "allowedIps": []"#);
    assert_eq!([entry.draft], read(CLEAN.as_bytes()).unwrap()[..]);
    assert_eq!(entry.ended, None);
    assert_eq!(
        entry.notes,
        [
            "Unknown fields are ignored, with any access or limit that they set: 'allowedIps', 'createdBy'."
        ]
    );
}

#[test]
fn a_saved_token_that_had_ended_says_so() {
    for (fields, status, note) in [
        (r#""status": "REVOKED""#, Status::Revoked, "was revoked"),
        (r#""Status": "revoked""#, Status::Revoked, "was revoked"),
        (
            r#""revokedAt": "2026-01-01""#,
            Status::Revoked,
            "was revoked",
        ),
        (r#""status": "EXPIRED""#, Status::Expired, "had expired"),
        (r#""status": "SUSPENDED""#, Status::Other, "'SUSPENDED'"),
        (r#""isActive": false"#, Status::Other, "was not active"),
    ] {
        let entry = entry_with(fields);
        assert_eq!(entry.ended, Some(status), "{fields}");
        assert_noted(&entry.notes, note);
        assert_eq!(entry.notes.len(), 1, "{:?}", entry.notes);
    }
    assert_eq!(
        entry_with(r#""revoked": false, "revokedAt": null"#).ended,
        None
    );
}

#[test]
fn a_saved_value_is_left_out_and_mentioned() {
    let value = format!("tgm_{}", "a1".repeat(32));
    let entry = entry_with(&format!(
        r#""token": "{value}", "description": "Was {value}""#
    ));
    assert_noted(&entry.notes, "holds a token's value");
    assert!(!format!("{entry:?}").contains(&value[..16]));
}

#[test]
fn what_cannot_be_read_safely_is_refused_for_its_own_cause() {
    for (file, cause) in [
        (
            r#"{"name": "a", "validUntil": "2031-01-01"}"#,
            "would never expire",
        ),
        (
            r#"{"name": "a", "isFullAccess": false, "IsFullAccess": true}"#,
            "given twice",
        ),
        (r#"{"name": "a", "isFullAccess": "true"}"#, "without quotes"),
        (r#"{"title": "a"}"#, "name is missing among 'title'"),
        (r#"{"error": {"status": 401}}"#, "saved error reply"),
        ("<!DOCTYPE html>", "web page"),
        ("name,description\na,b\n", "not JSON"),
    ] {
        let failure = read(file.as_bytes()).unwrap_err();
        assert!(failure.message.contains(cause), "{failure}");
    }
}

#[test]
fn only_a_whole_word_makes_a_field_an_expiry() {
    let read_with = |name| read_with_notes(format!(r#"{{"name": "a", "{name}": 1}}"#).as_bytes());
    for name in [
        "invalidAttempts",
        "lastValidatedAt",
        "validFrom",
        "exportCount",
    ] {
        assert!(read_with(name).is_ok(), "{name}");
    }
    for name in [
        "VALID_TO",
        "validuntil",
        "ttlDays",
        "tokenTTL",
        "max_age",
        "NotAfter",
        "exp",
    ] {
        assert!(read_with(name).is_err(), "{name}");
    }
}

#[test]
fn without_notes_nothing_is_ignored() {
    for (fields, cause) in [
        (
            r#""allowedIps": []"#,
            "allowedIps is not a field of a token",
        ),
        (r#""isActive": false"#, "isActive is not a field of a token"),
        (r#""environment": "qa""#, "must be dev, stg or prd"),
        (
            r#""permissionsSummary": "Full access""#,
            "permissions is missing",
        ),
        (
            r#""permissions": [{"resourceName": "unit", "canWrite": true}]"#,
            "canWrite is not a field of a permission",
        ),
    ] {
        let file = format!(r#"{{"name": "a", {fields}}}"#);
        assert!(read_with_notes(file.as_bytes()).is_ok());
        let failure = read(file.as_bytes()).unwrap_err();
        assert!(failure.message.contains(cause), "{failure}");
    }
}

#[test]
fn a_lifetime_stands_for_an_expiry_and_is_written_back() {
    let entry = |json: &[u8]| read_with_notes(json).unwrap().entries.remove(0);
    let (before, length) = (tgm_model::time::now(), chrono::TimeDelta::days(90));
    let read = entry(br#"{"name": "ERP", "Lifetime": "90 days"}"#);
    assert_eq!(
        (read.lifetime, &read.doubt, read.notes.len()),
        (Some(length), &None, 0)
    );
    assert!((before..=tgm_model::time::now()).contains(&(read.draft.expires_at.unwrap() - length)));

    let mut written = Vec::new();
    write_one(&mut written, &read.draft, read.lifetime).unwrap();
    assert_eq!(entry(&written).lifetime, Some(length));

    // Beside an expiry it is still passed over with a note.
    let both = entry(br#"{"name": "ERP", "lifetime": 3600, "expiresAt": "2031-01-01"}"#);
    assert_eq!(
        (both.lifetime, both.draft.expires_at),
        (None, tgm_model::time::parse("2031-01-01"))
    );
    assert!(both.notes[0].contains("'lifetime'") && both.doubt.is_some());
}

#[test]
fn only_an_ignored_field_that_may_cost_access_is_a_doubt() {
    for (fields, is_doubtful) in [
        (
            r#""isFullAccess": true, "createdBy": "ann", "note": "x", "$schema": "y""#,
            false,
        ),
        (
            r#""permissions": [{"resourceName": "unit", "canRead": true, "tokenId": 7}]"#,
            false,
        ),
        (
            r#""permissions": [{"resourceName": "unit", "canRead": true, "canUpdat": true}]"#,
            true,
        ),
        (
            r#""permissions": [{"resourceName": "unit", "canRead": true, "update": true}]"#,
            true,
        ),
        (
            r#""permissions": [{"resourceName": "unit", "actions": ["read"]}]"#,
            true,
        ),
        (r#""scopes": ["unit:read"]"#, true),
    ] {
        let json = format!(r#"{{"name": "ERP", {fields}}}"#);
        let entry = read_with_notes(json.as_bytes()).unwrap().entries.remove(0);
        assert_eq!(entry.doubt.is_some(), is_doubtful, "{fields}");
    }
}
