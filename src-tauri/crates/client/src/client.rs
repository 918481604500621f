use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;

use tgm_model::{ClientId, Failure, FailureKind, Jwt};

use crate::transport::Transport;
use crate::{BaseUrl, Endpoint, Network, Shapes};

/// One admin's access to one client of one server. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Client {
    pub(crate) destination: Arc<Destination>,
    pub(crate) jwt: Option<Jwt>,
    pub(crate) shapes: Option<Shapes>,
}

#[derive(Clone, Debug)]
pub(crate) struct Destination {
    pub transport: Transport,
    pub base: BaseUrl,
    pub scope: Vec<(&'static str, String)>,
    pub is_local: bool,
    pub is_read_only: bool,
}

impl Client {
    /// The local server, which is never reached through a proxy.
    pub fn local(mut address: SocketAddr, tenant: &ClientId, jwt: Jwt) -> Result<Self, Failure> {
        if address.ip().is_unspecified() {
            address.set_ip(match address {
                SocketAddr::V4(_) => Ipv4Addr::LOCALHOST.into(),
                SocketAddr::V6(_) => Ipv6Addr::LOCALHOST.into(),
            });
        }
        let destination = Destination {
            transport: Transport::local()?,
            base: BaseUrl::local(address)?,
            scope: vec![("X-Client-ID", tenant.to_string())],
            is_local: true,
            is_read_only: false,
        };
        Ok(Self {
            destination: Arc::new(destination),
            jwt: Some(jwt),
            shapes: None,
        })
    }

    /// A remote server before sign-in. Blocking: it reads the trust store and the CA file.
    pub fn signed_out(endpoint: &Endpoint) -> Result<Self, Failure> {
        Self::signed_out_on(endpoint, &Network::default())
    }

    /// [`Client::signed_out`], with a proxy or a client certificate of its own. The files and the
    /// system's settings are read now, so a client is for one job and not to be kept.
    pub fn signed_out_on(endpoint: &Endpoint, network: &Network) -> Result<Self, Failure> {
        endpoint.check_transport()?;
        let destination = Destination {
            scope: endpoint.scope_headers()?,
            transport: Transport::remote(endpoint, network)?,
            base: endpoint.base_url.clone(),
            is_local: false,
            is_read_only: endpoint.is_read_only,
        };
        Ok(Self {
            destination: Arc::new(destination),
            jwt: None,
            shapes: None,
        })
    }

    pub fn with_jwt(self, jwt: Jwt) -> Self {
        Self {
            jwt: Some(jwt),
            ..self
        }
    }

    /// The same server with another client id, and so without the JWT. `None` if it sends no id.
    pub fn signed_out_as(&self, client_id: &str) -> Option<Self> {
        let mut destination = (*self.destination).clone();
        let mut scope = destination.scope.iter_mut();
        scope.find(|(name, _)| *name == "X-Client-ID")?.1 = client_id.to_owned();
        Some(Self {
            destination: Arc::new(destination),
            jwt: None,
            shapes: self.shapes.clone(),
        })
    }

    pub fn is_read_only(&self) -> bool {
        self.destination.is_read_only
    }

    /// Whether it leads to the embedded server, whose habits are known.
    pub fn is_local(&self) -> bool {
        self.destination.is_local
    }

    /// With no trailing slash.
    pub fn base_url(&self) -> String {
        self.destination.base.to_string()
    }

    /// The headers that choose the client and the sandbox.
    pub fn scope_headers(&self) -> Vec<(&'static str, String)> {
        self.destination.scope.clone()
    }

    /// Guards the `/_local` routes, which are never sent to a remote server.
    pub(crate) fn require_local(&self) -> Result<(), Failure> {
        if self.destination.is_local {
            return Ok(());
        }
        Err(Failure::new(
            FailureKind::LocalOnly,
            "Only the local server can do this: a TGM server has no route for it.",
        ))
    }
}
