//! A check's verdicts. Their text is the app's own, with nothing of a server's but shapes.

use serde::Serialize;
use tgm_model::{Failure, Token};

use super::probe::Answer;
use crate::Step;

/// A row of the table "What is unconfirmed" in docs/connecting.md.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Guess {
    Password,
    Sandboxes,
    WrongClient,
    Paging,
    ResourceNames,
    Times,
    Statuses,
    LastUse,
    Preview,
    Issuing,
    Put,
    Revoking,
    DataRoute,
    Insufficient,
    Invalid,
    Expired,
    Revoked,
}

#[rustfmt::skip]
const TITLES: [(Guess, &str); 17] = [
    (Guess::Password, "Signing in with a password"),
    (Guess::Sandboxes, "The list of sandboxes"),
    (Guess::WrongClient, "The error for a wrong client"),
    (Guess::Paging, "Paging of the list"),
    (Guess::ResourceNames, "The reply to resource-names"),
    (Guess::Times, "Times"),
    (Guess::Statuses, "Statuses"),
    (Guess::LastUse, "The last use"),
    (Guess::Preview, "The form of a preview"),
    (Guess::Issuing, "The replies to create and regenerate"),
    (Guess::Put, "A PUT of anything but permissions"),
    (Guess::Revoking, "The reply to revoke"),
    (Guess::DataRoute, "The route that a permission opens"),
    (Guess::Insufficient, "The error for a missing permission"),
    (Guess::Invalid, "The error for a replaced value"),
    (Guess::Expired, "The error for an expired token"),
    (Guess::Revoked, "The error for a revoked token"),
];

/// Where a guess gets several, the greatest stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum CheckVerdict {
    NotTried,
    Confirmed,
    Different,
}

impl CheckVerdict {
    pub fn label(self) -> &'static str {
        match self {
            Self::NotTried => "Not tried",
            Self::Confirmed => "Confirmed",
            Self::Different => "Different",
        }
    }
}

#[derive(Clone, Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct CheckRow {
    pub guess: &'static str,
    pub verdict: CheckVerdict,
    /// What was seen, or why it was not tried.
    pub detail: String,
}

#[derive(Clone, Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct CheckReport {
    /// "9 confirmed, 1 different, 7 not tried"
    pub headline: String,
    pub rows: Vec<CheckRow>,
    /// A sentence for each token that should be gone and may not be. To be shown first.
    pub left_behind: Vec<String>,
    /// About the tokens of other checks.
    pub notes: Vec<String>,
    /// Why the check ended early.
    pub failure: Option<Failure>,
    /// For a bug report. Unlike the three above, it names no host and no token.
    pub markdown: String,
    /// The tokens that were made and deleted.
    #[serde(skip)]
    pub steps: Vec<Step>,
}

#[derive(Default)]
pub(super) struct Findings {
    seen: Vec<(Guess, CheckVerdict, String)>,
    shapes: Vec<(&'static str, String)>,
    pub left_behind: Vec<String>,
    pub notes: Vec<String>,
    pub steps: Vec<Step>,
}

impl Findings {
    pub(super) fn confirmed(&mut self, guess: Guess, text: impl Into<String>) {
        (self.seen).push((guess, CheckVerdict::Confirmed, text.into()));
    }

    pub(super) fn different(&mut self, guess: Guess, text: impl Into<String>) {
        (self.seen).push((guess, CheckVerdict::Different, text.into()));
    }

    pub(super) fn not_tried(&mut self, guess: Guess, why: impl Into<String>) {
        (self.seen).push((guess, CheckVerdict::NotTried, why.into()));
    }

    /// Keeps the shape of the first success, or else of the last reply.
    pub(super) fn keep_shape<T>(&mut self, call: &'static str, answer: &Answer<T>) {
        let success = answer.replies.iter().find(|reply| reply.status < 300);
        let reply = success.or(answer.replies.last());
        self.shapes
            .extend(reply.map(|reply| (call, reply.to_string())));
    }

