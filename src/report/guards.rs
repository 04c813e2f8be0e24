//! `--max-errors` and `--max-shrink`: a bad export must not replace last night's good file.

use std::fmt;
use std::io::ErrorKind;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Result, anyhow};
use rust_decimal::Decimal;
use serde_json::Value;

use super::totals::Totals;
use super::{Report, counted, grouped};

#[derive(Clone, Copy, Debug, Default)]
pub struct Guards {
    pub max_errors: Option<ErrorLimit>,
    pub max_shrink: Option<Percent>,
}

/// The most customers that may be rejected: a number, or a share of those written and rejected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorLimit {
    Count(u64),
    Share(Percent),
}

/// From 0% to 100%.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Percent(Decimal);

#[derive(Default)]
pub(super) struct Verdict {
    /// Why each guard tripped.
    pub breaches: Vec<String>,
    pub note: Option<String>,
}

impl Guards {
    /// `previous` is the `report.json` of the last run to this output, if it has side files.
    pub(super) fn check(&self, report: &Report, previous: Option<&Path>) -> Result<Verdict> {
        let mut verdict = Verdict::default();
        verdict.breaches.extend(self.max_errors.and_then(|limit| too_many_errors(report, limit)));
        let Some(limit) = self.max_shrink else { return Ok(verdict) };
        let (key, noun, now) = match &report.totals {
            Totals::Subscriptions(totals) => ("live", "live subscriptions", totals.live.written),
            Totals::Orders(totals) => ("orders", "orders", totals.orders.written),
        };
        match previous.map(|path| written_before(path, key)).transpose()? {
            Some(Some(before)) => {
                verdict.breaches.extend(too_much_shrink(noun, before, now, limit))
            }
            Some(None) => {
                verdict.note = Some("--max-shrink had no earlier report to compare with.".into());
            }
            None => {
                verdict.note = Some("--max-shrink has nothing to compare without -o FILE.".into())
            }
        }
        Ok(verdict)
    }
}

fn too_many_errors(report: &Report, limit: ErrorLimit) -> Option<String> {
    let rejected = report.customers.rejected;
    let all = rejected + report.customers.written;
    let is_exceeded = match limit {
        ErrorLimit::Count(most) => rejected > most,
        ErrorLimit::Share(share) => share.is_exceeded_by(rejected, all),
    };
    is_exceeded.then(|| {
        let (share, all) = (Percent::of(rejected, all), counted(all, "customer"));
        format!("{} of {all} rejected ({share}), more than --max-errors {limit}", grouped(rejected))
    })
}

fn too_much_shrink(noun: &str, before: u64, now: u64, limit: Percent) -> Option<String> {
    let fall = before.saturating_sub(now);
    limit.is_exceeded_by(fall, before).then(|| {
        let (share, before, now) = (Percent::of(fall, before), grouped(before), grouped(now));
        format!("{noun} fell from {before} to {now} ({share}), more than --max-shrink {limit}")
    })
}

fn written_before(path: &Path, key: &str) -> Result<Option<u64>> {
    let read = || -> Result<_> {
        let text = match std::fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            text => text?,
        };
        let report: Value = serde_json::from_slice(&text)?;
        report[key]["written"]
            .as_u64()
            .map(Some)
            .with_context(|| format!("it has no {key}.written"))
    };
    read().map_err(|cause| {
        anyhow!(
            "--max-shrink cannot read the last run's report {}: {cause}\nhint: check this export yourself, and convert it once without --max-shrink",
            path.display()
        )
    })
}

impl Percent {
    /// Rounded up, so that a share just past a limit never reads as equal to it.
    fn of(part: u64, whole: u64) -> Self {
        let share = Decimal::from(part) * Decimal::ONE_HUNDRED / Decimal::from(whole.max(1));
        Self(share.round_dp_with_strategy(1, rust_decimal::RoundingStrategy::AwayFromZero))
    }

    fn is_exceeded_by(self, part: u64, whole: u64) -> bool {
        Decimal::from(part) * Decimal::ONE_HUNDRED > self.0 * Decimal::from(whole)
    }
}

impl FromStr for Percent {
    type Err = String;

    /// The sign is required: `0.1` could mean a tenth or a thousandth.
    fn from_str(text: &str) -> Result<Self, String> {
        let number = text.trim().strip_suffix('%').and_then(|number| number.trim().parse().ok());
        number
            .filter(|number| (Decimal::ZERO..=Decimal::ONE_HUNDRED).contains(number))
            .map(Self)
            .ok_or_else(|| "expected a percentage from 0% to 100%, such as 5%".to_owned())
    }
}

impl FromStr for ErrorLimit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let limit = text.trim().parse().map(Self::Count).or_else(|_| text.parse().map(Self::Share));
        limit.map_err(|_| {
            "expected a number of customers, such as 20, or a percentage up to 100%, such as 2%"
                .into()
        })
    }
}

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}%", self.0.normalize())
    }
}

impl fmt::Display for ErrorLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(f),
            Self::Share(share) => share.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_are_read_or_refused() {
        for (text, shown) in [("0", "0"), ("20", "20"), ("2.50 %", "2.5%"), ("100%", "100%")] {
            assert_eq!(text.parse::<ErrorLimit>().unwrap().to_string(), shown);
        }
        for text in ["", "%", "-1", "0.1", "-1%", "101%", "ten", "NaN%"] {
            assert!(text.parse::<ErrorLimit>().is_err(), "{text}");
        }
        assert!("5".parse::<Percent>().is_err());
    }

    #[test]
    fn a_fall_may_reach_the_limit_but_not_pass_it() {
        let check = |before, now| too_much_shrink("orders", before, now, "10%".parse().unwrap());
        for (before, now) in [(10_000, 9_000), (10, 20), (0, 0)] {
            assert_eq!(check(before, now), None);
        }
        assert_eq!(
            check(10_000, 8_999).unwrap(),
            "orders fell from 10,000 to 8,999 (10.1%), more than --max-shrink 10%"
        );
    }
}
