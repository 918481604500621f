//! What the admin asks for, and separately, in the server's terms, what they mean by it.

use tgm_client::Client;
use tgm_fake_server::Settings;
use tgm_model::rotation::Overlap;
use tgm_model::{Failure, TokenDraft};
use tgm_workflows::{BulkAction, Cut, Life, Request};

use crate::support::{bulk, draft, edit, granted, id, in_days, settings};

pub struct Job {
    pub name: &'static str,
    asks: Asks,
    /// What it means for an existing token.
    pub meaning: &'static [(u32, Meaning)],
    /// The token that it creates. A successor's name is not foreseen.
    pub creates: Option<fn() -> Settings>,
    pub saving: Saving,
}

enum Asks {
    For(fn() -> Request),
    Edit(u32, fn(&mut TokenDraft)),
    /// Narrows the first token to reading units, and revokes the second.
    Review(u32, u32),
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Change(fn(Settings) -> Settings),
    /// Its expiry becomes this many days from the moment of the change.
    EndInDays(i64),
    Regenerate,
    Revoke,
    Delete,
}

/// When the admin saves a new value.
#[derive(Clone, Copy, PartialEq)]
pub enum Saving {
    Never,
    AtOnce,
    /// After the report, whose next plan they then apply.
    Later,
}

impl Job {
    const fn new(name: &'static str, asks: Asks, meaning: &'static [(u32, Meaning)]) -> Self {
        Self {
            name,
            asks,
            meaning,
            creates: None,
            saving: Saving::Never,
        }
    }

    const fn rotation(
        name: &'static str,
        saving: Saving,
        meaning: &'static [(u32, Meaning)],
    ) -> Self {
        let request = || Request::Rotate {
            id: id(1),
            overlap: Overlap::Day,
            life: Life::Chosen {
                expires_at: Some(in_days(30)),
            },
        };
        Self {
            creates: Some(|| Settings {
                name: None,
                ..settings("", Some(in_days(30)))
            }),
            saving,
            ..Self::new(name, Asks::For(request), meaning)
        }
    }

    pub async fn request(&self, client: &Client) -> Result<Request, Failure> {
        Ok(match self.asks {
            Asks::For(request) => request(),
            Asks::Edit(number, change) => edit(client.get(&id(number)).await?, change),
            Asks::Review(narrowed, revoked) => {
                let keeps = Some(vec![granted("units", "R")]);
                let mut cuts = Vec::new();
                for (number, keeps) in [(narrowed, keeps), (revoked, None)] {
                    let token = client.get(&id(number)).await?;
                    cuts.push(Cut { token, keeps });
                }
                Request::Review { cuts }
            }
        })
    }
}

const TICK: fn(&mut TokenDraft) = |draft| draft.permissions.push(granted("alert", "R"));
const TICKED: Meaning = Meaning::Change(|settings| settings.granting("alert", "R"));
const ENDS_IN_30_DAYS: Meaning = Meaning::Change(|settings| Settings {
    expires_at: Some(in_days(30)),
    ..settings
});

pub static ALL: [Job; 19] = [
    Job {
        creates: Some(|| settings("Mobile app", Some(in_days(30)))),
        ..Job::new(
            "create",
            Asks::For(|| Request::Create {
                draft: draft("Mobile app", Some(in_days(30))),
            }),
            &[],
        )
    },
    Job::new("tick a permission", Asks::Edit(1, TICK), &[(1, TICKED)]),
    Job::new(
        "untick a permission",
        Asks::Edit(1, |draft| {
            draft.permissions[0] = granted("inspections", "R")
        }),
        &[(
            1,
            Meaning::Change(|mut settings| {
                settings.grants.pop_first();
                settings
            }),
        )],
    ),
    Job::new(
        "narrow full access",
        Asks::Edit(8, |draft| draft.is_full_access = false),
        &[(
            8,
            Meaning::Change(|settings| Settings {
                is_full_access: false,
                ..settings
            }),
        )],
    ),
    Job::new("edit an expired token", Asks::Edit(3, TICK), &[(3, TICKED)]),
    Job::new(
        "rename",
        Asks::Edit(1, |draft| draft.name = "ERP export".to_owned()),
        &[(
            1,
            Meaning::Change(|settings| Settings {
                name: Some("ERP export".to_owned()),
                ..settings
            }),
        )],
    ),
    Job::new(
        "set expiry",
        Asks::For(|| Request::SetExpiry {
            id: id(1),
            expires_at: Some(in_days(30)),
        }),
        &[(1, ENDS_IN_30_DAYS)],
    ),
    Job::new(
        "regenerate",
        Asks::For(|| Request::Regenerate { id: id(1) }),
        &[(1, Meaning::Regenerate)],
    ),
    Job::new(
        "revoke",
        Asks::For(|| Request::Revoke { id: id(1) }),
        &[(1, Meaning::Revoke)],
    ),
    Job::new(
        "delete",
        Asks::For(|| Request::Delete { id: id(1) }),
        &[(1, Meaning::Delete)],
    ),
    Job::rotation("rotate, never saving the value", Saving::Never, &[]),
    Job::rotation(
        "rotate, saving the value at once",
        Saving::AtOnce,
        &[(1, Meaning::EndInDays(1))],
    ),
    Job::rotation(
        "rotate, saving the value later",
        Saving::Later,
        &[(1, Meaning::EndInDays(1))],
    ),
    Job {
        saving: Saving::Later,
        ..Job::new(
            "finish a rotation whose value is lost",
            Asks::For(|| Request::FinishRotation {
                id: id(6),
                successor: id(7),
                overlap: Overlap::Day,
                needs_value: true,
                planned: None,
            }),
            &[(6, Meaning::EndInDays(1)), (7, Meaning::Regenerate)],
        )
    },
    Job::new(
        "extend an overlap",
        Asks::For(|| Request::ExtendOverlap {
            id: id(4),
            by: Overlap::Day,
        }),
        &[(
            4,
            Meaning::Change(|settings| Settings {
                expires_at: Some(in_days(2)),
                ..settings
            }),
        )],
    ),
    Job::new(
        "set many expiries, one of a replaced token",
        Asks::For(|| {
            bulk(
                &[8, 4, 2],
                BulkAction::SetExpiry {
                    expires_at: Some(in_days(30)),
                },
            )
        }),
        &[(8, ENDS_IN_30_DAYS), (2, ENDS_IN_30_DAYS)],
    ),
    Job::new(
        "revoke many",
        Asks::For(|| bulk(&[1, 2], BulkAction::Revoke)),
        &[(1, Meaning::Revoke), (2, Meaning::Revoke)],
    ),
    Job::new(
        "delete many",
        Asks::For(|| bulk(&[1, 3], BulkAction::Delete)),
        &[(1, Meaning::Delete), (3, Meaning::Delete)],
    ),
    Job::new(
        "finish a review",
        Asks::Review(1, 2),
        &[
            (
                1,
                Meaning::Change(|mut settings| {
                    settings.grants.retain(|(resource, _)| resource == "units");
                    settings
                }),
            ),
            (2, Meaning::Revoke),
        ],
    ),
];
