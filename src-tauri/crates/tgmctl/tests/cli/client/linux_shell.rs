//! What only Linux's `sh` and tools can do with a test's line.

use std::collections::HashMap;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};

use super::scene::Scene;
pub use crate::shell::signal;

/// Whatever runs the tests, the line has no terminal and ignores no signal.
pub fn command(line: &str, folder: &Path, variables: &HashMap<String, String>) -> Command {
    let mut command = Command::new("setsid");
    command
        .args(["env", "--default-signal", "sh", "-c", line])
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .env_clear()
        .envs(variables);
    command
}

pub fn output(line: &str, folder: &Path, variables: &HashMap<String, String>) -> Output {
    command(line, folder, variables).output().unwrap()
}

/// Spawns `line`, and waits for it to print one line.
pub fn started(scene: &Scene, line: &str) -> Child {
    let mut child = scene.command(line).stdin(Stdio::piped()).spawn().unwrap();
    let (out, mut byte) = (child.stdout.as_mut().unwrap(), [0]);
    while byte != *b"\n" {
        out.read_exact(&mut byte).unwrap();
    }
    child
}

/// A line that runs on a pseudo-terminal.
pub struct Terminal {
    child: Child,
    screen: String,
}

impl Scene {
    pub fn terminal(&self, line: &str) -> Terminal {
        let mut command =
            self.command(r#"exec timeout 60 script -qec "stty cols 100 rows 40; $LINE" /dev/null"#);
        let child = command
            .env("LINE", line)
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        let screen = String::new();
        Terminal { child, screen }
    }
}

impl Terminal {
    /// Waits for `prompt`, and then types.
    #[track_caller]
    pub fn answer(mut self, prompt: &str, keys: &str) -> Self {
        let mut bytes = Vec::new();
        while !String::from_utf8_lossy(&bytes).contains(prompt) {
            let mut byte = [0];
            let read = self.child.stdout.as_mut().unwrap().read_exact(&mut byte);
            assert!(
                read.is_ok(),
                "no {prompt:?} in {}",
                String::from_utf8_lossy(&bytes)
            );
            bytes.extend(byte);
        }
        self.screen += &String::from_utf8_lossy(&bytes);
        self.child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(keys.as_bytes())
            .unwrap();
        self
    }

    /// All that was shown.
    #[track_caller]
    pub fn exits(mut self, code: i32) -> String {
        self.child
            .stdout
            .take()
            .unwrap()
            .read_to_string(&mut self.screen)
            .unwrap();
        assert_eq!(
            self.child.wait().unwrap().code(),
            Some(code),
            "{}",
            self.screen
        );
        self.screen
    }
}
