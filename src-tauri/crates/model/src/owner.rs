//! A token's owner. TGM has no such field, so it is an `Owner: …` line in the description, where
//! every computer and TGM's own console see it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A description, as the editor shows it in two fields.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
pub struct DescriptionParts {
    pub text: String,
    pub owner: String,
}

/// Where the last line that names an owner stands, and that owner.
fn find(description: &str) -> Option<(Range<usize>, &str)> {
    let mut end = description.len();
    description.split_inclusive('\n').rev().find_map(|line| {
        let range = end - line.len()..end;
        end = range.start;
        let (label, owner) = line.split_once(':')?;
        let is_named = label.trim().eq_ignore_ascii_case("owner") && !owner.trim().is_empty();
        is_named.then(|| (range, owner.trim()))
    })
}

pub(crate) fn of(description: &str) -> Option<&str> {
    find(description).map(|(_, owner)| owner)
}

pub fn split(description: &str) -> DescriptionParts {
    let (line, owner) = find(description).unwrap_or_default();
    let text = [&description[..line.start], &description[line.end..]].concat();
    DescriptionParts {
        text: match owner {
            "" => text,
            _ => text.trim_end().to_owned(),
        },
        owner: owner.to_owned(),
    }
}

/// The description with these parts. While they are those of `original`, it stays as it was written.
pub fn join(original: &str, parts: &DescriptionParts) -> String {
    if split(original) == *parts {
        return original.to_owned();
    }
    let owner = parts.owner.split_whitespace().collect::<Vec<_>>().join(" ");
    match (parts.text.trim_end(), owner.as_str()) {
        (_, "") => parts.text.clone(),
        ("", owner) => format!("Owner: {owner}"),
        (text, owner) => format!("{text}\nOwner: {owner}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(text: &str, owner: &str) -> DescriptionParts {
        DescriptionParts {
            text: text.to_owned(),
            owner: owner.to_owned(),
        }
    }

    #[test]
    fn the_line_is_found_as_people_write_it() {
        for (description, text, owner) in [
            ("Nightly\nOwner: Ana", "Nightly", "Ana"),
            (" owner : Équipe: Süd \r\nNightly", "Nightly", "Équipe: Süd"),
            ("A\r\nOWNER:Ana\r\nB", "A\r\nB", "Ana"),
            ("Owner: Ana\nOwner: Bo", "Owner: Ana", "Bo"),
            ("Ask the owner: Ana\n", "Ask the owner: Ana\n", ""),
            ("Owner:", "Owner:", ""),
        ] {
            assert_eq!(split(description), parts(text, owner), "{description}");
            assert_eq!(join(description, &split(description)), description);
        }
    }

    #[test]
    fn an_owner_is_set_changed_and_removed_and_stays_on_one_line() {
        assert_eq!(join("", &parts("", "Ana")), "Owner: Ana");
        let before = "owner: Ana\nNightly";
        let after = join(before, &parts("Nightly", " Bo\nOps "));
        assert_eq!(after, "Nightly\nOwner: Bo Ops");
        assert_eq!(join(before, &parts("Nightly", " ")), "Nightly");
    }
}
