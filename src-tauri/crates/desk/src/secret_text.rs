use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tgm_model::Secret;

/// Text that holds a token's value on its way to or from the window. Unlike [`Secret`] it can be
/// serialised, so it belongs in a command's arguments and result and nowhere else.
#[derive(Debug)]
pub struct SecretText(pub Secret);

impl Serialize for SecretText {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0.expose())
    }
}

impl<'de> Deserialize<'de> for SecretText {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self(Secret::new(text)))
    }
}

impl specta::Type for SecretText {
    fn definition(types: &mut specta::Types) -> specta::datatype::DataType {
        String::definition(types)
    }
}
