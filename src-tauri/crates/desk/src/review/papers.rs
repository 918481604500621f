//! What the journal holds that bears on a review.

use std::collections::HashMap;

use tgm_journal::{Baseline, Entry, Journal, OpenReview, Zone, differences};
use tgm_model::change::{self, Change};
use tgm_model::{Failure, Token, TokenId, time};

use super::none_open;
use crate::history::in_one_line;

pub(super) struct Papers {
    open: Option<OpenReview>,
    pub(super) baseline: Option<Baseline>,
    pub(super) entries: HashMap<TokenId, Vec<Entry>>,
}

impl Papers {
    pub(super) fn read(
        journal: &Journal,
        of: Option<&TokenId>,
        zone: Zone,
    ) -> Result<Self, tgm_journal::Error> {
        let mut entries: HashMap<_, Vec<_>> = HashMap::new();
        for entry in journal.entries_since_review(of, zone)? {
            entries
                .entry(entry.token_id.clone())
                .or_default()
                .push(entry);
        }
        Ok(Self {
            open: journal.open_review()?,
            baseline: journal.baseline()?,
            entries,
        })
    }

    pub(super) fn take_open(&mut self) -> Result<OpenReview, Failure> {
        self.open.take().ok_or_else(none_open)
    }

    /// Empty if the history tells the same in more detail.
    pub(super) fn net_changes(&self, token: &Token, zone: Zone) -> Vec<Change> {
        let Some(baseline) = self
            .baseline
            .as_ref()
            .filter(|_| !self.entries.contains_key(&token.id))
        else {
            return Vec::new();
        };
        match baseline.lines.get(&token.id) {
            Some(last) => differences(last.token(), token, zone),
            None => vec![Change {
                kind: change::ChangeKind::Altered,
                text: "It was not among the active tokens then".to_owned(),
            }],
        }
    }

    /// What happened to the tokens that `is_other` keeps, the oldest first, in sentences.
    pub(super) fn changes_of_others(&self, is_other: impl Fn(&TokenId) -> bool) -> Vec<String> {
        let entries = self.entries.values().flatten();
        let mut entries: Vec<_> = entries.filter(|entry| is_other(&entry.token_id)).collect();
        entries.sort_by_key(|entry| entry.id);
        let named = |entry: &Entry| {
            let (name, id) = (&entry.token_name, &entry.token_id);
            format!("{name} (id {id}): {}", in_a_sentence(entry))
        };
        entries.into_iter().map(named).collect()
    }

    /// In sentences for the report.
    pub(super) fn changes(&self, token: &Token) -> Vec<String> {
        let entries = self.entries.get(&token.id).into_iter().flatten();
        let net = self.net_changes(token, Zone::Utc);
        (entries.map(in_a_sentence))
            .chain(net.iter().map(Change::signed))
            .collect()
    }
}

fn in_a_sentence(entry: &Entry) -> String {
    let until = time::in_words(entry.until);
    let when = match entry.from.map(time::in_words).filter(|from| *from != until) {
        Some(from) => format!("between {from} and {until}"),
        None => until,
    };
    let what = match &entry.changes[..] {
        [] => entry.note.clone().unwrap_or_default(),
        changes => in_one_line(changes),
    };
    format!("{what} ({}, {when})", entry.by)
}
