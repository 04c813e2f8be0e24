//! `regroove merge`.

use std::path::PathBuf;

use anyhow::Result;

use super::{check_one_standard_input, report_broken_lines};
use crate::cli::Exit;
use crate::migration::merge::{Merge, Merged, UNMERGED, with_unmerged_lines};
use crate::output::terminal::{eprint, escaped};
use crate::output::{OutputSet, Progress};
use crate::report::{counted, grouped};

const EXAMPLES: &str = "\
Examples:
  Make the record of all that has been imported, for diff -o:
    regroove merge returned/*.ndjson -o imported.ndjson

  Add up the successes of two test runs:
    regroove merge first.success.ndjson second.success.ndjson -o ready.ndjson

Addresses, payments and subscriptions are united by origin ID, and the later file wins. Of a line in
an errors file, only what Ordergroove has created is taken. A line that cannot be merged is copied
to NAME.unmerged.ndjson, and the exit code is 1.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The files that Ordergroove returned, oldest first
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The merged file, with one line a customer
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Print nothing unless there is a problem
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn run(Args { files, output, quiet }: Args) -> Result<Exit> {
    check_one_standard_input(&files)?;
    let inputs = with_unmerged_lines(&files);
    let outputs = OutputSet::begin(&output, &[UNMERGED], &inputs)?;
    let progress = Progress::new(!quiet);
    let merge = Merge::read(&inputs, &progress)?;
    let mut main = outputs.main()?;
    let merged = merge.write(&mut main, &progress)?;
    main.finish()?;
    let mut fate = "left out".to_owned();
    if !merge.index.broken.is_empty() && outputs.has_side_files() {
        let mut side = outputs.side(UNMERGED)?;
        merge.write_unmerged(&mut side)?;
        side.finish()?;
        fate += &format!(", and copied to {}", outputs.path(UNMERGED).display());
    }
    outputs.commit()?;
    drop(progress);

    if !quiet || merged.needs_attention() {
        eprint(&merged.causes.render());
    }
    if !quiet {
        eprint(&summary(&merged, files.len(), &escaped(&output.to_string_lossy())));
    }
    Ok(report_broken_lines(&merge.index, &fate))
}

fn summary(merged: &Merged, files: usize, output: &str) -> String {
    let replaced = merged.replaced;
    let mut text = format!(
        "Merged {} into {output}: {} with {}.\nReplaced {} with a later version",
        counted(files as u64, "file"),
        counted(merged.customers, "customer"),
        counted(merged.subscriptions, "subscription"),
        counted(replaced.total(), "object"),
    );
    if replaced.total() > 0 {
        text += &format!(
            ": {}, {} address{}, {} and {}",
            counted(replaced.customers, "customer"),
            grouped(replaced.addresses),
            if replaced.addresses == 1 { "" } else { "es" },
            counted(replaced.payments, "payment"),
            counted(replaced.subscriptions, "subscription"),
        );
    }
    text + ".\n"
}
