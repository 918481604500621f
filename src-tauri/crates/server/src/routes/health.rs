use tgm_model::local::Health;

use crate::reply::{self, Answer, Data};

/// See that the server answers
#[utoipa::path(get, path = "/_local/health", tag = "Local", security(()),
    responses((status = 200, description = "It does", body = inline(Data<Health>))))]
pub(super) fn health() -> Answer {
    reply::data(Health {
        status: "ok".to_owned(),
        version: env!("CARGO_PKG_VERSION").to_owned(),
    })
}
