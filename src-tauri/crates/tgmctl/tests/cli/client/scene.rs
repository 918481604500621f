use std::collections::HashMap;
use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use chrono::{DateTime, SubsecRound, TimeDelta, Utc};
use serde_json::Value;
use tgm_fake_server::{FakeServer, Fault, JWT, Record, Settings, World};
use tokio::sync::oneshot;

#[cfg(target_os = "linux")]
use super::linux_shell as line_reader;
#[cfg(not(target_os = "linux"))]
use super::plain_shell as line_reader;
use super::program;
use crate::shell::Shell;

/// A user with no display, and on Linux no keyring. In their shell lines, `$ON` names the scene's server.
pub struct Scene {
    pub shell: Shell,
    remote: Option<(Arc<FakeServer>, oneshot::Sender<()>)>,
    programs: tempfile::TempDir,
    meeting: TcpListener,
    _watchdog: mpsc::Sender<()>,
}

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    /// No command of any test may put a secret on standard error.
    #[track_caller]
    fn from(output: Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(tgm_model::without_credentials(&err), err);
        assert!(!err.contains(['\u{1b}', '\u{7}', '\u{9b}']), "{err:?}");
        let out = out.replacen(program::BANNER, "", 1);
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
        Self::of(Shell::with_acme(), None)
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
        Self::of(Shell::new(), Some((server.recv().unwrap(), stop)))
    }

    fn of(shell: Shell, remote: Option<(Arc<FakeServer>, oneshot::Sender<()>)>) -> Self {
        let programs = tempfile::tempdir().unwrap();
        program::install(programs.path());
        Self {
            shell,
            remote,
            programs,
            meeting: TcpListener::bind("127.0.0.1:0").unwrap(),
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

    fn variables(&self) -> HashMap<String, String> {
        let binary = std::path::absolute(env!("CARGO_BIN_EXE_tgmctl")).unwrap();
        let path = [binary.parent().unwrap(), self.programs.path()].map(Path::to_owned);
        let system_path = std::env::var_os("PATH").unwrap();
        let path =
            std::env::join_paths(path.into_iter().chain(std::env::split_paths(&system_path)));
        let at = |name| self.shell.path(name).display().to_string();
        std::fs::create_dir_all(at("tmp")).unwrap();
        let mut variables = vec![
            ("PATH", path.unwrap().into_string().unwrap()),
            ("HOME", at("")),
            ("TMPDIR", at("tmp")),
            ("TMP", at("tmp")),
            ("TGM_DATA_DIR", at("data")),
            (
                "DBUS_SESSION_BUS_ADDRESS",
                format!("unix:path={}", at("no-bus")),
            ),
            ("MEETING", self.meeting.local_addr().unwrap().to_string()),
            ("TERM", "xterm".into()),
            ("TZ", "UTC".into()),
            ("ON", "--client acme".into()),
        ];
        for name in ["SystemRoot", "ComSpec", "PATHEXT"] {
            variables.extend(std::env::var(name).map(|value| (name, value)));
        }
        if let Some((server, _)) = &self.remote {
            let url = server.url();
            variables.extend([
                ("ON", format!("--url {url}")),
                ("URL", url),
                ("TGM_JWT", JWT.into()),
            ]);
        }
        (variables.into_iter())
            .map(|(name, value)| (name.to_owned(), value))
            .collect()
    }

    pub fn command(&self, line: &str) -> Command {
        line_reader::command(line, &self.shell.path(""), &self.variables())
    }

    #[track_caller]
    pub fn exits(&self, code: i32, line: &str) -> Ran {
        let ran = Ran::from(line_reader::output(
            line,
            &self.shell.path(""),
            &self.variables(),
        ));
        assert_eq!(ran.code, Some(code), "{line}: {ran:?}");
        ran
    }

    /// Waits for `program meet`, which goes on once this is dropped.
    pub fn meet(&self) -> TcpStream {
        self.meeting.accept().unwrap().0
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
        let (mut files, mut folders) = (Vec::new(), vec![String::new()]);
        while let Some(folder) = folders.pop() {
            for entry in self
                .shell
                .path(&folder)
                .read_dir()
                .unwrap()
                .map(Result::unwrap)
            {
                let name = format!("{folder}{}", entry.file_name().display());
                let kind = entry.file_type().unwrap();
                folders.extend(kind.is_dir().then(|| format!("{name}/")));
                files.extend((kind.is_file() || name.starts_with("tmp/")).then_some(name));
            }
        }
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
