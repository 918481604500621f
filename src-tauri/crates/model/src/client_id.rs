use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize};

const MAX_LABEL_CHARS: usize = 63;

/// A tenant's id: a lower-case DNS label, and therefore safe in a path, a host name and a header.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, specta::Type)]
pub struct ClientId(String);

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InvalidClientId {
    #[error("A client id must have 1 to 63 characters")]
    Length,
    #[error("A client id may hold only the letters a-z, digits and hyphens")]
    Character,
    #[error("A client id cannot start or end with a hyphen")]
    Hyphen,
    #[error("The client id 'api' is reserved")]
    Reserved,
}

impl ClientId {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for ClientId {
    type Err = InvalidClientId;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if !text.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-') {
            Err(InvalidClientId::Character)
        } else if text.is_empty() || text.len() > MAX_LABEL_CHARS {
            Err(InvalidClientId::Length)
        } else if text.starts_with('-') || text.ends_with('-') {
            Err(InvalidClientId::Hyphen)
        } else if text.eq_ignore_ascii_case("api") {
            Err(InvalidClientId::Reserved)
        } else {
            Ok(Self(text.to_ascii_lowercase()))
        }
    }
}

impl<'de> Deserialize<'de> for ClientId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(serde::de::Error::custom)
    }
}

impl fmt::Display for ClientId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn letter_case_is_folded() {
        assert_eq!(
            "Acme-Corp".parse::<ClientId>().unwrap().as_str(),
            "acme-corp"
        );
    }

    #[test]
    fn each_fault_is_named() {
        for (text, fault) in [
            ("", InvalidClientId::Length),
            (&"a".repeat(64), InvalidClientId::Length),
            ("../etc", InvalidClientId::Character),
            ("acmé", InvalidClientId::Character),
            ("-acme", InvalidClientId::Hyphen),
            ("acme-", InvalidClientId::Hyphen),
            ("API", InvalidClientId::Reserved),
        ] {
            assert_eq!(text.parse::<ClientId>(), Err(fault), "{text}");
        }
    }

    proptest! {
        #[test]
        fn an_accepted_id_is_a_plain_file_name(text in "[a-zA-Z0-9./\\\\ é-]{0,8}") {
            if let Ok(id) = text.parse::<ClientId>() {
                prop_assert!(!id.as_str().contains(['.', '/', '\\', ' ']));
                prop_assert_eq!(id.as_str().parse(), Ok(id.clone()));
            }
        }
    }
}
