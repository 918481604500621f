//! The rows of the permission matrix, and how any spelling of a resource finds its row.

use serde::Serialize;

use crate::resource::Group;
use crate::{Failure, Permission, Resource, resource_key, resource_label};

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct MatrixRow {
    /// The spelling to send: the token's own if it has one, else the server's.
    pub resource_name: String,
    /// The name to show: the server's spelling if it lists the resource.
    pub name: String,
    pub label: String,
    pub group: String,
    /// False for a resource that the server's `resource-names` leaves out.
    pub is_listed: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
pub struct Matrix {
    /// Group by group.
    pub rows: Vec<MatrixRow>,
    /// The proposed permissions, each spelt exactly as its row's `resource_name`.
    pub permissions: Vec<Permission>,
}

/// Lays out the server's resources, plus any that the token has (`saved`) or is about to get
/// (`proposed`: the saved list itself, a template, a suggestion or another server's token).
pub fn build(server_names: &[String], saved: &[Permission], proposed: &[Permission]) -> Matrix {
    let mut rows: Vec<MatrixRow> = Vec::new();
    let listed = |name: &str| {
        server_names
            .iter()
            .find(|known| resource_key(known) == resource_key(name))
    };
    let row_for = |name: &String| MatrixRow {
        resource_name: name.clone(),
        name: listed(name).unwrap_or(name).clone(),
        label: resource_label(name),
        group: group_of(name).title().to_owned(),
        is_listed: listed(name).is_some(),
    };
    for permission in saved {
        let name = &permission.resource_name;
        match find(&rows, name) {
            None => rows.push(row_for(name)),
            Some(row) if row.resource_name == *name => {}
            // A remote token can hold two spellings of one resource, and an edit must keep both.
            Some(_) => rows.push(MatrixRow {
                name: name.clone(),
                ..row_for(name)
            }),
        }
    }
    for name in server_names
        .iter()
        .chain(proposed.iter().map(|p| &p.resource_name))
    {
        if find(&rows, name).is_none() {
            rows.push(row_for(name));
        }
    }
    rows.sort_by_cached_key(|row| {
        (
            group_of(&row.name),
            Resource::parse(&row.name),
            row.name.clone(),
        )
    });

    let mut permissions: Vec<Permission> = Vec::new();
    for permission in proposed {
        let row = find(&rows, &permission.resource_name);
        let name = row.map_or(&permission.resource_name, |row| &row.resource_name);
        match permissions
            .iter_mut()
            .find(|held| held.resource_name == *name)
        {
            Some(held) => *held = Permission::new(name, held.actions().union(permission.actions())),
            None => permissions.push(Permission::new(name, permission.actions())),
        }
    }
    Matrix { rows, permissions }
}

/// The permissions of [`build`] that grant something. It refuses a resource that the server does not
/// offer and the token does not hold.
pub fn respell(
    server_names: &[String],
    saved: &[Permission],
    proposed: &[Permission],
) -> Result<Vec<Permission>, Failure> {
    let mut permissions = build(server_names, saved, proposed).permissions;
    permissions.retain(|permission| !permission.actions().is_empty());
    let held = saved.iter().map(|permission| &permission.resource_name);
    let known: Vec<_> = server_names.iter().chain(held).collect();
    let mut names = permissions
        .iter()
        .map(|permission| &permission.resource_name);
    match names.find(|name| !known.contains(name)) {
        Some(name) => Err(no_such_resource(name)),
        None => Ok(permissions),
    }
}

fn no_such_resource(name: &str) -> Failure {
    let nearest = Resource::nearest(name).singular();
    let is_typo = Resource::parse(name).is_none()
        && name.len() < 64
        && strsim::normalized_damerau_levenshtein(&resource_key(name), nearest) >= 0.5;
    let hint = match is_typo {
        true => format!(". Did you mean “{nearest}”?"),
        false => String::new(),
    };
    Failure::invalid(
        "permissions",
        format!("This server has no resource “{name}”{hint}"),
    )
}

fn find<'a>(rows: &'a [MatrixRow], name: &str) -> Option<&'a MatrixRow> {
    let key = resource_key(name);
    rows.iter()
        .find(|row| row.resource_name == name)
        .or_else(|| {
            rows.iter()
                .find(|row| resource_key(&row.resource_name) == key)
        })
}

fn group_of(name: &str) -> Group {
    Resource::parse(name).map_or(Group::Other, Resource::group)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::permission::granted;

    fn names(names: &[&str]) -> Vec<String> {
        names.iter().map(|name| name.to_string()).collect()
    }

    #[test]
    fn a_plural_grant_lands_on_the_singular_row_and_keeps_its_spelling() {
        let saved = [granted("maintenance_record", "R"), granted("units", "R")];
        let matrix = build(&names(&["outage", "user", "unit"]), &saved, &saved);
        let rows: Vec<_> = matrix
            .rows
            .iter()
            .map(|row| (row.name.as_str(), row.resource_name.as_str(), row.is_listed))
            .collect();
        assert_eq!(
            rows,
            [
                ("unit", "units", true),
                ("user", "user", true),
                ("maintenance_record", "maintenance_record", false),
                ("outage", "outage", true),
            ]
        );
        assert_eq!(matrix.permissions, saved);
    }

    #[test]
    fn a_proposal_takes_the_spelling_of_its_row() {
        let proposed = [
            granted("unit", "C"),
            granted("todos", "R"),
            granted("todo", "U"),
        ];
        let matrix = build(
            &names(&["unit", "todo"]),
            &[granted("Units", "R")],
            &proposed,
        );
        assert_eq!(
            matrix.permissions,
            [granted("Units", "C"), granted("todo", "RU")]
        );
    }

    #[test]
    fn two_saved_spellings_stay_two_rows() {
        let saved = [granted("unit", "R"), granted("units", "C")];
        let matrix = build(&names(&["unit"]), &saved, &saved);
        assert_eq!(matrix.rows.len(), 2);
        assert_eq!(matrix.permissions, saved);
    }
}
