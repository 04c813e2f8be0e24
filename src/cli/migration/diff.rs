//! `regroove diff`.

use std::io::{Write, sink};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::{Map, Value, json};

use super::{check_one_standard_input, report_broken_lines};
use crate::cli::Exit;
use crate::migration::codes::MAYBE_IMPORTED;
use crate::migration::diff::{Counts, Diff, Format, Kind, Options, Outcome, errors_file_of};
use crate::output::terminal::{eprint, escaped, print};
use crate::output::{OutputSet, Progress};
use crate::report::{counted, grouped};

const EXAMPLES: &str = "\
Examples:
  What has changed since last night:
    regroove diff yesterday.ndjson today.ndjson

  What is safe to import tonight:
    regroove merge returned/*.ndjson -o imported.ndjson
    regroove diff imported.ndjson today.ndjson -o to-import.ndjson

For -o, OLD must be all that has been imported so far, as merge makes it from Ordergroove's success
files, and never just last night's output: a customer who was missing from that for one night would
be imported, and charged, twice. Before the first import, OLD is an empty file.

An import cannot update, so cancelled, gone and changed subscriptions are listed for action by hand.
The exit code is 1 when the files differ.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The earlier file; for -o, all that has been imported so far
    old: PathBuf,
    /// The later file
    new: PathBuf,
    /// Write the new subscriptions that are safe to import after OLD
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// NEW's errors file, whose customers are rejected rather than gone [default: NAME.errors.ndjson beside NEW]
    #[arg(long, value_name = "FILE")]
    errors: Option<PathBuf>,
    /// Offer even the new subscriptions that may be imported ones under another ID
    #[arg(long, value_name = "CODE", value_parser = [MAYBE_IMPORTED.name])]
    allow: Option<String>,
    /// The same for these customers only, by merchant_user_id
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    allow_customer: Vec<String>,
    /// Print the differences as JSON
    #[arg(long)]
    json: bool,
    /// Print neither the differences nor a summary, only problems
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let errors = args.errors.clone().or_else(|| errors_file_of(&args.new));
    let inputs: Vec<_> = [&args.old, &args.new].into_iter().chain(&errors).cloned().collect();
    check_one_standard_input(&inputs)?;
    let offers_on_stdout = args
        .output
        .as_deref()
        .is_some_and(|to| to == Path::new("-") || to == Path::new("/dev/stdout"));
    ensure!(
        !(args.json && offers_on_stdout),
        "--json and -o would both write to standard output\nhint: give -o a file"
    );
    let outputs = args.output.as_ref().map(|to| OutputSet::begin(to, &[], &inputs)).transpose()?;

    let progress = Progress::new(!args.quiet);
    let diff = Diff::read(&args.old, &args.new, errors.as_deref(), &progress)?;
    if outputs.is_some() {
        diff.check_record_is_whole(&args.old)?;
    }
    let mut offered = outputs.as_ref().map(OutputSet::main).transpose()?;
    let mut nowhere = sink();
    let out: &mut (dyn Write + Send) = offered.as_mut().map_or(&mut nowhere, |file| file);
    let outcome = diff.run(&args.options(), out, &progress)?;
    offered.map(|file| file.finish()).transpose()?;
    drop(progress);

    let (counts, customers) = (outcome.listing.counts, outcome.customers_offered);
    let problems = outcome.causes.render();
    let differ = counts.total() > 0 || !diff.old.broken.is_empty() || !diff.new.broken.is_empty();
    match (args.json, offers_on_stdout) {
        (true, _) => print_json(outcome, differ, args.output.is_some())?,
        (false, true) => outcome.listing.print(|text| {
            eprint(text);
            Ok(())
        })?,
        (false, false) => outcome.listing.print(print)?,
    }
    outputs.map(OutputSet::commit).transpose()?;
    eprint(&problems);
    report_broken_lines(&diff.old, "passed over, so some that are listed as new may not be");
    report_broken_lines(&diff.new, "passed over, so some that are listed as gone may not be");
    if !args.quiet {
        eprint(&summary(counts, customers, args.output.as_deref()));
    }
    Ok(if differ { Exit::Findings } else { Exit::Clean })
}

impl Args {
    fn options(&self) -> Options {
        Options {
            format: match (self.json, self.quiet) {
                (true, _) => Format::Json,
                (false, true) => Format::Silent,
                (false, false) => Format::Text,
            },
            offers: self.output.is_some(),
            allow_maybe_imported: self.allow.is_some(),
            allowed_customers: self.allow_customer.clone(),
        }
    }
}

fn print_json(outcome: Outcome, differ: bool, offers: bool) -> Result<()> {
    let Outcome { listing, customers_offered, causes } = outcome;
    let count = |kind: Kind| (kind.name().to_owned(), Value::from(listing.counts.of(kind)));
    let counts = Value::from(Map::from_iter(Kind::ALL.map(count)));
    let offered = offers.then(
        || json!({"customers": customers_offered, "subscriptions": listing.counts.of(Kind::New)}),
    );
    let offered = json!(offered);
    print(&format!(
        "{{\"report_version\":1,\"differ\":{differ},\"counts\":{counts},\"offered\":{offered},\n"
    ))?;
    listing.print(print)?;
    print(&format!("\"problems\":{}}}\n", serde_json::to_string(&causes)?))
}

fn summary(counts: Counts, customers_offered: u64, output: Option<&Path>) -> String {
    let found = Kind::ALL.into_iter().filter(|kind| counts.of(*kind) > 0);
    let found: Vec<_> =
        found.map(|kind| format!("{} {}", grouped(counts.of(kind)), kind.name())).collect();
    let mut text = match found.is_empty() {
        true => "No subscription differs.\n".to_owned(),
        false => format!("Subscriptions that differ: {}.\n", found.join(", ")),
    };
    if let Some(output) = output {
        text += &format!(
            "Wrote {} of {} to {}.\n",
            counted(counts.of(Kind::New), "new subscription"),
            counted(customers_offered, "customer"),
            escaped(&output.to_string_lossy()),
        );
    }
    text
}
