//! The guesses that need a token. It is revoked last, since a revoked token never comes back.

mod edits;

use chrono::TimeDelta;
use tgm_model::{Failure, FailureKind, Issued, Secret, Status, Token, TokenDraft};

use super::own_token::{self, RESOURCE};
use super::probe::{Answer, Probe};
use super::report::{Findings, Guess};
use super::{CheckObserver, go_on, reading};
use crate::issue::as_sent;
use crate::{State, Step, StepKind};

const OTHER_RESOURCE: &str = "unit";
/// Beyond this, one of the two clocks is wrong, and a ten-minute life could be a long one.
const MOST_SKEW: TimeDelta = TimeDelta::days(1);
/// Less than any zone's offset.
const MOST_DRIFT: TimeDelta = TimeDelta::minutes(5);

struct Trial<'a, O> {
    probe: &'a Probe,
    findings: &'a mut Findings,
    observer: &'a mut O,
    draft: &'a TokenDraft,
    token: &'a Token,
    value: Secret,
    /// What a read gets while the token works. `None` if it never did, so errors prove nothing.
    working_status: Option<u16>,
    /// The server reads times otherwise than they are sent, so the token may outlive any wait.
    is_time_off: bool,
}

/// Makes the token, tries it, and deletes it whatever has happened. An `Err` is why it ended early.
pub(super) async fn run(
    probe: &Probe,
    findings: &mut Findings,
    observer: &mut impl CheckObserver,
    name: &str,
    resource: &str,
) -> Result<(), Failure> {
    if probe
        .clock_ahead()
        .is_some_and(|ahead| ahead.abs() > MOST_SKEW)
    {
        let message =
            "The server’s clock and this computer’s are over a day apart, so no token was made";
        return Err(Failure::new(FailureKind::ServerError, message));
    }
    go_on(observer, "Making the token")?;
    let draft = own_token::draft(name, resource, probe.now());
    let answer = probe.ask(probe.client.send_create(&draft)).await;
    findings.note_outcome(Guess::Issuing, "The create", &answer);
    let created = answer.result;
    let id = match &created {
        Ok(issued) => Some(&issued.token.id).filter(|id| !id.0.is_empty()),
        Err(lost) if lost.kind == FailureKind::OutcomeUnknown => None,
        Err(refusal) => return Err(refusal.clone()),
    };
    let Some(token) = own_token::find(probe, observer, name, id).await else {
        let text = format!("The token {name} may have been made, but could not be found.");
        (findings.left_behind).push(format!("{text} If the list shows it, delete it yourself."));
        let unseen = Step::new(StepKind::Create, State::Unconfirmed, &as_sent(&draft), text);
        findings.steps.push(unseen);
        let message = "The check’s token could not be read back";
        return created.and(Err(Failure::new(FailureKind::ServerError, message)));
    };
    let made = Step::new(
        StepKind::Create,
        State::Done,
        &token,
        format!("Created {name}"),
    );
    findings.steps.push(made.with_effect(None, Some(&token)));

    let tried = match created {
        Ok(Issued {
            token: said,
            secret,
        }) => {
            match said.id == token.id {
                true => findings.confirmed(Guess::Issuing, "A create gives the value and the id."),
                false => {
                    findings.different(Guess::Issuing, "A create does not give the token’s id.")
                }
            }
            let mut trial = Trial {
                probe,
                findings,
                observer,
                draft: &draft,
                token: &token,
                value: secret,
                working_status: None,
                is_time_off: false,
            };
            trial.each_step().await
        }
        Err(lost) => Err(lost),
    };
    // Nothing stops this.
    let _ = observer.progress("Deleting the token");
    if own_token::delete(probe, findings, observer, &token).await && tried.is_err() {
        findings
            .notes
            .push(format!("The check’s token, {name}, was deleted."));
    }
    tried
}

