//! Who is calling, and what they may do.

use hyper::HeaderMap;
use hyper::header::AUTHORIZATION;
use tgm_model::local::Actor;
use tgm_model::{Action, ErrorCode, Grants, Resource, SecretHash, Status};
use tgm_store::{Call, RequiredPermission};

use crate::error::ApiError;
use crate::jwt;
use crate::open_tenants::OpenTenant;

#[derive(Clone, Copy)]
pub(crate) enum Caller {
    Admin,
    FullAccess,
    Token(Grants),
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let mut values = headers.get_all(AUTHORIZATION).iter();
    let only = values.next().filter(|_| values.next().is_none())?;
    let (scheme, value) = str::from_utf8(only.as_bytes()).ok()?.split_once(' ')?;
    scheme
        .eq_ignore_ascii_case("bearer")
        .then(|| value.trim_ascii())
}

/// What a refused value shows of how it was mangled on its way from a file or a variable.
fn slip(value: &str) -> Option<&'static str> {
    Some(match value {
        _ if !value.is_ascii() => {
            "it holds an invisible or foreign character, such as a byte-order mark"
        }
        _ if value.starts_with(['"', '\'']) => "it is in quotes",
        _ if value.ends_with("\\r") || value.ends_with("\\n") => {
            "it ends in a written-out line ending"
        }
        _ if value.starts_with(['$', '%', '{']) => "it looks like a variable that was not replaced",
        "undefined" | "null" | "None" => "it looks like a variable that is not set",
        _ if value.to_ascii_lowercase().starts_with("bearer ") => "the header says Bearer twice",
        _ if value.contains("...") => "it is a preview, and not the whole value",
        _ => return None,
    })
}

/// Writes the actor and token id into `call`, so that a refusal is audited against its token too.
pub(crate) async fn authenticate(
    tenant: &OpenTenant,
    headers: &HeaderMap,
    call: &mut Call,
) -> Result<Caller, ApiError> {
    let value = bearer(headers).ok_or_else(|| {
        let message = "Send a token in the header 'Authorization: Bearer <token>'";
        ApiError::new(ErrorCode::InvalidToken, message)
    })?;
    let explained = |error: ApiError| match slip(value) {
        Some(slip) => ApiError::new(error.code, format!("{}: {slip}", error.message)),
        None => error,
    };
    if !value.starts_with("tgm_") {
        jwt::verify(tenant.store.jwt_key(), &tenant.id, value).map_err(explained)?;
        call.actor = Actor::Admin;
        return Ok(Caller::Admin);
    }
    let credential = tenant.store.credential(SecretHash::of(value)).await?;
    let credential = credential.ok_or_else(|| explained(ApiError::invalid_token()))?;
    call.actor = Actor::Token;
    call.token_id = Some(credential.token_id);
    match credential.status(tenant.simulation.now()) {
        Status::Active => {
            call.is_authenticated = true;
            Ok(match credential.is_full_access {
                true => Caller::FullAccess,
                false => Caller::Token(credential.grants),
            })
        }
        Status::Expired => Err(ApiError::new(ErrorCode::TokenExpired, "Token has expired")),
        Status::Revoked | Status::Other => {
            Err(ApiError::new(ErrorCode::TokenRevoked, "Token was revoked"))
        }
    }
}

impl Caller {
    pub fn may(self, resource: Resource, action: Action) -> bool {
        match self {
            Self::Admin | Self::FullAccess => true,
            Self::Token(grants) => grants.allows(resource, action),
        }
    }

    pub fn require_admin(self) -> Result<(), ApiError> {
        match self {
            Self::Admin => Ok(()),
            _ => Err(forbidden("This route takes an admin JWT, not an API token")),
        }
    }

    pub fn require_full_access(self) -> Result<(), ApiError> {
        match self {
            Self::Admin | Self::FullAccess => Ok(()),
            Self::Token(_) => Err(forbidden(
                "The permission of this route is unknown, so it takes a token with full access",
            )),
        }
    }

    /// The permission check of every data route. Writes its verdict into `need` for the audit row.
    pub fn require(self, need: &mut RequiredPermission) -> Result<(), ApiError> {
        let RequiredPermission {
            resource, action, ..
        } = *need;
        let is_granted = self.may(resource, action);
        // No permission allows changing tokens here, so such a call is left out of the advice.
        let changes_tokens = resource == Resource::API_TOKEN && action != Action::Read;
        need.is_permitted = (!changes_tokens).then_some(is_granted);
        if !is_granted {
            let (resource, action) = (resource.plural(), action.name());
            Err(forbidden(format!(
                "Token does not have '{resource}:{action}' permission"
            )))
        } else if changes_tokens {
            Err(forbidden(
                "Tokens are changed only through /api/admin/tokens",
            ))
        } else {
            Ok(())
        }
    }
}

fn forbidden(message: impl AsRef<str>) -> ApiError {
    ApiError::new(ErrorCode::InsufficientPermissions, message)
}
