use serde::{Deserialize, Serialize};

use crate::{FieldError, Resource};

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    specta::Type,
    utoipa::ToSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Action {
    Create,
    Read,
    Update,
    Delete,
    Publish,
}

impl Action {
    pub const ALL: [Self; 5] = [
        Self::Create,
        Self::Read,
        Self::Update,
        Self::Delete,
        Self::Publish,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Create => "create",
            Self::Read => "read",
            Self::Update => "update",
            Self::Delete => "delete",
            Self::Publish => "publish",
        }
    }

    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|action| action.name() == name)
    }

    /// Its letter in a `permissionsSummary`.
    pub fn letter(self) -> char {
        match self {
            Self::Create => 'C',
            Self::Read => 'R',
            Self::Update => 'U',
            Self::Delete => 'D',
            Self::Publish => 'P',
        }
    }
}

/// A set of actions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Actions(u8);

impl Actions {
    pub const ALL: Self = Self(0b11111);

    /// Reads the letters of a summary, such as `CRU`.
    pub fn from_letters(letters: &str) -> Self {
        Action::ALL
            .into_iter()
            .filter(|action| letters.contains(action.letter()))
            .collect()
    }

    pub fn contains(self, action: Action) -> bool {
        self.0 & (1 << action as u8) != 0
    }

    pub fn with(self, action: Action) -> Self {
        Self(self.0 | 1 << action as u8)
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Action> {
        Action::ALL
            .into_iter()
            .filter(move |action| self.contains(*action))
    }

    pub fn letters(self) -> String {
        self.iter().map(Action::letter).collect()
    }

    /// "create, read, update"
    pub fn words(self) -> String {
        self.iter().map(Action::name).collect::<Vec<_>>().join(", ")
    }
}

impl FromIterator<Action> for Actions {
    fn from_iter<I: IntoIterator<Item = Action>>(actions: I) -> Self {
        actions.into_iter().fold(Self::default(), Self::with)
    }
}

/// One entry of a token's `permissions`, with the resource spelt as it was sent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Permission {
    pub resource_name: String,
    pub can_create: bool,
    pub can_read: bool,
    pub can_update: bool,
    pub can_delete: bool,
    pub can_publish: bool,
}

impl Permission {
    pub fn new(resource_name: impl Into<String>, actions: Actions) -> Self {
        Self {
            resource_name: resource_name.into(),
            can_create: actions.contains(Action::Create),
            can_read: actions.contains(Action::Read),
            can_update: actions.contains(Action::Update),
            can_delete: actions.contains(Action::Delete),
            can_publish: actions.contains(Action::Publish),
        }
    }

    pub fn actions(&self) -> Actions {
        let flags = [
            self.can_create,
            self.can_read,
            self.can_update,
            self.can_delete,
            self.can_publish,
        ];
        Action::ALL
            .into_iter()
            .zip(flags)
            .filter_map(|(action, on)| on.then_some(action))
            .collect()
    }
}

/// `inspections: CRUD, units: R`, in the order given.
pub fn permissions_summary(is_full_access: bool, permissions: &[Permission]) -> String {
    if is_full_access {
        return "Full access".to_owned();
    }
    permissions
        .iter()
        .filter(|permission| !permission.actions().is_empty())
        .map(|permission| {
            format!(
                "{}: {}",
                permission.resource_name,
                permission.actions().letters()
            )
        })
        .collect::<Vec<_>>()
        .join(", ")
}

/// What a local token may do. The default allows nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Grants([Actions; Resource::COUNT]);

impl Grants {
    pub const FULL: Self = Self([Actions::ALL; Resource::COUNT]);

    /// Refuses an unknown resource, and two entries for one.
    pub fn from_permissions(permissions: &[Permission]) -> Result<Self, FieldError> {
        let mut grants = Self::default();
        let mut seen = [false; Resource::COUNT];
        for (position, permission) in permissions.iter().enumerate() {
            let name = &permission.resource_name;
            let refuse = |problem: String| {
                let shown: String = name.chars().take(80).collect();
                FieldError::new(
                    format!("permissions[{position}].resourceName"),
                    format!("'{shown}' {problem}"),
                )
            };
            let resource = Resource::parse(name).ok_or_else(|| {
                refuse(format!(
                    "is not a resource; did you mean '{}'?",
                    Resource::nearest(name).singular()
                ))
            })?;
            if std::mem::replace(&mut seen[resource.index()], true) {
                return Err(refuse(format!(
                    "is a second entry for '{}'",
                    resource.singular()
                )));
            }
            grants.0[resource.index()] = permission.actions();
        }
        Ok(grants)
    }

    pub fn allows(&self, resource: Resource, action: Action) -> bool {
        self.0[resource.index()].contains(action)
    }
}

#[cfg(test)]
pub(crate) fn granted(name: &str, letters: &str) -> Permission {
    Permission::new(name, Actions::from_letters(letters))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_summary_keeps_order_and_spelling_and_skips_empty_rows() {
        let permissions = [
            granted("work_orders", "CRU"),
            granted("todo", ""),
            granted("Unit", "RP"),
        ];
        assert_eq!(
            permissions_summary(false, &permissions),
            "work_orders: CRU, Unit: RP"
        );
        assert_eq!(permissions_summary(true, &permissions), "Full access");
        assert_eq!(permissions_summary(false, &[]), "");
    }

    #[test]
    fn a_grant_opens_its_own_cell_alone() {
        let grants = Grants::from_permissions(&[granted("units", "R")]).unwrap();
        let open: Vec<_> = Resource::all()
            .flat_map(|resource| Action::ALL.map(|action| (resource, action)))
            .filter(|(resource, action)| grants.allows(*resource, *action))
            .map(|(resource, action)| (resource.singular(), action))
            .collect();
        assert_eq!(open, [("unit", Action::Read)]);
    }

    #[test]
    fn unknown_and_repeated_resources_are_refused() {
        let refusal =
            |permissions: &[Permission]| Grants::from_permissions(permissions).unwrap_err().message;
        assert_eq!(
            refusal(&[granted("unitz", "R")]),
            "permissions[0].resourceName 'unitz' is not a resource; did you mean 'unit'?"
        );
        assert_eq!(
            refusal(&[granted("unit", ""), granted("UNITS", "C")]),
            "permissions[1].resourceName 'UNITS' is a second entry for 'unit'"
        );
    }
}
