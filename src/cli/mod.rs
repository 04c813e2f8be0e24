//! The command line: arguments in, an exit code out. One file a command; no rules live here.

mod codes;
mod convert;
mod explain;
mod flags;
mod init;
mod inspect;
mod mapping;
mod migration;
mod settings;
mod setup;
mod targets;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLE: &str = "\
Example:
  regroove convert export/ -o out/m.ndjson --merchant ID --offer ID

Each command has its own --help, with examples.";

const COMPLETIONS_EXAMPLE: &str = "\
Example:
  regroove completions bash > ~/.local/share/bash-completion/completions/regroove";

/// Convert subscription exports into Ordergroove migration files and Bento order imports.
#[derive(Parser)]
#[command(name = "regroove", version, after_help = EXAMPLE)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Convert(convert::Args),
    Inspect(inspect::Args),
    Init(init::Args),
    Explain(explain::Args),
    Mapping(mapping::Args),
    #[command(flatten)]
    Migration(migration::Command),
    /// Print a completion script for your shell
    #[command(after_help = COMPLETIONS_EXAMPLE)]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// How a command ended. One that could not run returns an error instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Clean = 0,
    /// Some customers were rejected, or the files differ.
    Findings = 1,
    CouldNotRun = 2,
    GuardTripped = 3,
}

/// Runs one regroove command, as the binary does. The first argument is the program's name.
///
/// The exit code is 0 when done, 1 when customers were rejected or files differ, 2 when the command
/// could not run, and 3 when a guard tripped.
pub fn run<T: Into<OsString> + Clone>(args: impl IntoIterator<Item = T>) -> ExitCode {
    let exit = match Cli::try_parse_from(args) {
        Ok(cli) => dispatch(cli.command).unwrap_or_else(|error| {
            crate::output::terminal::eprint_fatal(&error);
            Exit::CouldNotRun
        }),
        Err(usage) => {
            let _ = usage.print();
            if usage.use_stderr() { Exit::CouldNotRun } else { Exit::Clean }
        }
    };
    ExitCode::from(exit as u8)
}

fn dispatch(command: Command) -> anyhow::Result<Exit> {
    match command {
        Command::Convert(args) => convert::run(args),
        Command::Inspect(args) => inspect::run(args),
        Command::Init(args) => init::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Mapping(args) => mapping::run(args),
        Command::Migration(command) => command.run(),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "regroove", &mut std::io::stdout());
            Ok(Exit::Clean)
        }
    }
}
