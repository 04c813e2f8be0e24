//! `regroove init`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use chrono::Local;
use clap::ValueHint;

use super::Exit;
use super::convert::quoted;
use super::settings::Reading;
use crate::convert::plan::Inputs;
use crate::draft::{self, Draft};
use crate::output::{OutputSet, terminal};
use crate::report::counted;

const EXAMPLES: &str = "\
Examples:
  regroove init sheet.csv -o my-mapping.toml
  regroove init subscriptions.csv customers.csv -o my-mapping.toml
  regroove init book.xlsx --sheet Subscribers -o my-mapping.toml --force

Each guess is printed, and marked in the file. What cannot be guessed is left as a `todo`, and
`convert` refuses the mapping until each is settled.";

/// Draft a mapping for files that no built-in mapping fits
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, ZIPs or .gz files; - is standard input
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    inputs: Vec<PathBuf>,
    /// The mapping file to write; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args) -> Result<Exit> {
    let options = args.reading.options();
    let inputs = Inputs::open(&args.inputs, &[], &options, std::slice::from_ref(&args.output))?;
    let outputs = OutputSet::begin(&args.output, &[], &inputs.files)?;
    let is_file = outputs.has_side_files();
    ensure!(
        args.force || !is_file || !args.output.exists(),
        "{} exists already, and may hold your edits\nhint: choose another name, or pass --force to replace it",
        args.output.display()
    );
    let draft = draft::draft(&inputs, &options, Local::now().date_naive())?;
    let mut file = outputs.main()?;
    file.write_all(draft.text.as_bytes())?;
    file.finish()?;
    outputs.commit()?;

    let mut lines = draft.account.clone();
    if is_file {
        lines.extend(next_step(&args, &draft));
    }
    let account: String = lines.iter().map(|line| terminal::safe(line) + "\n").collect();
    // Standard output may be taken by the draft itself.
    if is_file {
        terminal::print(&account)?
    } else {
        terminal::eprint(&account)
    }
    Ok(Exit::Clean)
}

fn next_step(args: &Args, draft: &Draft) -> [String; 3] {
    let path = args.output.to_string_lossy();
    let task = match draft.todos {
        0 => "Check it".to_owned(),
        todos => format!("Settle its {}", counted(todos as u64, "to-do")),
    };
    let inputs: Vec<_> = args.inputs.iter().map(|input| quoted(&input.to_string_lossy())).collect();
    let command = format!(
        "  regroove convert {} -m {} -o out/m.ndjson --merchant ID --offer ID{}",
        inputs.join(" "),
        quoted(&path),
        draft.flags.iter().map(|flag| format!(" {flag}")).collect::<String>()
    );
    [String::new(), format!("Wrote {path}. {task}, then run:"), command]
}
