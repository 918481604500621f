use serde::{Deserialize, Serialize};

use crate::{Action, FieldError, Resource};

const MAX_FAULT_RULES: usize = 100;
const MAX_DELAY_MS: u32 = 600_000;
/// A hundred years.
const MAX_OFFSET_SECONDS: i64 = 3_155_760_000;

/// The body and `data` of `GET, PUT /_local/clock`: the shift of the clock by which tokens expire.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Clock {
    #[specta(type = i32)]
    #[schema(minimum = -3155760000_i64, maximum = 3155760000_i64)]
    pub offset_seconds: i64,
}

impl Clock {
    pub fn check(self) -> Result<(), FieldError> {
        if (-MAX_OFFSET_SECONDS..=MAX_OFFSET_SECONDS).contains(&self.offset_seconds) {
            Ok(())
        } else {
            Err(FieldError::new("offsetSeconds", "must be within 100 years"))
        }
    }
}

/// The body and `data` of `GET, PUT /_local/faults`. The first rule that matches wins.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(deny_unknown_fields)]
pub struct Faults {
    #[schema(max_items = 100)]
    pub rules: Vec<FaultRule>,
}

/// Every field may be left out, but a rule needs a status, a delay or a drop.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct FaultRule {
    pub resource: Option<String>,
    pub action: Option<Action>,
    #[schema(minimum = 400, maximum = 599)]
    pub status: Option<u16>,
    pub retry_after_seconds: Option<u32>,
    #[schema(maximum = 600000)]
    pub delay_ms: Option<u32>,
    /// Closes the connection instead of answering.
    pub drop: Option<bool>,
    /// How many more requests it applies to. Without it the rule lasts; a spent rule is removed.
    #[schema(minimum = 1)]
    pub times: Option<u32>,
}

impl Faults {
    pub fn check(&self) -> Result<(), FieldError> {
        if self.rules.len() > MAX_FAULT_RULES {
            let problem = format!("must hold at most {MAX_FAULT_RULES} rules");
            return Err(FieldError::new("rules", problem));
        }
        for (position, rule) in self.rules.iter().enumerate() {
            if let Some((field, problem)) = rule.problem() {
                return Err(FieldError::new(
                    format!("rules[{position}].{field}"),
                    problem,
                ));
            }
        }
        Ok(())
    }
}

impl FaultRule {
    pub fn matches(&self, resource: Resource, action: Action) -> bool {
        self.action.is_none_or(|selected| selected == action)
            && (self.resource.as_deref()).is_none_or(|name| Resource::parse(name) == Some(resource))
    }

    /// Whether it names neither a resource nor an action.
    pub fn matches_everything(&self) -> bool {
        self.resource.is_none() && self.action.is_none()
    }

    pub fn drops(&self) -> bool {
        self.drop == Some(true)
    }

    fn problem(&self) -> Option<(&'static str, String)> {
        if let Some(name) = &self.resource
            && Resource::parse(name).is_none()
        {
            let nearest = Resource::nearest(name).singular();
            let problem = format!("is not a resource; did you mean '{nearest}'?");
            return Some(("resource", problem));
        }
        let (field, problem) = match self {
            Self {
                status: Some(..400 | 600..),
                ..
            } => ("status", "must be from 400 to 599"),
            Self { times: Some(0), .. } => ("times", "must be at least 1"),
            _ if self.delay_ms > Some(MAX_DELAY_MS) => ("delayMs", "must be at most 600000"),
            _ if self.status.is_none() && self.delay_ms.is_none() && !self.drops() => {
                ("status", "is required unless the rule has delayMs or drop")
            }
            _ => return None,
        };
        Some((field, problem.to_owned()))
    }
}
