//! `regroove mapping`

mod check;
mod schema;
mod trial;

use anyhow::{Result, anyhow};

use super::Exit;
use crate::convert;
use crate::mapping::{Document, builtin};
use crate::output::terminal;

const EXAMPLES: &str = "\
Examples:
  regroove mapping list
  regroove mapping show recharge > mine.toml
  regroove mapping check mine.toml
  regroove mapping schema > schema.json";

/// List, print and check mappings
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// List the built-in mappings, with what each reads and how its header is known
    List,
    /// Print a built-in mapping, to read or to copy
    #[command(after_help = "Example:\n  regroove mapping show recharge > mine.toml")]
    Show {
        /// Its name, or that of a shared part that it extends
        name: String,
    },
    Check(check::Args),
    /// Print the JSON Schema of mapping files, which gives editors completion
    #[command(after_help = "Example:\n  regroove mapping schema > schema.json\n\n\
        Then start a mapping beside it with the line\n  #:schema ./schema.json")]
    Schema,
}

pub fn run(args: Args) -> Result<Exit> {
    terminal::print(&match args.command {
        Command::List => list()?,
        Command::Show { name } => show(&name)?.to_owned(),
        Command::Check(args) => check::run(&args)?,
        Command::Schema => serde_json::to_string_pretty(&schema::schema())? + "\n",
    })?;
    Ok(Exit::Clean)
}

fn list() -> Result<String> {
    let describe = |name| {
        let file = Document::open(name)?.file;
        let target = convert::spec(file.target).name;
        let [reads, header] = [file.description, file.evidence].map(Option::unwrap_or_default);
        Ok(format!("{name}\n  target: {target}\n  reads:  {reads}\n  header: {header}\n"))
    };
    Ok(builtin::names().map(describe).collect::<Result<Vec<_>>>()?.join("\n"))
}

fn show(name: &str) -> Result<&'static str> {
    builtin::text(name)
        .ok_or_else(|| anyhow!("{name} is no built-in mapping\nhint: {}", builtin::suggest(name)))
}
