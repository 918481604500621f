//! The one path to a TGM server, local or remote. It sends only what the vendor documents and
//! reads every dialect of reply.

mod base_url;
mod client;
mod endpoint;
mod forwarder;
mod identify;
pub mod jwt;
mod list;
mod local;
mod network;
mod network_error;
mod pace;
mod proxy;
mod reply;
mod request;
mod sandboxes;
mod shape;
mod sign_in;
mod tls;
mod tokens;
mod trail;
mod transport;
mod try_token;

pub use base_url::BaseUrl;
pub use client::Client;
pub use endpoint::Endpoint;
pub use forwarder::Forwarder;
pub use list::TokenList;
pub use local::{ConsoleReply, ConsoleRequest};
pub use network::{ClientCertificate, Network};
pub use pace::Pace;
pub use proxy::{Proxy, ProxyAddress, ProxyLogin};
pub use sandboxes::Sandbox;
pub use shape::{Form, ReplyShape, Shapes};
pub use sign_in::check_login_path;
pub use trail::Waypoint;
pub use try_token::Trial;