    /// The result of an admin's call, which is `None` if the server would not do as guessed. Trouble
    /// that tells nothing of the guess is an `Err`, and ends the check.
    pub(super) fn outcome<T>(
        &mut self,
        guess: Guess,
        call: &'static str,
        answer: Answer<T>,
    ) -> Result<Option<T>, Failure> {
        let is_different = self.note_outcome(guess, call, &answer);
        match answer.result {
            Err(_) if is_different => Ok(None),
            result => result.map(Some),
        }
    }

    /// True if the call failed in a way that tells against the guess.
    pub(super) fn note_outcome<T>(
        &mut self,
        guess: Guess,
        call: &'static str,
        answer: &Answer<T>,
    ) -> bool {
        self.keep_shape(call, answer);
        let text = format!("{call} got {}.", answer.in_words());
        let is_different = answer.result.is_err() && answer.is_about_the_route();
        if is_different {
            self.different(guess, text);
        } else if answer.result.is_err() {
            self.not_tried(guess, text);
        }
        is_different
    }

    pub(super) fn note_removal(&mut self, token: &Token) {
        let is_about_it = |note: &String| note.starts_with(&token.name);
        self.notes.retain(|note| !is_about_it(note));
        (self.notes).push(format!(
            "Deleted {}, which an earlier check left behind.",
            token.name
        ));
    }

    pub(super) fn into_report(self, has_consent: bool, failure: Option<Failure>) -> CheckReport {
        let unreached = match failure {
            None if !has_consent => "It needs a token of the check’s own.",
            _ => "The check ended before it.",
        };
        let rows: Vec<_> = (TITLES.iter())
            .map(|(guess, title)| self.row(*guess, title, unreached))
            .collect();
        let count = |verdict: CheckVerdict| {
            let count = rows.iter().filter(|row| row.verdict == verdict).count();
            format!("{count} {}", verdict.label().to_lowercase())
        };
        use CheckVerdict::{Confirmed, Different, NotTried};
        let headline = [Confirmed, Different, NotTried].map(count).join(", ");
        let mut facts = vec![
            format!("TGM Tokens {}", env!("CARGO_PKG_VERSION")),
            match has_consent {
                true => "The check was allowed a token of its own".to_owned(),
                false => "The check only read".to_owned(),
            },
            headline.clone(),
        ];
        facts.extend((failure.iter()).map(|failure| format!("It ended early: {:?}", failure.kind)));
        if !self.left_behind.is_empty() {
            facts.push("A check’s token was not seen to be deleted".to_owned());
        }
        CheckReport {
            markdown: markdown(&facts, &rows, &self.shapes),
            headline,
            rows,
            left_behind: self.left_behind,
            notes: self.notes,
            failure,
            steps: self.steps,
        }
    }

    fn row(&self, guess: Guess, title: &'static str, unreached: &str) -> CheckRow {
        let seen = || self.seen.iter().filter(|(about, ..)| *about == guess);
        let verdict = seen().map(|(_, verdict, _)| *verdict).max();
        let mut texts = Vec::new();
        for (_, _, text) in seen().filter(|(_, given, _)| Some(*given) == verdict) {
            if !texts.contains(&text.as_str()) {
                texts.push(text.as_str());
            }
        }
        CheckRow {
            guess: title,
            verdict: verdict.unwrap_or(CheckVerdict::NotTried),
            detail: match verdict {
                Some(CheckVerdict::NotTried) | None => texts.pop().unwrap_or(unreached).to_owned(),
                _ => texts.join(" "),
            },
        }
    }
}

fn markdown(facts: &[String], rows: &[CheckRow], shapes: &[(&str, String)]) -> String {
    let mut lines = vec!["# Check of a TGM server\n".to_owned()];
    lines.extend(facts.iter().map(|fact| format!("- {fact}")));
    lines.push("\n| Guess | Verdict | What was seen |\n|---|---|---|".to_owned());
    lines.extend((rows.iter()).map(|row| {
        format!(
            "| {} | {} | {} |",
            row.guess,
            row.verdict.label(),
            row.detail
        )
    }));
    lines.push("\n## Shapes of the replies\n".to_owned());
    lines.push("No value is shown. A `*` stands for a name that could be one.\n".to_owned());
    lines.extend(
        (shapes.iter()).map(|(call, shape)| format!("### {call}\n\n```text\n{shape}\n```\n")),
    );
    lines.join("\n")
}
