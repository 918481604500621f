//! What was read, as the document that the local server imports: `{"units": […], …}`.

use serde::ser::{Error, Serialize, Serializer};
use serde_json::value::RawValue;
use tgm_model::{Failure, time};

use super::{Contents, Record};

/// The server names an id in use by its place in the document, which the user never sees. This
/// names the record of the file, and the remedy. Any other failure stays as it is.
pub fn explain_clash(failure: Failure) -> Failure {
    let explained = || {
        let (place, _) = failure.message.split_once(" is already in use")?;
        let (resource, place) = place.split_once('[')?;
        let (index, id) = place.split_once("].id ")?;
        Some(format!(
            "Record {} of the file's {resource}: the id {id} is already in use. \
             To get new ids, choose a type for the id: leave it out, or make it text.",
            index.parse::<u64>().ok()? + 1
        ))
    };
    match explained() {
        Some(message) => Failure { message, ..failure },
        None => failure,
    }
}

impl Serialize for Contents {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let collections = self.collections.iter();
        serializer.collect_map(collections.map(|each| (each.resource.plural(), &each.records)))
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let id = self.id.map(|id| format!(r#""id":{id}"#));
        let times = [
            ("createdAt", self.created_at),
            ("updatedAt", self.updated_at),
            ("publishedAt", self.published_at),
        ];
        let times = times
            .into_iter()
            .filter_map(|(name, time)| Some(format!(r#""{name}":"{}""#, time::format(time?))));
        let own = self
            .fields
            .strip_prefix('{')
            .and_then(|rest| rest.strip_suffix('}'));
        let own = own.filter(|members| !members.is_empty()).map(str::to_owned);
        let members: Vec<String> = id.into_iter().chain(own).chain(times).collect();
        RawValue::from_string(format!("{{{}}}", members.join(",")))
            .map_err(S::Error::custom)?
            .serialize(serializer)
    }
}
