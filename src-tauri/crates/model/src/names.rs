//! Finding a token by name. A name means the current token of its family, so `ERP sync` goes on
//! working in a script after `ERP sync (rotated 2031-06-01)` has taken over.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use crate::family::{self, came_before, generation_in, key};
use crate::time::{Time, in_local_words};
use crate::{Failure, FailureKind, Status, Token, TokenId};

/// A server's whole list, by name.
pub struct Names<'a> {
    tokens: &'a [Token],
    by_key: HashMap<String, Vec<&'a Token>>,
    successors: HashMap<&'a TokenId, &'a Token>,
}

impl<'a> Names<'a> {
    pub fn new(tokens: &'a [Token], now: Time) -> Self {
        let mut by_key: HashMap<_, Vec<_>> = HashMap::new();
        for token in tokens {
            by_key
                .entry(key(&plain(&token.name)).to_owned())
                .or_default()
                .push(token);
        }
        Self {
            tokens,
            by_key,
            successors: family::successors(tokens, now),
        }
    }

    /// The token itself, unless it has an active successor.
    pub fn latest(&self, token: &'a Token) -> &'a Token {
        self.successors.get(&token.id).copied().unwrap_or(token)
    }

    /// The tokens of this name's family that are neither revoked nor replaced.
    pub fn current(&self, name: &str) -> Vec<&'a Token> {
        let family = self.family(name);
        let ended_in_overlap = |old: &Token| {
            old.status == Status::Expired && family.iter().any(|new| came_before(old, new))
        };
        let mut seen = HashSet::new();
        (family.iter().map(|token| self.latest(token)))
            .filter(|token| token.status != Status::Revoked && !ended_in_overlap(token))
            .filter(|token| seen.insert(&token.id))
            .collect()
    }

    /// The one token that an id or a name stands for. One that still works comes before one that
    /// has ended, and a name with a rotation's date means that very token while it exists. `id:7` is
    /// an id even if another token is named `7`.
    pub fn find(&self, id_or_name: &str) -> Result<&'a Token, Failure> {
        let text = id_or_name.trim();
        let with_id = |id: &str| self.tokens.iter().find(|token| token.id.0 == id);
        if let Some(token) = text.strip_prefix("id:").and_then(with_id) {
            return Ok(token);
        }
        let family = self.family(text);
        let is_dated =
            |token: &&Token| generation_in(text).is_some() && plain(&token.name) == plain(text);
        let dated = family.iter().copied().filter(is_dated).collect();
        let current = self.current(text);
        let working = (current.iter().copied()).filter(|token| token.status != Status::Expired);
        let choices: [Vec<_>; 4] = [dated, working.collect(), current, family];
        let mut fitting =
            (choices.into_iter().find(|tokens| !tokens.is_empty())).unwrap_or_default();
        fitting.retain(|token| token.id.0 != text);
        fitting.extend(with_id(text));
        match fitting[..] {
            [token] => Ok(token),
            [] => Err(self.not_found(text)),
            _ => Err(Failure::new(
                FailureKind::Conflict,
                fits_several(text, &fitting),
            )),
        }
    }

    /// Every token of this name's family, in any state.
    pub fn family(&self, name: &str) -> Vec<&'a Token> {
        let name = &plain(name);
        let alike = self.by_key.get(key(name)).into_iter().flatten().copied();
        alike
            .filter(|token| are_related(name, &plain(&token.name)))
            .collect()
    }

    fn not_found(&self, text: &str) -> Failure {
        let wanted = text.to_lowercase();
        let is_near = |name: &&str| {
            wanted.len() <= crate::MAX_NAME_CHARS
                && strsim::normalized_damerau_levenshtein(&name.to_lowercase(), &wanted) >= 0.75
        };
        let near = self
            .tokens
            .iter()
            .map(|token| key(&token.name))
            .find(is_near);
        let hint = near.map(|name| format!(". Did you mean “{name}”?"));
        let message = format!(
            "No token has the id or name “{text}”{}",
            hint.unwrap_or_default()
        );
        Failure::new(FailureKind::NotFound, message)
    }
}

/// Equal for names that look the same. A Mac may write `ü` as two characters, and a pasted name may
/// have a no-break space.
pub fn plain(name: &str) -> String {
    let space = |c: char| if c.is_whitespace() { ' ' } else { c };
    name.trim().nfc().map(space).collect()
}

/// Only a rotation cuts a long name short, so two names without a date must be the same in full.
fn are_related(one: &str, other: &str) -> bool {
    let has_date = [one, other]
        .into_iter()
        .any(|name| generation_in(name).is_some());
    one == other || has_date && key(one) == key(other)
}

/// For each of `names`, whether a later rotation of it is among them too.
pub fn are_outdated(names: &[String]) -> Vec<bool> {
    let mut latest = HashMap::new();
    for name in names {
        let generation = latest.entry(key(name)).or_insert(None);
        *generation = generation_in(name).max(*generation);
    }
    let is_outdated = |name: &String| latest.get(key(name)) > Some(&generation_in(name));
    names.iter().map(is_outdated).collect()
}

