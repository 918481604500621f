//! What was read, as the document that the local server imports: `{"units": […], …}`.

use serde::ser::{Error, Serialize, Serializer};
use serde_json::value::RawValue;
use tgm_model::time;

use super::{Contents, Record};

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
