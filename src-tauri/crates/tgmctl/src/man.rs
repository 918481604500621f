//! Man pages, from the definitions that `--help` also uses.

use std::io;
use std::path::Path;

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use tgm_model::{Failure, FailureKind};

use crate::cli::Cli;

pub fn write_pages(folder: &Path) -> Result<(), Failure> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    std::fs::create_dir_all(folder)
        .and_then(|()| write_with_subcommands(&command, folder))
        .map_err(|error| {
            let message = format!("Could not write to {}: {error}", folder.display());
            Failure::new(FailureKind::Storage, message)
        })
}

fn write_with_subcommands(command: &Command, folder: &Path) -> io::Result<()> {
    let page = Man::new(command.clone()).source(concat!("TGM Tokens ", env!("CARGO_PKG_VERSION")));
    let mut roff = Vec::new();
    page.render(&mut roff)?;
    // Hyphens and padding at line breaks would spoil an example for copying.
    let roff = String::from_utf8_lossy(&roff).replacen("\n.SH", "\n.nr HY 0\n.nh\n.ad l\n.SH", 1);
    std::fs::write(folder.join(page.get_filename()), roff)?;
    command
        .get_subcommands()
        .try_for_each(|inner| write_with_subcommands(inner, folder))
}
