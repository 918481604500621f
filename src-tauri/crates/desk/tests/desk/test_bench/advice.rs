use tgm_model::local::AdviceTick;
use tgm_model::{Secret, TokenDraft};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::{call, tenant};
use crate::support::{TestDesk, draft, granted};

/// A read by an integration, which must not go through the app's client.
async fn read_from_outside(desk: &TestDesk, secret: &Secret, resource: &str) {
    let address = desk.server_status().await.unwrap().address.unwrap();
    let mut stream = TcpStream::connect(address).await.unwrap();
    let request = format!(
        "GET /api/{resource} HTTP/1.1\r\nHost: acme-corp.localhost\r\nConnection: close\r\n\
         Authorization: Bearer {}\r\n\r\n",
        secret.expose()
    );
    stream.write_all(request.as_bytes()).await.unwrap();
    let mut reply = String::new();
    stream.read_to_string(&mut reply).await.unwrap();
    assert!(reply.starts_with("HTTP/1.1 200"), "{reply}");
}

#[tokio::test]
async fn the_advice_holds_only_what_the_integration_used_and_the_admin_kept() {
    let desk = TestDesk::start().await;
    let full_access = TokenDraft {
        is_full_access: true,
        permissions: Vec::new(),
        ..draft("ERP sync")
    };
    let (token, secret) = desk.issue(full_access).await;
    let advised = async || desk.advice(tenant(), &token.id).await.unwrap().permissions;
    let (units, alerts) = (granted("unit", "R"), granted("alert", "R"));

    let test = desk.try_token(&desk.target, &token, &secret).await.unwrap();
    let console = call(&desk, Some(&secret), "POST /api/todos", "{}").await;
    assert_eq!((test.status, console.status), (200, 201));
    read_from_outside(&desk, &secret, "units").await;
    read_from_outside(&desk, &secret, "alerts").await;
    assert_eq!(advised().await, [units.clone(), alerts.clone()]);

    let mut tick = AdviceTick {
        permissions: vec![alerts.clone()],
        is_ticked: false,
    };
    desk.tick_advice(tenant(), &token.id, &tick).await.unwrap();
    assert_eq!(advised().await, [units]);

    desk.restart_evidence(tenant(), &token.id).await.unwrap();
    read_from_outside(&desk, &secret, "alerts").await;
    assert_eq!(advised().await, []);

    tick.is_ticked = true;
    desk.tick_advice(tenant(), &token.id, &tick).await.unwrap();
    assert_eq!(advised().await, [alerts]);
}
