use crate::shell::Shell;

#[test]
fn help_has_examples_and_touches_nothing() {
    let shell = Shell::new();
    let (mut commands, mut seen) = (vec![String::new()], 0);
    while let Some(command) = commands.pop() {
        let help = shell.succeeds(&format!("{command} --help"));
        assert!(
            help.contains("Example") && help.contains("--data-dir"),
            "{help}"
        );
        let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
        let names = listed.map_while(|line| line.split_whitespace().next());
        commands.extend(
            names
                .filter(|name| *name != "help")
                .map(|name| format!("{command} {name}")),
        );
        seen += 1;
    }
    assert_eq!(seen, 36);
    assert!(shell.succeeds("serve --help").contains("127.0.0.1:1337"));
    assert!(!shell.path("data").exists());
}

#[test]
fn the_version_is_the_packages() {
    let expected = format!("tgmctl {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(Shell::new().succeeds("--version"), expected);
}

#[test]
fn completions_know_the_commands_and_options() {
    for name in ["bash", "zsh", "fish", "powershell"] {
        let script = Shell::new().succeeds(&format!("completions {name}"));
        for word in [
            "restore",
            "default-client",
            "rotate",
            "deliver",
            "save-least",
        ] {
            assert!(script.contains(word), "{name} {word}");
        }
    }
}

#[test]
fn a_wrong_command_line_exits_with_2_and_says_why() {
    let shell = Shell::new();
    for (line, reason) in [
        ("", "Usage"),
        ("serv", "serve"),
        ("jwt", "--client"),
        ("tenant create ../up", "letters a-z"),
        ("tenant create api", "reserved"),
        ("serve --listen 1337", "127.0.0.1:1337"),
        ("serve --base-domain http://tgm.test", "no scheme"),
    ] {
        assert!(shell.fails(2, line).contains(reason), "{line}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let shell = Shell::with_acme();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = shell
        .command("tenant list")
        .stdout(writer)
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}
