//! Finds the tenant that a console request names. The console sends only the path and query, under
//! its own tenant, so a request meant for another would otherwise change the wrong records.

use tgm_model::{ClientId, Failure, InvalidClientId, Jwt};
use url::{Url, form_urlencoded};

use crate::jwt;

/// Refuses an address whose subdomain, or whose text after `X-Client-ID`, is not `own`.
pub(super) fn check_address(typed: &str, own: &str) -> Result<(), Failure> {
    let mut names = subdomain(typed).into_iter().chain(header_values(typed));
    names.try_for_each(|name| check("path", "request", &name, own))
}

/// Refuses another tenant's admin JWT. An API token does not say whose it is.
pub(super) fn check_credential(pasted: &str, own: &str) -> Result<(), Failure> {
    let audience = jwt::claims(&Jwt::new(pasted)).audience;
    audience.map_or(Ok(()), |name| check("token", "JWT", &name, own))
}

fn check(field: &str, subject: &str, name: &str, own: &str) -> Result<(), Failure> {
    let named = match name.parse::<ClientId>() {
        Ok(id) if id.as_str() == own => return Ok(()),
        Ok(id) => id.to_string(),
        // Not quoted, because it may be a credential pasted in the wrong place.
        Err(_) => "another tenant".to_owned(),
    };
    let message = format!(
        "This {subject} is for {named}, but the console belongs to {own}. Nothing was sent"
    );
    Err(Failure::invalid(field, message))
}

/// The `ID` of `ID.localhost`, with or without a scheme. `api.localhost` names no tenant.
fn subdomain(typed: &str) -> Option<String> {
    let url = (Url::parse(typed).ok().filter(Url::has_host))
        .or_else(|| Url::parse(&format!("http://{typed}")).ok())?;
    let host = url.domain()?.trim_end_matches('.');
    let label = host.strip_suffix(".localhost")?.split('.').next()?;
    (label.parse::<ClientId>() != Err(InvalidClientId::Reserved)).then(|| label.to_owned())
}

/// The console has no field for headers, so this one arrives as a query parameter, or as part of
/// a pasted command.
fn header_values(typed: &str) -> Vec<String> {
    let text: String = form_urlencoded::parse(typed.as_bytes())
        .map(|(name, value)| format!("{name}={value}&").to_lowercase())
        .collect();
    let value_at_start = |rest: &str| {
        let mut value = (rest.trim_start_matches([':', '=', ' ', '\'', '"']))
            .split(|c: char| c.is_whitespace() || "&=#'\"".contains(c));
        value.next().filter(|it| !it.is_empty()).map(str::to_owned)
    };
    let after_each_name = text.split("x-client-id").skip(1);
    after_each_name.filter_map(value_at_start).collect()
}

#[cfg(test)]
mod tests {
    use tgm_model::Secret;

    use super::*;

    const OWN: &str = "acme-corp";

    #[test]
    fn another_tenant_is_refused_however_it_is_named() {
        for typed in [
            "http://plant-b.localhost:1337/api/units/1",
            "HTTP://Plant-B.LOCALHOST:1337/api/units/1",
            "http://plant-b.localhost.:1337/api/units/1",
            "http://plant%2Db.localhost:1337/api/units/1",
            "http://plant-b.tgm.localhost:1337/api/units/1",
            "http://acme-corp@plant-b.localhost/api/units/1",
            "plant-b.localhost:1337/api/units/1",
            "//plant-b.localhost:1337/api/units/1",
            "/api/units/1?X-Client-ID=plant-b",
            "/api/units/1?x-client-id=acme-corp&x%2Dclient%2Did=plant-b&page=1",
            "http://acme-corp.localhost:1337/api/units/1?x-client-id=plant-b",
            "/api/units/1?page=1 -H 'X-Client-ID: plant-b'",
            "/api/units/1\nX-Client-ID: plant-b",
        ] {
            let failure = check_address(typed, OWN).expect_err(typed);
            assert_eq!(
                failure.message,
                "This request is for plant-b, but the console belongs to acme-corp. Nothing was sent",
                "{typed}"
            );
        }
    }

    #[test]
    fn its_own_tenant_or_none_is_let_through() {
        for typed in [
            "/api/units/1",
            "api/units?name=plant-b&clientId=7",
            "/api/units?source=http://plant-b.localhost/",
            "/api/units?X-Client-ID=Acme-Corp",
            "http://ACME-CORP.localhost:1337/api/units",
            "http://api.localhost:1337/api/units",
            "http://localhost:1337/api/units",
            "http://127.0.0.1:1337/api/units",
        ] {
            assert!(check_address(typed, OWN).is_ok(), "{typed}");
        }
    }

    #[test]
    fn a_name_that_is_no_id_is_refused_and_not_quoted() {
        let typed = format!("/api/units?x-client-id={}", Secret::generate(None).expose());
        let message = check_address(&typed, OWN).unwrap_err().message;
        assert!(message.starts_with("This request is for another tenant, but"));
    }
}
