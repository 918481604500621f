//! The client's own calls, each with the shape of the replies that it got.

use chrono::TimeDelta;
use tgm_client::{Client, ReplyShape, Shapes};
use tgm_model::Failure;
use tgm_model::time::{self, Time};

pub(super) struct Probe {
    pub client: Client,
    shapes: Shapes,
}

pub(super) struct Answer<T> {
    pub result: Result<T, Failure>,
    /// More than one after another try, a further page or a read-back.
    pub replies: Vec<ReplyShape>,
}

impl Probe {
    pub(super) fn of(client: &Client) -> Self {
        let (client, shapes) = client.noting_shapes();
        Self { client, shapes }
    }

    /// `call` is one of `self.client`.
    pub(super) async fn ask<T>(&self, call: impl Future<Output = Result<T, Failure>>) -> Answer<T> {
        self.shapes.take();
        let result = call.await;
        let replies = self.shapes.take();
        Answer { result, replies }
    }

    /// `None` if the server does not tell its time.
    pub(super) fn clock_ahead(&self) -> Option<TimeDelta> {
        self.shapes.clock_ahead()
    }

    /// By the server's clock, which is the one that ends tokens.
    pub(super) fn now(&self) -> Time {
        time::now() + self.clock_ahead().unwrap_or_default()
    }
}

impl<T> Answer<T> {
    pub(super) fn status(&self) -> Option<u16> {
        self.replies.last().map(|reply| reply.status)
    }

    /// Whether it shows how the server behaves, and not that it is busy or out of reach.
    pub(super) fn is_telling(&self) -> bool {
        !matches!(self.status(), None | Some(408 | 429 | 502..=504))
    }

    /// [`Self::is_telling`], of an admin's call, which may also be refused for the account.
    pub(super) fn is_about_the_route(&self) -> bool {
        self.is_telling() && !matches!(self.status(), Some(401 | 403))
    }

    /// The known code in an error of the documented form.
    pub(super) fn code(&self) -> Option<&'static str> {
        self.replies.last()?.word_at("error.code")
    }

    /// "HTTP 401 TOKEN_EXPIRED"
    pub(super) fn in_words(&self) -> String {
        match (self.status(), self.code()) {
            (None, _) => "no reply".to_owned(),
            (Some(status), Some(code)) => format!("HTTP {status} {code}"),
            (Some(status @ 200..=299), _) if self.result.is_err() => {
                format!("HTTP {status}, in a form that the app cannot read")
            }
            (Some(status), _) => format!("HTTP {status}"),
        }
    }
}
