//! The PUTs to a check's token, and the expiry that one of them brings forward.

use std::time::Duration;

use chrono::TimeDelta;
use tgm_model::time::Time;
use tgm_model::{Failure, Token, TokenDraft, TokenPatch};

use super::{Trial, refusal_alone, require_harmless};
use crate::check::own_token::{self, RESOURCE};
use crate::check::probe::Answer;
use crate::check::report::Guess;
use crate::check::{CheckObserver, go_on, reading};
use crate::field::Field;

const SECONDS_TO_EXPIRY: u8 = 5;
/// A server may cache a token, and its gateway's clock may not be its own.
const SECONDS_OF_GRACE: u8 = 10;
const SECOND: Duration = Duration::from_secs(1);

impl<O: CheckObserver> Trial<'_, O> {
    /// Sends all settings with an earlier expiry, as an edit in the app does. True if refused.
    pub(super) async fn put_whole(&mut self) -> Result<bool, Failure> {
        let end = self.draft.expires_at.map(|end| end - TimeDelta::minutes(1));
        let answer = self.put(&self.patch(end)).await;
        let call = "A PUT of the whole settings";
        if self.findings.outcome(Guess::Put, call, answer)?.is_none() {
            return Ok(true);
        }
        let held = self.read_back(Guess::Put).await?;
        let sent = TokenDraft {
            expires_at: end,
            ..self.token.visible_settings()
        };
        match &Field::differing(&sent, &held.visible_settings())[..] {
            [] => (self.findings).confirmed(
                Guess::Put,
                "The whole settings are accepted, and the new expiry is held.",
            ),
            fields => self.findings.different(
                Guess::Put,
                format!(
                    "A PUT is accepted, but does not set the {}.",
                    Field::words(fields)
                ),
            ),
        }
        require_harmless(&held).map(|()| false)
    }

    /// Leaves out the description, the one field whose loss does no harm. The name is a new one,
    /// since some servers take a token's own for a duplicate. True if the token now ends soon.
    pub(super) async fn put_short_life(
        &mut self,
        was_whole_refused: bool,
    ) -> Result<bool, Failure> {
        let end = Some(self.probe.now() + TimeDelta::seconds(SECONDS_TO_EXPIRY.into()));
        let name = own_token::edited_name(&self.draft.name);
        let patch = TokenPatch {
            name: Some(name.clone()),
            description: None,
            ..self.patch(end)
        };
        let answer = self.put(&patch).await;
        self.findings
            .keep_shape("A PUT with a new name and no description", &answer);
        if answer.result.is_err() {
            let why = format!(
                "A PUT of an expiry a few seconds ahead got {}.",
                answer.in_words()
            );
            self.findings.not_tried(Guess::Expired, why);
            return refusal_alone(answer).map(|()| false);
        }
        let held = self.read_back(Guess::Expired).await?;
        let is_shortened = held.expires_at == end;
        let is_cleared = held.description.as_deref().unwrap_or_default().is_empty();
        let left_out = match (is_cleared, &self.token.description) {
            (_, None) => "",
            (true, _) => "A field that is left out is cleared.",
            (false, _) => "A field that is left out is kept.",
        };
        match (was_whole_refused, is_shortened) {
            (true, true) => (self.findings).different(
                Guess::Put,
                format!("With a new name it is taken. {left_out}").trim_end(),
            ),
            (true, false) => (self.findings).different(
                Guess::Put,
                "With a new name it is accepted, but does not set the expiry.",
            ),
            (false, true) if !left_out.is_empty() => self.findings.confirmed(Guess::Put, left_out),
            (false, _) => {}
        }
        if is_shortened && held.name != name {
            (self.findings).different(Guess::Put, "A PUT does not set the name.");
        }
        if !is_shortened {
            (self.findings).not_tried(Guess::Expired, "This server’s PUT did not move the expiry.");
        }
        require_harmless(&held).map(|()| is_shortened)
    }

    /// Waits the expiry out, and then puts it back so that it cannot hide the revocation. True if
    /// the token stays expired.
    pub(super) async fn expire_and_revive(&mut self) -> Result<bool, Failure> {
        let mut seconds = 0;
        let answer = loop {
            go_on(self.observer, "Waiting for the token to expire")?;
            self.observer.wait(SECOND).await;
            seconds += 1;
            if seconds > SECONDS_TO_EXPIRY {
                let answer = self.read(&self.value, RESOURCE).await?;
                let is_overdue = seconds >= SECONDS_TO_EXPIRY + SECONDS_OF_GRACE;
                if answer.status() != self.working_status || is_overdue {
                    break answer;
                }
            }
        };
        let is_time_unsure = self.is_time_off || self.probe.clock_ahead().is_none();
        if answer.status() == self.working_status && is_time_unsure {
            let why = "The token outlasted the wait, but the server’s time is unknown or off.";
            self.findings.not_tried(Guess::Expired, why);
        } else {
            let call = "A read after the expiry";
            self.expect_error(Guess::Expired, call, &answer, (401, "TOKEN_EXPIRED"));
        }
        let held = self.read_back(Guess::Statuses).await?;
        reading::status(self.findings, &held);

        refusal_alone(self.put(&self.patch(self.draft.expires_at)).await)?;
        require_harmless(&self.read_back(Guess::Put).await?)?;
        let status = self.read(&self.value, RESOURCE).await?.status();
        Ok(self.working_status.is_some() && status != self.working_status)
    }

    /// It always has an expiry, which a server that clears what is left out would take away.
    fn patch(&self, expires_at: Option<Time>) -> TokenPatch {
        TokenPatch {
            expires_at: Some(expires_at),
            ..Field::body(&Field::ALL, self.draft)
        }
    }

    fn put(&self, patch: &TokenPatch) -> impl Future<Output = Answer<()>> + Send {
        (self.probe).ask(self.probe.client.update(&self.token.id, patch))
    }

    async fn read_back(&mut self, guess: Guess) -> Result<Token, Failure> {
        let held = self.probe.client.get(&self.token.id).await;
        held.inspect_err(|_| (self.findings).not_tried(guess, "The token could not be read back."))
    }
}
