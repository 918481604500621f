use std::ops::{ControlFlow, Deref};

use chrono::TimeDelta;
use tgm_client::{Client, Endpoint};
use tgm_fake_server::{FakeServer, Fault, Habits, JWT, Put, Record, Settings, World};
use tgm_model::change::Change;
use tgm_model::rotation::Overlap;
use tgm_model::time::{self, Time};
use tgm_model::{Actions, Failure, Jwt, Permission, Secret, Token, TokenDraft, TokenId};
use tgm_workflows::{
    BulkAction, Confirmation, Delivery, Life, Needs, Observer, Outcome, Plan, Report, Request,
    Workflows,
};

pub const REPLACES: Habits = Habits {
    put: Put::Replaces,
    has_unique_names: false,
    has_short_replies: false,
};

/// A Production connection to a fake server.
pub struct Admin {
    server: FakeServer,
    pub client: Client,
    pub workflows: Workflows,
}

impl Deref for Admin {
    type Target = FakeServer;

    fn deref(&self) -> &FakeServer {
        &self.server
    }
}

impl Admin {
    pub async fn start(habits: Habits) -> Self {
        let server = FakeServer::start(world(habits)).await.unwrap();
        let endpoint = Endpoint::new(server.url().parse().unwrap());
        let client = Client::signed_out(&endpoint)
            .unwrap()
            .with_jwt(Jwt::new(JWT));
        Self {
            workflows: Workflows::new(client.clone(), true),
            server,
            client,
        }
    }

    pub async fn plan(&self, request: Request) -> Plan {
        self.workflows.plan(request).await.unwrap()
    }

    /// Applies a plan with the confirmation that it asks for.
    pub async fn confirm(&self, plan: &Plan, screen: &mut Screen) -> Result<Outcome, Failure> {
        let confirmation = match &plan.needs {
            Needs::Nothing => Confirmation::default(),
            Needs::Yes => Confirmation::typed(""),
            Needs::Typing { text } => Confirmation::typed(text),
        };
        self.workflows
            .apply(plan, &confirmation.with_value_saved(), screen)
            .await
    }

    pub async fn apply(&self, plan: &Plan) -> Report {
        applied(self.confirm(plan, &mut Screen::default()).await)
    }

    /// Gives a colleague's changes, and the plan on top of them.
    pub async fn find_stale(&self, plan: &Plan) -> (Vec<Change>, Box<Plan>) {
        match self.confirm(plan, &mut Screen::default()).await {
            Ok(Outcome::Stale { changes, plan }) => (changes, plan),
            other => panic!("the change went unnoticed: {other:?}"),
        }
    }

    pub async fn run(&self, request: Request) -> Report {
        self.apply(&self.plan(request).await).await
    }

    pub async fn edit(&self, number: u32, change: impl FnOnce(&mut TokenDraft)) -> Request {
        edit(self.client.get(&id(number)).await.unwrap(), change)
    }

    /// Puts a fault at the request that comes after `skipped` more.
    pub fn fail_after(&self, skipped: usize, fault: Fault) {
        let mut world = self.world();
        let at = world.log.len() + skipped;
        world.faults.push((at, fault));
    }

    pub fn record(&self, number: u32) -> Record {
        find(&self.world().records, number).unwrap().clone()
    }

    /// "PUT /1"
    pub fn writes(&self) -> Vec<String> {
        let world = self.world();
        let writes = world.log.iter().filter(|sent| sent.method != "GET");
        writes
            .map(|sent| format!("{} {}", sent.method, sent.path))
            .collect()
    }
}

/// A front end that keeps what it is given.
#[derive(Default)]
pub struct Screen {
    pub saves_at_once: bool,
    pub stops_after: Option<usize>,
    pub values: Vec<(Token, Secret)>,
}

impl Observer for Screen {
    async fn deliver(&mut self, token: &Token, value: Secret) -> Delivery {
        self.values.push((token.clone(), value));
        match self.saves_at_once {
            true => Delivery::Saved,
            false => Delivery::NotSaved,
        }
    }

    fn progress(&mut self, done: usize, _: usize) -> ControlFlow<()> {
        match self.stops_after == Some(done) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

/// 1 is live and in use, 2 never expires, 3 has expired, 5 has replaced 4, and the rotation from 6
/// to 7 was interrupted. 8 has full access.
pub fn world(habits: Habits) -> World {
    let mut world = World {
        habits,
        ..World::default()
    };
    world
        .add(settings("ERP sync", Some(in_days(90))))
        .last_used_at = Some(in_days(-1));
    world.add(settings("Dashboard", None));
    world.add(settings("Old import", Some(in_days(-3))));
    world.add(settings("Backup", Some(in_days(1))));
    world.add(settings("Backup (rotated 2026-01-05)", Some(in_days(60))));
    world.add(settings("Reports", Some(in_days(40))));
    world.add(settings("Reports (rotated 2026-01-05)", Some(in_days(60))));
    world.add(Settings {
        is_full_access: true,
        ..settings("Deploy", Some(in_days(20)))
    });
    world
}

pub fn settings(name: &str, expires_at: Option<Time>) -> Settings {
    let settings = Settings {
        name: Some(name.to_owned()),
        description: Some("Runs every night".to_owned()),
        expires_at,
        ..Settings::default()
    };
    settings
        .granting("inspections", "CR")
        .granting("units", "R")
}

/// The same as [`settings`], as the editor sends it.
pub fn draft(name: &str, expires_at: Option<Time>) -> TokenDraft {
    TokenDraft {
        name: name.to_owned(),
        description: "Runs every night".to_owned(),
        expires_at,
        permissions: vec![granted("inspections", "CR"), granted("units", "R")],
        ..TokenDraft::default()
    }
}

pub fn edit(base: Token, change: impl FnOnce(&mut TokenDraft)) -> Request {
    let mut draft = base.draft().unwrap();
    change(&mut draft);
    let base = Box::new(base);
    Request::Edit { base, draft }
}

pub fn rotate(number: u32) -> Request {
    Request::Rotate {
        id: id(number),
        overlap: Overlap::Day,
        life: Life::Usual,
    }
}

pub fn bulk(numbers: &[u32], action: BulkAction) -> Request {
    let ids = numbers.iter().copied().map(id).collect();
    Request::Bulk { ids, action }
}

pub fn applied(outcome: Result<Outcome, Failure>) -> Report {
    match outcome.unwrap() {
        Outcome::Applied { report } => report,
        stale => panic!("{stale:?}"),
    }
}

pub fn find(records: &[Record], number: u32) -> Option<&Record> {
    records.iter().find(|record| record.id == number)
}

pub fn granted(resource: &str, letters: &str) -> Permission {
    Permission::new(resource, Actions::from_letters(letters))
}

pub fn id(number: u32) -> TokenId {
    TokenId(number.to_string())
}

/// Counted from the first call, so that two calls give the same time.
pub fn in_days(days: i64) -> Time {
    static START: std::sync::LazyLock<Time> = std::sync::LazyLock::new(time::now);
    *START + TimeDelta::days(days)
}
