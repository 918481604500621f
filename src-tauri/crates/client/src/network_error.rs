//! Tells apart the ways in which a request can get no reply.

use std::error::Error;
use std::io;

use rustls::{AlertDescription, CertificateError};
use tgm_model::{Failure, FailureKind};

use crate::client::Destination;
use crate::proxy::{ProxyAddress, Route};
use crate::tls::is_marked_as_authority;

pub(crate) fn explain(error: &reqwest::Error, destination: &Destination) -> Failure {
    let (host, route) = (destination.base.authority(), &destination.transport.route);
    let cause = root_cause(error);
    if error.is_builder() {
        let message = "The credential holds characters that cannot be sent.";
        return Failure::new(FailureKind::Invalid, message);
    }
    if let Some(tls) = causes(error).find_map(|cause| cause.downcast_ref::<rustls::Error>()) {
        return explain_tls(tls, destination);
    }
    let through = route
        .proxy
        .as_ref()
        .map(|proxy| format!(", through the proxy {}", proxy.authority()));
    let through = through.unwrap_or_default();

    let (kind, message) = if let Some(proxy) = route.proxy.as_ref().filter(|_| error.is_connect()) {
        (FailureKind::Proxy, proxy_problem(error, route, proxy, host))
    } else if error.is_dns() {
        let message = format!("The name {host} was not found in DNS.");
        (FailureKind::Dns, message)
    } else if is_refused(error) && destination.is_local {
        let message = format!("The local server is not running at {host}.");
        (FailureKind::ServerStopped, message)
    } else if is_refused(error) {
        let message = format!("{host} refused the connection: nothing listens on that port.");
        (FailureKind::Refused, message)
    } else if error.is_timeout() {
        let message = format!("{host} did not answer in time{through}.");
        (FailureKind::Timeout, message)
    } else {
        let message = format!("The connection to {host} failed{through}: {cause}.");
        (FailureKind::Network, message)
    };
    match &route.unfollowed {
        Some(remark) if error.is_connect() => Failure::new(kind, format!("{message} {remark}")),
        _ => Failure::new(kind, message),
    }
}

fn is_refused(error: &reqwest::Error) -> bool {
    causes(error)
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::ConnectionRefused)
}

/// hyper keeps the types of these errors to itself, so they are known by their words.
fn proxy_problem(
    error: &reqwest::Error,
    route: &Route,
    proxy: &ProxyAddress,
    host: &str,
) -> String {
    let cause = root_cause(error);
    let says = |words: &str| cause.contains(words);
    if says("authorization required") || says("authentication") || says("credentials") {
        return proxy_wants_sign_in(route);
    }
    let problem = if is_refused(error) {
        "nothing listens at the proxy’s address".to_owned()
    } else if error.is_timeout() {
        "no answer came in time".to_owned()
    } else if error.is_dns() {
        format!("a name was not found in DNS ({cause})")
    } else if says("failed to create underlying connection") {
        "the proxy itself could not be reached".to_owned()
    } else if says("tunnel error: unsuccessful") {
        // The status is not passed on, and tinyproxy gives 401 for a wrong password.
        let or_password = if route.login.is_some() {
            " refused the password,"
        } else {
            ""
        };
        format!(
            "it forbids that server or port, could not reach it,{or_password} or is no HTTP proxy"
        )
    } else {
        cause.clone()
    };
    let (proxy, reason) = (proxy.authority(), &route.reason);
    format!("The proxy {proxy} ({reason}) did not connect to {host}: {problem}.")
}

pub(crate) fn proxy_wants_sign_in(route: &Route) -> String {
    let Some(proxy) = &route.proxy else {
        return "A proxy on the way wants a sign-in (HTTP 407). Give the connection this proxy, and a user name and password for it.".to_owned();
    };
    let problem = match &route.user {
        Some(user) => format!("did not accept the user {user} with that password."),
        None if route.login.is_some() => "did not accept the user name and password.".to_owned(),
        None => "requires authorization. Give the connection this proxy, and a user name and password for it.".to_owned(),
    };
    let limit = if proxy.is_socks() {
        ""
    } else {
        " A proxy that takes only NTLM or Kerberos needs a relay, such as Px or Cntlm."
    };
    format!(
        "The proxy {} ({}) {problem}{limit}",
        proxy.authority(),
        route.reason
    )
}

