use std::fs;

use base64::engine::general_purpose::STANDARD;
use tgm_model::{FailureKind, Secret};

use super::*;
use crate::SecretText;
use crate::connections::{NetworkEdit, NetworkSettings, ProxyKind, WithoutKeyring};

const VERSION_2: &str = include_str!("../fixtures/connections-v2.json");

/// The mock answers a proxy's requests like its own, so it stands for both.
fn through(proxy: &MockServer, password: Option<&str>) -> NetworkEdit {
    NetworkEdit {
        settings: NetworkSettings {
            proxy: ProxyKind::Address,
            proxy_address: proxy.address().to_string(),
            proxy_user: " operator ".into(),
            ..NetworkSettings::default()
        },
        proxy_password: password.map(|password| SecretText(Secret::new(password))),
        ..NetworkEdit::default()
    }
}

impl Scene {
    async fn edit(
        &mut self,
        edit: &NetworkEdit,
        without: WithoutKeyring,
    ) -> Result<(), tgm_model::Failure> {
        let base = self.app.find("Acme")?;
        let save = self
            .app
            .save_with_network(Some(&base), base.settings.clone(), edit, without);
        self.id = save.await?.id;
        Ok(())
    }

    async fn behind(proxy: &MockServer) -> Self {
        let mut scene = Self::new().await;
        scene
            .edit(&through(proxy, Some("50%41 ü:@")), WithoutKeyring::Refuse)
            .await
            .unwrap();
        scene
    }

    async fn call(&self) -> Result<(), tgm_model::Failure> {
        let settings = self.app.find("Acme")?.settings;
        self.app.test(Some(&self.id), &settings).await.map(drop)
    }
}

async fn last_login(proxy: &MockServer) -> Option<String> {
    let request = proxy.received_requests().await.unwrap().pop()?;
    let header = request.headers["proxy-authorization"].to_str().unwrap();
    String::from_utf8(STANDARD.decode(header.strip_prefix("Basic ")?).ok()?).ok()
}

#[tokio::test]
async fn a_version_2_file_opens_whole_and_is_written_back_the_same() {
    let mut scene = Scene::new().await;
    fs::write(scene.file(), VERSION_2).unwrap();
    scene.restart();
    let connection = scene.app.find("Acme").unwrap();
    let saved = scene.app.network(&connection.id).unwrap();
    let expected = NetworkSettings {
        proxy: ProxyKind::Address,
        proxy_address: "http://proxy.example.com:8080".into(),
        proxy_user: r"PLANT\operator".into(),
        certificate_file: r"C:\Certificates\admin.pem".into(),
        key_file: r"C:\Certificates\admin.key".into(),
    };
    assert_eq!(saved.settings, expected);
    assert!(saved.has_proxy_password && saved.has_certificate_password);

    for is_read_only in [true, false] {
        scene
            .app
            .set_read_only(&connection.id, is_read_only)
            .await
            .unwrap();
    }
    assert_eq!(scene.all_on_disk(), VERSION_2);
}

#[tokio::test]
async fn a_proxys_password_outlasts_a_restart_a_sign_out_and_another_server() {
    let proxy = open_server().await;
    let mut scene = Scene::behind(&proxy).await;
    assert!(!scene.all_on_disk().contains("50%41"));
    scene
        .app
        .sign_in_with_jwt(&scene.id, &jwt_lasting(60))
        .await
        .unwrap();
    scene.app.sign_out(&scene.id).await.unwrap();
    let moved = settings(&format!(
        "http://localhost:{}",
        scene.server.address().port()
    ));
    scene.id = scene.app.save(Some(&scene.id), moved).await.unwrap().id;
    scene
        .edit(&through(&proxy, None), WithoutKeyring::Refuse)
        .await
        .unwrap();
    scene.restart();

    scene.call().await.unwrap();
    assert_eq!(last_login(&proxy).await.unwrap(), "operator:50%41 ü:@");
    assert!(scene.server.received_requests().await.unwrap().is_empty());
}

#[tokio::test]
async fn a_proxys_password_goes_to_no_other_proxy() {
    let (proxy, other) = (open_server().await, open_server().await);
    let mut scene = Scene::behind(&proxy).await;
    let edit = through(&other, None);
    let settings = scene.app.find("Acme").unwrap().settings;
    let tested = scene
        .app
        .trace(Some(&scene.id), &settings, Some(&edit))
        .await
        .map(drop);
    let saved = scene.edit(&edit, WithoutKeyring::Refuse).await;

    let by_hand = scene
        .all_on_disk()
        .replace(&proxy.address().to_string(), &other.address().to_string());
    fs::write(scene.file(), by_hand).unwrap();
    for refused in [tested, saved, scene.call().await] {
        assert_eq!(refused.unwrap_err().field.as_deref(), Some("proxyPassword"));
    }
    assert_eq!(last_login(&other).await, None);
}

