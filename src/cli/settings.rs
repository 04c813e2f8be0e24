//! The flags of a conversion. A mapping file can hold any of them under `[settings]`.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail, ensure};
use chrono::NaiveDate;
use chrono_tz::Tz;
use clap::ValueHint;
use encoding_rs::Encoding;

use crate::normalize::Outcome;
use crate::normalize::date::DateOrder;
use crate::normalize::money::{self, DecimalMark};
use crate::normalize::place::{self, Place};
use crate::problem::nearest;
use crate::report::{ErrorLimit, Percent};
use crate::source::{self, ReadOptions};
use crate::target::ordergroove::assemble::{Inactive, PastDates};
use crate::target::ordergroove::platform::Platform;

#[derive(clap::Parser)]
#[command(no_binary_name = true, about = None, long_about = None)]
pub struct Settings {
    /// Files, folders, ZIPs or .gz files; - is standard input
    #[arg(value_name = "INPUT", value_hint = ValueHint::AnyPath)]
    pub inputs: Vec<PathBuf>,
    /// The file to write. Its reports go beside it [default: standard output, and no reports]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Your merchant ID, from Ordergroove
    #[arg(long, value_name = "ID", env = "REGROOVE_MERCHANT", value_parser = account_id)]
    pub merchant: Option<String>,
    /// The offer's ID, from Ordergroove
    #[arg(long, value_name = "ID", env = "REGROOVE_OFFER", value_parser = account_id)]
    pub offer: Option<String>,
    /// For Bento: the subscription type's ID, for orders that name none
    #[arg(long, value_name = "ID", value_parser = account_id)]
    pub subscription_type: Option<String>,
    /// For Bento: the subscription phase's ID, for orders that name none
    #[arg(long, value_name = "ID", value_parser = account_id)]
    pub subscription_phase: Option<String>,
    /// The store that Ordergroove is installed on [default: the mapping's, else other]
    #[arg(long, ignore_case = true)]
    pub platform: Option<Platform>,
    /// The day of the import, as YYYY-MM-DD [default: today]
    #[arg(long, value_name = "DATE", value_parser = day)]
    pub as_of: Option<NaiveDate>,

    /// For a live subscription that is due before --as-of [default: error]
    #[arg(long, value_name = "ACTION", ignore_case = true, help_heading = "Subscriptions")]
    pub past_dates: Option<PastDates>,
    /// Which subscriptions that are not live to take [default: all]
    #[arg(long, value_name = "WHICH", ignore_case = true, help_heading = "Subscriptions")]
    pub inactive: Option<Inactive>,
    /// The store's zone, for turning instants into days [default: days as written]
    #[arg(long, value_name = "ZONE", value_parser = zone, help_heading = "Subscriptions")]
    pub timezone: Option<Tz>,
    /// The country for blank cells and absent columns
    #[arg(long, value_name = "CODE", value_parser = country, help_heading = "Subscriptions")]
    pub country: Option<Place>,
    /// The currency for blank cells and absent columns
    #[arg(long, value_name = "CODE", value_parser = currency, help_heading = "Subscriptions")]
    pub currency: Option<&'static str>,

    /// Whether 03/04/2027 has the month or the day first [default: as the file's other dates show]
    #[arg(long, value_name = "ORDER", ignore_case = true, help_heading = "Reading")]
    pub date_order: Option<DateOrder>,
    /// The decimal mark in 1,234 [default: as the column's other amounts show]
    #[arg(long, value_name = "MARK", ignore_case = true, help_heading = "Reading")]
    pub decimal_mark: Option<DecimalMark>,
    /// Read this file as that table of the mapping, whatever its header
    #[arg(long, value_name = "NAME=PATH", value_parser = table, help_heading = "Reading")]
    pub table: Vec<(String, PathBuf)>,
    #[command(flatten)]
    pub reading: Reading,

