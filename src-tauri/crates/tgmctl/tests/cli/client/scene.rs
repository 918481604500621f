use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use chrono::{DateTime, SubsecRound, TimeDelta, Utc};
use serde_json::Value;
use tgm_fake_server::{FakeServer, Fault, JWT, Record, Settings, World};
use tokio::sync::oneshot;

use crate::shell::Shell;
pub use crate::shell::signal;

/// A user with no display or keyring. In their shell lines, `$ON` names the scene's server.
pub struct Scene {
    pub shell: Shell,
    remote: Option<(Arc<FakeServer>, oneshot::Sender<()>)>,
    _watchdog: mpsc::Sender<()>,
}

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

/// A line that runs on a pseudo-terminal.
pub struct Terminal {
    child: Child,
    screen: String,
}

impl From<Output> for Ran {
    /// No command of any test may put a secret on standard error.
    #[track_caller]
    fn from(output: Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(tgm_model::without_credentials(&err), err);
        assert!(!err.contains(['\u{1b}', '\u{7}', '\u{9b}']), "{err:?}");
        let code = output.status.code();
        Self { code, out, err }
    }
}

impl Ran {
    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.err.contains(words), "no {words:?} in {self:?}");
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    /// These columns of each row, with a space between them.
    pub fn columns(&self, wanted: &[usize]) -> Vec<String> {
        let pick = |line: &str| {
            let cells: Vec<_> = line.split('\t').collect();
            wanted
                .iter()
                .map(|at| cells[*at])
                .collect::<Vec<_>>()
                .join(" ")
        };
        self.out.lines().map(pick).collect()
    }
}

impl Scene {
    pub fn local() -> Self {
        let shell = Shell::with_acme();
        Self {
            shell,
            remote: None,
            _watchdog: watchdog(),
        }
    }

    /// The server that does only what the vendor's page shows, with tokens of these names.
    pub fn remote(names: &[&str]) -> Self {
        let mut world = World::default();
        for name in names {
            world.add(named(name));
        }
        let ((started, server), (stop, stopped)) = (mpsc::channel(), oneshot::channel());
        std::thread::spawn(move || {
            let mut builder = tokio::runtime::Builder::new_current_thread();
            let runtime = builder.enable_all().start_paused(true).build().unwrap();
            runtime.block_on(async {
                let server = Arc::new(FakeServer::start(world).await.unwrap());
                started.send(server).unwrap();
                let _ = stopped.await;
            });
        });
        Self {
            shell: Shell::new(),
            remote: Some((server.recv().unwrap(), stop)),
            _watchdog: watchdog(),
        }
    }

    pub fn both() -> [Self; 2] {
        [Self::local(), Self::remote(&[])]
    }

    pub fn world(&self) -> impl std::ops::DerefMut<Target = World> {
        self.remote.as_ref().unwrap().0.world()
    }

    pub fn record(&self, id: u32) -> Record {
        self.world()
            .records
            .iter()
            .find(|record| record.id == id)
            .unwrap()
            .clone()
    }

    /// Those since the last call: "PUT /1".
    pub fn writes(&self) -> Vec<String> {
        let mut world = self.world();
        world.faults.clear();
        let writes = world.log.drain(..).filter(|one| one.method != "GET");
        writes
            .map(|one| format!("{} {}", one.method, one.path).trim().to_owned())
            .collect()
    }

    /// Runs `line` on a twin of the scene, to learn the place of its first request with this method.
    pub fn fault_at_first(&self, method: &str, fault: Fault, line: &str) {
        let twin = Self::remote(&[]);
        twin.world().records = self.world().records.clone();
        twin.world().issued = self.world().issued;
        twin.exits(0, line);
        let at = twin
            .world()
            .log
            .iter()
            .position(|one| one.method == method)
            .unwrap();
        self.writes();
        self.world().faults.push((at, fault));
    }

    pub fn command(&self, line: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_tgmctl")).parent().unwrap();
        std::fs::create_dir_all(self.shell.path("tmp")).unwrap();
        // Whatever runs the tests, the line has no terminal and ignores no signal.
        let mut command = Command::new("setsid");
        command
            .args(["env", "--default-signal", "sh", "-c", line])
            .current_dir(self.shell.path(""))
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .env_clear()
            .env(
                "PATH",
                format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()),
            )
            .env("HOME", self.shell.path(""))
            .env("TMPDIR", self.shell.path("tmp"))
            .env("TGM_DATA_DIR", self.shell.path("data"))
            .env(
                "DBUS_SESSION_BUS_ADDRESS",
                format!("unix:path={}", self.shell.path("no-bus").display()),
            )
            .envs([("TERM", "xterm"), ("TZ", "UTC"), ("ON", "--client acme")]);
        if let Some((server, _)) = &self.remote {
            let url = server.url();
            command.envs([
                ("ON", &*format!("--url {url}")),
                ("URL", &url),
                ("TGM_JWT", JWT),
            ]);
        }
        command
    }

    #[track_caller]
    pub fn exits(&self, code: i32, line: &str) -> Ran {
        let ran = Ran::from(self.command(line).output().unwrap());
        assert_eq!(ran.code, Some(code), "{line}: {ran:?}");
        ran
    }

    /// "1 ERP Active", for each token.
    #[track_caller]
    pub fn listed(&self) -> Vec<String> {
        self.exits(0, "tgmctl token list $ON").columns(&[0, 1, 2])
    }

    /// "2 Active", for the token that has the value in this file.
    #[track_caller]
    pub fn holder(&self, file: &str) -> String {
        self.exits(0, &format!("tgmctl token identify $ON < {file}"))
            .columns(&[1, 3])
            .concat()
    }

    pub fn read(&self, file: &str) -> String {
        std::fs::read_to_string(self.shell.path(file)).unwrap()
    }

    pub fn write(&self, file: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.shell.path(file), content).unwrap();
    }

    /// Every file in the user's home, which has their temporary folder too.
    pub fn files(&self) -> Vec<String> {
        let mut files: Vec<_> = (self
            .exits(0, "find . -type f -o -path './tmp/*'")
            .out
            .lines())
        .map(|line| line[2..].to_owned())
        .collect();
        files.sort();
        files
    }

    pub fn files_with_secrets(&self) -> Vec<String> {
        let holds_one = |path: PathBuf| {
            let text =
                String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned();
            tgm_model::without_credentials(&text) != text
        };
        self.files()
            .into_iter()
            .filter(|file| holds_one(self.shell.path(file)))
            .collect()
    }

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

/// Ends the run, in place of a hang, unless it is dropped in time.
fn watchdog() -> mpsc::Sender<()> {
    let (test, (holder, held)) = (std::thread::current(), mpsc::channel());
    std::thread::spawn(move || {
        if held.recv_timeout(Duration::from_secs(300)) == Err(mpsc::RecvTimeoutError::Timeout) {
            let _ = writeln!(std::io::stderr(), "{:?} hangs", test.name());
            std::process::exit(101);
        }
    });
    holder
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

pub fn named(name: &str) -> Settings {
    let settings = Settings {
        name: Some(name.to_owned()),
        expires_at: Some(in_days(60)),
        ..Settings::default()
    };
    settings.granting("unit", "RU")
}

pub fn in_days(days: i64) -> DateTime<Utc> {
    Utc::now().trunc_subsecs(0) + TimeDelta::days(days)
}

/// To the nearest hour.
pub fn hours_until(time: &Value) -> i64 {
    let time: DateTime<Utc> = time.as_str().unwrap().parse().unwrap();
    ((time - Utc::now()).num_minutes() + 30) / 60
}
