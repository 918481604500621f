use std::fs;

use tgm_desk::{Target, Theme, WindowSize};
use tgm_model::FailureKind;
use tgm_model::template::Template;

use crate::support::{granted, open};

/// As version 1 wrote it. Never edit it: a later version adds its own file.
const VERSION_1: &str = include_str!("fixtures/settings-v1.json");
/// The same, with an allowed origin.
const VERSION_2: &str = include_str!("fixtures/settings-v2.json");

fn folder_with(settings: &str) -> (tempfile::TempDir, std::path::PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("settings.json");
    fs::write(&file, settings).unwrap();
    (folder, file)
}

#[tokio::test]
async fn version_1_opens_whole() {
    assert_whole(VERSION_1, &[]).await;
}

#[tokio::test]
async fn version_2_opens_whole() {
    assert_whole(VERSION_2, &["http://localhost:5173"]).await;
}

async fn assert_whole(settings: &str, origins: &[&str]) {
    let (folder, _) = folder_with(settings);
    let desk = open(&folder);
    assert_eq!(desk.allowed_origins(), origins);
    let first = desk.create_tenant("acme-corp").await.unwrap();
    let tenant = desk.create_tenant("northwind-hydro").await.unwrap();
    let overview = desk.overview().await.unwrap();
    assert_eq!(overview.notices, [""; 0]);
    assert_eq!(overview.initial_target, Some(Target::Local { tenant }));
    assert_eq!(
        (
            overview.theme,
            overview.server.port,
            overview.server.default_client
        ),
        (Theme::Dark, 4010, Some(first))
    );
    assert_eq!(
        desk.window_size(),
        WindowSize {
            width: 1100.0,
            height: 700.0,
            maximized: true
        }
    );
    let template = Template {
        name: "Drawings".into(),
        permissions: vec![granted("drawings", "CRP")],
    };
    assert_eq!(desk.templates(&[]).saved, [template]);
}

#[tokio::test]
async fn a_save_keeps_every_other_setting() {
    let migrated = VERSION_2.replace("\n    \"http://localhost:5173\"\n  ", "");
    for (held, saved) in [(VERSION_1, &*migrated), (VERSION_2, VERSION_2)] {
        let (folder, file) = folder_with(&format!("\u{feff}{}", held.replace('\n', "\r\n")));
        open(&folder).set_theme(Theme::Light).await.unwrap();
        assert_eq!(
            fs::read_to_string(file).unwrap(),
            saved.replace("dark", "light")
        );
    }
}

#[tokio::test]
async fn a_damaged_file_is_kept_aside_and_reported() {
    let (folder, _) = folder_with(&VERSION_1[..200]);
    let desk = open(&folder);
    assert!(desk.overview().await.unwrap().notices[0].contains("settings.damaged-1.json"));
    desk.set_theme(Theme::Light).await.unwrap();
    let kept = fs::read_to_string(folder.path().join("settings.damaged-1.json")).unwrap();
    assert_eq!(kept, VERSION_1[..200]);
}

#[tokio::test]
async fn a_file_from_a_newer_release_is_never_changed() {
    let newer = r#"{"version": 999}"#;
    let (folder, file) = folder_with(newer);
    let desk = open(&folder);
    assert!(desk.overview().await.unwrap().notices[0].contains("newer release"));
    assert_eq!(
        desk.set_theme(Theme::Light).await.unwrap_err().kind,
        FailureKind::Storage
    );
    assert_eq!(fs::read_to_string(file).unwrap(), newer);
}
