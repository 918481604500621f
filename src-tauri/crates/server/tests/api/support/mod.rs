mod app;
mod caller;
mod wire;

use std::time::{Duration, Instant};

use chrono::TimeDelta;
use serde_json::Value;
use tgm_model::{Actions, ClientId, Permission, time};

pub use app::{ACME, TestApp, TestToken};
pub use caller::{Caller, Response};
pub use wire::Wire;

pub const TOKENS: &str = "/api/admin/tokens";
pub const PATIENCE: Duration = Duration::from_secs(60);

pub fn client(id: &str) -> ClientId {
    id.parse().unwrap()
}

/// `grant("units", "CR")`
pub fn grant(resource: &str, letters: &str) -> Permission {
    Permission::new(resource, Actions::from_letters(letters))
}

pub fn in_hours(hours: i64) -> String {
    time::format(time::now() + TimeDelta::hours(hours))
}

/// One field of each element of an array.
pub fn column(rows: &Value, field: &str) -> Value {
    let rows = rows.as_array().unwrap();
    rows.iter().map(|row| row[field].clone()).collect()
}

pub fn keys(object: &Value) -> Vec<&str> {
    let keys = object.as_object().unwrap().keys();
    keys.map(String::as_str).collect()
}

/// Each method and path that the server describes, with `units` for `{resource}`.
pub fn operations(app: &TestApp) -> Vec<(String, String)> {
    let document = app.stranger().get("/_local/openapi.json").json(200);
    (document["paths"].as_object().unwrap().iter())
        .flat_map(|(path, item)| {
            let path = path.replace("{resource}", "units");
            let methods = item.as_object().unwrap().keys();
            methods.map(move |method| (method.to_uppercase(), path.clone()))
        })
        .collect()
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !condition() {
        assert!(Instant::now() < deadline, "the condition never held");
        std::thread::sleep(Duration::from_millis(5));
    }
}
