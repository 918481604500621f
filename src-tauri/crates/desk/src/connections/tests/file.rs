use std::fs;

use tgm_model::{FailureKind, Secret};

use super::*;
use crate::connections::Connection;

const VERSION_1: &str = include_str!("../fixtures/connections-v1.json");

#[tokio::test]
async fn a_version_1_file_opens_whole_and_is_written_back_the_same() {
    let mut scene = Scene::new().await;
    fs::write(scene.file(), VERSION_1).unwrap();
    scene.restart();

    let first = ConnectionSettings {
        environment: Stage::Production,
        ca_file: "/etc/ssl/acme-ca.pem".into(),
        login_path: "/api/auth/local".into(),
        is_read_only: true,
        ..settings("https://tgm.example.com/plant")
    };
    let second = ConnectionSettings {
        name: "Centrale Île-Verte".into(),
        client_id: String::new(),
        sandbox: "training".into(),
        login_path: "/auth/login".into(),
        allow_plain_http: true,
        ..settings("http://tgm.test:1337")
    };
    let expected = [("5f0c1d7e9a3b4c21", first), ("b7a94e02c6d8f153", second)];
    let expected = expected.map(|(id, settings)| Connection {
        id: id.into(),
        settings,
    });
    assert_eq!(scene.app.list(), expected);
    assert!(scene.app.notices().is_empty());

    let [_, Connection { id, settings }] = expected;
    scene.app.save(Some(&id), settings).await.unwrap();
    assert_eq!(scene.all_on_disk(), VERSION_1);
}

#[tokio::test]
async fn settings_are_tidied_and_outlast_a_restart() {
    let mut scene = Scene::new().await;
    let pasted = ConnectionSettings {
        name: " North ".into(),
        sandbox: " qa ".into(),
        allow_plain_http: true,
        ..settings(" tgm.example.com/plant/api/ ")
    };
    let id = scene.app.save(None, pasted).await.unwrap().id;
    scene.app.remove(&scene.id).await.unwrap();
    scene.restart();

    let settings = ConnectionSettings {
        name: "North".into(),
        sandbox: "qa".into(),
        login_path: "/api/auth/local".into(),
        ..settings("https://tgm.example.com/plant")
    };
    assert_eq!(scene.app.list(), [Connection { id, settings }]);
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let mode = scene.file().metadata().unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o600);
    }
}

#[tokio::test]
async fn bad_settings_name_their_field_and_change_nothing() {
    let scene = Scene::new().await;
    let before = scene.all_on_disk();
    let secret = Secret::generate(None);
    let not_a_certificate = scene.file().display().to_string();
    for (field, value, blamed) in [
        ("name", " ", "name"),
        ("name", "ACME", "name"),
        ("name", &"n".repeat(61), "name"),
        ("name", secret.expose(), "name"),
        ("baseUrl", "ftp://tgm.test", "baseUrl"),
        ("baseUrl", "https://admin:pw@tgm.test", "baseUrl"),
        ("baseUrl", "http://tgm.test", "allowPlainHttp"),
        ("clientId", "acme\r\nX-Other: 1", "clientId"),
        ("clientId", secret.expose(), "clientId"),
        ("sandbox", "é", "sandbox"),
        ("caFile", "ca.pem", "caFile"),
        ("caFile", &not_a_certificate, "caFile"),
        ("loginPath", "https://sso.test/login", "loginPath"),
        ("loginPath", "/../login", "loginPath"),
    ] {
        let mut bad = json!(settings("tgm.test"));
        bad["name"] = json!("Other");
        bad[field] = json!(value);
        let bad = serde_json::from_value(bad).unwrap();
        let refusal = scene.app.save(None, bad).await.unwrap_err();
        assert_eq!(refusal.field.as_deref(), Some(blamed), "{value}");
    }
    assert_eq!(scene.all_on_disk(), before);
}

#[tokio::test]
async fn a_damaged_file_is_kept_aside_and_reported() {
    let mut scene = Scene::new().await;
    for damaged in [
        "",
        &VERSION_1[..200],
        &VERSION_1.replace("isReadOnly", "readOnly"),
        &VERSION_1.replace("b7a94e02c6d8f153", "5f0c1d7e9a3b4c21"),
    ] {
        fs::write(scene.file(), damaged).unwrap();
        scene.restart();
        assert_eq!(scene.app.list(), []);
        scene.app.save(None, settings("tgm.test")).await.unwrap();

        let report = scene.app.notices().concat();
        let (_, aside) = report.trim_end_matches('.').split_once("kept as ").unwrap();
        assert_eq!(fs::read_to_string(aside).unwrap(), damaged);
    }
    // The file, its lock, and the four that were kept.
    assert_eq!(fs::read_dir(scene.folder.path()).unwrap().count(), 6);
}

#[tokio::test]
async fn damage_done_while_the_app_runs_is_not_written_over() {
    let scene = Scene::new().await;
    fs::write(scene.file(), "half an edit").unwrap();
    let other = ConnectionSettings {
        environment: Stage::Production,
        ..settings("tgm.test")
    };
    scene.app.save(None, other).await.unwrap();

    assert_eq!(scene.app.list().len(), 2);
    assert!(scene.all_on_disk().contains("half an edit"));
    assert_eq!(scene.app.notices().len(), 1);
}

#[tokio::test]
async fn a_newer_file_is_left_alone() {
    let mut scene = Scene::new().await;
    let newer = r#"{"version": 3, "servers": []}"#;
    fs::write(scene.file(), newer).unwrap();
    scene.restart();

    assert!(scene.app.notices().concat().contains("newer release"));
    let refusal = scene.app.save(None, settings("tgm.test")).await;
    assert_eq!(refusal.unwrap_err().kind, FailureKind::Storage);
    assert_eq!(scene.all_on_disk(), newer);
}
