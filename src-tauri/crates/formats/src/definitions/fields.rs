//! An object's fields, found however their names are spelt: `ExpiresAt` or `expires_at`.

use serde_json::value::RawValue;
use tgm_model::FieldError;
use tgm_model::json::compact;

use crate::json::{self, Member, letters};

/// The fields that have not been taken yet.
pub(super) struct Fields<'a>(Vec<Member<'a>>);

impl<'a> Fields<'a> {
    pub fn of(object: &'a RawValue, what: &str) -> Result<Self, FieldError> {
        let members = json::members(object);
        members
            .map(Self)
            .map_err(|_| FieldError::new(what, "must be an object"))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(own, _)| letters(own) == letters(name))
    }

    /// `None` if it is absent or null.
    pub fn take(&mut self, name: &str) -> Result<Option<&'a RawValue>, FieldError> {
        let wanted = letters(name);
        let found = self.0.extract_if(.., |(own, _)| letters(own) == wanted);
        let values: Vec<_> = found.map(|(_, value)| value).collect();
        if values
            .windows(2)
            .any(|pair| compact(pair[0].get()) != compact(pair[1].get()))
        {
            return Err(FieldError::new(
                name,
                "is given twice, with different values",
            ));
        }
        Ok(values
            .first()
            .copied()
            .filter(|value| value.get() != "null"))
    }

    pub fn text(&mut self, name: &str) -> Result<Option<String>, FieldError> {
        let text = self
            .take(name)?
            .map(|value| serde_json::from_str(value.get()));
        (text.transpose()).map_err(|_| FieldError::new(name, "must be text"))
    }

    pub fn flag(&mut self, name: &str) -> Result<bool, FieldError> {
        let problem = match self.take(name)?.map(RawValue::get) {
            None | Some("false") => return Ok(false),
            Some("true") => return Ok(true),
            Some(json) if json.starts_with('"') => "must be true or false, without quotes",
            Some(_) => "must be true or false",
        };
        Err(FieldError::new(name, problem))
    }

    /// What is left, apart from nulls and what a server sets on everything it stores.
    pub fn rest(self) -> impl Iterator<Item = Member<'a>> {
        self.0.into_iter().filter(|(name, value)| {
            value.get() != "null" && !matches!(&*letters(name), "id" | "createdat" | "updatedat")
        })
    }
}
