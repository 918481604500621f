use serde::{Deserialize, Serialize};
use tgm_model::change::Change;
use tgm_model::time::Time;
use tgm_model::{Failure, Token, TokenDraft};

use crate::assumed::{self, Assumed, Surroundings};
use crate::{Needs, Request};

/// What a request would change, and what that rests on. It holds no secret.
#[derive(Clone, Debug, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Plan {
    pub request: Request,
    /// "Revoke ERP sync?"
    pub title: String,
    /// The consequence, in a sentence or two.
    pub summary: String,
    pub changes: Vec<Change>,
    pub warnings: Vec<String>,
    pub needs: Needs,
    /// The tokens as they were read: the one to change and then any successor, or a bulk change's.
    pub tokens: Vec<Token>,
    /// The first token's settings, for an edit.
    pub before: Option<TokenDraft>,
    pub rotation: Option<RotationTerms>,
    pub(crate) surroundings: Surroundings,
    pub(crate) server: Server,
}

#[derive(Clone, Debug, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RotationTerms {
    pub successor: TokenDraft,
    /// "inspections: CRU, units: R"
    pub access: String,
    /// When the old token stops, if the overlap begins now.
    pub old_ends: Time,
    /// It would have stopped then anyway.
    pub is_end_kept: bool,
}

/// Where a plan was made.
#[derive(Clone, Debug, Serialize, Deserialize, specta::Type)]
#[serde(rename = "PlanServer", rename_all = "camelCase")]
pub(crate) struct Server {
    pub address: String,
    pub is_production: bool,
    pub is_local: bool,
}

impl Plan {
    pub(crate) fn assumed(&self) -> Assumed {
        Assumed {
            tokens: self.tokens.clone(),
            surroundings: self.surroundings.clone(),
        }
    }

    pub(crate) fn subject(&self) -> Result<&Token, Failure> {
        assumed::nth(&self.tokens, 0)
    }
}

/// A workflow's own part of a plan.
#[derive(Default)]
pub(crate) struct Proposal {
    pub title: String,
    pub summary: String,
    pub changes: Vec<Change>,
    pub warnings: Vec<String>,
    /// Whether it is confirmed on every server.
    pub is_asked: bool,
    /// What confirms it on Production.
    pub to_type: Option<String>,
    pub before: Option<TokenDraft>,
    pub rotation: Option<RotationTerms>,
}

impl Proposal {
    /// A change that stops a token's value.
    pub(crate) fn ending(verb: &str, token: &Token, summary: &str) -> Self {
        Self {
            title: format!("{verb} {}?", token.name),
            summary: summary.to_owned(),
            is_asked: true,
            to_type: Some(crate::confirmation::text_to_type(token)),
            ..Self::default()
        }
    }

    pub(crate) fn ask_about_no_permissions(&mut self) {
        self.title = "No permissions are ticked".to_owned();
        self.summary =
            "Every call made with this token will be refused until it is given some.".to_owned();
        self.is_asked = true;
    }

    pub(crate) fn into_plan(self, request: Request, assumed: Assumed, server: Server) -> Plan {
        Plan {
            request,
            title: self.title,
            summary: self.summary,
            changes: self.changes,
            warnings: self.warnings,
            needs: match self.to_type.filter(|_| server.is_production) {
                Some(text) => Needs::Typing { text },
                None if self.is_asked => Needs::Yes,
                None => Needs::Nothing,
            },
            tokens: assumed.tokens,
            before: self.before,
            rotation: self.rotation,
            surroundings: assumed.surroundings,
            server,
        }
    }
}
