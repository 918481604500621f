//! The user's own program, for `--deliver` and `run` on every system: this test binary, started
//! again by a script named `program` (on Windows `program.cmd`). Each argument is a step.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::{env, fs, process};

/// What the test harness prints before the steps begin.
pub const BANNER: &str = "\nrunning 1 test\n";
/// They have the test binary run [`main`] alone.
pub const FLAGS: &str = "--exact client::program::main --ignored --quiet --";

pub fn install(folder: &Path) {
    let binary = env::current_exe().unwrap();
    let start = format!("\"{}\" {FLAGS}", binary.display());
    // Both, as npm installs them.
    fs::write(folder.join("program.cmd"), format!("@{start} %*\r\n")).unwrap();
    fs::write(
        folder.join("program"),
        format!("#!/bin/sh\nexec {start} \"$@\"\n"),
    )
    .unwrap();
    #[cfg(unix)]
    fs::set_permissions(
        folder.join("program"),
        std::os::unix::fs::PermissionsExt::from_mode(0o755),
    )
    .unwrap();
}

#[test]
#[ignore = "not a test: other tests start it as a program"]
fn main() {
    let mut steps = env::args()
        .skip_while(|word| word != "--")
        .skip(1)
        .peekable();
    if steps.peek().is_none() {
        return;
    }
    let print = |text: String| io::stdout().write_all(text.as_bytes()).unwrap();
    let input = || io::read_to_string(io::stdin()).unwrap();
    let (mut token, mut code) = (env::var("TGM_TOKEN").unwrap_or_default(), 0);
    while let Some(step) = steps.next() {
        match step.split_once(':').unwrap_or((&step, "")) {
            ("cat", _) => print(input()),
            ("save", file) => fs::write(file, input()).unwrap(),
            ("append", file) => {
                let file = fs::File::options().append(true).create(true).open(file);
                file.unwrap()
                    .write_all((input() + "\n").as_bytes())
                    .unwrap();
            }
            ("token", value) => token = value.to_owned(),
            (method @ ("GET" | "POST"), path) => print(call(method, path, &token)),
            ("env", name) => print(env::var(name).unwrap_or_default() + "|"),
            ("arguments", _) => print(format!("{:?}", steps.by_ref().collect::<Vec<_>>())),
            ("exit", number) => code = number.parse().unwrap(),
            // Until the test hangs up.
            ("meet", _) => {
                let mut test = TcpStream::connect(env::var("MEETING").unwrap()).unwrap();
                let _ = test.read(&mut [0]);
            }
            #[cfg(windows)]
            (other, _) => super::windows::step(other, &mut steps),
            #[cfg(not(windows))]
            _ => panic!("no step {step}"),
        }
    }
    io::stdout().flush().unwrap();
    process::exit(code);
}

/// The status and a space. The body goes to the file `reply`.
fn call(method: &str, path: &str, token: &str) -> String {
    let [url, client] = ["TGM_URL", "TGM_CLIENT_ID"].map(|name| env::var(name).unwrap());
    let host = format!("localhost\r\nX-Client-ID: {client}");
    let (request, body) = (
        format!("{method} /api/{path}"),
        if method == "POST" { "{}" } else { "" },
    );
    let address = url.strip_prefix("http://").unwrap();
    let (status, reply) = crate::shell::call(address, &host, token, &request, body);
    fs::write("reply", reply).unwrap();
    format!("{status} ")
}
