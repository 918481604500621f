//! Asking a person. Nothing here waits for an answer unless one is there to give it.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use clap::Args;
use crossterm::terminal;
use tgm_formats::{decode_text, one_line};
use tgm_model::{Failure, FailureKind, Secret};
use tgm_workflows::{Confirmation, Needs};

use crate::output;

#[derive(Args, Clone, Copy)]
pub struct Consent {
    /// Go ahead without asking. It is needed wherever there is no terminal to ask on
    #[arg(long, short)]
    yes: bool,
}

pub fn is_attended() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

impl Consent {
    /// The `consequence` and the `question` are shown only if an answer is needed.
    pub fn get(
        self,
        needs: &Needs,
        consequence: &str,
        question: &str,
    ) -> Result<Confirmation, Failure> {
        if self.yes || *needs == Needs::Nothing {
            return Ok(Confirmation::vouched());
        }
        let declined =
            |why: &str| Failure::new(FailureKind::Cancelled, format!("Nothing was changed{why}"));
        if !consequence.is_empty() {
            output::remark(consequence);
        }
        if !is_attended() {
            output::remark(question);
            return Err(declined(
                ": there is no terminal to ask on. Add --yes to go ahead",
            ));
        }
        let Needs::Typing { text } = needs else {
            let answer = ask(&format!("{question} [y/N]"))?.to_lowercase();
            let is_yes = matches!(answer.trim(), "y" | "yes");
            return is_yes
                .then(|| Confirmation::typed(""))
                .ok_or_else(|| declined(""));
        };
        let typed = Confirmation::typed(ask(&format!(
            "{question} This is Production. Type {text} to confirm:"
        ))?);
        match typed.meets(needs) {
            Ok(()) => Ok(typed),
            Err(_) => Err(declined(": what you typed does not match")),
        }
    }
}

fn ask(question: &str) -> Result<String, Failure> {
    let _ = write!(io::stderr(), "{} ", one_line(question));
    let mut answer = String::new();
    if io::stdin().read_line(&mut answer).map_err(unreadable)? == 0 {
        output::note("");
    }
    Ok(answer)
}

/// All of a pipe, or what is typed or pasted unseen. Of a longer input, only `limit` bytes and a few
/// more are read, for the caller to refuse.
pub fn secret(label: &str, limit: u64) -> Result<Secret, Failure> {
    if is_attended() {
        return typed_unseen(label).map_err(unreadable);
    }
    if io::stdin().is_terminal() {
        return Err(unreadable(
            "nothing is piped in, and there is no terminal to ask on",
        ));
    }
    let mut bytes = Vec::new();
    // UTF-16, as PowerShell may send, takes two bytes for each character.
    (io::stdin().take(2 * limit + 4).read_to_end(&mut bytes)).map_err(unreadable)?;
    Ok(match decode_text(&bytes) {
        Ok(text) => Secret::new(text),
        Err(_) => Secret::new(String::from_utf8_lossy(&bytes)),
    })
}

/// One line that is not shown. Unlike [`secret`], it leaves the terminal free for more questions.
pub fn password(label: &str) -> Result<Secret, Failure> {
    let _ = write!(io::stderr(), "{} ", one_line(label));
    (console::Term::stderr().read_secure_line().map(Secret::new)).map_err(unreadable)
}

/// In raw mode, because a terminal's own line is shorter than some JWTs. The echo is off before the
/// label shows, so that no quick paste can be seen.
fn typed_unseen(label: &str) -> io::Result<Secret> {
    const CTRL_C: u8 = 3;
    const CTRL_D: u8 = 4;
    const CTRL_U: u8 = 21;
    const END_OF_PASTE: Duration = Duration::from_millis(300);
    const BACKSPACES: [u8; 2] = [8, 127];
    terminal::enable_raw_mode()?;
    let _ = write!(io::stderr(), "{} ", one_line(label));
    let (sender, keys) = mpsc::channel();
    std::thread::spawn(move || {
        io::stdin()
            .lock()
            .bytes()
            .map_while(Result::ok)
            .try_for_each(|key| sender.send(key))
    });
    let (mut typed, mut patience, mut is_cancelled) = (Vec::new(), Duration::MAX, false);
    while let Ok(key) = keys.recv_timeout(patience) {
        is_cancelled = key == CTRL_C;
        match key {
            CTRL_C | CTRL_D => break,
            // The rest of a paste of several lines would otherwise go to the shell, as commands.
            b'\r' | b'\n' => {
                typed.push(b'\n');
                patience = END_OF_PASTE;
            }
            CTRL_U => typed.clear(),
            _ if BACKSPACES.contains(&key) => drop(typed.pop()),
            _ => typed.push(key),
        }
    }
    terminal::disable_raw_mode()?;
    output::note("");
    if is_cancelled {
        std::process::exit(130);
    }
    Ok(Secret::new(String::from_utf8_lossy(&typed)))
}

fn unreadable(cause: impl std::fmt::Display) -> Failure {
    Failure::new(
        FailureKind::Storage,
        format!("Could not read standard input: {cause}"),
    )
}
