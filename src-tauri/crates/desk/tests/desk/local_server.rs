use std::net::TcpListener;

use tgm_desk::ServerState;
use tgm_model::FailureKind;

use crate::support::{TestDesk, draft, open};

#[tokio::test]
async fn a_taken_port_is_reported_and_a_free_one_can_be_used() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let desk = open(&folder);
    desk.launch_server(Some(&taken.local_addr().unwrap().port().to_string()))
        .await;
    let status = desk.server_status().await.unwrap();
    assert_eq!(
        (status.state, status.failure.unwrap().kind),
        (ServerState::Stopped, FailureKind::PortTaken)
    );

    desk.start_server(Some(0)).await.unwrap();
    let status = desk.server_status().await.unwrap();
    assert_eq!((status.state, status.failure), (ServerState::Running, None));
}

#[tokio::test]
async fn a_move_to_a_taken_port_leaves_the_server_where_it_was() {
    let desk = TestDesk::start().await;
    let before = desk.server_status().await.unwrap().address;
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let failure = desk
        .start_server(Some(taken.local_addr().unwrap().port()))
        .await
        .unwrap_err();
    assert_eq!(failure.field.as_deref(), Some("port"));
    assert_eq!(desk.server_status().await.unwrap().address, before);
    desk.issue(draft("Still works")).await;
}

#[tokio::test]
async fn a_folder_that_another_server_holds_is_used_through_that_server() {
    let first = TestDesk::start().await;
    first.issue(draft("ERP")).await;
    let second = open(&first.folder);
    second.launch_server(Some("0")).await;
    assert_eq!(
        second.server_status().await.unwrap().state,
        ServerState::Elsewhere
    );
    assert_eq!(
        second.list_tokens(&first.target).await.unwrap().rows.len(),
        1
    );

    first.stop_server().await;
    assert_eq!(
        second.list_tokens(&first.target).await.unwrap_err().kind,
        FailureKind::ServerStopped
    );
    second.start_server(None).await.unwrap();
    assert_eq!(
        second.list_tokens(&first.target).await.unwrap().rows.len(),
        1
    );
}

#[tokio::test]
async fn deleting_a_tenant_needs_its_id_and_clears_it_as_the_default_client() {
    let desk = TestDesk::start().await;
    let tenant = desk.create_tenant(" North-Wind ").await.unwrap();
    desk.set_default_client(Some(tenant.clone())).await.unwrap();
    desk.delete_tenant(tenant.clone(), "acme-corp")
        .await
        .unwrap_err();
    assert_eq!(desk.overview().await.unwrap().tenants.len(), 2);

    desk.delete_tenant(tenant, "north-wind").await.unwrap();
    let overview = desk.overview().await.unwrap();
    assert_eq!(
        (overview.tenants.len(), overview.server.default_client),
        (1, None)
    );
}
