//! `regroove sample`.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::report_broken_lines;
use crate::cli::Exit;
use crate::migration::sample::{Coverage, Sample};
use crate::output::terminal::{eprint, escaped, safe};
use crate::output::{OutputSet, Progress};
use crate::report::{counted, grouped};

const EXAMPLES: &str = "\
Examples:
  Twenty customers for a test run:
    regroove sample migration.ndjson -n 20 -o test-run.ndjson

  The same twenty, fit to be sent to someone else:
    regroove sample migration.ndjson -n 20 --anonymize -o shareable.ndjson

The same customers are picked each time, to cover as many kinds as fit: countries, periods, live and
not live, processors, payment methods, currencies, prepaid, bundles and several addresses.";

const KINDS_NAMED: usize = 300;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A migration file, or - for standard input
    file: PathBuf,
    /// How many customers to pick
    #[arg(short = 'n', long, value_name = "N")]
    customers: NonZeroUsize,
    /// Replace names, contact details, streets, tokens and IDs; keep products, dates and regions
    #[arg(long)]
    anonymize: bool,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Print nothing unless there is a problem
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn run(Args { file, customers, anonymize, output, quiet }: Args) -> Result<Exit> {
    let outputs = OutputSet::begin(&output, &[], std::slice::from_ref(&file))?;
    let progress = Progress::new(!quiet);
    let sample = Sample::read(&file, &progress)?;
    drop(progress);
    eprint(&sample.index.causes.render());
    ensure!(
        sample.index.customers() > 0,
        "{} has no customer to pick\nhint: give a migration file, such as the one that convert writes",
        file.display()
    );
    let mut main = outputs.main()?;
    let coverage = sample.write(customers.get(), anonymize, &mut main)?;
    main.finish()?;
    outputs.commit()?;

    if !quiet {
        let Coverage { customers, subscriptions, covered, left_out } = coverage;
        eprint(&format!(
            "Wrote {} of {} to {}, with {}{}.\nCovered: {}\nDid not fit: {}\n",
            grouped(customers),
            counted(sample.index.customers() as u64, "customer"),
            escaped(&output.to_string_lossy()),
            counted(subscriptions, "subscription"),
            if anonymize { ", anonymized" } else { "" },
            named(&covered),
            named(&left_out),
        ));
    }
    Ok(report_broken_lines(&sample.index, "passed over"))
}

fn named(kinds: &BTreeSet<String>) -> String {
    let mut names: Vec<_> = kinds.iter().take(KINDS_NAMED).map(|kind| safe(kind)).collect();
    if kinds.len() > KINDS_NAMED {
        names.push(format!("and {} more", grouped(kinds.len() - KINDS_NAMED)).into());
    }
    if names.is_empty() { "nothing".to_owned() } else { names.join(", ") }
}
