use crate::shell::Shell;

#[test]
fn the_options_name_the_client() {
    let shell = Shell::with_acme();
    shell.succeeds("tenant create north");
    let server = shell.serve("--default-client acme --base-domain tgm.test");
    assert_eq!(server.status("localhost", &shell.jwt("acme")), 200);
    assert_eq!(server.status("north.tgm.test", &shell.jwt("north")), 200);
}

#[test]
fn each_allowed_origin_passes_a_preflight_and_no_other() {
    let shell = Shell::new();
    assert!(
        shell
            .fails(2, "serve --allow-origin localhost:5173")
            .contains("http://localhost:5173")
    );
    let server =
        shell.serve("--allow-origin http://a.test --allow-origin http://b.test,http://c.test/");
    for (name, status) in [("a", 204), ("b", 204), ("c", 204), ("d", 403)] {
        let headers = format!(
            "localhost\r\nOrigin: http://{name}.test\r\nAccess-Control-Request-Method: GET"
        );
        assert_eq!(
            server.call(&headers, "x", "OPTIONS /api/units", "").0,
            status
        );
    }
}

#[cfg(unix)]
#[test]
fn a_signal_stops_it_cleanly_with_every_row_written_and_no_credential_logged() {
    for signal in ["INT", "TERM"] {
        let shell = Shell::with_acme();
        let (server, jwt) = (shell.serve(""), shell.jwt("acme"));
        let token = server.token(&jwt);
        let request = format!("GET /api/{token}?jwt={jwt}");
        assert_eq!(server.call("acme.localhost", &token, &request, "").0, 404);

        let output = server.signal(signal);
        assert!(
            output.status.success() && output.stdout.is_empty(),
            "{output:?}"
        );
        let log = String::from_utf8(output.stderr).unwrap();
        assert!(log.contains("Stopped") && !log.contains("warning"), "{log}");
        assert!(!log.contains(&token) && !log.contains(&jwt));
        let db = rusqlite::Connection::open(shell.path("data/tenants/acme.db")).unwrap();
        let rows = db.query_row("SELECT count(*) FROM activity", [], |row| row.get(0));
        assert_eq!(rows, Ok(2));
    }
}

#[test]
fn a_second_server_names_the_first_and_a_killed_one_frees_the_folder() {
    let shell = Shell::new();
    let first = shell.serve("");
    assert!(
        shell
            .fails(1, "serve --listen 127.0.0.1:0")
            .contains(&first.address)
    );
    drop(first);
    assert_eq!(
        shell
            .serve("")
            .call("localhost", "x", "GET /_local/health", "")
            .0,
        200
    );
}

#[test]
fn a_taken_port_is_named() {
    let shell = Shell::new();
    let first = shell.serve("");
    let line = format!("serve --data-dir other --listen {}", first.address);
    let error = shell.fails(1, &line);
    assert!(error.contains(&format!("already listening on {}", first.address)));
}

#[test]
fn an_address_beyond_loopback_gets_a_warning() {
    let shell = Shell::new();
    // The folder is held, so the warning is given and nothing is ever exposed.
    let _holder = shell.serve("");
    let error = shell.fails(1, "serve --listen 0.0.0.0:0");
    assert!(
        error.starts_with("warning: 0.0.0.0 is not a loopback address"),
        "{error}"
    );
}
