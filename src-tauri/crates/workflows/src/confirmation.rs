//! What a plan asks of the admin, and whether they gave it.

use serde::{Deserialize, Serialize};
use tgm_model::{Failure, Token};
use unicode_normalization::UnicodeNormalization;

use crate::{Plan, Request};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Needs {
    Nothing,
    Yes,
    Typing { text: String },
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Confirmation {
    answer: Answer,
    is_value_saved: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Answer {
    #[default]
    NotAsked,
    Typed(String),
    Vouched,
}

impl Confirmation {
    /// The admin saw the plan and agreed. `text` is empty if there was nothing to type.
    pub fn typed(text: impl Into<String>) -> Self {
        Self {
            answer: Answer::Typed(text.into()),
            is_value_saved: false,
        }
    }

    /// A program agrees in advance to whatever the plan needs.
    pub fn vouched() -> Self {
        Self {
            answer: Answer::Vouched,
            is_value_saved: false,
        }
    }

    /// The successor's value was copied, or the admin said that it is saved.
    pub fn with_value_saved(self) -> Self {
        Self {
            is_value_saved: true,
            ..self
        }
    }

    pub(crate) fn check(&self, plan: &Plan) -> Result<(), Failure> {
        let ends_old_token = matches!(
            plan.request,
            Request::FinishRotation {
                needs_value: false,
                ..
            }
        );
        if ends_old_token && !self.is_value_saved {
            return refuse("Save the new token’s value before the old one is shortened".into());
        }
        self.meets(&plan.needs)
    }

    pub fn meets(&self, needs: &Needs) -> Result<(), Failure> {
        match (needs, &self.answer) {
            (Needs::Nothing, _) | (_, Answer::Vouched) | (Needs::Yes, Answer::Typed(_)) => Ok(()),
            (Needs::Yes, Answer::NotAsked) => refuse("This change must be confirmed".into()),
            (Needs::Typing { text }, Answer::Typed(typed)) if is_typed(text, typed) => Ok(()),
            (Needs::Typing { text }, _) => refuse(format!("On Production, type {text} to confirm")),
        }
    }
}

fn refuse(message: String) -> Result<(), Failure> {
    Err(Failure::invalid("confirmation", message))
}

impl Needs {
    /// For `count` changes at once. It is always asked, and on Production their number is typed
    /// wherever one of `plans` alone would have to be typed for.
    pub fn of_many<'a>(plans: impl IntoIterator<Item = &'a Plan>, count: usize) -> Self {
        let mut each = plans.into_iter().map(|plan| &plan.needs);
        match each.any(|needs| matches!(needs, Self::Typing { .. })) {
            true => Self::Typing {
                text: count.to_string(),
            },
            false => Self::Yes,
        }
    }
}

/// Whether `typed` is `wanted`, as nearly as a keyboard allows: any dash stands for any other, so
/// does any quote, and spaces do not count.
pub fn is_typed(wanted: &str, typed: &str) -> bool {
    loosely(wanted) == loosely(typed)
}

/// A token's name, or its id if the name has nothing to type.
pub(crate) fn text_to_type(token: &Token) -> String {
    match loosely(&token.name).is_empty() {
        true => token.id.0.clone(),
        false => token.name.clone(),
    }
}

fn loosely(text: &str) -> Vec<char> {
    let plain = |c| match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        '"' | '`' | '´' | 'ʼ' | '«' | '»' | '‹' | '›' | '′' | '″' | '\u{2018}'..='\u{201f}' => {
            '\''
        }
        other => other,
    };
    let is_invisible = |c: &char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{fe0f}' | '\u{feff}')
    };
    let mut chars: Vec<_> = text.chars().map(plain).nfkc().collect();
    chars.retain(|c| !is_invisible(c));
    // "--" is how a long dash is typed.
    chars.dedup_by(|one, other| (*one, *other) == ('-', '-'));
    chars
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dashes_quotes_and_spaces_compare_loosely_and_letters_do_not() {
        let name = "Süd\u{a0}– O’Neil’s “SCADA”  feed\u{200b}…";
        for typed in [
            name,
            "Süd - O'Neil's \"SCADA\" feed...",
            " Su\u{308}d--O´Neil`s „SCADA“ feed… ",
        ] {
            assert!(is_typed(name, typed), "{typed}");
        }
        for typed in [
            "",
            "Sud - O'Neil's \"SCADA\" feed...",
            "Süd - O'Neil's \"scada\" feed...",
        ] {
            assert!(!is_typed(name, typed), "{typed}");
        }
        assert!(!is_typed("11", "1"));
    }
}
