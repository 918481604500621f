//! `tgmctl connection list`

use serde_json::json;
use tgm_desk::{Connection, Connections, NetworkSettings, ProxyKind, Session, SessionState};
use tgm_model::{Failure, time};

use crate::output;
use crate::table::{self, Cell, Color};

/// A connection with its sign-in. That is `None` if there is one, and the keyring does not give it.
type Entry = (Connection, NetworkSettings, Option<Session>);

pub async fn list(connections: &Connections, as_json: bool) -> Result<(), Failure> {
    let (mut all, mut problem) = (Vec::new(), None);
    for connection in connections.list() {
        let session = connections.session(&connection.id).await?;
        let is_hidden =
            session.keyring_problem.is_some() && !connections.is_left(&connection.id)?;
        problem = problem.or(session.keyring_problem.clone().filter(|_| is_hidden));
        let network = connections.network(&connection.id)?.settings;
        all.push((connection, network, (!is_hidden).then_some(session)));
    }
    problem.into_iter().for_each(output::warning);
    if as_json {
        return output::json(&all.iter().map(to_json).collect());
    }
    if all.is_empty() && table::is_for_people() {
        output::note("No connections. Save one with `tgmctl connection add`");
    }
    let headings = [
        "ID",
        "NAME",
        "ENVIRONMENT",
        "URL",
        "CLIENT",
        "SANDBOX",
        "ACCESS",
        "SIGN-IN",
    ];
    table::print(headings, all.iter().map(row).collect())
}

fn to_json((Connection { id, settings }, network, session): &Entry) -> serde_json::Value {
    let sign_in = session.as_ref().map(|session| {
        json!({
            "state": session.state,
            "account": session.account,
            "expiresAt": session.expires_at.map(time::format),
        })
    });
    json!({
        "id": id,
        "name": settings.name,
        "environment": settings.environment,
        "baseUrl": settings.base_url,
        "clientId": settings.client_id,
        "sandbox": settings.sandbox,
        "caFile": settings.ca_file,
        "isReadOnly": settings.is_read_only,
        "signIn": sign_in.unwrap_or(json!({ "state": "unknown" })),
        "proxy": match network.proxy {
            ProxyKind::Address => json!(network.proxy_address),
            kind => json!(kind),
        },
        "proxyUser": network.proxy_user,
        "clientCert": network.certificate_file,
        "clientKey": network.key_file,
    })
}

fn row((Connection { id, settings }, _, session): &Entry) -> [Cell; 8] {
    [
        id.into(),
        (&settings.name).into(),
        format!("{:?}", settings.environment).into(),
        (&settings.base_url).into(),
        (&settings.client_id).into(),
        (&settings.sandbox).into(),
        access(settings.is_read_only).into(),
        match session.as_ref().map(|session| session.state) {
            Some(SessionState::SignedIn) => Cell::coloured("signed in", Color::Green),
            Some(SessionState::Expired) => Cell::coloured("expired", Color::Yellow),
            Some(SessionState::SignedOut) => "signed out".into(),
            None => Cell::coloured("unknown", Color::Yellow),
        },
    ]
}

pub fn access(is_read_only: bool) -> &'static str {
    if is_read_only {
        "read-only"
    } else {
        "read-write"
    }
}
