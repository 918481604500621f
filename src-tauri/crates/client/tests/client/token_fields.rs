//! Odd fields never make a token look safer than it is.

use proptest::prelude::*;
use serde_json::{Value, json};
use tgm_model::{FailureKind, Status, Token, time};

use crate::support::*;

async fn read_with(field: &str, value: Value) -> Token {
    let mut body = row(7);
    body["permissions"] = json!([]);
    body[field] = value;
    let server = serving(reply(200, body)).await;
    client(&server).get(&seven()).await.unwrap()
}

#[tokio::test]
async fn an_unreadable_expiry_is_not_never_and_cannot_be_copied() {
    for sent in [
        json!("01/02/2131"),
        json!(""),
        json!(0),
        json!([2131, 2, 30]),
        json!({ "year": 2131 }),
        json!(1e300),
    ] {
        let token = read_with("expiresAt", sent.clone()).await;
        assert!(token.unreadable_expiry.is_some(), "{sent}");
        assert_eq!(token.draft(), None);
    }
}

#[tokio::test]
async fn an_unreadable_last_use_is_not_never() {
    let token = read_with("lastUsedAt", json!("01/02/2031")).await;
    assert_eq!(token.unreadable_last_use.as_deref(), Some("01/02/2031"));
    assert!(!token.seems_unused());
    assert!(read_with("lastUsedAt", json!(null)).await.seems_unused());
}

#[tokio::test]
async fn milliseconds_and_named_zones_are_read() {
    for sent in [
        json!(4_102_444_800_000_u64),
        json!("2100-01-01T01:00:00+01:00[Europe/Paris]"),
        json!([2100, 1, 1]),
        json!([2100, 1, 1, 0, 0, 0, 999]),
    ] {
        let token = read_with("expiresAt", sent).await;
        assert_eq!(token.expires_at, time::parse("2100-01-01"));
    }
}

#[tokio::test]
async fn permissions_that_cannot_all_be_read_are_unknown() {
    let unit = json!({ "resourceName": "unit", "canRead": true });
    for odd in [
        json!("units:read"),
        json!({ "canRead": true }),
        json!({ "resourceName": "todo", "canRead": "own" }),
        json!({ "resourceName": "todo", "canExport": true }),
    ] {
        let token = read_with("permissions", json!([unit, odd])).await;
        assert_eq!(token.permissions, None);
    }
}

#[tokio::test]
async fn fields_that_grant_nothing_do_not_hide_a_permission() {
    let entry = json!({
        "id": 3, "resourceName": "unit", "canonicalName": "x",
        "canRead": true, "canDelete": null, "canExport": false,
    });
    let permissions = read_with("permissions", json!([entry])).await.permissions;
    assert_eq!(permissions.unwrap()[0].actions().letters(), "R");
}

#[tokio::test]
async fn doubt_is_never_active_and_never_harmless() {
    assert_eq!(read_with("status", json!(null)).await.status, Status::Other);
    assert_eq!(
        read_with("status", json!("revoked")).await.status,
        Status::Revoked
    );
    assert!(read_with("isFullAccess", json!("Y")).await.is_full_access);
    assert!(!read_with("isFullAccess", json!(0)).await.is_full_access);
}

#[tokio::test]
async fn a_whole_value_sent_as_the_preview_is_masked() {
    let token = read_with("tokenPreview", json!(VALUE)).await;
    assert_eq!(token.token_preview, "tgm_k3d...9xq2m");
}

#[tokio::test]
async fn large_and_textual_ids_are_exact() {
    let rows =
        json!([{ "id": 9_007_199_254_740_993_u64, "name": "a" }, { "id": "c0-ff", "name": "b" }]);
    let server = serving(reply(200, rows)).await;
    let tokens = client(&server).list().await.unwrap().tokens;
    let ids: Vec<_> = tokens.iter().map(|token| token.id.0.as_str()).collect();
    assert_eq!(ids, ["9007199254740993", "c0-ff"]);
}

#[tokio::test]
async fn details_of_another_token_are_refused() {
    let server = serving(reply(200, row(8))).await;
    let refusal = client(&server).get(&seven()).await.unwrap_err();
    assert_eq!(refusal.kind, FailureKind::NotTgm);
}

fn any_json() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        (0..3000).prop_map(Value::from),
        ".{0,12}".prop_map(Value::from),
    ];
    leaf.prop_recursive(2, 12, 6, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..6).prop_map(Value::from),
            prop::collection::vec(("resourceName|canRead|id", inner), 0..3)
                .prop_map(Value::from_iter),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn no_field_hides_a_secret_or_turns_an_expiry_into_never(
        odd in prop::collection::vec(any_json(), 5),
    ) {
        let body = json!({ "data": {
            "id": 7, "name": "ERP sync", "token": VALUE, "expiresAt": odd[0], "status": odd[1],
            "permissions": odd[2], "isFullAccess": odd[3], "tokenPreview": odd[4],
        }});
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let issued = runtime.block_on(async {
            let server = serving(reply(201, body)).await;
            client(&server).create(&draft()).await.unwrap()
        });
        prop_assert_eq!(issued.secret.expose(), VALUE);
        let never = issued.token.expires_at.is_none() && issued.token.unreadable_expiry.is_none();
        prop_assert_eq!(never, odd[0].is_null());
    }
}
