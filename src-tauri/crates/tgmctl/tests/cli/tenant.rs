use crate::shell::Shell;

#[test]
fn the_list_is_sorted_and_an_id_is_created_once() {
    let shell = Shell::new();
    assert_eq!(shell.succeeds("tenant list"), "");
    for id in ["north", "Acme-Corp", "acme"] {
        shell.succeeds(&format!("tenant create {id}"));
    }
    assert!(
        shell
            .fails(1, "tenant create ACME")
            .contains("already exists")
    );
    assert_eq!(shell.succeeds("tenant list"), "acme\nacme-corp\nnorth\n");
}

#[test]
fn the_option_wins_over_the_variable_wherever_it_stands() {
    let shell = Shell::with_acme();
    shell.succeeds("--data-dir other tenant create north");
    assert_eq!(shell.succeeds("tenant list --data-dir other"), "north\n");
    assert_eq!(shell.succeeds("tenant list"), "acme\n");
}

#[cfg(target_os = "linux")]
#[test]
fn without_either_the_folder_is_the_users_own() {
    let shell = Shell::new();
    let mut create = shell.command("tenant create acme");
    assert!(
        create
            .env("TGM_DATA_DIR", "")
            .output()
            .unwrap()
            .status
            .success()
    );
    assert!(
        shell
            .path(".local/share/tgm-tokens/tenants/acme.db")
            .exists()
    );
}

#[test]
fn an_unknown_tenant_exits_with_1_and_is_not_created() {
    let shell = Shell::new();
    for line in [
        "jwt --client north",
        "tenant delete north --yes",
        "tenant backup north file",
    ] {
        assert_eq!(shell.fails(1, line), "error: There is no tenant 'north'\n");
    }
    assert_eq!(shell.succeeds("tenant list"), "");
}

#[test]
fn deleting_needs_a_yes_and_no_running_server() {
    let shell = Shell::with_acme();
    assert!(shell.fails(2, "tenant delete acme").contains("--yes"));
    let server = shell.serve("");
    assert!(
        shell
            .fails(1, "tenant delete acme --yes")
            .contains(&server.address)
    );
    assert_eq!(shell.succeeds("tenant list"), "acme\n");
    drop(server);
    shell.succeeds("tenant delete acme --yes");
    assert_eq!(shell.succeeds("tenant list"), "");
}

#[test]
fn a_running_server_sees_a_new_tenant_and_takes_its_jwt() {
    let shell = Shell::new();
    let server = shell.serve("");
    assert_eq!(server.status("acme.localhost", "x"), 404);
    shell.succeeds("tenant create acme");
    assert_eq!(server.status("acme.localhost", &shell.jwt("acme")), 200);
}

#[test]
fn a_backup_from_a_running_server_restores_and_nothing_is_replaced_unasked() {
    let shell = Shell::with_acme();
    let server = shell.serve("");
    let early = server.token(&shell.jwt("acme"));
    shell.succeeds("tenant backup acme saved");
    let late = server.token(&shell.jwt("acme"));
    assert!(shell.fails(1, "tenant backup acme saved").contains("--yes"));
    assert!(
        shell
            .fails(1, "tenant restore acme saved --yes")
            .contains(&server.address)
    );
    drop(server);

    assert!(
        shell
            .fails(1, "tenant restore acme saved")
            .contains("--yes")
    );
    shell.succeeds("tenant restore acme saved --yes");
    shell.succeeds("tenant restore copy saved");
    let server = shell.serve("");
    for host in ["acme.localhost", "copy.localhost"] {
        assert_eq!(
            [&early, &late].map(|token| server.status(host, token)),
            [200, 401]
        );
    }
}

#[test]
fn a_file_named_as_the_data_folder_is_called_a_file() {
    let shell = Shell::new();
    std::fs::write(shell.path("notes"), "").unwrap();
    let message = shell.fails(1, "tenant list --data-dir notes");
    assert!(message.contains("a file, not a folder"), "{message}");
}

#[test]
fn a_name_that_windows_reserves_is_refused_there_alone() {
    let shell = Shell::new();
    if cfg!(windows) {
        assert_eq!(
            shell.fails(1, "tenant create con"),
            "error: id cannot be used, because Windows keeps the name “con” for a device\n"
        );
        assert!(shell.fails(1, "jwt --client nul").contains("no tenant"));
        assert!(
            shell
                .fails(1, "tenant list --data-dir aux")
                .contains("for a device")
        );
    } else {
        shell.succeeds("tenant create con");
    }
}
