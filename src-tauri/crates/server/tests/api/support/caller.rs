use std::net::SocketAddr;
use std::sync::Arc;

use reqwest::header::{HeaderMap, HeaderValue};
use serde_json::Value;
use tokio::runtime::Runtime;

/// A blocking HTTP client with some headers.
#[derive(Clone)]
pub struct Caller {
    runtime: Arc<Runtime>,
    http: reqwest::Client,
    address: SocketAddr,
    headers: HeaderMap,
}

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Caller {
    pub(super) fn new(runtime: Arc<Runtime>, http: reqwest::Client, address: SocketAddr) -> Self {
        Self {
            runtime,
            http,
            address,
            headers: HeaderMap::new(),
        }
    }

    pub fn with(&self, name: &'static str, value: &str) -> Self {
        let mut caller = self.clone();
        let value = HeaderValue::from_bytes(value.as_bytes()).unwrap();
        caller.headers.insert(name, value);
        caller
    }

    pub fn at(&self, tenant: &str) -> Self {
        self.with("x-client-id", tenant)
    }

    pub fn bearer(&self, value: &str) -> Self {
        self.with("authorization", &format!("Bearer {value}"))
    }

    pub fn try_send(&self, method: &str, path: &str, body: &str) -> reqwest::Result<Response> {
        self.try_send_bytes(method, path, body.as_bytes())
    }

    pub fn post_bytes(&self, path: &str, body: &[u8]) -> Response {
        self.try_send_bytes("POST", path, body).unwrap()
    }

    fn try_send_bytes(&self, method: &str, path: &str, body: &[u8]) -> reqwest::Result<Response> {
        let url = format!("http://{}{path}", self.address);
        let request = self.http.request(method.parse().unwrap(), url);
        let request = request.headers(self.headers.clone()).body(body.to_owned());
        self.runtime.block_on(async {
            let response = request.send().await?;
            Ok(Response {
                status: response.status().as_u16(),
                headers: response.headers().clone(),
                text: response.text().await?,
            })
        })
    }

    pub fn send(&self, method: &str, path: &str, body: &str) -> Response {
        self.try_send(method, path, body).unwrap()
    }

    pub fn get(&self, path: &str) -> Response {
        self.send("GET", path, "")
    }

    pub fn post(&self, path: &str, body: Value) -> Response {
        self.send("POST", path, &body.to_string())
    }

    /// A POST with no body to `path/verb`.
    pub fn act(&self, path: &str, verb: &str) -> Response {
        self.send("POST", &format!("{path}/{verb}"), "")
    }

    pub fn put(&self, path: &str, body: Value) -> Response {
        self.send("PUT", path, &body.to_string())
    }

    pub fn delete(&self, path: &str) -> Response {
        self.send("DELETE", path, "")
    }
}

impl Response {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        assert_eq!(self.header("content-type"), Some("application/json"));
        serde_json::from_str(&self.text).unwrap()
    }

    #[track_caller]
    pub fn data(&self, status: u16) -> Value {
        self.json(status).get("data").unwrap().clone()
    }

    #[track_caller]
    pub fn total(&self) -> Value {
        self.json(200)["meta"]["pagination"]["total"].clone()
    }

    /// From `meta`, or from the headers of a reply that has none.
    #[track_caller]
    pub fn warnings(&self) -> Vec<String> {
        assert!(self.status < 300, "{}", self.text);
        let body: Value = serde_json::from_str(&self.text).unwrap_or_default();
        let in_meta = body["meta"]["warnings"].as_array().into_iter().flatten();
        let in_headers = self.headers.get_all("x-warning").iter();
        (in_meta.map(|of| of.as_str().unwrap()))
            .chain(in_headers.map(|of| of.to_str().unwrap()))
            .map(str::to_owned)
            .collect()
    }

    /// The only one.
    #[track_caller]
    pub fn warning(&self) -> String {
        let mut warnings = self.warnings();
        assert_eq!(warnings.len(), 1, "{warnings:?} in {}", self.text);
        warnings.remove(0)
    }

    #[track_caller]
    pub fn no_content(&self) {
        assert_eq!((self.status, self.text.as_str()), (204, ""));
    }

    /// Checks the whole shape of a refusal, and gives its message.
    #[track_caller]
    pub fn refused(&self, status: u16, code: &str) -> String {
        let body = self.json(status);
        assert_eq!(super::keys(&body), ["error"]);
        assert_eq!(body["error"]["status"], status);
        assert_eq!(body["error"]["code"], code, "{}", self.text);
        let challenge = (status == 401).then_some("Bearer");
        assert_eq!(self.header("www-authenticate"), challenge);
        body["error"]["message"].as_str().unwrap().to_owned()
    }

    #[track_caller]
    pub fn forbidden(&self) -> String {
        self.refused(403, "INSUFFICIENT_PERMISSIONS")
    }

    #[track_caller]
    pub fn invalid(&self, field: &str) -> String {
        let message = self.refused(400, "VALIDATION_ERROR");
        assert_eq!(self.json(400)["error"]["field"], field, "{message}");
        assert!(message.starts_with(field), "{message}");
        message
    }
}
