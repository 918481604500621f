//! Manages TGM tokens from the command line, and runs the local server without a window.

mod change;
mod check;
mod cli;
mod connection;
mod definitions;
mod destination;
mod exit;
mod forward;
mod interrupt;
mod man;
mod network;
mod output;
mod prompt;
mod replay;
mod run;
mod serve;
mod server_choice;
mod table;
mod tenant;
mod token;
mod transfer;
#[cfg(any(windows, test))]
mod windows;

use clap::CommandFactory;
use tgm_model::Failure;
use tgm_store::DataDir;

use cli::{Cli, ClientCommand, Command};
use exit::Exit;
use server_choice::Folder;

fn main() {
    let (cli, name) = cli::parse();
    let exit = run(cli, name).unwrap_or_else(|failure| {
        output::note(format_args!("error: {failure}"));
        Exit::FAILED
    });
    std::process::exit(exit.0);
}

fn run(cli: Cli, name: String) -> Result<Exit, Failure> {
    let dir = || DataDir::open(cli.data_dir.clone());
    let done = match cli.command {
        Command::Client(command) => {
            let folder = Folder {
                path: cli.data_dir,
                command: name,
            };
            let runtime = tokio::runtime::Runtime::new().map_err(serve::cannot_start)?;
            let outcome = runtime.block_on(run_client(&folder, *command));
            // A thread may still be waiting for a lock that nobody needs any more.
            runtime.shutdown_background();
            return Ok(outcome.unwrap_or_else(|failure| {
                output::error(&failure);
                Exit::of(&failure)
            }));
        }
        Command::Serve(options) => serve::run(dir()?, options),
        Command::Tenant(command) => tenant::run(&dir()?, command),
        Command::Jwt { client } => output::line(tgm_server::admin_jwt(&dir()?, &client)?.expose()),
        Command::Import(options) => transfer::import(dir, &options),
        Command::Export(options) => transfer::export(&dir()?, &options),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tgmctl", &mut script);
            output::line(String::from_utf8_lossy(&script).trim_end())
        }
        Command::Man { folder } => man::write_pages(&folder),
    };
    done.map(|()| Exit::DONE)
}

async fn run_client(folder: &Folder, command: ClientCommand) -> Result<Exit, Failure> {
    let done = |()| Exit::DONE;
    match command {
        ClientCommand::Token(command) => token::run(folder, command).await.map(done),
        ClientCommand::Connection(command) => connection::run(folder, command).await,
        ClientCommand::Check(check) => check.run(folder).await,
        ClientCommand::Plan(plan) => plan.run(folder).await,
        ClientCommand::Apply(apply) => apply.run(folder).await.map(done),
        ClientCommand::Run(options) => options.run().await,
    }
}
