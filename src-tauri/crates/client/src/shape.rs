//! What replies looked like, without their values, so that it can be shown to strangers.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use chrono::{DateTime, TimeDelta};
use parking_lot::Mutex;
use reqwest::header::DATE;
use serde_json::Value;
use tgm_model::time;

use crate::Client;
use crate::reply::Reply;
use crate::reply::value::instant;

const MAX_FIELDS: usize = 100;
const MAX_DEPTH: usize = 6;
const MAX_NAME_CHARS: usize = 32;
/// The only text of a server's that is kept, in a `status` or a `code`.
const KNOWN_WORDS: [&str; 13] = [
    "ACTIVE",
    "EXPIRED",
    "REVOKED",
    "INVALID_TOKEN",
    "TOKEN_EXPIRED",
    "TOKEN_REVOKED",
    "INSUFFICIENT_PERMISSIONS",
    "CLIENT_NOT_FOUND",
    "CLIENT_ID_INVALID",
    "CLIENT_ID_MISMATCH",
    "NOT_FOUND",
    "VALIDATION_ERROR",
    "CONFLICT",
];
const FIELD_WORDS: &str = "access action actions active api at attributes by can client code content \
    count create created current cursor data date default delete deleted description detail details \
    elements empty enabled environment error errors expiration expired expires expiry field first \
    full has id instance is items key label last limit links list message meta more name names next \
    number of offset page pageable paged pages pagination path per permission permissions prefix \
    preview previous publish read resource resources result results revoked sandbox sandboxes scope \
    scopes size slug sort sorted start status success summary tenant time timestamp title token \
    tokens total type unpaged unsorted update updated usage used user uuid value";
const TIME_FIELDS: [&str; 3] = ["expiresat", "createdat", "lastusedat"];

