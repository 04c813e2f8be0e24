//! The commands that work on migration files.

mod diff;
mod merge;
mod retry;
mod sample;
mod validate;

use std::path::Path;

use anyhow::{Result, ensure};

use super::Exit;
use crate::migration::index::Index;
use crate::output::terminal::eprint;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Check a migration file, whoever wrote it, or sum up an errors file that came back
    Validate(validate::Args),
    /// Make the errors file that Ordergroove returns ready to upload again
    Retry(retry::Args),
    /// Pick a few customers of as many kinds as possible, for a test run
    Sample(sample::Args),
    /// Show what has changed between two migration files, and write what is safe to import
    Diff(diff::Args),
    /// Combine the files that Ordergroove returns into the record of what has been imported
    Merge(merge::Args),
}

impl Command {
    pub(super) fn run(self) -> Result<Exit> {
        match self {
            Self::Validate(args) => validate::run(args),
            Self::Retry(args) => retry::run(args),
            Self::Sample(args) => sample::run(args),
            Self::Diff(args) => diff::run(args),
            Self::Merge(args) => merge::run(args),
        }
    }
}

fn check_one_standard_input(inputs: &[impl AsRef<Path>]) -> Result<()> {
    ensure!(
        inputs.iter().filter(|input| input.as_ref() == Path::new("-")).count() < 2,
        "more than one file is to be read from standard input\nhint: use - once, and give the others by name"
    );
    Ok(())
}

/// Names the lines that belong to no customer, and what became of them.
fn report_broken_lines(index: &Index, fate: &str) -> Exit {
    if index.broken.is_empty() {
        return Exit::Clean;
    }
    eprint(&format!("{} could not be used: {fate}.\n", index.name_broken_lines()));
    Exit::Findings
}
