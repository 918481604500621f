//! The values of `--grant`, `--expires` and `--overlap`.

use chrono::TimeDelta;
use tgm_model::expiry::parse_length;
use tgm_model::time::{self, Time};
use tgm_model::{Action, Actions, Failure, Permission, rotation};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expiry {
    Never,
    After(TimeDelta),
    At(Time),
}

impl Expiry {
    pub fn from(self, now: Time) -> Option<Time> {
        match self {
            Self::Never => None,
            Self::After(length) => Some(now + length),
            Self::At(time) => Some(time),
        }
    }
}

pub fn expiry(text: &str) -> Result<Expiry, &'static str> {
    let never = text
        .trim()
        .eq_ignore_ascii_case("never")
        .then_some(Expiry::Never);
    never
        .or(time::parse(&text.trim().replacen(' ', "T", 1)).map(Expiry::At))
        .or(parse_length(text).map(Expiry::After))
        .ok_or("expected a length such as 90d or 12h, a date such as 2031-01-31, or never")
}

/// Names the flag where a refusal names its field.
pub fn with_flag(mut failure: Failure) -> Failure {
    if failure.field.as_deref() == Some("expiresAt") {
        failure.message = failure.message.replacen("expiresAt", "--expires", 1);
    }
    failure
}

pub fn overlap(text: &str) -> Result<TimeDelta, &'static str> {
    let length = parse_length(text).filter(|length| rotation::check_overlap(*length).is_ok());
    length.ok_or("expected a length from 1m to 7d, such as 1h or 1d")
}

/// `work_order:read,create`. Which resources there are is the server's to say.
pub fn permission(text: &str) -> Result<Permission, String> {
    let form = "expected RESOURCE:ACTIONS, such as work_order:read,create";
    let (resource, actions) = text.split_once(':').ok_or(form)?;
    if resource.trim().is_empty() || actions.contains(':') {
        return Err(format!("{form}. Repeat the flag for each resource"));
    }
    let mut all = Actions::default();
    for name in actions.to_lowercase().split(',').map(str::trim) {
        all = match Action::parse(name) {
            Some(action) => all.with(action),
            None if name == "all" => Actions::ALL,
            None => return Err(format!("the actions are {}, or all", Actions::ALL.words())),
        };
    }
    Ok(Permission::new(resource.trim(), all))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_permission_needs_a_resource_and_known_actions() {
        for (text, letters) in [
            ("unit:read", "R"),
            (" unit : Read, create", "CR"),
            ("unit:all", "CRUDP"),
        ] {
            assert_eq!(
                permission(text),
                Ok(Permission::new("unit", Actions::from_letters(letters)))
            );
        }
        for text in [
            "unit",
            "unit:",
            ":read",
            "unit:write",
            "unit:read,sensor:read",
        ] {
            assert!(permission(text).is_err(), "{text}");
        }
    }

    #[test]
    fn an_expiry_is_a_length_a_date_or_never() {
        let now = time::parse("2031-01-01T10:00Z").unwrap();
        let end = |text| expiry(text).map(|expiry| expiry.from(now).map(time::format));
        assert_eq!(end("2d"), Ok(Some("2031-01-03T10:00:00Z".into())));
        assert_eq!(end("2031-02-03"), Ok(Some("2031-02-03T00:00:00Z".into())));
        assert_eq!(
            end("2031-02-03 12:30"),
            Ok(Some("2031-02-03T12:30:00Z".into()))
        );
        assert_eq!(end("Never"), Ok(None));
        assert!(
            ["", "90", "03/02/2031"]
                .into_iter()
                .all(|text| end(text).is_err())
        );
    }
}