/// For a token that has a successor.
pub fn still_works(old: &Token) -> String {
    let end = old
        .expires_at
        .map(|end| format!(" until {}", in_local_words(end)));
    format!(
        "The earlier token {} (id {}) goes on working{}, as it is. To change it too, give its id.",
        old.name,
        old.id,
        end.unwrap_or_default()
    )
}

/// Whether `token` took over from the one that had `name`.
pub fn is_later_rotation(token: &Token, name: &str) -> bool {
    generation_in(&token.name) > generation_in(name)
}

/// "“ERP” fits 2 tokens: id 7 (ERP, active, tgm_k3d...9xq2m), id 9 (…)"
pub fn fits_several(name: &str, tokens: &[&Token]) -> String {
    let in_words = |token: &&Token| {
        let status = token.status_label.to_lowercase();
        format!(
            "id {} ({}, {status}, {})",
            token.id, token.name, token.token_preview
        )
    };
    let each: Vec<_> = tokens.iter().map(in_words).collect();
    format!("“{name}” fits {} tokens: {}", tokens.len(), each.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::member;
    use crate::time;

    const SECOND: &str = "ERP (rotated 2031-06-01)";
    const THIRD: &str = "ERP (rotated 2031-09-01)";

    fn list(tokens: &[(&str, Status)]) -> Vec<Token> {
        let token = |(id, (name, status)): (u32, &(&str, Status))| Token {
            status: *status,
            ..member(id, name)
        };
        (1..).zip(tokens).map(token).collect()
    }

    fn found(tokens: &[Token], text: &str) -> Result<String, String> {
        let found = Names::new(tokens, time::now()).find(text);
        found
            .map(|token| token.id.0.clone())
            .map_err(|failure| failure.message)
    }

    #[test]
    fn a_name_means_the_current_token_of_its_family() {
        use Status::{Active, Expired, Revoked};
        for (tokens, id) in [
            (&[("ERP", Active), (SECOND, Active)][..], "2"),
            (&[("ERP", Expired), (SECOND, Revoked), (THIRD, Active)], "3"),
            (&[("ERP", Expired), (SECOND, Expired)], "2"),
            (&[("ERP", Active), (SECOND, Revoked)], "1"),
            (&[("ERP", Revoked), ("ERP", Active)], "2"),
            (&[("ERP", Active), ("ERP", Expired)], "1"),
            (&[("ERP", Revoked), ("ERP 2", Active)], "1"),
        ] {
            assert_eq!(found(&list(tokens), " ERP "), Ok(id.into()), "{tokens:?}");
        }
    }

    #[test]
    fn a_dated_name_or_an_id_means_that_very_token() {
        let tokens = list(&[
            ("ERP", Status::Active),
            (SECOND, Status::Active),
            (THIRD, Status::Active),
        ]);
        assert_eq!(found(&tokens, "1"), Ok("1".into()));
        assert_eq!(
            found(
                &list(&[("2", Status::Active), ("1", Status::Active)]),
                "id:1"
            ),
            Ok("1".into())
        );
        assert_eq!(found(&tokens, SECOND), Ok("2".into()));
        assert_eq!(found(&tokens[2..], SECOND), Ok("3".into()));
    }

    #[test]
    fn what_fits_several_or_none_is_refused() {
        let names = ["ERP", "ERP", "1", "ERP #2 (rotated 2031-06-01)", "Gateway"];
        let tokens = list(&names.map(|name| (name, Status::Active)));
        for (text, words) in [("ERP", ["id 1 ", "id 4 "]), ("1", ["id 1 ", "id 3 "])] {
            let message = found(&tokens, text).unwrap_err();
            assert!(words.iter().all(|word| message.contains(word)), "{message}");
        }
        assert!(
            found(&tokens, "gatewey")
                .unwrap_err()
                .ends_with("Did you mean “Gateway”?")
        );
    }

    #[test]
    fn a_name_that_looks_the_same_is_the_same() {
        let tokens = list(&[("Süd sync", Status::Active), ("süd sync", Status::Active)]);
        assert_eq!(found(&tokens, "Su\u{308}d\u{a0}sync"), Ok("1".into()));
    }

    #[test]
    fn long_names_that_start_alike_stay_apart() {
        let [one, other] = ["a", "b"].map(|end| format!("{}{end}", "n".repeat(190)));
        let tokens = list(&[(&one, Status::Active), (&other, Status::Active)]);
        assert_eq!(found(&tokens, &other), Ok("2".into()));
    }

    #[test]
    fn a_token_that_ended_in_its_overlap_is_not_current_again() {
        let tokens = list(&[("ERP", Status::Expired), (SECOND, Status::Revoked)]);
        assert!(Names::new(&tokens, time::now()).current("ERP").is_empty());
    }

    #[test]
    fn only_the_latest_rotation_of_a_name_is_up_to_date() {
        assert_eq!(
            are_outdated(&[THIRD, "ERP", "BI", SECOND].map(plain)),
            [false, true, false, true]
        );
    }
}
