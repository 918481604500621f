//! Where a new value goes. Each place is checked before the server is asked, as far as it can be.

mod command;
mod file;
mod folder;
mod stdout;
#[cfg(unix)]
mod tether;

use std::path::PathBuf;

use clap::Args;
use tgm_desk::Destination;
use tgm_model::{Failure, Secret, Token};

pub use file::check as check_file;
pub use folder::OutDir;

use crate::table::is_for_people;
use crate::{output, token};

#[derive(Args)]
#[command(next_help_heading = "Where the new value goes (standard output otherwise)")]
pub struct DeliveryFlags {
    /// A file that only you can read, replaced atomically, with no line ending
    #[arg(long, value_name = "FILE", conflicts_with = "deliver")]
    out: Option<PathBuf>,
    /// A shell command's standard input, with no line ending. It must read it, and exit with 0
    #[arg(long, value_name = "COMMAND")]
    deliver: Option<String>,
    /// Print the token as JSON. The value is its "token", unless that goes elsewhere
    #[arg(long)]
    json: bool,
}

pub enum Place {
    Stdout { as_json: bool },
    File(PathBuf),
    Command(String),
}

impl DeliveryFlags {
    /// `ends_a_value` if an older value stops because of this one, which then must not be discarded.
    pub fn checked(&self, ends_a_value: bool) -> Result<Place, Failure> {
        match (&self.out, &self.deliver) {
            (Some(path), _) => file::check(path).map(Place::File),
            (_, Some(line)) => command::check(line).map(|()| Place::Command(line.clone())),
            _ => stdout::check(ends_a_value).map(|()| Place::Stdout { as_json: self.json }),
        }
    }

    /// With `--json`, prints the token unless it went out with its value.
    pub fn print(&self, token: Option<&Token>) -> Result<(), Failure> {
        let is_printed = self.out.is_none() && self.deliver.is_none();
        match token.filter(|_| self.json && !is_printed) {
            Some(token) => output::json(&token::to_json(token)),
            None => Ok(()),
        }
    }
}

impl Destination for Place {
    async fn store(&mut self, token: &Token, value: &Secret) -> Result<(), Failure> {
        match self {
            Self::Stdout { as_json } => stdout::write(as_json.then_some(token), value),
            Self::File(path) => file::write(path, value),
            Self::Command(line) => command::feed(line, value).await,
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Stdout { .. } if is_for_people() => "terminal".to_owned(),
            Self::Stdout { .. } => "standard output".to_owned(),
            Self::File(path) => format!("file {}", path.display()),
            Self::Command(line) => format!("command {line}"),
        }
    }

    fn keeps(&self, preview: &str) -> bool {
        match self {
            Self::Stdout { .. } => is_for_people(),
            Self::File(path) => file::holds(path, preview),
            Self::Command(_) => true,
        }
    }
}
