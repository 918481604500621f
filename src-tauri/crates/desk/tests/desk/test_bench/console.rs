use tgm_model::{ClientId, FailureKind, Secret};
use tgm_store::DataDir;
use wiremock::MockServer;

use super::{call, request, tenant};
use crate::support::{TestDesk, draft};

#[tokio::test]
async fn no_path_leads_to_another_server() {
    let desk = TestDesk::start().await;
    let other = MockServer::start().await;
    let (there, here) = (
        other.address(),
        desk.server_status().await.unwrap().address.unwrap(),
    );

    for path in [
        format!("//{there}/api/units"),
        format!("\\\\{there}/api/units"),
        format!("@{there}/api/units"),
        format!("/../..//{there}"),
        format!(":{}/api/units", there.port()),
    ] {
        let reply = call(&desk, None, &format!("GET {path}"), "").await;
        assert!(reply.body.contains("NOT_FOUND"), "{path}: {}", reply.body);
    }
    for path in [
        format!("http://{there}/api/units"),
        format!("http://{here}@{there}/api/units"),
        format!("HTTP:{there}"),
        String::new(),
    ] {
        let request = request(&format!("GET {path}"), "");
        let failure = desk
            .send_request(tenant(), &request, None)
            .await
            .err()
            .unwrap();
        assert_eq!(failure.field.as_deref(), Some("path"), "{path}");
    }
    assert!(other.received_requests().await.unwrap().is_empty());

    for path in [
        format!("http://{here}/api/units?pageSize=7"),
        "api/units?pageSize=7".into(),
    ] {
        let reply = call(&desk, None, &format!("GET {path}"), "").await;
        assert!(reply.body.contains(r#""pageSize": 7"#), "{path}");
    }
}

#[tokio::test]
async fn a_request_for_another_tenant_is_refused_and_changes_neither() {
    let desk = TestDesk::start().await;
    let other = desk.create_tenant("plant-b").await.unwrap();
    let tenants = [tenant(), other.clone()];
    let status_in = async |tenant: &ClientId, line: &str| {
        let request = request(line, "{}");
        let reply = desk.send_request(tenant.clone(), &request, None).await;
        reply.unwrap().status
    };
    for tenant in &tenants {
        assert_eq!(status_in(tenant, "POST /api/units").await, 201);
    }
    let address = desk.server_status().await.unwrap().address.unwrap();
    let port = address.rsplit(':').next().unwrap();
    let delete_at = |host: &str| format!("DELETE http://{host}.localhost:{port}/api/units/1");

    let theirs = request(&delete_at("plant-b"), "");
    let dir = DataDir::open(Some(desk.data_dir().to_owned())).unwrap();
    let their_jwt = Secret::new(tgm_server::admin_jwt(&dir, &other).unwrap().expose());
    let plain = request("DELETE /api/units/1", "");
    let sent = desk.send_request(tenant(), &theirs, None).await;
    let copied = desk.copy_as_curl(tenant(), &theirs, true).await;
    let with_their_jwt = desk.send_request(tenant(), &plain, Some(&their_jwt)).await;
    for (failure, field) in [
        (sent.err().unwrap(), "path"),
        (copied.unwrap_err(), "path"),
        (with_their_jwt.err().unwrap(), "token"),
    ] {
        assert_eq!(failure.field.as_deref(), Some(field));
        let both = "is for plant-b, but the console belongs to acme-corp";
        assert!(failure.message.contains(both), "{failure}");
    }
    for tenant in &tenants {
        assert_eq!(status_in(tenant, "GET /api/units/1").await, 200);
    }
    assert_eq!(status_in(&tenant(), &delete_at("acme-corp")).await, 204);
}

#[tokio::test]
async fn a_pasted_token_is_tidied_and_never_falls_back_to_the_admin() {
    let desk = TestDesk::start().await;
    let (_, secret) = desk.issue(draft("ERP sync")).await;
    let request = request("GET /api/units", "");
    let send = async |pasted: String| {
        let reply = desk
            .send_request(tenant(), &request, Some(&Secret::new(pasted)))
            .await;
        reply
            .map(|reply| reply.status)
            .map_err(|failure| failure.kind)
    };
    assert_eq!(
        send(format!(" \"Bearer {}\"\n", secret.expose())).await,
        Ok(200)
    );
    assert_eq!(send(String::new()).await, Ok(401));
    assert_eq!(
        send("a\r\nX-Client-ID: b".into()).await,
        Err(FailureKind::Invalid)
    );
}

#[tokio::test]
async fn a_reply_says_when_it_is_cut_short_or_holds_a_secret() {
    let desk = TestDesk::start().await;
    let long = format!(r#"{{"note":"{}"}}"#, "é".repeat(300_000));
    let reply = call(&desk, None, "POST /api/units", &long).await;
    assert_eq!(
        (reply.status, reply.is_cut_short, reply.holds_secret),
        (201, true, false)
    );
    assert!(reply.body.ends_with("é…"));

    let reply = call(&desk, None, "POST /api/admin/tokens", r#"{"name":"A"}"#).await;
    assert_eq!(
        (reply.status, reply.is_cut_short, reply.holds_secret),
        (201, false, true)
    );
}
