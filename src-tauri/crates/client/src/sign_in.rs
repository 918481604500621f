//! Sign-in by e-mail and password. The vendor does not document it, so each dead end points to
//! pasting a JWT.

use reqwest::{Method, StatusCode};
use secrecy::{ExposeSecret, SecretString};
use serde_json::{Value, json};
use tgm_model::{Failure, FailureKind, Jwt, redact};

use crate::reply::Reply;
use crate::{Client, jwt};

const DEFAULT_LOGIN_PATH: &str = "/api/auth/local";
/// The vendor's guide to single sign-on has its routes under `/auth`, with no `/api`.
const SECOND_LOGIN_PATH: &str = "/auth/login";
const MAX_PATH_CHARS: usize = 200;
const JWT_PLACES: [&str; 6] = [
    "/jwt",
    "/token",
    "/accessToken",
    "/data/jwt",
    "/data/token",
    "/data/accessToken",
];

/// A path beneath the base URL, so that a password can go to no other server.
pub fn check_login_path(path: &str) -> Result<String, Failure> {
    let segments = segments(path.trim());
    let is_plain = |segment: &&str| {
        !matches!(*segment, "." | "..")
            && segment
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte))
    };
    if segments.is_empty() {
        Ok(DEFAULT_LOGIN_PATH.to_owned())
    } else if path.len() <= MAX_PATH_CHARS && segments.iter().all(is_plain) && redact(path) == path
    {
        Ok(format!("/{}", segments.join("/")))
    } else {
        Err(Failure::invalid(
            "loginPath",
            format!("The login path must be a path on this server, such as {DEFAULT_LOGIN_PATH}"),
        ))
    }
}

fn segments(path: &str) -> Vec<&str> {
    path.split('/').filter(|part| !part.is_empty()).collect()
}

impl Client {
    /// Sent on a read-only connection too, since it changes no token. It is sent once, and a
    /// second time only if the default path is not there.
    pub async fn sign_in(
        &self,
        login_path: &str,
        identifier: &str,
        password: &SecretString,
    ) -> Result<Jwt, Failure> {
        let mut path = check_login_path(login_path)?;
        let password = password.expose_secret();
        let body = json!({ "identifier": identifier, "password": password });
        let mut reply = self.post_sign_in(&path, &body).await?;
        let is_second_tried = path == DEFAULT_LOGIN_PATH
            && reply.status == StatusCode::NOT_FOUND
            && reply.refusal(&self.destination).kind != FailureKind::WrongClient;
        if is_second_tried {
            // Outside `/api`, the web console or a gateway may answer. Only JSON is the API's word.
            let second = self.post_sign_in(SECOND_LOGIN_PATH, &body).await?;
            if second.json::<Value>().is_ok() {
                reply = second;
            }
            path = format!("{path} or {SECOND_LOGIN_PATH}");
        }
        if reply.status.is_success() {
            return jwt_in(&reply).ok_or_else(|| {
                paste_instead("The server sent no JWT. The account may use single sign-on or a second factor.")
            });
        }
        let refusal = reply.refusal(&self.destination);
        let mut failure = match (refusal.kind, reply.status.as_u16()) {
            (FailureKind::WrongClient, _) => refusal,
            (FailureKind::Redirected, _) => paste_instead(&refusal.message),
            (_, 404 | 405) => paste_instead(&format!("This server has no sign-in at {path}.")),
            (_, status @ (400 | 401 | 403 | 422)) => {
                let said = reply.message().unwrap_or_else(|| format!("HTTP {status}"));
                let guess = match is_second_tried {
                    true => {
                        " (at /auth/login, which is a guess: if the password is right, paste a JWT instead)"
                    }
                    false => "",
                };
                Failure::invalid(
                    "password",
                    format!("The server refused the sign-in: {said}{guess}"),
                )
            }
            _ => refusal,
        };
        if !password.is_empty() {
            failure.message = failure.message.replace(password, "[redacted]");
        }
        Err(failure)
    }

    async fn post_sign_in(&self, path: &str, body: &Value) -> Result<Reply, Failure> {
        let request = self.request(Method::POST, &segments(path))?.json(body);
        self.send(request).await.map_err(|lost| lost.failure)
    }
}

fn jwt_in(reply: &Reply) -> Option<Jwt> {
    let body: Value = reply.json().ok()?;
    JWT_PLACES
        .iter()
        .find_map(|place| jwt::from_pasted(body.pointer(place)?.as_str()?).ok())
}

fn paste_instead(why: &str) -> Failure {
    Failure::new(
        FailureKind::NotFound,
        format!("{why} Sign in with your browser and paste the JWT instead."),
    )
    .beside("jwt")
}
