//! Which resource a name means.

use std::path::Path;

use tgm_model::Resource;

use crate::FormatError;
use crate::error::excerpt;

/// Reads a resource's name however its words are joined: `workOrders`, `Work orders`.
pub fn resource_named(name: &str) -> Result<Resource, String> {
    let letters = |name: &str| name.replace(['_', '-', ' '], "").to_lowercase();
    let wanted = letters(name);
    Resource::all()
        .find(|known| letters(known.plural()) == wanted || letters(known.singular()) == wanted)
        .ok_or_else(|| {
            let nearest = Resource::nearest(name).plural();
            format!(
                "{} is not a resource. The nearest is '{nearest}'.",
                excerpt(name)
            )
        })
}

/// A date or a copy number may follow the name: `units 2026-03 (1).csv`.
pub(super) fn resource_of_file(file_name: &str) -> Result<Resource, FormatError> {
    let stem = Path::new(file_name).file_stem().unwrap_or_default();
    let stem = stem.to_string_lossy();
    resource_named(stem.trim_end_matches(|c: char| !c.is_alphabetic())).map_err(|_| {
        FormatError::Resource(format!(
            "The file's name, {}, does not say which resource it holds. \
             Choose the resource, or name the file after it, as in inspections.csv.",
            excerpt(&stem)
        ))
    })
}

pub(super) fn importable(resource: Resource) -> Result<Resource, String> {
    if resource == Resource::API_TOKEN {
        return Err("API tokens cannot be imported as records.".into());
    }
    Ok(resource)
}
