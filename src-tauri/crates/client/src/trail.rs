//! The way that a client's calls have taken, for a test of the connection and for errors.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::Arc;

use parking_lot::Mutex;
use serde::Serialize;

use crate::Client;
use crate::client::Destination;
use crate::tls::Description;

pub(crate) type Trail = Arc<Mutex<Marks>>;

#[derive(Debug, Default)]
pub(crate) struct Marks {
    /// The server, or the proxy before it.
    pub peer: Option<SocketAddr>,
    /// The last that each host showed.
    pub certificates: HashMap<String, Shown>,
    pub was_asked_for_certificate: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Shown {
    pub description: Description,
    pub trusted_by: Option<&'static str>,
}

/// One line of the way taken, such as `Proxy` and `http://proxy:8080, from HTTPS_PROXY`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, specta::Type)]
pub struct Waypoint {
    pub label: String,
    pub text: String,
}

impl Destination {
    /// The certificate of the host in `authority`.
    pub(crate) fn certificate_of(&self, authority: &str) -> Option<Shown> {
        let url = url::Url::parse(&format!("https://{authority}")).ok()?;
        let host = url.host_str()?.trim_matches(['[', ']']);
        self.transport.trail.lock().certificates.get(host).cloned()
    }
}

impl Client {
    /// The way that this client's calls took, as far as they got.
    pub fn way(&self) -> Vec<Waypoint> {
        let destination = &*self.destination;
        let (transport, host) = (&destination.transport, destination.base.authority());
        let route = &transport.route;
        let (peer, was_asked) = {
            let marks = transport.trail.lock();
            (marks.peer, marks.was_asked_for_certificate)
        };
        let proxy = match (&route.proxy, &route.user) {
            (None, _) => "None".to_owned(),
            (Some(proxy), None) => proxy.to_string(),
            (Some(proxy), Some(user)) => format!("{proxy} with the user {user}"),
        };
        let address = match (peer, &route.proxy) {
            (None, _) => host.to_owned(),
            (Some(peer), None) if peer.to_string() == host => host.to_owned(),
            (Some(peer), None) => format!("{host}, at {peer}"),
            (Some(peer), Some(_)) => format!("{host}, through the proxy at {peer}"),
        };
        let certificate = match destination.base.is_https() {
            false => Some("None, since this is plain http".to_owned()),
            true => destination.certificate_of(host).map(|shown| {
                let trust = shown
                    .trusted_by
                    .map(|voucher| format!("Trusted by {voucher}"));
                let trust = trust.as_deref().unwrap_or("Not trusted");
                format!("{trust}: {}", shown.description.origin())
            }),
        };
        let is_reached =
            (destination.certificate_of(host)).is_some_and(|shown| shown.trusted_by.is_some());
        let own = transport
            .own_certificate
            .as_ref()
            .filter(|_| is_reached)
            .map(|own| {
                let state = if was_asked { "Shown" } else { "Not asked for" };
                format!("{state}: {}, {}", own.subject, own.origin())
            });
        let own = own.or(was_asked.then(|| "Asked for, and there is none".to_owned()));
        [
            ("Proxy", Some(format!("{proxy}, {}", route.reason))),
            ("Note", route.unfollowed.clone()),
            ("Address", Some(address)),
            ("Certificate", certificate),
            ("Client certificate", own),
        ]
        .into_iter()
        .filter_map(|(label, text)| {
            Some(Waypoint {
                label: label.to_owned(),
                text: tgm_model::redact(&text?).into_owned(),
            })
        })
        .collect()
    }
}
