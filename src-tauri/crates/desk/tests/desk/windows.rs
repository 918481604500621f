//! Windows' own clipboard, and its rules for files.

use std::fs;
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use tgm_desk::{Clipboard, Theme, write_whole};
use tgm_model::Secret;

use crate::support::{TestDesk, draft, open};

/// As a virus scanner does. Nobody else can use the file until the thread ends.
fn open_for_a_moment(path: &Path) -> JoinHandle<()> {
    let file = fs::File::options().read(true).share_mode(0).open(path);
    let file = file.unwrap();
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(300));
        drop(file);
    })
}

/// One test, because there is one clipboard.
#[tokio::test]
async fn a_secret_is_copied_for_history_to_skip_and_only_it_is_cleared() {
    let text = || arboard::Clipboard::new().unwrap().get_text().ok();
    let skip = clipboard_win::register_format("ExcludeClipboardContentFromMonitorProcessing");
    let is_skipped = || clipboard_win::is_format_avail(skip.unwrap().get());
    let clipboard = Clipboard::default();

    clipboard.copy_secret("tgm_first").await.unwrap();
    assert_eq!((text(), is_skipped()), (Some("tgm_first".into()), true));
    assert!(clipboard.holds(&Secret::new("tgm_first")).await.unwrap());
    clipboard.clear_now().await;
    assert_eq!(text(), None);

    clipboard.copy_secret("tgm_second").await.unwrap();
    arboard::Clipboard::new().unwrap().set_text("Süd").unwrap();
    clipboard.clear_now().await;
    assert_eq!(text(), Some("Süd".into()));

    clipboard.copy_text("curl\n発電所".into()).await.unwrap();
    assert_eq!((text(), is_skipped()), (Some("curl\n発電所".into()), false));
}

#[tokio::test]
async fn a_reserved_name_is_refused_for_a_tenant_a_backup_and_an_export() {
    let desk = TestDesk::start().await;
    let (acme, at) = (
        || "acme-corp".parse().unwrap(),
        |name| desk.folder.path().join(name),
    );
    desk.back_up_tenant(acme(), at("saved")).await.unwrap();
    let tenant = desk.create_tenant("CON").await.unwrap_err();
    assert_eq!(tenant.field.as_deref(), Some("id"));
    for failure in [
        tenant,
        desk.restore_tenant("lpt1".parse().unwrap(), at("saved"))
            .await
            .unwrap_err(),
        desk.restore_tenant(acme(), at("con")).await.unwrap_err(),
        desk.back_up_tenant(acme(), at("nul.backup"))
            .await
            .unwrap_err(),
        write_whole(&at("aux.csv"), |_| Ok(())).unwrap_err(),
    ] {
        assert!(failure.message.contains("for a device"), "{failure}");
    }
}

#[tokio::test]
async fn a_tenant_whose_file_is_open_for_a_moment_is_backed_up_restored_and_deleted() {
    let desk = TestDesk::start().await;
    let (token, _) = desk.issue(draft("ERP")).await;
    let (backup, file) = (
        desk.folder.path().join("saved"),
        desk.folder.path().join("tenants/copy.db"),
    );
    let copy = desk.create_tenant("copy").await.unwrap();
    fs::write(&backup, "older").unwrap();

    open_for_a_moment(&backup);
    desk.back_up_tenant("acme-corp".parse().unwrap(), backup.clone())
        .await
        .unwrap();
    open_for_a_moment(&file);
    desk.restore_tenant(copy.clone(), backup.clone())
        .await
        .unwrap();
    open_for_a_moment(&file);
    desk.delete_tenant(copy.clone(), "copy").await.unwrap();
    assert!(!file.exists());

    desk.restore_tenant(copy.clone(), backup).await.unwrap();
    let target = tgm_desk::Target::Local { tenant: copy };
    assert_eq!(
        desk.token_details(&target, &token.id)
            .await
            .unwrap()
            .token
            .name,
        "ERP"
    );
}

#[tokio::test]
async fn a_file_that_is_open_for_a_moment_is_read_and_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("settings.json");
    open(&folder).set_theme(Theme::Dark).await.unwrap();
    open_for_a_moment(&file);
    let overview = open(&folder).overview().await.unwrap();
    assert_eq!((overview.theme, overview.notices), (Theme::Dark, vec![]));

    open_for_a_moment(&file);
    write_whole(&file, |out| out.write_all(b"new")).unwrap();
    assert_eq!(fs::read(&file).unwrap(), b"new");
}
