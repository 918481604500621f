//! A connection to the server that does only what the vendor's page shows. These tests are inside
//! the crate so that they can keep off the real keyring.

mod history;
mod journal_file;
mod list;
mod reminders;
mod report;
mod review;
mod server_check;
mod sharing;

use std::ops::Deref;
use std::path::PathBuf;

use chrono::TimeDelta;
use tempfile::TempDir;
use tgm_fake_server::{FakeServer, Fault, JWT, Record, Settings, World};
use tgm_journal::{Entry, HistoryFilter};
use tgm_model::time::{self, Time};
use tgm_model::{Actions, Permission, Token, TokenId};

use crate::connections::tests::{FakeKeyring, settings};
use crate::history::in_one_line;
use crate::{Desk, Inventory, Target};

struct Scene {
    desk: Desk,
    target: Target,
    id: String,
    server: FakeServer,
    folder: TempDir,
    keyring: FakeKeyring,
}

impl Deref for Scene {
    type Target = Desk;

    fn deref(&self) -> &Desk {
        &self.desk
    }
}

fn open(folder: &TempDir, keyring: &FakeKeyring) -> Desk {
    let connections = keyring.connections_in(folder.path());
    Desk {
        journals: connections.journals(),
        connections,
        ..Desk::open(Some(folder.path().to_owned())).unwrap()
    }
}

impl Scene {
    /// Signed in to a server whose tokens have these names, and ids from 1.
    async fn with(names: &[&str]) -> Self {
        let mut world = World::default();
        for name in names {
            world.add(named(name)).last_used_at = Some(in_days(-1));
        }
        let server = FakeServer::start(world).await.unwrap();
        let (folder, keyring) = (TempDir::new().unwrap(), FakeKeyring::default());
        let desk = open(&folder, &keyring);
        let id = desk
            .connections
            .save(None, settings(&server.url()))
            .await
            .unwrap()
            .id;
        desk.connections.sign_in_with_jwt(&id, JWT).await.unwrap();
        server.world().log.clear();
        let target = Target::Remote { id: id.clone() };
        Self {
            desk,
            target,
            id,
            server,
            folder,
            keyring,
        }
    }

    /// The same, after a first refresh.
    async fn watching(names: &[&str]) -> Self {
        let scene = Self::with(names).await;
        scene.refresh().await;
        scene.requests();
        scene
    }

    fn restart(&mut self) {
        self.desk = open(&self.folder, &self.keyring);
    }

    /// As the window does it.
    async fn refresh(&self) -> Inventory {
        self.inventory(&self.target).await.unwrap();
        self.fetch_details(&self.target, false).await.unwrap();
        self.last_inventory(&self.target).await.unwrap().unwrap()
    }

    /// Changes a token as a colleague would.
    fn elsewhere(&self, number: u32, change: impl FnOnce(&mut Record)) {
        let mut world = self.server.world();
        change(
            world
                .records
                .iter_mut()
                .find(|one| one.id == number)
                .unwrap(),
        );
    }

    fn grant_elsewhere(&self, number: u32, resource: &str, letters: &str) {
        self.elsewhere(number, |one| {
            one.settings = one.settings.clone().granting(resource, letters)
        });
    }

    fn fail_after(&self, skipped: usize, fault: Fault) {
        let mut world = self.server.world();
        let at = world.log.len() + skipped;
        world.faults.push((at, fault));
    }

    /// Those since the last call, sorted: "GET /1". It ends all faults.
    fn requests(&self) -> Vec<String> {
        let mut world = self.server.world();
        world.faults.clear();
        let sent = world.log.drain(..);
        let mut sent: Vec<_> = sent
            .map(|one| format!("{} {}", one.method, one.path).trim().to_owned())
            .collect();
        sent.sort();
        sent
    }

    async fn token(&self, number: u32) -> Token {
        self.token_view(&self.target, &id(number))
            .await
            .unwrap()
            .token
    }

    /// The oldest first.
    async fn entries(&self) -> Vec<Entry> {
        let history = self
            .history(&self.target, HistoryFilter::default(), 1_000)
            .await;
        history.unwrap().entries.into_iter().rev().collect()
    }

    /// "ERP: + Units: delete (Elsewhere)"
    async fn story(&self) -> Vec<String> {
        let line = |one: &Entry| {
            format!(
                "{}: {} ({})",
                one.token_name,
                in_one_line(&one.changes),
                one.by
            )
        };
        self.entries().await.iter().map(line).collect()
    }

    async fn headlines(&self) -> Vec<String> {
        let alerts = self.alerts(&self.target).await.unwrap().into_iter().rev();
        alerts.map(|one| one.alert.unwrap().headline).collect()
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn journal_files(&self) -> Vec<PathBuf> {
        let within = |folder: PathBuf| {
            std::fs::read_dir(folder)
                .unwrap()
                .map(|one| one.unwrap().path())
        };
        let files = within(self.file("journals")).flat_map(within);
        files
            .filter(|file| !file.ends_with("changing.lock"))
            .collect()
    }
}

fn named(name: &str) -> Settings {
    let settings = Settings {
        name: Some(name.to_owned()),
        description: Some("Nightly\nOwner: Ana".to_owned()),
        expires_at: Some(in_days(60)),
        ..Settings::default()
    };
    settings.granting("units", "RU")
}

fn granted(resource: &str, letters: &str) -> Permission {
    Permission::new(resource, Actions::from_letters(letters))
}

fn id(number: u32) -> TokenId {
    TokenId(number.to_string())
}

/// Counted from the first call, so that two calls give the same time.
fn in_days(days: i64) -> Time {
    static START: std::sync::LazyLock<Time> = std::sync::LazyLock::new(time::now);
    *START + TimeDelta::days(days)
}
