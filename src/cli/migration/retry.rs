//! `regroove retry`.

use std::path::PathBuf;

use anyhow::Result;

use super::validate::Checks;
use crate::cli::Exit;
use crate::migration::read::open_ordergroove;
use crate::migration::retry::Retry;
use crate::migration::validate::Validation;

const EXAMPLES: &str = "\
Examples:
  After timeouts, or after mending the errors file by hand:
    regroove retry errors.ndjson -o again.ndjson

  After mending the export and converting it again:
    regroove retry errors.ndjson --from mended.ndjson -o again.ndjson

What Ordergroove has created is kept as it is. A customer who could be charged twice, or who is
still faulty, goes to again.errors.ndjson instead.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The errors file that Ordergroove or validate -o wrote, or - for standard input
    errors: PathBuf,
    /// A newer migration file, from which to take all that Ordergroove has not created
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// The file to upload; customers who are held back go beside it, to NAME.errors.ndjson
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    checks: Checks,
}

pub(super) fn run(Args { errors, from, output, checks }: Args) -> Result<Exit> {
    let (policy, rules) = (checks.policy()?, checks.rules()?);
    let inputs: Vec<&PathBuf> = [&errors].into_iter().chain(&from).collect();
    super::check_one_standard_input(&inputs)?;
    let blocks = open_ordergroove(&errors, "retry")?;
    let from = from.as_deref().map(|from| open_ordergroove(from, "retry")).transpose()?;
    let outputs = checks.begin(&output, &inputs)?;

    let progress = checks.progress();
    let retry = Retry::new(from, &policy, &progress)?;
    let validation =
        Validation { rules: &rules, policy: &policy, retry: Some(&retry), may_be_empty: false };
    let mut summary = validation.run(blocks, Some(&outputs), progress)?;
    summary.problems.merge(retry.unread_lines());
    checks.conclude(&rules, &summary, Some(outputs))
}
