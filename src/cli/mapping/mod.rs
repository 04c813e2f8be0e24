//! `regroove mapping`

mod check;
mod trial;

use anyhow::Result;

use super::Exit;

const EXAMPLES: &str = "\
Examples:
  regroove mapping check mine.toml";

/// List, print and check mappings
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Check(check::Args),
}

pub fn run(args: Args) -> Result<Exit> {
    match args.command {
        Command::Check(args) => check::run(&args)?,
    }
    Ok(Exit::Clean)
}
