//! The commands that work on migration files.

use super::Exit;

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub(super) fn run(self) -> anyhow::Result<Exit> {
        match self {}
    }
}