impl<O: CheckObserver> Trial<'_, O> {
    async fn each_step(&mut self) -> Result<(), Failure> {
        self.as_created()?;
        go_on(self.observer, "Using the token")?;
        self.first_reads().await?;
        go_on(self.observer, "Editing the token")?;
        let was_whole_refused = self.put_whole().await?;
        go_on(self.observer, "Regenerating the token")?;
        self.regenerate().await?;
        go_on(self.observer, "Shortening the token’s life")?;
        let is_shortened = self.put_short_life(was_whole_refused).await?;
        let is_expired = is_shortened && self.expire_and_revive().await?;
        go_on(self.observer, "Revoking the token")?;
        self.last_use().await?;
        self.revoke(is_expired).await
    }

    fn as_created(&mut self) -> Result<(), Failure> {
        let (token, findings) = (self.token, &mut *self.findings);
        reading::status(findings, token);
        match self.value.fits_preview(&token.token_preview) {
            true => findings.confirmed(Guess::Preview, "The token’s preview fits its value."),
            false => findings.different(
                Guess::Preview,
                "The token’s preview does not fit its value.",
            ),
        }
        let drift = token.created_at.map(|made| made - self.probe.now());
        match (token.expires_at.zip(self.draft.expires_at), drift) {
            (None, _) => {
                findings.different(Guess::Times, "The expiry did not come back as a time.")
            }
            (Some((held, sent)), _) if held != sent => {
                self.is_time_off = true;
                let off = (held - sent).num_seconds();
                findings.different(
                    Guess::Times,
                    format!("The expiry came back {off:+} seconds off."),
                );
            }
            (_, Some(drift)) if drift.abs() > MOST_DRIFT => {
                self.is_time_off = true;
                let off = drift.num_minutes();
                findings.different(
                    Guess::Times,
                    format!("The time of creation is {off:+} minutes off."),
                );
            }
            (_, None) => findings.not_tried(
                Guess::Times,
                "The expiry came back as it was sent, but no time of creation shows its zone.",
            ),
            _ => findings.confirmed(Guess::Times, "The expiry came back as it was sent."),
        }
        require_harmless(token)
    }

    async fn first_reads(&mut self) -> Result<(), Failure> {
        let answer = self.read(&self.value, RESOURCE).await?;
        let text = format!("A read of the granted resource got {}.", answer.in_words());
        match answer.result.is_ok() && answer.status() < Some(300) {
            true => self.findings.confirmed(Guess::DataRoute, text),
            false => self.findings.different(Guess::DataRoute, text),
        }
        // Spring gives a bare 403 to a credential that it does not know.
        let is_recognised = answer.result.is_ok()
            && (answer.status() < Some(300) || answer.code() == Some("INSUFFICIENT_PERMISSIONS"));
        self.working_status = answer.status().filter(|_| is_recognised);

        let answer = self.read(&self.value, OTHER_RESOURCE).await?;
        let (guess, call) = (Guess::Insufficient, "A read of another resource");
        match answer.status() {
            Some(404) => (self.findings).not_tried(guess, format!("{call} found no such route.")),
            _ => self.expect_error(guess, call, &answer, (403, "INSUFFICIENT_PERMISSIONS")),
        }
        Ok(())
    }

    async fn regenerate(&mut self) -> Result<(), Failure> {
        let probe = self.probe;
        let answer = probe
            .ask(probe.client.send_regenerate(&self.token.id))
            .await;
        let lost = answer.result.as_ref().err().cloned();
        let Some(issued) = self
            .findings
            .outcome(Guess::Issuing, "The regenerate", answer)?
        else {
            (self.findings).not_tried(Guess::Invalid, "The token could not be regenerated.");
            // After a refusal the old value still serves.
            return lost
                .filter(|lost| lost.kind == FailureKind::OutcomeUnknown)
                .map_or(Ok(()), Err);
        };
        let old = std::mem::replace(&mut self.value, issued.secret);
        let with_new = self.read(&self.value, RESOURCE).await?;
        if self.working_status.is_some() && with_new.status() != self.working_status {
            let text = format!("The value from a regenerate got {}.", with_new.in_words());
            self.findings.different(Guess::Issuing, text);
            self.working_status = None;
        }
        (self.findings).confirmed(Guess::Issuing, "A regenerate gives the new value.");
        let with_old = self.read(&old, RESOURCE).await?;
        let call = "A read with the old value";
        self.expect_error(Guess::Invalid, call, &with_old, (401, "INVALID_TOKEN"));
        Ok(())
    }

    async fn last_use(&mut self) -> Result<(), Failure> {
        let rows = self.probe.client.list().await?.tokens;
        match rows.iter().find(|row| row.id == self.token.id) {
            Some(row) if !row.seems_unused() => reading::last_use(self.findings, row),
            // Where other tokens show a use, this one's is only late.
            Some(_)
                if matches!(self.working_status, Some(200..=299))
                    && rows.iter().all(Token::seems_unused) =>
            {
                let text = "The list shows no use of the token just after one.";
                self.findings.different(Guess::LastUse, text);
            }
            _ => {}
        }
        Ok(())
    }

    async fn revoke(&mut self, is_expired: bool) -> Result<(), Failure> {
        let probe = self.probe;
        let answer = probe.ask(probe.client.revoke(&self.token.id)).await;
        let text = match answer.replies.len() {
            1 => "The reply shows the token as revoked.",
            _ => "The reply does not show the token as revoked, but a read-back does.",
        };
        let stays_expired = "The token could not be brought back from its expiry first.";
        if is_expired && answer.result.is_err() {
            self.findings.not_tried(Guess::Revoking, stays_expired);
            self.findings.not_tried(Guess::Revoked, stays_expired);
            return refusal_alone(answer);
        }
        let Some(held) = self
            .findings
            .outcome(Guess::Revoking, "The revoke", answer)?
        else {
            (self.findings).not_tried(Guess::Revoked, "The token could not be revoked.");
            return Ok(());
        };
        reading::status(self.findings, &held);
        match held.status {
            Status::Revoked => self.findings.confirmed(Guess::Revoking, text),
            _ if is_expired => self.findings.not_tried(Guess::Revoking, stays_expired),
            _ => (self.findings).different(Guess::Revoking, "The token does not show as revoked."),
        }
        let answer = self.read(&self.value, RESOURCE).await?;
        if is_expired && answer.code() != Some("TOKEN_REVOKED") {
            self.findings.not_tried(Guess::Revoked, stays_expired);
        } else {
            let call = "A read after the revocation";
            self.expect_error(Guess::Revoked, call, &answer, (401, "TOKEN_REVOKED"));
        }
        Ok(())
    }

    /// A read of a data route. Whatever record it gives is dropped.
    fn read(
        &self,
        value: &Secret,
        resource: &str,
    ) -> impl Future<Output = Result<Answer<tgm_client::Trial>, Failure>> + Send {
        let probe = self.probe;
        async move {
            let answer = probe.ask(probe.client.try_read(value, resource)).await;
            if answer.is_telling() {
                return Ok(answer);
            }
            let message = format!("A read with the check’s token got {}", answer.in_words());
            answer
                .result
                .and(Err(Failure::new(FailureKind::ServerError, message)))
        }
    }

    fn expect_error<T>(
        &mut self,
        guess: Guess,
        call: &'static str,
        answer: &Answer<T>,
        (status, code): (u16, &str),
    ) {
        if self.working_status.is_none() {
            let why = "The token’s value did not work, so a refusal would prove nothing.";
            return self.findings.not_tried(guess, why);
        }
        // A success holds a record, of which not even the shape is kept.
        if answer.status() >= Some(300) {
            self.findings.keep_shape(call, answer);
        }
        let got = format!("{call} got {}", answer.in_words());
        match (answer.status(), answer.code()) == (Some(status), Some(code)) {
            true => self.findings.confirmed(guess, format!("{got}.")),
            false => {
                let codeless = answer.code().is_none() && answer.status() >= Some(400);
                let how = if codeless {
                    " with no code that the app knows"
                } else {
                    ""
                };
                (self.findings).different(guess, format!("{got}{how}, not {status} {code}."))
            }
        }
    }
}

/// A refusal lets the check go on, and any other failure ends it.
fn refusal_alone<T>(answer: Answer<T>) -> Result<(), Failure> {
    use FailureKind::{Conflict, Forbidden, Invalid};
    match answer.result {
        Err(failure) if !matches!(failure.kind, Invalid | Conflict | Forbidden) => Err(failure),
        _ => Ok(()),
    }
}

/// A token that would outlive a killed check is deleted before anything else is tried.
fn require_harmless(token: &Token) -> Result<(), Failure> {
    let message = match token.expires_at {
        _ if token.is_full_access => "The server gave the check’s token full access",
        None => "The server shows no expiry for the check’s token",
        Some(_) => return Ok(()),
    };
    let message = format!("{message}, so the check went no further");
    Err(Failure::new(FailureKind::ServerError, message))
}
