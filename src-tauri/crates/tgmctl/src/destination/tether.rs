//! Ties a `--deliver` command's life to this process's. One that outlived a `kill -9` could store
//! its value after the next run has replaced that, and so leave a dead one in its place.

use std::io;

use tokio::process::{Child, Command};

/// A shell that kills the command when its input ends, unless it has been let go.
pub struct Tether(std::process::Child);

impl Tether {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        use std::io::Write;
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;
        let watch = r#"read -r target; read -r _ || kill -s KILL "${target:-0}""#;
        let mut watcher = std::process::Command::new("/bin/sh")
            .args(["-c", watch])
            .env_clear()
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        // The watcher's group takes in all that the command starts. On a terminal the command stays
        // in ours, so that it can ask for a passphrase, and only its shell is killed.
        let has_terminal = std::fs::File::open("/dev/tty").is_ok();
        if !has_terminal {
            command.process_group(watcher.id().cast_signed());
        }
        let child = command.spawn()?;
        if let (Some(input), Some(id)) = (&mut watcher.stdin, child.id()) {
            writeln!(input, "{}", if has_terminal { id } else { 0 })?;
        }
        Ok((child, Self(watcher)))
    }

    /// What the command has left running, such as an agent, may stay.
    pub fn let_go(mut self) {
        if let Some(input) = &mut self.0.stdin {
            let _ = io::Write::write_all(input, b"\n");
        }
    }
}

impl Drop for Tether {
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}
