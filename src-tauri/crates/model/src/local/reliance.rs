//! What works on the local server although TGM does not document it.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{Evidence, UnknownRoute};

/// Something that a call can rely on here, and that a real server may do differently.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    specta::Type,
    utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Behaviour {
    Warned,
    DefaultClient,
    Sort,
    Filter,
    GetById,
    Delete,
    Publish,
    TokenRecords,
    PathSpelling,
    Head,
    CompressedBody,
    UnlabelledBody,
    BrowserOrigin,
    OwnRoute,
}

/// Each behaviour, its title, and what the vendor's page shows instead.
#[rustfmt::skip]
const CATALOGUE: [(Behaviour, &str, &str); 14] = [
    (Behaviour::Warned, "Calls with a warning",
     "Part of each had no effect here. TGM may refuse it, or act on it."),
    (Behaviour::DefaultClient, "The default client",
     "TGM asks for X-Client-ID or a subdomain on every call."),
    (Behaviour::Sort, "Sorting", "TGM documents only page and pageSize."),
    (Behaviour::Filter, "Filters",
     "TGM shows only /api/components?unitId=100. A server that ignores a filter returns every record."),
    (Behaviour::GetById, "Reading one record by id", "TGM documents reading only as a list."),
    (Behaviour::Delete, "DELETE", "TGM documents the permission, but not the route."),
    (Behaviour::Publish, "Publishing", "TGM documents the permission, but not the route."),
    (Behaviour::TokenRecords, "Tokens as records",
     "TGM documents reading tokens only under /api/admin, with a JWT."),
    (Behaviour::PathSpelling, "The spelling of a path",
     "TGM shows only /api/inspections: no singular, no capitals, and no name of two words."),
    (Behaviour::Head, "HEAD", "TGM documents no HEAD request."),
    (Behaviour::CompressedBody, "Compressed bodies", "TGM shows only plain JSON bodies."),
    (Behaviour::UnlabelledBody, "JSON without its Content-Type",
     "Every body that TGM shows is sent as application/json."),
    (Behaviour::BrowserOrigin, "Calls from a web page", "TGM does not say which origins it allows."),
    (Behaviour::OwnRoute, "The tenant's own routes",
     "Their permissions and replies are as you set them, and not from TGM."),
];

impl Behaviour {
    pub fn all() -> impl Iterator<Item = Self> {
        CATALOGUE.iter().map(|(behaviour, ..)| *behaviour)
    }
}

/// How often a token's calls relied on one [`Behaviour`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Reliance {
    pub behaviour: Behaviour,
    pub title: String,
    /// What TGM documents instead.
    pub explanation: String,
    #[specta(type = u32)]
    pub count: u64,
    pub last_at: DateTime<Utc>,
    /// "GET /api/units?sort=name"
    pub last_call: String,
}

impl Reliance {
    pub fn new(
        behaviour: Behaviour,
        count: u64,
        last_at: DateTime<Utc>,
        last_call: String,
    ) -> Self {
        let (_, title, explanation) = CATALOGUE[behaviour as usize];
        Self {
            behaviour,
            title: title.to_owned(),
            explanation: explanation.to_owned(),
            count,
            last_at,
            last_call,
        }
    }
}

/// The whole `meta` beside a [`super::Suggestion`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SuggestionMeta {
    #[serde(flatten)]
    pub evidence: Evidence,
    /// What the token's calls relied on that TGM does not document.
    #[serde(default)]
    pub undocumented: Vec<Reliance>,
    /// What it called that only full access opens, so that the suggestion does not allow it.
    /// Absent if there is none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unknown_routes: Vec<UnknownRoute>,
}

impl SuggestionMeta {
    pub fn new(evidence: Evidence, undocumented: Vec<Reliance>) -> Self {
        Self {
            evidence,
            undocumented,
            unknown_routes: Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_catalogue_is_in_the_order_of_the_variants() {
        let positions = Behaviour::all().map(|behaviour| behaviour as usize);
        assert!(positions.eq(0..=Behaviour::OwnRoute as usize));
    }
}
