//! Token definitions: the body of the vendor's create route, alone or in an array.

use std::io::{self, Write};

use serde_json::{Map, Value, json};
use tgm_model::{
    Action, Environment, Failure, FailureKind, FieldError, Permission, READ_ONLY_FIELDS,
    TokenDraft, time,
};

use crate::text::{content, decode_text};

pub const MAX_BYTES: usize = 64 << 20;

const FLAGS: [&str; 5] = [
    "canCreate",
    "canRead",
    "canUpdate",
    "canDelete",
    "canPublish",
];

/// One definition is written as an object, so that the file can be posted as it is. The
/// environment prefix is left out: a TGM server has no such field.
pub fn write(out: &mut dyn Write, drafts: &[TokenDraft]) -> io::Result<()> {
    let bodies: Vec<_> = drafts
        .iter()
        .map(|draft| {
            json!({
                "name": draft.name,
                "description": draft.description,
                "expiresAt": draft.expires_at.map(time::format),
                "isFullAccess": draft.is_full_access,
                "permissions": draft.permissions,
            })
        })
        .collect();
    match &bodies[..] {
        [body] => serde_json::to_writer_pretty(&mut *out, body)?,
        bodies => serde_json::to_writer_pretty(&mut *out, bodies)?,
    }
    out.write_all(b"\n")
}

/// A past expiry or an unknown resource is read as it stands, for the admin to correct.
pub fn read(bytes: &[u8]) -> Result<Vec<TokenDraft>, Failure> {
    let refuse = |message: String| Failure::new(FailureKind::Invalid, message);
    if bytes.len() > MAX_BYTES {
        return Err(refuse(format!(
            "The file is larger than {} MiB",
            MAX_BYTES >> 20
        )));
    }
    let text = decode_text(bytes)?;
    let mut document: Value = serde_json::from_str(content(&text)?)
        .map_err(|error| refuse(format!("The file is not JSON: {error}")))?;
    if let Some(data) = document.get_mut("data") {
        document = data.take();
    }
    let bodies = match document {
        Value::Array(bodies) => bodies,
        body => vec![body],
    };
    if bodies.is_empty() {
        return Err(refuse("The file holds no definitions".to_owned()));
    }
    let numbered = |(body, number): (&Value, usize)| {
        definition(body).map_err(|error| refuse(format!("Definition {number}: {error}")))
    };
    bodies.iter().zip(1..).map(numbered).collect()
}

fn definition(body: &Value) -> Result<TokenDraft, FieldError> {
    let fields = object(body, "a definition")?;
    let mut draft = TokenDraft::default();
    for (field, value) in fields.iter().filter(|(_, value)| !value.is_null()) {
        match field.as_str() {
            "name" => draft.name = text(value, field)?.to_owned(),
            "description" => draft.description = text(value, field)?.to_owned(),
            "isFullAccess" => draft.is_full_access = flag(value, field)?,
            "expiresAt" => {
                let expiry = time::parse(text(value, field)?);
                let problem = || {
                    FieldError::new(
                        field,
                        format!("must be a time like 2031-01-01T00:00:00Z, not {value}"),
                    )
                };
                draft.expires_at = Some(expiry.ok_or_else(problem)?);
            }
            "environment" => {
                let environment = Environment::parse(text(value, field)?);
                draft.environment = Some(
                    environment.ok_or_else(|| FieldError::new(field, "must be dev, stg or prd"))?,
                );
            }
            // PowerShell's pipeline turns a list of one into the item itself.
            "permissions" if value.is_object() => draft.permissions = vec![permission(value)?],
            "permissions" => {
                let entries = value
                    .as_array()
                    .ok_or_else(|| FieldError::new(field, "must be an array"))?;
                draft.permissions = entries.iter().map(permission).collect::<Result<_, _>>()?;
            }
            // Skip read-only fields, `token` among them, so that a saved reply can be imported.
            known if known == "updatedAt" || READ_ONLY_FIELDS.contains(&known) => {}
            _ => return Err(FieldError::new(field, "is not a field of a token")),
        }
    }
    if !fields.contains_key("name") {
        return Err(FieldError::new("name", "is missing"));
    }
    let summary = fields
        .get("permissionsSummary")
        .and_then(Value::as_str)
        .unwrap_or_default();
    if !summary.is_empty() && !draft.is_full_access && draft.permissions.is_empty() {
        return Err(FieldError::new(
            "permissions",
            "is missing: a list shows only a summary, so save the token's details",
        ));
    }
    Ok(draft)
}

