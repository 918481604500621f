//! Removes credentials from a caller's text and shortens it, before it is stored or echoed.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;
use tgm_model::local::names_credential;
use tgm_model::redact;

const REDACTED: &str = "[redacted]";
/// The length of a token without its `tgm_` prefix, which is just as secret.
const BARE_SECRET_CHARS: usize = 64;
const DECODINGS: usize = 4;

pub(crate) fn text(text: &str, max_bytes: usize) -> String {
    let mut clean = without_credentials(text).into_owned();
    if clean.len() > max_bytes {
        clean.truncate(clean.floor_char_boundary(max_bytes));
        clean.push('…');
        clean.shrink_to_fit();
    }
    clean
}

/// A path and query. They stay as sent unless their percent-encoding hides a credential.
pub(crate) fn target(target: &str, max_bytes: usize) -> String {
    let masked = without_secret_parameters(target);
    if masked.contains('%') {
        let decoded = (0..DECODINGS).fold(masked.to_string(), |text, _| {
            percent_decode_str(&text).decode_utf8_lossy().into_owned()
        });
        if without_credentials(&decoded) != decoded {
            return text(&decoded, max_bytes);
        }
    }
    text(&masked, max_bytes)
}

fn without_credentials(text: &str) -> Cow<'_, str> {
    let clean = redact(text);
    if clean.len() < BARE_SECRET_CHARS {
        return clean;
    }
    let is_separator = |c: char| !c.is_ascii_alphanumeric();
    let mut kept = String::with_capacity(clean.len());
    for piece in clean.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        let is_secret = word.len() >= BARE_SECRET_CHARS;
        kept.push_str(if is_secret { REDACTED } else { word });
        kept.push_str(&piece[word.len()..]);
    }
    kept.into()
}

fn without_secret_parameters(target: &str) -> Cow<'_, str> {
    let Some((path, query)) = target.split_once('?') else {
        return target.into();
    };
    if !query.split('&').any(|pair| secret_name(pair).is_some()) {
        return target.into();
    }
    let masked = |pair| secret_name(pair).map_or(pair.to_owned(), |n| format!("{n}={REDACTED}"));
    let pairs: Vec<String> = query.split('&').map(masked).collect();
    format!("{path}?{}", pairs.join("&")).into()
}

fn secret_name(pair: &str) -> Option<&str> {
    let (name, _) = pair.split_once('=')?;
    names_credential(name).then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use tgm_model::Secret;

    #[test]
    fn an_ordinary_target_is_kept_as_sent() {
        let sent = "/api/units?name=Unit%201&tokenId=7&sort=scheduledDate:desc&pageSize=100";
        assert_eq!(target(sent, 500), sent);
    }

    #[test]
    fn a_parameter_named_like_a_credential_is_masked() {
        let kept = target("/api/units?page=2&Access_Token=abc", 500);
        assert_eq!(kept, "/api/units?page=2&Access_Token=[redacted]");
    }

    proptest! {
        #[test]
        fn no_encoding_or_cut_leaves_part_of_a_secret(
            before in "[/?&=%a-zé]{0,20}[/=]",
            encodings in prop::collection::vec(0..3_usize, 68),
            skip in prop::sample::select(vec![0, 4]),
            max_bytes in 0..200_usize,
        ) {
            let secret = Secret::generate(None);
            let encoded: String = (secret.expose().bytes().zip(encodings).skip(skip))
                .map(|(byte, times)| match times {
                    0 => char::from(byte).to_string(),
                    1 => format!("%{byte:02X}"),
                    _ => format!("%25{byte:02x}"),
                })
                .collect();
            let kept = target(&format!("{before}{encoded}"), max_bytes);
            prop_assert!(kept.len() <= max_bytes + '…'.len_utf8());
            prop_assert!(kept.len() <= before.len() * 3 + REDACTED.len() + 3, "{}", kept);
        }
    }
}
