mod activity;
mod advice;
mod console;
mod export;
mod forwarding;
mod forwarding_scene;
mod records;
mod routes;
mod simulation;

use serde_json::json;
use tgm_desk::{ConsoleRequest, ConsoleView};
use tgm_model::{ClientId, Secret};

use crate::support::TestDesk;

fn tenant() -> ClientId {
    "acme-corp".parse().unwrap()
}

/// `line` is a method and a path.
fn request(line: &str, body: &str) -> ConsoleRequest {
    let (method, path) = line.split_once(' ').unwrap();
    serde_json::from_value(json!({ "method": method, "path": path, "body": body })).unwrap()
}

async fn call(desk: &TestDesk, token: Option<&Secret>, line: &str, body: &str) -> ConsoleView {
    let request = request(line, body);
    desk.send_request(tenant(), &request, token).await.unwrap()
}
