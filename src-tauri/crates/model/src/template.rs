//! Named sets of permissions to start a token from.

use serde::{Deserialize, Serialize};

use crate::{Actions, Permission};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, specta::Type)]
pub struct Template {
    pub name: String,
    pub permissions: Vec<Permission>,
}

/// The templates that come with the app, for a server that offers `resource_names`.
pub fn built_in(resource_names: &[String]) -> Vec<Template> {
    let template = |name: &str, grants: &[(&str, &str)]| Template {
        name: name.to_owned(),
        permissions: grants
            .iter()
            .map(|(resource, letters)| Permission::new(*resource, Actions::from_letters(letters)))
            .collect(),
    };
    let everything: Vec<_> = resource_names
        .iter()
        .map(|name| (name.as_str(), "R"))
        .collect();
    vec![
        template("Read everything", &everything),
        template(
            "ERP sync",
            &[("inspection", "CRU"), ("work_order", "CRU"), ("unit", "R")],
        ),
        template(
            "Sensor ingest",
            &[("sensor", "R"), ("sensor_reading", "CR")],
        ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::permissions_summary;

    #[test]
    fn read_everything_follows_the_server() {
        let templates = built_in(&["unit".into(), "outage".into()]);
        assert_eq!(
            permissions_summary(false, &templates[0].permissions),
            "unit: R, outage: R"
        );
    }
}
