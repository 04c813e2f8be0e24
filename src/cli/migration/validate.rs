//! `regroove validate`, and what `retry` shares with it.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use chrono::{Local, NaiveDate};
use serde::Serialize;

use crate::cli::settings::day;
use crate::cli::{Exit, codes};
use crate::migration::diff::errors_file_of;
use crate::migration::orders;
use crate::migration::read::{self, Opened};
use crate::migration::validate::{ERRORS_FILE, Summary, Validation};
use crate::output::{OutputSet, Progress, terminal};
use crate::problem::Policy;
use crate::target::bento;
use crate::target::ordergroove::platform::Platform;
use crate::target::ordergroove::products::Products;
use crate::target::ordergroove::rules::{Required, Rules};

const EXAMPLES: &str = "\
Examples:
  Check a file for an import on 1 March:
    regroove validate m.ndjson --as-of 2027-03-01 --platform shopify

  Split it into v.ndjson and v.errors.ndjson, checking products too:
    regroove validate m.ndjson --products feed.xml -o v.ndjson

  Sum up an errors file that Ordergroove sent back:
    regroove validate errors.ndjson

Exit codes: 0 all are valid; 1 some are not; 2 could not check the file.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A migration file or a Bento order file, or - for standard input
    file: PathBuf,
    /// Write the valid lines here, unchanged, and the others beside it as NAME.errors.ndjson
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    checks: Checks,
}

#[derive(clap::Args)]
pub(super) struct Checks {
    /// The day of the import, as YYYY-MM-DD [default: today]
    #[arg(long, value_name = "DATE", value_parser = day)]
    as_of: Option<NaiveDate>,
    /// The store that Ordergroove is installed on
    #[arg(long, value_enum, ignore_case = true, default_value_t = Platform::Other)]
    platform: Platform,
    /// Check products and prices against a product feed (XML), a CSV or a list of IDs
    #[arg(long, value_name = "FILE")]
    products: Option<PathBuf>,
    /// Fields that your program requires, such as customer.email,payment.cc_exp_date
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',')]
    require: Vec<String>,
    /// Lower a policy error, such as past-date, to a warning
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Raise a warning to an error
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    deny: Vec<String>,
    /// Raise every warning to an error
    #[arg(long)]
    strict: bool,
    /// Print the report as JSON on standard output, in place of the summary
    #[arg(long)]
    json: bool,
    /// Show no progress, and no summary unless there is an error
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn run(Args { file, output, checks }: Args) -> Result<Exit> {
    let policy = checks.policy()?;
    match read::open(&file)? {
        Opened::Ordergroove(blocks) => {
            let rules = checks.rules()?;
            let outputs = output.map(|output| checks.begin(&output, &[&file])).transpose()?;
            let may_be_empty = errors_file_of(&file).is_some();
            let validation =
                Validation { rules: &rules, policy: &policy, retry: None, may_be_empty };
            let summary = validation.run(blocks, outputs.as_ref(), checks.progress())?;
            checks.conclude(&rules, &summary, outputs)
        }
        Opened::Bento(text) => {
            checks.refuse_for_bento(output.is_some())?;
            let rules = bento::rules::Rules { as_of: checks.as_of() };
            let summary = orders::check(read::name_of(&file), text, &rules, &policy)?;
            checks.conclude_bento(rules.as_of, &summary)
        }
    }
}

impl Checks {
    pub fn policy(&self) -> Result<Policy> {
        Policy::new(&codes::all(), &self.allow, &self.deny, self.strict)
    }

    fn as_of(&self) -> NaiveDate {
        self.as_of.unwrap_or_else(|| Local::now().date_naive())
    }

    pub fn rules(&self) -> Result<Rules> {
        Ok(Rules {
            as_of: self.as_of(),
            platform: self.platform,
            required: Required::parse(&self.require)?,
            products: self.products.as_deref().map(Products::load).transpose()?,
            normalised: false,
        })
    }

    pub fn begin(&self, output: &Path, inputs: &[&PathBuf]) -> Result<OutputSet> {
        ensure!(
            !(self.json && output == Path::new("-")),
            "--json and -o - both want standard output\nhint: give -o a file name"
        );
        let inputs: Vec<PathBuf> = inputs.iter().copied().chain(&self.products).cloned().collect();
        OutputSet::begin(output, &[ERRORS_FILE], &inputs)
    }

    pub fn progress(&self) -> Progress {
        Progress::new(!self.quiet)
    }

    /// Puts the outputs in place, and says what was found.
    pub fn conclude(
        &self,
        rules: &Rules,
        summary: &Summary,
        outputs: Option<OutputSet>,
    ) -> Result<Exit> {
        let written = outputs.map(OutputSet::commit).transpose()?.unwrap_or_default();
        let written: Vec<String> = written.iter().map(|path| path.display().to_string()).collect();
        let Rules { as_of, platform, .. } = *rules;
        if self.json {
            let report = Report { report_version: 1, as_of, platform, summary, files: &written };
            terminal::print(&(serde_json::to_string_pretty(&report)? + "\n"))?;
        } else if !self.quiet || summary.has_errors() {
            let mut text = format!(
                "Checked for an import on {as_of}, with --platform {}\n\n",
                platform.name()
            );
            text += &summary.render();
            if !written.is_empty() {
                text += &format!("{:<15}{}\n", "Wrote", terminal::escaped(&written.join(", ")));
            }
            terminal::eprint(&text);
        }
        Ok(if summary.has_errors() { Exit::Findings } else { Exit::Clean })
    }

    fn refuse_for_bento(&self, has_output: bool) -> Result<()> {
        ensure!(
            !has_output,
            "-o cannot split a Bento file, as leaving an order out would make the later box numbers wrong\nhint: leave -o out, and mend the orders that are reported"
        );
        let foreign = [
            ("--platform", self.platform != Platform::Other),
            ("--products", self.products.is_some()),
            ("--require", !self.require.is_empty()),
        ];
        match foreign.iter().find(|(_, is_given)| *is_given) {
            Some((flag, _)) => bail!(
                "{flag} only suits Ordergroove migration files, and this is a Bento order file\nhint: leave it out"
            ),
            None => Ok(()),
        }
    }

    fn conclude_bento(&self, as_of: NaiveDate, summary: &orders::Summary) -> Result<Exit> {
        if self.json {
            let report = BentoReport { report_version: 1, target: "bento", as_of, summary };
            terminal::print(&(serde_json::to_string_pretty(&report)? + "\n"))?;
        } else if !self.quiet || summary.has_errors() {
            let summary = summary.render();
            terminal::eprint(&format!("Checked for an import into Bento on {as_of}\n\n{summary}"));
        }
        Ok(if summary.has_errors() { Exit::Findings } else { Exit::Clean })
    }
}

#[derive(Serialize)]
struct BentoReport<'r> {
    report_version: u32,
    target: &'static str,
    as_of: NaiveDate,
    #[serde(flatten)]
    summary: &'r orders::Summary,
}

#[derive(Serialize)]
struct Report<'r> {
    report_version: u32,
    as_of: NaiveDate,
    platform: Platform,
    #[serde(flatten)]
    summary: &'r Summary,
    files: &'r [String],
}
