use chrono::DateTime;
use tgm_model::time::{self, Time};
use x509_parser::parse_x509_certificate;
use x509_parser::x509::X509Name;

const MAX_NAME_CHARS: usize = 150;

/// A certificate, in words fit to show.
#[derive(Clone, Debug)]
pub(crate) struct Description {
    pub subject: String,
    pub issuer: String,
    ends: Option<Time>,
}

impl Description {
    pub fn of(der: &[u8]) -> Self {
        let parsed = parse_x509_certificate(der).ok().map(|(_, parsed)| parsed);
        let parsed = parsed.as_ref();
        Self {
            subject: in_words(parsed.map(|parsed| parsed.subject())),
            issuer: in_words(parsed.map(|parsed| parsed.issuer())),
            ends: parsed.and_then(|parsed| {
                DateTime::from_timestamp(parsed.validity().not_after.timestamp(), 0)
            }),
        }
    }

    /// "issued by Plant CA (Acme), valid until 1 Jan 2027"
    pub fn origin(&self) -> String {
        let end = self.ends.map(|end| {
            let state = if end < time::now() {
                "expired on"
            } else {
                "valid until"
            };
            format!(", {state} {}", end.format("%-d %b %Y"))
        });
        format!("issued by {}{}", self.issuer, end.unwrap_or_default())
    }
}

/// Whoever answers chooses this text, so it is cut to one short line.
fn in_words(name: Option<&X509Name>) -> String {
    let words = name.map(|name| {
        let common = name.iter_common_name().find_map(|part| part.as_str().ok());
        let company = name.iter_organization().find_map(|part| part.as_str().ok());
        match (common, company) {
            (Some(common), Some(company)) if common != company => format!("{common} ({company})"),
            (Some(only), _) | (_, Some(only)) => only.to_owned(),
            _ => name.to_string(),
        }
    });
    let words = words.filter(|words| !words.trim().is_empty());
    let line = tgm_formats::one_line(words.as_deref().unwrap_or("(no name)"));
    tgm_model::redact(&line)
        .chars()
        .take(MAX_NAME_CHARS)
        .collect()
}
