//! Fault rules and the shifted clock.

use serde::Serialize;
use tgm_model::local::{Clock, FaultRule, Faults};
use tgm_model::{ClientId, Failure, resource_label};

use crate::Desk;

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Simulation {
    pub offset_seconds: i64,
    /// The first that matches wins.
    pub faults: Vec<FaultLine>,
}

#[derive(Debug, Serialize, specta::Type)]
pub struct FaultLine {
    pub rule: FaultRule,
    /// "Inspections: read"
    pub selects: String,
    /// "Wait 200 ms, then answer 429 with Retry-After: 2"
    pub effect: String,
}

impl From<FaultRule> for FaultLine {
    fn from(rule: FaultRule) -> Self {
        let resource = (rule.resource.as_deref()).map_or("Any resource".into(), resource_label);
        let action = rule.action.map_or("any action", |action| action.name());
        let ending = match (rule.drops(), rule.status, rule.retry_after_seconds) {
            (true, ..) => "drop the connection".to_owned(),
            (_, Some(status), Some(wait)) => format!("answer {status} with Retry-After: {wait}"),
            (_, Some(status), None) => format!("answer {status}"),
            (_, None, _) => "answer as usual".to_owned(),
        };
        Self {
            selects: format!("{resource}: {action}"),
            effect: match rule.delay_ms {
                None | Some(0) => ending,
                Some(delay) => format!("wait {delay} ms, then {ending}"),
            },
            rule,
        }
    }
}

impl Desk {
    pub async fn simulation(&self, tenant: ClientId) -> Result<Simulation, Failure> {
        let client = self.local_client(tenant).await?;
        let (clock, faults) = tokio::try_join!(client.clock(), client.faults())?;
        Ok(Simulation {
            offset_seconds: clock.offset_seconds,
            faults: faults.rules.into_iter().map(FaultLine::from).collect(),
        })
    }

    pub async fn set_clock(&self, tenant: ClientId, offset_seconds: i64) -> Result<(), Failure> {
        let client = self.local_client(tenant).await?;
        client.set_clock(Clock { offset_seconds }).await.map(drop)
    }

    /// A failure names the field as the rule does: `status`, not `rules[2].status`.
    pub async fn add_fault(&self, tenant: ClientId, rule: FaultRule) -> Result<(), Failure> {
        let alone = Faults { rules: vec![rule] };
        alone.check().map_err(|error| {
            let bare = |text: &str| text.trim_start_matches("rules[0].").to_owned();
            Failure::invalid(&bare(&error.field), bare(&error.message))
        })?;
        self.edit_faults(tenant, |rules| rules.extend(alone.rules))
            .await
    }

    /// Finds the rule by its content, not its position, which shifts as other rules are used up.
    pub async fn remove_fault(&self, tenant: ClientId, rule: FaultRule) -> Result<(), Failure> {
        let is_later_state = |held: &FaultRule| {
            let rewound = FaultRule {
                times: rule.times,
                ..held.clone()
            };
            rewound == rule && held.times.is_some() && held.times < rule.times
        };
        self.edit_faults(tenant, |rules| {
            let exact = rules.iter().position(|held| *held == rule);
            if let Some(position) = exact.or_else(|| rules.iter().position(is_later_state)) {
                rules.remove(position);
            }
        })
        .await
    }

    /// Removes every fault rule and the clock's shift.
    pub async fn stop_simulation(&self, tenant: ClientId) -> Result<(), Failure> {
        self.edit_faults(tenant.clone(), Vec::clear).await?;
        self.set_clock(tenant, 0).await
    }

    async fn edit_faults(
        &self,
        tenant: ClientId,
        edit: impl FnOnce(&mut Vec<FaultRule>),
    ) -> Result<(), Failure> {
        let client = self.local_client(tenant).await?;
        let mut faults = client.faults().await?;
        edit(&mut faults.rules);
        client.set_faults(&faults).await.map(drop)
    }
}