#[tokio::test]
async fn a_password_that_is_replaced_or_unused_leaves_the_keyring() {
    let proxy = open_server().await;
    let mut scene = Scene::behind(&proxy).await;
    let entries = scene.keyring.len();
    scene
        .edit(&through(&proxy, Some("second")), WithoutKeyring::Refuse)
        .await
        .unwrap();
    scene.call().await.unwrap();
    assert_eq!(last_login(&proxy).await.unwrap(), "operator:second");

    let (twin, edit) = (settings("tgm.test"), through(&proxy, Some("third")));
    let refused = scene
        .app
        .save_with_network(None, twin, &edit, WithoutKeyring::Refuse);
    assert_eq!(refused.await.unwrap_err().field.as_deref(), Some("name"));
    assert_eq!(scene.keyring.len(), entries);

    scene
        .edit(&NetworkEdit::default(), WithoutKeyring::Refuse)
        .await
        .unwrap();
    assert_eq!(scene.keyring.len(), 0);
    assert!(scene.all_on_disk().contains("\"version\": 1"));
}

#[tokio::test]
async fn with_a_locked_keyring_a_password_is_refused_or_lasts_for_this_run() {
    let proxy = open_server().await;
    let mut scene = Scene::new().await;
    let (edit, before) = (through(&proxy, Some("first")), scene.all_on_disk());
    scene.keyring.turn(Mood::Locked);
    let refusal = scene.edit(&edit, WithoutKeyring::Refuse).await.unwrap_err();
    assert_eq!(
        (refusal.kind, scene.all_on_disk()),
        (FailureKind::Storage, before)
    );

    scene
        .edit(&edit, WithoutKeyring::KeepInMemory)
        .await
        .unwrap();
    assert!(scene.app.notices().concat().contains("until you quit"));
    scene.call().await.unwrap();
    scene.restart();
    let failure = scene.call().await.unwrap_err();
    assert!(
        failure
            .message
            .starts_with("Locked. The password of the proxy"),
        "{failure}"
    );
}

#[tokio::test]
async fn bad_network_settings_name_their_field_and_change_nothing() {
    let mut scene = Scene::new().await;
    let before = scene.all_on_disk();
    let not_a_certificate = scene.file().display().to_string();
    let secret = Secret::generate(None);
    for (field, value, blamed) in [
        ("proxyAddress", " ", "proxyAddress"),
        ("proxyAddress", "proxy.test:8080", "proxyAddress"),
        ("proxyAddress", "socks4://localhost", "proxyUser"),
        ("proxyUser", "a:b", "proxyUser"),
        ("proxyUser", "a\r\nX-Other: 1", "proxyUser"),
        ("proxyUser", secret.expose(), "proxyUser"),
        ("certificateFile", "admin.pfx", "certificateFile"),
        ("certificateFile", &not_a_certificate, "certificateFile"),
        ("keyFile", &not_a_certificate, "certificateFile"),
    ] {
        let mut edit = through(&scene.server, Some("first"));
        let mut bad = json!(edit.settings);
        bad[field] = json!(value);
        edit.settings = serde_json::from_value(bad).unwrap();
        let refusal = scene.edit(&edit, WithoutKeyring::Refuse).await.unwrap_err();
        assert_eq!(refusal.field.as_deref(), Some(blamed), "{value}");
    }
    let too_long = through(&scene.server, Some(&"p".repeat(256)));
    let refusal = scene
        .edit(&too_long, WithoutKeyring::Refuse)
        .await
        .unwrap_err();
    assert_eq!(refusal.field.as_deref(), Some("proxyPassword"));
    assert_eq!((scene.all_on_disk(), scene.keyring.len()), (before, 0));
}

#[tokio::test]
async fn with_plain_http_another_proxy_is_another_server() {
    let (proxy, other) = (open_server().await, open_server().await);
    let mut scene = Scene::behind(&proxy).await;
    scene
        .app
        .sign_in_with_jwt(&scene.id, &jwt_lasting(60))
        .await
        .unwrap();
    let (edit, before) = (
        through(&other, Some("first")),
        scene.app.find("Acme").unwrap(),
    );
    scene
        .app
        .trace(Some(&scene.id), &before.settings, Some(&edit))
        .await
        .unwrap();
    scene.edit(&edit, WithoutKeyring::Refuse).await.unwrap();
    scene.call().await.unwrap();

    assert_ne!(scene.id, before.id);
    let seen = other.received_requests().await.unwrap();
    let with_jwt = seen
        .iter()
        .map(|request| request.headers.contains_key("authorization"));
    assert_eq!(with_jwt.collect::<Vec<_>>(), [false, false]);
}

#[tokio::test]
async fn an_open_form_undoes_nothing_that_was_saved_meanwhile() {
    let proxy = open_server().await;
    let mut scene = Scene::new().await;
    let form = scene.app.find("Acme").unwrap();
    let meanwhile = ConnectionSettings {
        environment: Stage::Production,
        ..form.settings.clone()
    };
    scene.app.save_edit(&form, meanwhile).await.unwrap();
    let saved = scene
        .app
        .save_edit(&form, form.settings.clone())
        .await
        .unwrap();
    assert_eq!(saved.settings.environment, Stage::Production);

    scene
        .edit(&through(&proxy, Some("first")), WithoutKeyring::Refuse)
        .await
        .unwrap();
    let stale = NetworkEdit {
        base: Some(NetworkSettings::default()),
        ..NetworkEdit::default()
    };
    let refusal = scene
        .edit(&stale, WithoutKeyring::Refuse)
        .await
        .unwrap_err();
    assert_eq!(refusal.kind, FailureKind::Conflict);
    scene.call().await.unwrap();
    assert_eq!(last_login(&proxy).await.unwrap(), "operator:first");
}
