//! One request to one tenant, as its handler sees it.

use hyper::http::request::Parts;
use tgm_model::local::Actor;
use tgm_store::Call;

use crate::app::App;
use crate::auth::{self, Caller};
use crate::error::ApiError;
use crate::open_tenants::OpenTenant;
use crate::reply::Answer;
use crate::request::Body;

pub(crate) struct Exchange<'a> {
    pub app: &'a App,
    pub tenant: &'a OpenTenant,
    pub head: &'a Parts,
    pub body: &'a mut Body,
    /// Its audit row so far.
    pub call: Call,
    /// The handler gave the audit row to the store, which commits it if the change succeeds.
    is_row_with_change: bool,
}

impl<'a> Exchange<'a> {
    pub fn new(
        app: &'a App,
        tenant: &'a OpenTenant,
        head: &'a Parts,
        body: &'a mut Body,
        call: Call,
    ) -> Self {
        Self {
            app,
            tenant,
            head,
            body,
            call,
            is_row_with_change: false,
        }
    }

    pub async fn authenticate(&mut self) -> Result<Caller, ApiError> {
        auth::authenticate(self.tenant, &self.head.headers, &mut self.call).await
    }

    /// The audit row to commit together with a change that will answer `status`.
    pub fn row_for_change(&mut self, status: u16) -> Call {
        self.is_row_with_change = true;
        self.call.status = status;
        self.call.clone()
    }

    /// Queues the audit row, unless it was committed with a change.
    pub fn record(mut self, answer: &Answer) {
        // The window polls the admin routes, so only their changes are audited.
        let is_admin_work = self.call.actor == Actor::Admin && self.call.need.is_none();
        match answer {
            _ if is_admin_work => return,
            Ok(_) if self.is_row_with_change => return,
            Ok(reply) => self.call.status = reply.status().as_u16(),
            Err(error) => {
                self.call.status = error.status;
                self.call.error = Some((error.code, error.message.clone()));
            }
        }
        self.tenant.store.log(self.call);
    }
}
