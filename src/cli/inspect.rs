//! `regroove inspect`

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueHint;

use super::Exit;
use super::flags::Flags;
use super::settings::{self, Reading};
use crate::convert;
use crate::convert::plan::{self, Headers, Inputs};
use crate::inspect::describe;
use crate::mapping::Document;
use crate::mapping::file::Target;
use crate::output::terminal;
use crate::source::ReadOptions;

const EXAMPLES: &str = "\
Examples:
  regroove inspect export/
  regroove inspect sheet.csv -m my-mapping.toml
  regroove inspect book.xlsx --sheet Subscribers

It writes no file, and exits with 0 even if no mapping fits.";

/// Show how files are read, and which mapping fits them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, ZIPs or .gz files; - is standard input
    #[arg(value_name = "INPUT", required_unless_present = "table", value_hint = ValueHint::AnyPath)]
    inputs: Vec<PathBuf>,
    /// A built-in mapping, or your own mapping or settings file [default: detected from the headers]
    #[arg(short, long, value_name = "NAME|FILE", value_hint = ValueHint::FilePath)]
    mapping: Option<String>,
    /// Read this file as that table of the mapping, whatever its header
    #[arg(long, value_name = "NAME=PATH", value_parser = settings::table, help_heading = "Reading")]
    table: Vec<(String, PathBuf)>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args) -> Result<Exit> {
    let named = args.mapping.as_deref().map(Document::open).transpose()?;
    let in_file = named.as_ref().map(Flags::of).transpose()?.unwrap_or_default().parse()?;
    let options = over(args.reading.options(), in_file.reading.options());
    let own = named.filter(Document::has_rules).map(convert::compile).transpose()?;
    let inputs = Inputs::open(&args.inputs, &args.table, &options, &[])?;
    let detected = || plan::detect(&inputs, &Headers::of(&inputs), Some(Target::Ordergroove));
    describe(&inputs, &own.map_or_else(detected, Ok), terminal::print)?;
    Ok(Exit::Clean)
}

fn over(flags: ReadOptions, file: ReadOptions) -> ReadOptions {
    ReadOptions {
        sheet: if flags.sheet.is_empty() { file.sheet } else { flags.sheet },
        encoding: flags.encoding.or(file.encoding),
        delimiter: flags.delimiter.or(file.delimiter),
    }
}
