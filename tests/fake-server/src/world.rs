//! The server's state, and what happens to one request.

use std::collections::BTreeMap;

use chrono::{DateTime, SubsecRound, TimeDelta, Utc};
use serde_json::{Value, json};

use crate::routes::{self, Reply, refusal};
use crate::{Fault, Record, Settings, data};

/// How often the client tries a read.
const TRIES: usize = 3;

/// What a PUT does with its body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Put {
    #[default]
    Merges,
    /// A field that is left out becomes null, false or empty.
    Replaces,
    /// Every other field is ignored.
    ChangesPermissionsAlone,
}

/// What the vendor's page leaves open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Habits {
    pub put: Put,
    /// A name in use is refused, even in a PUT of the token that has it.
    pub has_unique_names: bool,
    /// A create's reply shows only the first permission, as in the page's example. A regenerate's
    /// has only `id`, `name` and `token`. Other writes get 204.
    pub has_short_replies: bool,
}

impl Habits {
    pub fn all() -> impl Iterator<Item = Self> {
        let puts = [Put::Merges, Put::Replaces, Put::ChangesPermissionsAlone].into_iter();
        puts.flat_map(|put| {
            (0..4).map(move |switches| Self {
                put,
                has_unique_names: switches & 1 != 0,
                has_short_replies: switches & 2 != 0,
            })
        })
    }
}

/// A request, and what became of it.
#[derive(Clone, Debug, Default)]
pub struct Exchange {
    pub method: String,
    /// After `/api/admin/tokens`, or whole for any other route. It includes the query.
    pub path: String,
    /// In the order sent, with names in lower case.
    pub headers: Vec<(String, String)>,
    pub body: Value,
    /// `None` if the connection was dropped.
    pub status: Option<u16>,
    pub has_changed_something: bool,
    /// The token value in the reply, if that was sent.
    pub value: Option<String>,
}

impl Exchange {
    /// `name` is in lower case.
    pub fn header(&self, name: &str) -> Option<&str> {
        let found = self.headers.iter().find(|(sent, _)| sent == name);
        found.map(|(_, value)| value.as_str())
    }
}

type Hook = Box<dyn FnMut(&Exchange, &mut Vec<Record>) + Send>;
type Rewrite = Box<dyn FnMut(&Exchange, &mut Value) + Send>;

#[derive(Default)]
pub struct World {
    pub habits: Habits,
    pub records: Vec<Record>,
    /// What the data routes serve, by the resource as its path spells it.
    pub data: BTreeMap<String, Vec<Value>>,
    /// The whole replies to an admin's other reads, by path: `/resource-names`, `/api/sandboxes`.
    pub pages: BTreeMap<String, Value>,
    /// How far its clock is from the real one.
    pub clock_ahead: TimeDelta,
    pub log: Vec<Exchange>,
    /// Each with the place in `log` of the request that it meets.
    pub faults: Vec<(usize, Fault)>,
    /// The token that a colleague's fault changed, as they left it.
    pub left_by_colleague: Option<Record>,
    /// Runs after each request's effect, for an oddity that is no habit.
    pub afterwards: Option<Hook>,
    /// Likewise, alters the `data` of each reply.
    pub rewrite: Option<Rewrite>,
    /// How many values have been made.
    pub issued: u32,
}

impl World {
    pub fn now(&self) -> DateTime<Utc> {
        Utc::now() + self.clock_ahead
    }

    pub fn add(&mut self, settings: Settings) -> &mut Record {
        let (value, now) = (self.new_value(), self.now());
        self.records.push_mut(Record {
            id: self.issued,
            settings,
            value,
            is_revoked: false,
            created_at: now.trunc_subsecs(0),
            last_used_at: None,
        })
    }

    pub(crate) fn new_value(&mut self) -> String {
        self.issued += 1;
        format!("tgm_{}{:05}", "f4k".repeat(20).split_at(59).0, self.issued)
    }

    /// `None` drops the connection.
    pub(crate) fn answer(&mut self, mut request: Exchange, is_signed_in: bool) -> Option<Reply> {
        let fault = self.fault_for(&request);
        if let Some(fault @ (Fault::ColleagueEdits | Fault::ColleagueRevokes)) = fault {
            self.act_as_colleague(fault, &request);
        }
        let before = self.records.clone();
        let mut reply = match fault {
            Some(Fault::DroppedBefore) => None,
            Some(Fault::Status(status)) => Some(refusal(status, "FAULT", "Not now")),
            _ => Some(self.route(&request, is_signed_in)),
        };
        if let Some(afterwards) = &mut self.afterwards {
            afterwards(&request, &mut self.records);
        }
        let data = reply.as_mut().and_then(|(_, body)| body.get_mut("data"));
        if let (Some(rewrite), Some(data)) = (&mut self.rewrite, data) {
            rewrite(&request, data);
        }
        match fault {
            Some(Fault::DroppedAfter) => reply = None,
            Some(Fault::Outage) => reply = Some(refusal(503, "FAULT", "Not now")),
            _ => {}
        }
        request.has_changed_something = self.records != before;
        request.status = reply.as_ref().map(|(status, _)| *status);
        request.value =
            (reply.as_ref()).and_then(|(_, body)| Some(body["data"]["token"].as_str()?.to_owned()));
        self.log.push(request);
        reply
    }

    fn route(&mut self, request: &Exchange, is_signed_in: bool) -> Reply {
        let page = self.pages.get(&request.path);
        if let Some(page) = page.filter(|_| is_signed_in && request.method == "GET") {
            return (200, page.clone());
        }
        match data::route(&request.path) {
            Some(_) if is_signed_in => refusal(404, "NOT_FOUND", "Not found"),
            Some(route) => match data::answer(self, request, route) {
                Ok(data) => (200, json!({ "data": data })),
                Err(refusal) => refusal,
            },
            None if is_signed_in => routes::answer(self, request),
            None => refusal(401, "INVALID_TOKEN", "Not signed in"),
        }
    }

    fn fault_for(&self, request: &Exchange) -> Option<Fault> {
        self.faults.iter().find_map(|&(at, fault)| {
            let since = self.log.get(at..)?;
            let is_another_try = request.method == "GET"
                && since.len() < TRIES
                && since
                    .iter()
                    .all(|tried| tried.method == "GET" && tried.path == request.path);
            match fault {
                _ if since.is_empty() => Some(fault),
                Fault::Outage => Some(Fault::Status(503)),
                Fault::ColleagueEdits | Fault::ColleagueRevokes => None,
                _ => is_another_try.then_some(fault),
            }
        })
    }

    fn act_as_colleague(&mut self, fault: Fault, request: &Exchange) {
        let id = routes::id_in(&request.path).unwrap_or(1);
        let Some(record) = self.records.iter_mut().find(|record| record.id == id) else {
            return;
        };
        if fault == Fault::ColleagueRevokes {
            record.is_revoked = true;
        } else {
            record.settings.grants.pop_last();
            record.settings.description = Some("Narrowed by a colleague".to_owned());
        }
        self.left_by_colleague = Some(record.clone());
    }
}
