//! Admin JWTs: HS256, for one client, for 24 hours of real time.

use jsonwebtoken::errors::{Error, ErrorKind};
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use serde::Serialize;
use serde::de::IgnoredAny;
use tgm_model::{ClientId, ErrorCode, Jwt, time};
use tgm_store::JwtKey;

use crate::error::ApiError;

const LIFETIME_SECONDS: i64 = 24 * 60 * 60;

#[derive(Serialize)]
struct Claims<'a> {
    sub: &'a str,
    aud: &'a str,
    iat: i64,
    exp: i64,
}

pub(crate) fn issue(key: &JwtKey, client: &ClientId) -> Result<Jwt, Error> {
    let now = time::now().timestamp();
    let claims = Claims {
        sub: "admin",
        aud: client.as_str(),
        iat: now,
        exp: now + LIFETIME_SECONDS,
    };
    let key = EncodingKey::from_secret(key.expose())?;
    jsonwebtoken::encode(&Header::new(Algorithm::HS256), &claims, &key).map(Jwt::new)
}

pub(crate) fn verify(key: &JwtKey, client: &ClientId, jwt: &str) -> Result<(), ApiError> {
    let mut validation = Validation::new(Algorithm::HS256);
    validation.leeway = 0;
    validation.set_required_spec_claims(&["exp", "aud"]);
    // Check the audience too: a backup restored under another id has the same signing key.
    validation.set_audience(&[client]);
    DecodingKey::from_secret(key.expose())
        .and_then(|key| jsonwebtoken::decode::<IgnoredAny>(jwt, &key, &validation))
        .map(drop)
        .map_err(|error| match error.kind() {
            ErrorKind::ExpiredSignature => {
                ApiError::new(ErrorCode::TokenExpired, "JWT has expired")
            }
            _ => ApiError::invalid_token(),
        })
}
