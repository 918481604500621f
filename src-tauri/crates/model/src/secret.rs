use std::borrow::Cow;
use std::fmt;

use rand::RngExt;
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::preview::Shown;

pub(crate) const PREFIX: &str = "tgm_";
const ALPHABET: &[u8] = b"abcdefghijklmnopqrstuvwxyz0123456789";
pub(crate) const RANDOM_CHARS: usize = 64;

/// The optional tag in a local token's prefix, as in `tgm_dev_…`.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Environment {
    Dev,
    Stg,
    Prd,
}

impl Environment {
    pub const ALL: [Self; 3] = [Self::Dev, Self::Stg, Self::Prd];

    pub fn name(self) -> &'static str {
        match self {
            Self::Dev => "dev",
            Self::Stg => "stg",
            Self::Prd => "prd",
        }
    }

    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|environment| environment.name() == name)
    }

    /// The environment that a token value or its preview starts with.
    pub fn of(value: &str) -> Option<Self> {
        Self::parse(value.strip_prefix(PREFIX)?.split_once('_')?.0)
    }
}

pub(crate) fn prefix(environment: Option<Environment>) -> String {
    match environment {
        Some(environment) => format!("{PREFIX}{}_", environment.name()),
        None => PREFIX.to_owned(),
    }
}

/// Declares a credential that has no `Display` or `Serialize`, and is wiped when dropped.
macro_rules! credential {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub struct $name(SecretString);

        impl $name {
            pub fn new(value: impl Into<String>) -> Self {
                Self(SecretString::from(value.into()))
            }

            pub fn expose(&self) -> &str {
                self.0.expose_secret()
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(concat!(stringify!($name), "(hidden)"))
            }
        }
    };
}

credential!(
    /// An API token's value.
    Secret
);
credential!(
    /// An admin's JWT.
    Jwt
);

impl Secret {
    pub fn generate(environment: Option<Environment>) -> Self {
        let mut rng = rand::rng();
        let mut value = prefix(environment);
        value.extend(
            (0..RANDOM_CHARS).map(|_| char::from(ALPHABET[rng.random_range(0..ALPHABET.len())])),
        );
        Self::new(value)
    }

    /// Every reading of a token in pasted text. The characters that a remote server uses are not
    /// documented, so a run is offered with and without what follows a hyphen or an underscore.
    pub fn find_in(text: &str) -> Vec<Self> {
        let mut values: Vec<&str> = Vec::new();
        for span in ["_", "_-"]
            .into_iter()
            .flat_map(|more| credential_spans(text, PREFIX, more))
        {
            let run = &text[span];
            let local_length = prefix(Environment::of(run)).len() + RANDOM_CHARS;
            values.extend([run, run.get(..local_length).unwrap_or(run)]);
        }
        values.sort_unstable();
        values.dedup();
        values.into_iter().map(Self::new).collect()
    }

    /// Whether a server's preview could be of this value. Two tokens can share a preview.
    pub fn fits_preview(&self, preview: &str) -> bool {
        Shown::in_preview(preview).is_some_and(|shown| shown.fits(self.expose()))
    }

    /// Whether a preview shows enough of a value for [`Secret::fits_preview`] to go by.
    pub fn is_telling_preview(preview: &str) -> bool {
        Shown::in_preview(preview).is_some()
    }

    pub fn hash(&self) -> SecretHash {
        SecretHash::of(self.expose())
    }

    /// The prefix, three characters, `...` and the last five.
    pub fn preview(&self) -> String {
        let value = self.expose();
        let head = prefix(Environment::of(value)).len() + 3;
        let tail = value.chars().count().saturating_sub(5).max(head);
        let start: String = value.chars().take(head).collect();
        let end: String = value.chars().skip(tail).collect();
        format!("{start}...{end}")
    }
}

/// The SHA-256 of a token's value, which is all that is stored of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SecretHash(pub [u8; 32]);

impl SecretHash {
    pub fn of(value: &str) -> Self {
        Self(Sha256::digest(value.as_bytes()).into())
    }
}

/// Shorter runs are previews and names such as `tgm_export`, not credentials.
const SHORTEST_CREDENTIAL: usize = 24;
/// The vendor gives a value's length as 68, and shows one of 54.
const VENDOR_EXAMPLE_CHARS: usize = 54;

/// Replaces whatever looks like an API token or a JWT with `[redacted]`.
pub fn redact(text: &str) -> Cow<'_, str> {
    let mut clean = Cow::Borrowed(text);
    for (start, punctuation) in [(PREFIX, "_-"), ("eyJ", "_-.")] {
        let found: Vec<_> = credential_spans(&clean, start, punctuation).collect();
        for span in found.into_iter().rev() {
            clean.to_mut().replace_range(span, "[redacted]");
        }
    }
    clean
}

