//! The body of a request that creates or changes a token.

use serde::Deserialize;
use serde_json::{Map, Value};
use tgm_model::{Actions, Environment, FieldError, Permission, READ_ONLY_FIELDS};
use tgm_store::TokenEdit;

use super::query;

const FIELDS: &str = "name, description, environment, expiresAt, isFullAccess and permissions";
const PERMISSION_FIELDS: &str =
    "resourceName, canCreate, canRead, canUpdate, canDelete and canPublish";

pub(crate) fn parse(fields: &Map<String, Value>) -> Result<TokenEdit, FieldError> {
    let mut edit = TokenEdit::default();
    for (field, value) in fields {
        let sent = Some(value).filter(|value| !value.is_null());
        match field.as_str() {
            "name" => edit.name = Some(text(field, value)?),
            "description" => edit.description = Some(sent.map(|v| text(field, v)).transpose()?),
            "environment" => edit.environment = Some(sent.map(environment).transpose()?),
            "expiresAt" => {
                let instant = |v: &Value| query::instant(field, v.as_str().unwrap_or_default());
                edit.expires_at = Some(sent.map(instant).transpose()?);
            }
            "isFullAccess" => edit.is_full_access = Some(flag(field, value)?),
            "permissions" => edit.permissions = Some(permissions(value)?),
            _ if READ_ONLY_FIELDS.contains(&field.as_str()) => {}
            "revoked" | "isRevoked" | "revokedAt" | "active" | "isActive" | "enabled"
            | "disabled" => {
                let problem = "is not a field. To stop a token, POST /api/admin/tokens/{id}/revoke";
                return Err(FieldError::new(field, problem));
            }
            _ => return Err(unknown(field, FIELDS)),
        }
    }
    Ok(edit)
}

/// A warning, for a body whose reader lets a permission have other fields.
pub(crate) fn unknown_permission_field(body: &Value) -> Option<String> {
    let error = permissions(&body["permissions"]).err()?;
    Some(format!("{error}. It was ignored."))
}

fn unknown(field: &str, known: &str) -> FieldError {
    FieldError::new(field, format!("is not a field; the fields are {known}"))
}

fn text(field: &str, value: &Value) -> Result<String, FieldError> {
    String::deserialize(value).map_err(|_| FieldError::new(field, "must be a string"))
}

fn flag(field: &str, value: &Value) -> Result<bool, FieldError> {
    (value.as_bool()).ok_or_else(|| FieldError::new(field, "must be true or false"))
}

fn environment(value: &Value) -> Result<Environment, FieldError> {
    (value.as_str().and_then(Environment::parse))
        .ok_or_else(|| FieldError::new("environment", "must be dev, stg or prd"))
}

fn permissions(value: &Value) -> Result<Vec<Permission>, FieldError> {
    let entries =
        (value.as_array()).ok_or_else(|| FieldError::new("permissions", "must be an array"))?;
    (entries.iter().enumerate())
        .map(|(position, entry)| permission(&format!("permissions[{position}]"), entry))
        .collect()
}

fn permission(place: &str, entry: &Value) -> Result<Permission, FieldError> {
    let fields = (entry.as_object()).ok_or_else(|| FieldError::new(place, "must be an object"))?;
    let mut permission = Permission::new("", Actions::default());
    for (name, value) in fields {
        let field = format!("{place}.{name}");
        match name.as_str() {
            "resourceName" => permission.resource_name = text(&field, value)?,
            "canCreate" => permission.can_create = flag(&field, value)?,
            "canRead" => permission.can_read = flag(&field, value)?,
            "canUpdate" => permission.can_update = flag(&field, value)?,
            "canDelete" => permission.can_delete = flag(&field, value)?,
            "canPublish" => permission.can_publish = flag(&field, value)?,
            _ => return Err(unknown(&field, PERMISSION_FIELDS)),
        }
    }
    if permission.resource_name.is_empty() {
        let field = format!("{place}.resourceName");
        return Err(FieldError::new(field, "is required"));
    }
    Ok(permission)
}
