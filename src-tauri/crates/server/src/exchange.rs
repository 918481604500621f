//! One request to one tenant, as its handler sees it.

use bytes::Bytes;
use hyper::http::request::Parts;
use tgm_model::Grants;
use tgm_model::local::{Actor, Behaviour};
use tgm_store::Call;
use tokio::sync::RwLockReadGuard;

use crate::app::App;
use crate::auth::{self, Caller};
use crate::error::ApiError;
use crate::open_tenants::OpenTenant;
use crate::reply::Answer;
use crate::request::{Body, Understood, encoding};
use crate::warnings;

pub(crate) struct Exchange<'a> {
    pub app: &'a App,
    pub tenant: &'a OpenTenant,
    pub head: &'a Parts,
    pub body: &'a mut Body,
    /// May do nothing until [`Self::authenticate`] has passed.
    pub caller: Caller,
    /// Its audit row so far.
    pub call: Call,
    /// Makes a reset wait until this request, which a fault rule delayed, has been recorded.
    pub before_reset: Option<RwLockReadGuard<'a, ()>>,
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
            caller: Caller::Token(Grants::default()),
            call,
            before_reset: None,
            is_row_with_change: false,
        }
    }

    pub async fn authenticate(&mut self) -> Result<(), ApiError> {
        self.caller = auth::authenticate(self.tenant, &self.head.headers, &mut self.call).await?;
        Ok(())
    }

    /// Adds sentences to the reply and to the audit row. A change's must come before its row is
    /// taken.
    pub fn warn(&mut self, sentences: impl IntoIterator<Item = String>) {
        for sentence in sentences {
            if let Some(warning) = warnings::next(self.call.warnings(), &sentence) {
                self.call.warn(warning);
            }
        }
    }

    pub async fn warn_of_ignored(&mut self, understood: &Understood) {
        let ignored = understood.ignored(self.head, self.body).await;
        self.warn(ignored);
    }

    /// The body as UTF-8 that starts a JSON object.
    pub async fn json_text(&mut self) -> Result<Bytes, ApiError> {
        self.body.read().await?;
        self.decoded().await
    }

    /// Like [`Self::json_text`], within the larger limit of an import.
    pub async fn import_text(&mut self) -> Result<Bytes, ApiError> {
        self.body.read_import().await?;
        self.decoded().await
    }

    async fn decoded(&mut self) -> Result<Bytes, ApiError> {
        let decoded = encoding::decode(&self.head.headers, self.body).await?;
        self.warn(decoded.warnings);
        if decoded.was_compressed {
            self.call.rely_on(Behaviour::CompressedBody);
        }
        if !decoded.is_labelled {
            self.call.rely_on(Behaviour::UnlabelledBody);
        }
        Ok(decoded.text)
    }

    /// The audit row to commit together with a change that will answer `status`.
    pub fn row_for_change(&mut self, status: u16) -> Call {
        self.is_row_with_change = true;
        self.call.status = status;
        self.call.clone()
    }

    /// Queues the audit row, unless it was committed with a change.
    pub fn record(mut self, answer: &Answer) {
        // The window polls the admin routes, so only their changes and warnings are audited.
        // Reading the trail never adds to it.
        let is_notable = !self.call.warnings().is_empty()
            && !self.head.uri.path().starts_with("/_local/activity");
        let is_data_call = self.call.need.is_some() || self.call.unknown_route.is_some();
        let is_admin_work = self.call.actor == Actor::Admin && !is_data_call;
        match answer {
            _ if is_admin_work && !is_notable => return,
            Ok(_) if self.is_row_with_change => return,
            Ok(reply) => self.call.status = reply.status().as_u16(),
            Err(error) => error.note_in(&mut self.call),
        }
        self.tenant.store.log(self.call);
    }
}