/// The type of one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Form {
    /// "number", "text"
    Plain(&'static str),
    /// A status or an error code that is known.
    Word(&'static str),
    /// A time that names its instant, and how it is written.
    Time(&'static str),
    /// A time that is taken as UTC, and how it is written.
    TimeWithoutZone(&'static str),
    UnreadableTime,
}

/// One reply's status, and the names and types of its fields.
#[derive(Clone, Debug)]
pub struct ReplyShape {
    pub status: u16,
    /// By a path such as `data[].id`. A name that could be a value is `*`.
    fields: BTreeMap<String, BTreeSet<Form>>,
}

/// Collects the shape of each reply to a client from [`Client::noting_shapes`].
#[derive(Clone, Debug, Default)]
pub struct Shapes(Arc<Mutex<Noted>>);

#[derive(Debug, Default)]
struct Noted {
    replies: Vec<ReplyShape>,
    is_last_unanswered: bool,
    clock_ahead: Option<TimeDelta>,
}

impl Client {
    pub fn noting_shapes(&self) -> (Self, Shapes) {
        let shapes = Shapes::default();
        let client = Self {
            shapes: Some(shapes.clone()),
            ..self.clone()
        };
        (client, shapes)
    }
}

impl Shapes {
    /// Those since the last call, oldest first. There are none if the last request got no reply,
    /// so that an earlier one cannot pass for its answer.
    pub fn take(&self) -> Vec<ReplyShape> {
        let mut noted = self.0.lock();
        if noted.is_last_unanswered {
            noted.replies.clear();
        }
        std::mem::take(&mut noted.replies)
    }

    /// How far the server's clock is ahead of this computer's, by its latest `Date` header.
    pub fn clock_ahead(&self) -> Option<TimeDelta> {
        self.0.lock().clock_ahead
    }

    pub(crate) fn note_request(&self) {
        self.0.lock().is_last_unanswered = true;
    }

    pub(crate) fn note_reply(&self, reply: &Reply) {
        let date = (reply.header(DATE)).and_then(|date| DateTime::parse_from_rfc2822(date).ok());
        let ahead = date.map(|date| date.to_utc() - time::now());
        let shape = ReplyShape::of(reply);
        let mut noted = self.0.lock();
        noted.clock_ahead = ahead.or(noted.clock_ahead);
        noted.is_last_unanswered = false;
        noted.replies.push(shape);
    }
}

impl ReplyShape {
    fn of(reply: &Reply) -> Self {
        let mut shape = Self {
            status: reply.status.as_u16(),
            fields: BTreeMap::new(),
        };
        match reply.json::<Value>() {
            Ok(body) => shape.walk(String::new(), &body, 0),
            Err(_) if reply.text().is_empty() => shape.add("", Form::Plain("empty")),
            Err(_) if reply.is_web_page() => shape.add("", Form::Plain("a web page")),
            Err(_) => shape.add("", Form::Plain("not JSON")),
        }
        shape
    }

    fn walk(&mut self, path: String, value: &Value, depth: usize) {
        let name = path.rsplit('.').next().unwrap_or_default();
        match value {
            Value::Null => self.add(&path, Form::Plain("null")),
            _ if TIME_FIELDS.contains(&name.replace('_', "").to_lowercase().as_str()) => {
                self.add(&path, time_form(value));
            }
            Value::Array(items) if !items.is_empty() && depth < MAX_DEPTH => {
                for item in items {
                    self.walk(format!("{path}[]"), item, depth + 1);
                }
            }
            Value::Object(fields) if !fields.is_empty() && depth < MAX_DEPTH && name != "*" => {
                for (key, inner) in fields {
                    let key = if is_field_name(key) { key } else { "*" };
                    let dot = if path.is_empty() { "" } else { "." };
                    self.walk(format!("{path}{dot}{key}"), inner, depth + 1);
                }
            }
            Value::Array(_) => self.add(&path, Form::Plain("list")),
            Value::Object(_) => self.add(&path, Form::Plain("object")),
            Value::Bool(_) => self.add(&path, Form::Plain("boolean")),
            Value::Number(_) => self.add(&path, Form::Plain("number")),
            Value::String(text) => {
                let word = (KNOWN_WORDS.into_iter().find(|word| word == text))
                    .filter(|_| matches!(name, "status" | "code"));
                self.add(&path, word.map_or(Form::Plain("text"), Form::Word));
            }
        }
    }

    fn add(&mut self, path: &str, form: Form) {
        if self.fields.len() < MAX_FIELDS || self.fields.contains_key(path) {
            self.fields.entry(path.to_owned()).or_default().insert(form);
        }
    }

    /// Every form that any field has.
    pub fn forms(&self) -> impl Iterator<Item = Form> {
        self.fields.values().flatten().copied()
    }

    /// The known word at a path such as `error.code`.
    pub fn word_at(&self, path: &str) -> Option<&'static str> {
        self.fields.get(path)?.iter().find_map(|form| match form {
            Form::Word(word) => Some(*word),
            _ => None,
        })
    }
}

/// Whether each word of `tokenPreview` or `created_at` is one that APIs use. Any other key could be
/// a person's or a plant's name, in a map.
fn is_field_name(key: &str) -> bool {
    let bytes = key.as_bytes();
    let mut words = (bytes.chunk_by(|_, next| next.is_ascii_lowercase())).map(|word| {
        String::from_utf8_lossy(word)
            .trim_start_matches('_')
            .to_lowercase()
    });
    let is_known = |word: String| FIELD_WORDS.split(' ').any(|known| known == word);
    (1..=MAX_NAME_CHARS).contains(&key.len()) && words.all(is_known)
}

fn time_form(value: &Value) -> Form {
    match value {
        _ if instant(value).is_none() => Form::UnreadableTime,
        Value::String(text) => {
            // The date has hyphens of its own.
            let clock = text.trim().get(10..).unwrap_or_default();
            match clock.contains(['Z', 'z', '+', '-']) {
                true => Form::Time("text with a zone"),
                false => Form::TimeWithoutZone("text with no zone"),
            }
        }
        Value::Array(_) => Form::TimeWithoutZone("Java’s array"),
        _ => Form::Time("epoch number"),
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(words) | Self::Word(words) => f.write_str(words),
            Self::Time(words) | Self::TimeWithoutZone(words) => write!(f, "time ({words})"),
            Self::UnreadableTime => f.write_str("not a time"),
        }
    }
}

/// The status, then a line for each field: `data[].id: number`.
impl fmt::Display for ReplyShape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HTTP {}", self.status)?;
        for (path, forms) in &self.fields {
            let forms: Vec<_> = forms.iter().map(Form::to_string).collect();
            let path = if path.is_empty() { "body" } else { path };
            write!(f, "\n{path}: {}", forms.join(" or "))?;
        }
        Ok(())
    }
}
