//! Who can do what: the permission matrix over all of a server's active tokens.

use std::collections::HashMap;

use serde::Serialize;

use crate::matrix::{self, MatrixRow};
use crate::{Action, Actions, Permission, Resource, Status, Token, resource_key};

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AccessTable {
    /// The documented resources, and any other that an active token holds.
    pub rows: Vec<AccessRow>,
    /// The tokens with full access, which count in every cell.
    pub full_access: usize,
    /// The tokens that may hold more than they are counted for: their permissions are not all
    /// known, or their status is not one that TGM documents.
    pub uncertain: usize,
}

#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct AccessRow {
    pub resource: MatrixRow,
    /// For each of [`Action::ALL`].
    pub counts: [usize; 5],
}

/// What `permissions` allow on a resource, in any spelling.
pub fn actions_on(permissions: &[Permission], resource: &str) -> Actions {
    let key = resource_key(resource);
    let about_it = permissions
        .iter()
        .filter(|permission| resource_key(&permission.resource_name) == key);
    about_it.fold(Actions::default(), |all, one| all.union(one.actions()))
}

/// Whether the token can do this now.
pub fn holds(token: &Token, resource: &str, action: Action) -> bool {
    token.status == Status::Active
        && (token.is_full_access
            || actions_on(&token.apparent_permissions(), resource).contains(action))
}

pub fn table<'a>(tokens: impl IntoIterator<Item = &'a Token>) -> AccessTable {
    let mut counts: HashMap<String, [usize; 5]> = HashMap::new();
    let mut names: Vec<_> = Resource::all()
        .map(|resource| resource.singular().to_owned())
        .collect();
    let (mut full_access, mut uncertain) = (0, 0);
    for token in tokens {
        match token.status {
            Status::Expired | Status::Revoked => {}
            Status::Other => uncertain += 1,
            Status::Active if token.is_full_access => full_access += 1,
            Status::Active => {
                let permissions = token.known_permissions().unwrap_or_else(|| {
                    uncertain += 1;
                    token.apparent_permissions()
                });
                for (key, actions) in crate::change::by_resource(&permissions) {
                    let row = counts.entry(key).or_default();
                    actions.iter().for_each(|action| row[action as usize] += 1);
                }
                let held = permissions.into_iter().map(|one| one.resource_name);
                names.extend(held.filter(|name| Resource::parse(name).is_none()));
            }
        }
    }
    names.sort();
    names.dedup();
    let row = |resource: MatrixRow| {
        let granted = counts.get(&resource_key(&resource.name)).copied();
        AccessRow {
            counts: granted.unwrap_or_default().map(|count| count + full_access),
            resource,
        }
    };
    let resources = matrix::build(&names, &[], &[]).rows;
    AccessTable {
        rows: resources.into_iter().map(row).collect(),
        full_access,
        uncertain,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::token::listed;

    #[test]
    fn each_cell_counts_the_active_tokens_that_hold_it_once() {
        let ended = |status| Token {
            status,
            ..listed("work_order: D")
        };
        let tokens = [
            listed("work_orders: RD, work-order: D"),
            listed("WORK_ORDER: R, outages: C"),
            listed("outage: CR, units: R +3 more"),
            Token {
                is_full_access: true,
                ..listed("work_order: D")
            },
            ended(Status::Revoked),
            ended(Status::Expired),
            ended(Status::Other),
        ];
        let table = table(&tokens);
        let counts = |label: &str| {
            let mut rows = table.rows.iter();
            rows.find(|row| row.resource.label == label).unwrap().counts
        };
        assert_eq!(counts("Work orders"), [1, 3, 1, 2, 1]);
        assert_eq!(counts("Outage"), [3, 2, 1, 1, 1]);
        assert_eq!(counts("Roles"), [1; 5]);
        assert_eq!(table.rows.len(), Resource::COUNT + 1);
        assert_eq!((table.full_access, table.uncertain), (1, 2));
        for row in &table.rows {
            for (action, count) in Action::ALL.into_iter().zip(row.counts) {
                let holders = (tokens.iter()).filter(|one| holds(one, &row.resource.name, action));
                assert_eq!(holders.count(), count);
            }
        }
    }
}