/// `None` unless the server has asked for a client certificate.
pub(crate) fn certificate_refused(destination: &Destination) -> Option<Failure> {
    let (host, transport) = (destination.base.authority(), &destination.transport);
    if !transport.trail.lock().was_asked_for_certificate {
        return None;
    }
    let message = match &transport.own_certificate {
        Some(own) => format!(
            "{host} did not accept the client certificate of {}, {}.",
            own.subject,
            own.origin()
        ),
        None => format!("{host} asks for a client certificate, and the connection has none."),
    };
    Some(Failure::new(FailureKind::Tls, message))
}

fn explain_tls(error: &rustls::Error, destination: &Destination) -> Failure {
    let is_refusal = matches!(error, rustls::Error::AlertReceived(alert) if *alert != AlertDescription::InternalError);
    if let Some(failure) = certificate_refused(destination).filter(|_| is_refusal) {
        return failure;
    }
    // The handshake with an https proxy comes first.
    let is_trusted = |host: &str| {
        destination
            .certificate_of(host)
            .is_some_and(|shown| shown.trusted_by.is_some())
    };
    let proxy = destination
        .transport
        .route
        .https_proxy()
        .map(ProxyAddress::authority);
    let (kind, host) = match proxy.filter(|proxy| !is_trusted(proxy)) {
        Some(proxy) => (FailureKind::Proxy, proxy),
        None => (FailureKind::Tls, destination.base.authority().to_owned()),
    };
    let issuer = destination
        .certificate_of(&host)
        .map(|shown| shown.description.issuer);
    let host = if kind == FailureKind::Proxy {
        format!("{host} (the proxy)")
    } else {
        host
    };
    Failure::new(kind, tls_problem(error, &host, &issuer.unwrap_or_default()))
}

fn tls_problem(error: &rustls::Error, host: &str, issuer: &str) -> String {
    use CertificateError as Certificate;
    let problem = match error {
        rustls::Error::InvalidCertificate(problem) => problem,
        rustls::Error::InvalidMessage(_) => {
            return format!(
                "{host} did not answer with TLS. It may serve plain http on that port."
            );
        }
        other => return format!("TLS with {host} failed: {other}."),
    };
    let problem = match problem {
        Certificate::UnknownIssuer => {
            format!("comes from an authority that this computer does not trust: {issuer}. If that is your company’s own, add its CA file to the connection")
        }
        Certificate::NotValidForName | Certificate::NotValidForNameContext { .. } => {
            format!("is for another host name ({problem})")
        }
        Certificate::Expired | Certificate::ExpiredContext { .. } => "has expired".to_owned(),
        Certificate::NotValidYet | Certificate::NotValidYetContext { .. } => {
            "is not valid yet. Check this computer’s clock".to_owned()
        }
        Certificate::Revoked => "has been revoked".to_owned(),
        other if is_marked_as_authority(other) => {
            "is marked as an authority’s (CA:TRUE), as self-signed ones often are. To trust it, make that very certificate the connection’s CA file".to_owned()
        }
        other => format!("was refused: {other}"),
    };
    format!("The certificate of {host} {problem}.")
}

pub(crate) fn root_cause(error: &reqwest::Error) -> String {
    causes(error).last().unwrap_or(error).to_string()
}

fn causes(error: &reqwest::Error) -> impl Iterator<Item = &(dyn Error + 'static)> {
    std::iter::successors(Some(error as &(dyn Error + 'static)), |&cause| {
        // An `io::Error` skips the error that it wraps when asked for its source.
        match cause.downcast_ref().and_then(io::Error::get_ref) {
            Some(wrapped) => Some(wrapped as &(dyn Error + 'static)),
            None => cause.source(),
        }
    })
}
