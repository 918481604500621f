use std::fmt;

/// A heading in the permission matrix, in the order shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Group {
    Assets,
    Maintenance,
    Monitoring,
    Projects,
    Collaboration,
    Administration,
    Other,
}

impl Group {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Assets => "Assets",
            Self::Maintenance => "Maintenance",
            Self::Monitoring => "Monitoring",
            Self::Projects => "Documents and projects",
            Self::Collaboration => "Collaboration",
            Self::Administration => "Administration",
            Self::Other => "Other",
        }
    }
}

/// Singular, plural, label and group, in the vendor's order.
#[rustfmt::skip]
const CATALOGUE: [(&str, &str, &str, Group); Resource::COUNT] = [
    ("location", "locations", "Locations", Group::Assets),
    ("unit", "units", "Units", Group::Assets),
    ("component", "components", "Components", Group::Assets),
    ("component_group", "component_groups", "Component groups", Group::Assets),
    ("sub_assembly", "sub_assemblies", "Sub-assemblies", Group::Assets),
    ("inspection", "inspections", "Inspections", Group::Maintenance),
    ("intervention", "interventions", "Interventions", Group::Maintenance),
    ("failure", "failures", "Failures", Group::Maintenance),
    ("incident", "incidents", "Incidents", Group::Maintenance),
    ("work_order", "work_orders", "Work orders", Group::Maintenance),
    ("maintenance_plan", "maintenance_plans", "Maintenance plans", Group::Maintenance),
    ("spare_part", "spare_parts", "Spare parts", Group::Maintenance),
    ("sensor", "sensors", "Sensors", Group::Monitoring),
    ("sensor_reading", "sensor_readings", "Sensor readings", Group::Monitoring),
    ("alert", "alerts", "Alerts", Group::Monitoring),
    ("drawing", "drawings", "Drawings", Group::Projects),
    ("document", "documents", "Documents", Group::Projects),
    ("project", "projects", "Projects", Group::Projects),
    ("capex_project", "capex_projects", "CAPEX projects", Group::Projects),
    ("asset_lifecycle", "asset_lifecycles", "Asset lifecycles", Group::Assets),
    ("notification", "notifications", "Notifications", Group::Collaboration),
    ("todo", "todos", "Todos", Group::Collaboration),
    ("comment", "comments", "Comments", Group::Collaboration),
    ("user", "users", "Users", Group::Administration),
    ("role", "roles", "Roles", Group::Administration),
    ("api_token", "api_tokens", "API tokens", Group::Administration),
];

/// One of the resources that the vendor documents. A remote server may know others, so
/// anything that reads a remote token goes by [`resource_key`] instead.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Resource(usize);

impl Resource {
    pub const COUNT: usize = 26;
    pub const USER: Self = Self(23);
    pub const ROLE: Self = Self(24);
    pub const API_TOKEN: Self = Self(25);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }

    /// Reads the singular or the plural, with hyphens or underscores, in any letter case.
    pub fn parse(name: &str) -> Option<Self> {
        let spells =
            |known: &str| known.len() == name.len() && name.bytes().map(fold).eq(known.bytes());
        Self::all().find(|resource| spells(resource.plural()) || spells(resource.singular()))
    }

    /// The resource that a misspelt name most likely meant.
    pub fn nearest(name: &str) -> Self {
        let name: String = folded(name).chars().take(64).collect();
        Self::all()
            .min_by_key(|resource| {
                strsim::damerau_levenshtein(&name, resource.singular())
                    .min(strsim::damerau_levenshtein(&name, resource.plural()))
            })
            .unwrap_or(Self(0))
    }

    /// Position in [`Resource::all`]. For arrays in memory only: stored data uses names.
    pub fn index(self) -> usize {
        self.0
    }

    pub fn singular(self) -> &'static str {
        CATALOGUE[self.0].0
    }

    pub fn plural(self) -> &'static str {
        CATALOGUE[self.0].1
    }

    pub fn label(self) -> &'static str {
        CATALOGUE[self.0].2
    }

    pub(crate) fn group(self) -> Group {
        CATALOGUE[self.0].3
    }
}

impl fmt::Debug for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.singular())
    }
}

fn fold(byte: u8) -> u8 {
    if byte == b'-' {
        b'_'
    } else {
        byte.to_ascii_lowercase()
    }
}

fn folded(name: &str) -> String {
    name.to_lowercase().replace('-', "_")
}

/// Equal for every spelling of one resource, known to this app or not.
pub fn resource_key(name: &str) -> String {
    if let Some(resource) = Resource::parse(name) {
        return resource.singular().to_owned();
    }
    let name = folded(name);
    match (name.strip_suffix("ies"), name.strip_suffix('s')) {
        (Some(stem), _) => format!("{stem}y"),
        (None, Some(stem)) if !stem.ends_with('s') => stem.to_owned(),
        _ => name,
    }
}

/// What follows `/api/` in a resource's data route: `work-orders`. Not yet percent-encoded.
pub fn resource_segment(name: &str) -> String {
    let plural = match Resource::parse(name) {
        Some(resource) => resource.plural().to_owned(),
        None if name.ends_with('s') => name.to_owned(),
        None => format!("{name}s"),
    };
    plural.replace('_', "-")
}

/// A resource's name as it reads in a sentence: "Work orders".
pub fn resource_label(name: &str) -> String {
    if let Some(resource) = Resource::parse(name) {
        return resource.label().to_owned();
    }
    let words = name.replace(['_', '-'], " ");
    let mut chars = words.chars();
    chars
        .next()
        .map(|first| first.to_uppercase().chain(chars).collect())
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn every_spelling_means_one_resource() {
        for name in ["work_order", "work_orders", "Work-Orders", "WORK-ORDER"] {
            assert_eq!(Resource::parse(name).unwrap().singular(), "work_order");
        }
        assert_eq!(resource_key("sub-assemblies"), "sub_assembly");
        assert_eq!(Resource::parse("sub_assemblys"), None);
        assert_eq!(Resource::parse("unitss"), None);
    }

    #[test]
    fn the_named_constants_point_at_their_rows() {
        let names = [Resource::USER, Resource::ROLE, Resource::API_TOKEN].map(Resource::singular);
        assert_eq!(names, ["user", "role", "api_token"]);
    }

    #[test]
    fn a_typo_suggests_the_nearest_name() {
        assert_eq!(Resource::nearest("inspektions").singular(), "inspection");
        assert_eq!(Resource::nearest("workOrder").singular(), "work_order");
    }

    #[test]
    fn unknown_resources_match_across_spellings() {
        assert_eq!(resource_key("Outages"), resource_key("outage"));
        assert_eq!(resource_key("warranties"), resource_key("warranty"));
        assert_eq!(resource_label("maintenance_record"), "Maintenance record");
    }

    proptest! {
        #[test]
        fn any_name_has_a_nearest_resource_that_parses(name in ".{0,80}") {
            let nearest = Resource::nearest(&name);
            prop_assert_eq!(Resource::parse(nearest.plural()), Some(nearest));
            prop_assert_eq!(resource_label(&name).is_empty(), name.is_empty());
            prop_assert_eq!(Resource::parse(&name).is_some_and(|r| r.singular() != resource_key(&name)), false);
        }
    }
}