    /// Check products and prices against a product feed (XML), a CSV or a list of IDs
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Checks")]
    pub products: Option<PathBuf>,
    /// Fields that your program requires, such as customer.email,payment.cc_exp_date
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',', help_heading = "Checks")]
    pub require: Vec<String>,
    /// Lower a policy error, such as fixed-term, to a warning
    #[arg(long, value_name = "CODE", value_delimiter = ',', help_heading = "Checks")]
    pub allow: Vec<String>,
    /// Raise a warning to an error
    #[arg(long, value_name = "CODE", value_delimiter = ',', help_heading = "Checks")]
    pub deny: Vec<String>,
    /// Raise every warning to an error
    #[arg(long, help_heading = "Checks")]
    pub strict: bool,
    /// Replace nothing if more customers than this are rejected
    #[arg(long, value_name = "N|P%", help_heading = "Checks")]
    pub max_errors: Option<ErrorLimit>,
    /// Replace nothing if live subscriptions fell by more than this since the last run to this output
    #[arg(long, value_name = "P%", help_heading = "Checks")]
    pub max_shrink: Option<Percent>,

    /// How many threads to use [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..), help_heading = "Running")]
    pub threads: Option<u16>,
    /// The memory for rows; past it, they go to temporary files [default: 1GiB]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Running")]
    pub memory: Option<usize>,
    /// Show no progress and no summary
    #[arg(short, long, help_heading = "Running")]
    pub quiet: bool,
    /// Print the report as JSON on standard output. Needs -o
    #[arg(long, help_heading = "Running")]
    pub json: bool,
}

/// Overrides of what is detected in a file.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Reading {
    /// Read only this sheet of a workbook, even a hidden one
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    sheet: Vec<String>,
    /// The encoding of text files, such as utf-8 or windows-1252 [default: detected]
    #[arg(long, value_name = "NAME", value_parser = source::parse_encoding, help_heading = "Reading")]
    encoding: Option<&'static Encoding>,
    /// The delimiter of text files: comma, semicolon, tab or bar [default: detected]
    #[arg(long, value_name = "SIGN", value_parser = source::parse_delimiter, help_heading = "Reading")]
    delimiter: Option<u8>,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            sheet: self.sheet.clone(),
            encoding: self.encoding,
            delimiter: self.delimiter,
        }
    }
}

fn account_id(text: &str) -> Result<String> {
    let id = text.trim();
    ensure!(!id.contains(char::is_whitespace), "an ID has no spaces in it");
    Ok(id.to_owned())
}

/// `chrono` alone would read `27-03-01` as a day in the year 27, when nothing is in the past.
pub fn day(text: &str) -> Result<NaiveDate> {
    const WRITTEN_LENGTH: usize = "2027-01-15".len();
    let day = text.parse().ok().filter(|_| text.len() == WRITTEN_LENGTH);
    day.context("write a real day as YYYY-MM-DD, such as 2027-01-15")
}

fn zone(text: &str) -> Result<Tz> {
    let zones = || chrono_tz::TZ_VARIANTS.iter().copied();
    if let Some(zone) = zones().find(|zone| zone.name().eq_ignore_ascii_case(text)) {
        return Ok(zone);
    }
    // PST is no misspelling of EST.
    match nearest(text, zones().map(Tz::name).filter(|zone| zone.contains('/'))) {
        Some(near) => bail!("there is no such zone; did you mean {near}?"),
        None => bail!("there is no such zone; write one such as America/New_York"),
    }
}

fn accepted<T>(outcome: Outcome<T>) -> Result<T> {
    outcome.value.ok_or_else(|| match outcome.flaw {
        Some(flaw) => anyhow!("{}; {}", flaw.message, flaw.hint()),
        None => anyhow!("it is blank"),
    })
}

fn country(text: &str) -> Result<Place> {
    accepted(place::country(text.trim()))
}

fn currency(text: &str) -> Result<&'static str> {
    accepted(money::currency(text.trim()))
}

pub fn table(text: &str) -> Result<(String, PathBuf)> {
    let (name, path) = text
        .split_once('=')
        .context("write the table's name, =, and the file, as in addresses=export/a.csv")?;
    Ok((name.trim().to_owned(), path.into()))
}

fn size(text: &str) -> Result<usize> {
    let (number, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let unit: f64 = match unit.trim().to_lowercase().as_str() {
        "" | "b" => 1.0,
        "k" | "kib" => f64::from(1 << 10),
        "m" | "mib" => f64::from(1 << 20),
        "g" | "gib" => f64::from(1 << 30),
        "kb" => 1e3,
        "mb" => 1e6,
        "gb" => 1e9,
        _ => 0.0,
    };
    let bytes = number.parse::<f64>().map_or(0, |number| (number * unit) as usize);
    ensure!(bytes > 0, "write a size such as 512MiB or 2GiB");
    Ok(bytes)
}
