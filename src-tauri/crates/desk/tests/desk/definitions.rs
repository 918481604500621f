use std::fs;

use tgm_desk::read_definitions;
use tgm_model::TokenDraft;

use crate::support::{TestDesk, draft};

#[tokio::test]
async fn exported_definitions_import_unchanged_and_hold_no_secret() {
    let desk = TestDesk::start().await;
    let drafts = [
        draft("ERP"),
        TokenDraft {
            is_full_access: true,
            expires_at: None,
            ..draft("Süd 電")
        },
    ];
    let mut ids = Vec::new();
    for draft in &drafts {
        ids.push(desk.issue(draft.clone()).await.0.id);
    }
    let file = desk.folder.path().join("out.json");
    desk.export_definitions(&desk.target, ids, file.clone())
        .await
        .unwrap();
    assert!(!fs::read_to_string(&file).unwrap().contains("tgm_"));
    let read = read_definitions(file, vec!["unit".into()]).await.unwrap();
    assert!(read.iter().all(|definition| definition.warnings.is_empty()));
    assert!(read.iter().map(|definition| &definition.draft).eq(&drafts));
}

#[tokio::test]
async fn a_past_expiry_and_an_unknown_resource_are_pointed_out() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let body = r#"{"name": "a", "expiresAt": "2020-03-01", "permissions": [{"resourceName": "outage", "canRead": true}]}"#;
    fs::write(&file, body).unwrap();
    let read = read_definitions(file.path().into(), vec!["unit".into()])
        .await
        .unwrap();
    assert_eq!(
        read[0].warnings,
        [
            "Its expiry, 1 Mar 2020, 00:00 UTC, has passed.",
            "This server has no resource “outage”."
        ]
    );
}

#[tokio::test]
async fn the_notes_of_the_reading_are_among_the_warnings() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let body = r#"{"content": [{"name": "a", "isFullAccess": true, "status": "REVOKED"}]}"#;
    fs::write(&file, body).unwrap();
    let read = read_definitions(file.path().into(), vec![]).await.unwrap();
    assert_eq!(
        read[0].warnings,
        [
            "The saved token was revoked. Creating it again gives its access back.",
            "The definitions were read from 'content'."
        ]
    );
}

#[tokio::test]
async fn names_in_the_access_review_stay_text() {
    let desk = TestDesk::start().await;
    for name in ["=1+1", "+a", "-b", "@c"] {
        desk.issue(TokenDraft {
            expires_at: None,
            ..draft(name)
        })
        .await;
    }
    let file = desk.folder.path().join("review.csv");
    desk.export_token_list(&desk.target, file.clone())
        .await
        .unwrap();
    let text = fs::read_to_string(file).unwrap().replace('"', "");
    assert!(text.starts_with("\u{feff}Id,Name,Description,Preview,Status,Access,"));
    let rows: Vec<Vec<_>> = text
        .lines()
        .skip(1)
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(
        rows.iter().map(|row| row[1]).collect::<Vec<_>>(),
        ["'=1+1", "'+a", "'-b", "'@c"]
    );
    assert_eq!(
        [rows[0][4], rows[0][5], rows[0][7], rows[0][8]],
        ["Active", "units: R", "Never", "Never"]
    );
}

#[tokio::test]
async fn a_resource_in_another_spelling_is_read_with_a_note() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let body = r#"{"Name": "a", "Permissions": [{"ResourceName": "WorkOrders", "CanRead": true}]}"#;
    fs::write(&file, body).unwrap();
    let read = read_definitions(file.path().into(), vec!["work_order".into()])
        .await
        .unwrap();
    assert_eq!(read[0].draft.permissions[0].resource_name, "work_orders");
    assert_eq!(
        read[0].warnings,
        ["The resource “WorkOrders” is read as work_orders."]
    );
}