fn permission(entry: &Value) -> Result<Permission, FieldError> {
    if entry
        .as_str()
        .is_some_and(|text| text.starts_with("@{") || text.starts_with("System."))
    {
        return Err(FieldError::new(
            "permissions",
            "was cut short by PowerShell; save it with ConvertTo-Json -Depth 5",
        ));
    }
    let fields = object(entry, "each of permissions")?;
    let mut actions = Vec::new();
    for (field, value) in fields
        .iter()
        .filter(|(field, _)| !matches!(field.as_str(), "resourceName" | "id"))
    {
        let (_, action) = FLAGS
            .into_iter()
            .zip(Action::ALL)
            .find(|(name, _)| name == field)
            .ok_or_else(|| FieldError::new(field, "is not a field of a permission"))?;
        if !value.is_null() && flag(value, field)? {
            actions.push(action);
        }
    }
    let name = text(
        fields.get("resourceName").unwrap_or(&Value::Null),
        "resourceName",
    )?;
    Ok(Permission::new(name.trim(), actions.into_iter().collect()))
}

fn object<'a>(value: &'a Value, what: &str) -> Result<&'a Map<String, Value>, FieldError> {
    value
        .as_object()
        .ok_or_else(|| FieldError::new(what, "must be an object"))
}

fn text<'a>(value: &'a Value, field: &str) -> Result<&'a str, FieldError> {
    value
        .as_str()
        .ok_or_else(|| FieldError::new(field, "must be text"))
}

fn flag(value: &Value, field: &str) -> Result<bool, FieldError> {
    value
        .as_bool()
        .ok_or_else(|| FieldError::new(field, "must be true or false"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use tgm_model::Actions;

    const CLEAN: &str = r#"{"name": "Süd", "expiresAt": "2020-01-01", "permissions": [{"resourceName": "outage", "canRead": true}]}"#;

    fn expected() -> Vec<TokenDraft> {
        vec![TokenDraft {
            name: "Süd".into(),
            expires_at: time::parse("2020-01-01T00:00:00Z"),
            permissions: vec![Permission::new("outage", Actions::from_letters("R"))],
            ..TokenDraft::default()
        }]
    }

    #[test]
    fn every_way_of_saving_reads_like_the_clean_file() {
        let utf16 = |order: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{CLEAN}\r\n")
                .encode_utf16()
                .flat_map(order)
                .collect()
        };
        let files: [Vec<u8>; 8] = [
            CLEAN.into(),
            format!("\u{feff}{CLEAN}").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            format!("[{CLEAN}]").into(),
            format!("```json\n{CLEAN}\n```\n").into(),
            format!(
                r#"{{"data": {}, "meta": {{}}}}"#,
                CLEAN.replacen('{', r#"{"id": 1, "token": "tgm_x", "#, 1)
            )
            .into(),
            CLEAN.replace(['[', ']'], "").into(),
        ];
        for file in files {
            assert_eq!(read(&file).unwrap(), expected());
        }
    }

    #[test]
    fn a_fault_is_named_and_never_widens_a_token() {
        for (file, message) in [
            (
                r#"[{"name": "a"}, {"name": "b", "expires_at": "2031-01-01"}]"#,
                "Definition 2: expires_at is not a field",
            ),
            (
                r#"{"name": "a", "expiresAt": "01/02/2031"}"#,
                "expiresAt must be a time like",
            ),
            (
                r#"{"name": "a", "isFullAccess": "false"}"#,
                "isFullAccess must be true or false",
            ),
            (
                r#"{"name": "a", "permissions": ["@{resourceName=unit}"]}"#,
                "ConvertTo-Json -Depth 5",
            ),
            (
                r#"{"name": "a", "permissionsSummary": "units: R"}"#,
                "permissions is missing",
            ),
            ("{}", "name is missing"),
            ("\r\n", "The file is empty"),
            ("[]", "no definitions"),
            ("{\n\"name\": }", "line 2"),
        ] {
            let failure = read(file.as_bytes()).unwrap_err();
            assert!(failure.message.contains(message), "{failure}");
        }
    }

    proptest! {
        #[test]
        fn what_is_written_reads_back(name in ".*", description in ".*", is_full_access: bool, count in 1..3_usize) {
            let drafts = vec![TokenDraft { name, description, is_full_access, ..expected().remove(0) }; count];
            let mut file = Vec::new();
            write(&mut file, &drafts).unwrap();
            prop_assert_eq!(read(&file).unwrap(), drafts);
        }
    }
}
