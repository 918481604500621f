use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use serde_json::{Value, json};
use tgm_model::{Secret, time};

use crate::support::{ACME, TOKENS, TestApp, client, in_hours};

fn signed(app: &TestApp, key_of: &str, algorithm: Algorithm, claims: &Value) -> String {
    let key = app.dir.jwt_key(&client(key_of)).unwrap();
    let key = EncodingKey::from_secret(key.expose()).unwrap();
    jsonwebtoken::encode(&Header::new(algorithm), claims, &key).unwrap()
}

fn claims(seconds_left: i64) -> Value {
    json!({"aud": ACME, "exp": time::now().timestamp() + seconds_left})
}

#[test]
fn the_scheme_is_matched_in_any_letter_case() {
    let app = TestApp::start();
    let token = app.full_token();
    for scheme in ["bearer", "BEARER", "Bearer "] {
        let caller = token.with("authorization", &format!("{scheme} {}", token.value));
        caller.get("/api/units").data(200);
    }
}

#[test]
fn an_absent_malformed_or_unknown_credential_is_invalid() {
    let app = TestApp::start();
    let value = app.full_token().value;
    let nobody = app.stranger().at(ACME);
    nobody.get("/api/units").refused(401, "INVALID_TOKEN");
    let in_the_url = nobody.get(&format!("/api/units?access_token={value}"));
    in_the_url.refused(401, "INVALID_TOKEN");
    for header in [
        "Bearer".to_owned(),
        "Bearer tgm_".to_owned(),
        "Bearer é".to_owned(),
        value.clone(),
        format!("Basic {value}"),
        format!("Bearer {value}x"),
        format!("Bearer {}", &value[..67]),
        format!("Bearer tgm_{}", value[4..].to_uppercase()),
        format!("Bearer {}", Secret::generate(None).expose()),
    ] {
        let response = nobody.with("authorization", &header).get("/api/units");
        response.refused(401, "INVALID_TOKEN");
    }
}

#[test]
fn a_token_expires_in_real_time_and_revocation_wins() {
    let app = TestApp::start();
    // Under a clock set back, a token can be given an expiry that has really passed.
    app.shift_clock(-1);
    let token = app.token(json!({"name": "Old", "isFullAccess": true, "expiresAt": in_hours(0)}));
    token.get("/api/units").data(200);
    app.shift_clock(0);
    token.get("/api/units").refused(401, "TOKEN_EXPIRED");
    app.admin().act(&token.path, "revoke").data(200);
    token.get("/api/units").refused(401, "TOKEN_REVOKED");
}

#[test]
fn an_admin_jwt_is_hs256_lasts_a_day_and_opens_the_data_routes() {
    let app = TestApp::start();
    let jwt = jsonwebtoken::dangerous::insecure_decode::<Value>(app.jwt(ACME)).unwrap();
    assert_eq!(jwt.header.alg, Algorithm::HS256);
    let [issued, expires] = ["iat", "exp"].map(|name| jwt.claims[name].as_i64().unwrap());
    assert_eq!(expires - issued, 86_400);
    app.admin().post("/api/units", json!({})).data(201);
}

#[test]
fn an_expired_jwt_says_so() {
    let app = TestApp::start();
    let jwt = signed(&app, ACME, Algorithm::HS256, &claims(-2));
    app.bearer(&jwt).get(TOKENS).refused(401, "TOKEN_EXPIRED");
}

#[test]
fn a_jwt_that_is_not_exactly_ours_is_invalid() {
    let app = TestApp::builder().tenant("north").start();
    let ours = |claims: Value| signed(&app, ACME, Algorithm::HS256, &claims);
    let good = ours(claims(600));
    app.bearer(&good).get(TOKENS).data(200);

    let encoded = |value: Value| BASE64_URL_SAFE_NO_PAD.encode(value.to_string());
    let parts: Vec<_> = good.split('.').collect();
    for jwt in [
        format!("{}.{}.", encoded(json!({"alg": "none"})), parts[1]),
        format!("{}.{}.", parts[0], parts[1]),
        format!(
            "{}.{}.{}",
            encoded(json!({"alg": "RS256"})),
            parts[1],
            parts[2]
        ),
        format!("{}.{}.{}", parts[0], encoded(claims(9000)), parts[2]),
        signed(&app, ACME, Algorithm::HS512, &claims(600)),
        signed(&app, "north", Algorithm::HS256, &claims(600)),
        signed(&app, "north", Algorithm::HS256, &claims(-600)),
        ours(json!({"aud": ACME})),
        ours(json!({"aud": ACME, "exp": "never"})),
        ours(json!({"exp": claims(600)["exp"]})),
        ours(json!({"aud": "north", "exp": claims(600)["exp"]})),
    ] {
        app.bearer(&jwt).get(TOKENS).refused(401, "INVALID_TOKEN");
    }
}
