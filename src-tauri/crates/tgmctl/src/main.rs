//! Runs the local TGM server without a window.

mod cli;
mod output;
mod serve;
mod tenant;
mod transfer;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tgm_model::Failure;
use tgm_store::DataDir;

use cli::{Cli, Command};

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            output::note(format_args!("error: {failure}"));
            ExitCode::FAILURE
        }
    }
}

fn run(cli: Cli) -> Result<(), Failure> {
    let dir = || DataDir::open(cli.data_dir);
    match cli.command {
        Command::Serve(options) => serve::run(dir()?, options),
        Command::Tenant(command) => tenant::run(&dir()?, command),
        Command::Jwt { client } => output::line(tgm_server::admin_jwt(&dir()?, &client)?.expose()),
        Command::Import(options) => transfer::import(dir, &options),
        Command::Export { client } => transfer::export(&dir()?, &client),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tgmctl", &mut script);
            output::line(String::from_utf8_lossy(&script).trim_end())
        }
    }
}