/// Text from a server, made fit to be stored. Unlike [`redact`], it lets long names pass.
pub fn without_credentials(text: &str) -> Cow<'_, str> {
    match holds_credential(text) {
        true => redact(text),
        false => Cow::Borrowed(text),
    }
}

/// Whether `text` holds a whole token or JWT. Unlike [`redact`], it lets long names pass.
pub(crate) fn holds_credential(text: &str) -> bool {
    let is_token = |run: &str| {
        let mut long_words =
            (run.split(['_', '-'])).filter(|word| word.len() >= SHORTEST_CREDENTIAL);
        long_words.any(|word| run.len() >= VENDOR_EXAMPLE_CHARS || mixes_in_digits(word))
    };
    let is_jwt = |run: &str| run.contains(".eyJ") && run.matches('.').count() >= 2;
    credential_spans(text, PREFIX, "_-").any(|span| is_token(&text[span]))
        || credential_spans(text, "eyJ", "_-.").any(|span| is_jwt(&text[span]))
}

/// A name has a number or two in it, and a random value has them throughout.
pub(crate) fn mixes_in_digits(word: &str) -> bool {
    let numbers = word.split(|c: char| !c.is_ascii_digit());
    numbers.filter(|number| !number.is_empty()).count() >= 4
}

fn credential_spans<'a>(
    text: &'a str,
    start: &'a str,
    punctuation: &'a str,
) -> impl Iterator<Item = std::ops::Range<usize>> + 'a {
    let mut reached = 0;
    text.match_indices(start).filter_map(move |(at, _)| {
        if at < reached {
            return None;
        }
        let rest = &text[at..];
        let length = rest
            .find(|c: char| !c.is_ascii_alphanumeric() && !punctuation.contains(c))
            .unwrap_or(rest.len());
        reached = at + length;
        (length >= SHORTEST_CREDENTIAL).then_some(at..reached)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_its_prefix_and_64_characters() {
        for (environment, start) in [(None, "tgm_"), (Some(Environment::Stg), "tgm_stg_")] {
            let secret = Secret::generate(environment);
            let random = secret.expose().strip_prefix(start).unwrap();
            assert_eq!(random.len(), 64);
            assert!(random.bytes().all(|byte| ALPHABET.contains(&byte)));
            assert_eq!(
                secret.preview(),
                format!("{start}{}...{}", &random[..3], &random[59..])
            );
            assert_eq!(Environment::of(&secret.preview()), environment);
        }
    }

    #[test]
    fn no_character_is_favoured() {
        let mut counts = [0_u32; 128];
        for _ in 0..4500 {
            for byte in Secret::generate(None).expose()[4..].bytes() {
                counts[usize::from(byte)] += 1;
            }
        }
        // 8,000 expected of each, with a deviation of 88. A modulo bias would give 9,000.
        for byte in ALPHABET {
            assert!((7350..8650).contains(&counts[usize::from(*byte)]));
        }
    }

    #[test]
    fn a_value_is_found_in_a_log_line() {
        let secret = Secret::generate(Some(Environment::Prd));
        let value = secret.expose();
        for line in [
            format!("  {value}\r\n"),
            format!(r#"{{"h":"Bearer {value}","n":1}}"#),
            format!("GET /?auth=Bearer%20{value}&x=1 401"),
            format!("{value}-old"),
            format!("{value}_backup.txt"),
        ] {
            let found = Secret::find_in(&line);
            assert!(found.iter().any(|found| found.expose() == value));
        }
        assert!(Secret::find_in("tgm_abc...234yz and tgm_export").is_empty());
    }

    #[test]
    fn a_preview_fits_by_both_ends_and_never_by_the_prefix_alone() {
        let secret = Secret::new("tgm_k3d00000000000000000000009xq2m");
        assert!(secret.fits_preview("tgm_k3d...9xq2m"));
        for preview in ["tgm_k3d...9xq2n", "tgm_k3e...9xq2m", "tgm_...", "...", ""] {
            assert!(!secret.fits_preview(preview), "{preview}");
        }
    }

    #[test]
    fn credentials_do_not_print() {
        let printed = format!("{:?} {:?}", Secret::new("tgm_x"), Jwt::new("eyJ.x"));
        assert_eq!(printed, "Secret(hidden) Jwt(hidden)");
    }

    #[test]
    fn redaction_removes_credentials_and_keeps_previews() {
        let secret = Secret::generate(Some(Environment::Dev));
        let jwt = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhZG1pbiJ9.c2ln-bmF0_dXJl";
        let line = format!("é?a={}&b={jwt} tgm_abc...234yz", secret.expose());
        assert_eq!(
            redact("tgm_1b9d6bcd-bbfd-4b2d-9b5d-ab8dfbbd4bed."),
            "[redacted]."
        );
        assert_eq!(redact(&line), "é?a=[redacted]&b=[redacted] tgm_abc...234yz");
    }
}
