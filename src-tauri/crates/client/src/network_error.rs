//! Tells apart the ways in which a request can get no reply.

use std::error::Error;
use std::io;

use rustls::CertificateError;
use tgm_model::{Failure, FailureKind};

use crate::client::Destination;
use crate::trust::is_marked_as_authority;

pub(crate) fn explain(error: &reqwest::Error, destination: &Destination) -> Failure {
    let host = destination.base.authority();
    let cause = root_cause(error);
    let is_refused = causes(error)
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::ConnectionRefused);
    let tls = causes(error).find_map(|cause| cause.downcast_ref::<rustls::Error>());
    let proxy = destination
        .transport
        .proxy
        .as_ref()
        .filter(|_| error.is_connect());

    let (kind, message) = if error.is_builder() {
        let message = "The credential holds characters that cannot be sent.";
        (FailureKind::Invalid, message.to_owned())
    } else if let Some(tls) = tls {
        (FailureKind::Tls, tls_problem(tls, host))
    } else if let Some(proxy) = proxy {
        let message = format!("The proxy {proxy} did not connect to {host}: {cause}.");
        (FailureKind::Proxy, message)
    } else if error.is_dns() {
        let message = format!("The name {host} was not found in DNS.");
        (FailureKind::Dns, message)
    } else if is_refused && destination.is_local {
        let message = format!("The local server is not running at {host}.");
        (FailureKind::ServerStopped, message)
    } else if is_refused {
        let message = format!("{host} refused the connection: nothing listens on that port.");
        (FailureKind::Refused, message)
    } else if error.is_timeout() {
        let message = format!("{host} did not answer in time.");
        (FailureKind::Timeout, message)
    } else {
        let message = format!("The connection to {host} failed: {cause}.");
        (FailureKind::Network, message)
    };
    Failure::new(kind, message)
}

fn tls_problem(error: &rustls::Error, host: &str) -> String {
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
            "comes from an authority that this computer does not trust. If that is your company’s own, add its CA file to the connection".to_owned()
        }
        Certificate::NotValidForName | Certificate::NotValidForNameContext { .. } => {
            format!("is for another host name ({problem})")
        }
        Certificate::Expired | Certificate::ExpiredContext { .. } => "has expired".to_owned(),
        Certificate::NotValidYet | Certificate::NotValidYetContext { .. } => {
            "is not valid yet. Check this computer’s clock".to_owned()
        }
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
