//! How often something recurs.

use std::fmt;

use chrono::{Datelike, Months, NaiveDate, TimeDelta};

use super::{Outcome, codes, flaw, number};

/// Words that may open a phrase and say nothing of its length.
const OPENERS: &[&str] = &[
    "every",
    "each",
    "per",
    "once",
    "a",
    "deliver",
    "delivery",
    "delivered",
    "ship",
    "ships",
    "shipped",
    "bill",
    "billed",
    "renews",
];
const NUMBER_WORDS: [&str; 12] = [
    "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Period {
    Day,
    Week,
    Month,
}

impl Period {
    pub fn name(self) -> &'static str {
        match self {
            Self::Day => "day",
            Self::Week => "week",
            Self::Month => "month",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval {
    pub every: u32,
    pub period: Period,
}

impl Interval {
    /// This interval `count` times over, unless that is nothing or too long to hold.
    pub fn times(self, count: u32) -> Option<Self> {
        let every = self.every.checked_mul(count).filter(|every| *every > 0)?;
        Some(Self { every, ..self })
    }

    /// How many of `part` make up this interval exactly. Months vary in length, so they never
    /// compare with days or weeks.
    pub fn multiple_of(self, part: Self) -> Option<u32> {
        if (self.period == Period::Month) != (part.period == Period::Month) {
            return None;
        }
        let (whole, part) = (self.days_or_months(), part.days_or_months());
        if whole.checked_rem(part)? == 0 { u32::try_from(whole / part).ok() } else { None }
    }

    /// The day `count` intervals after `date`, or before it. It is one step from `date`, so a short
    /// month on the way does not pull the 31st back for good.
    pub fn shift(self, date: NaiveDate, count: i64) -> Option<NaiveDate> {
        let distance = self.days_or_months().checked_mul(count)?;
        let shifted = if self.period == Period::Month {
            let months = Months::new(u32::try_from(distance.unsigned_abs()).ok()?);
            if distance < 0 {
                date.checked_sub_months(months)
            } else {
                date.checked_add_months(months)
            }
        } else {
            date.checked_add_signed(TimeDelta::try_days(distance)?)
        };
        shifted.filter(|date| (1..=9999).contains(&date.year()))
    }

    fn days_or_months(self) -> i64 {
        i64::from(self.every) * if self.period == Period::Week { 7 } else { 1 }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.every == 1 { "" } else { "s" };
        write!(formatter, "{} {}{plural}", self.every, self.period.name())
    }
}

/// Reads a unit, as one of it, or a whole phrase such as "Every 2 weeks".
pub fn interval(text: &str) -> Outcome<Interval> {
    if let Some(interval) = unit(text) {
        return Outcome::sound(interval);
    }
    let Some(mut lower) = arrayvec::ArrayString::<64>::from(text).ok() else { return refuse(text) };
    lower.make_ascii_lowercase();
    let phrase = without_openers(lower.trim_end_matches('.').trim_end_matches("(s)"));
    if let Some(interval) = unit(phrase).or_else(|| counted(phrase)) {
        return Outcome::sound(interval);
    }
    match phrase.strip_prefix("bi").map(|rest| rest.trim_start_matches(is_gap)) {
        Some("weekly") => Outcome::doubtful(
            Interval { every: 2, period: Period::Week },
            flaw(codes::INTERVAL_ASSUMED, text, "was read as every 2 weeks"),
        ),
        Some("monthly") => ambiguous(text, "month"),
        Some("annual" | "annually" | "yearly") => ambiguous(text, "year"),
        _ => refuse(text),
    }
}

fn is_gap(character: char) -> bool {
    character.is_whitespace() || matches!(character, '-' | '_')
}

fn without_openers(mut phrase: &str) -> &str {
    while let Some((word, rest)) = phrase.split_once(is_gap)
        && OPENERS.contains(&word)
    {
        phrase = rest.trim_start();
    }
    phrase
}

/// A number and then a unit: "2 weeks", "30-day", "3mo", "two months", "other week".
fn counted(phrase: &str) -> Option<Interval> {
    let (count, rest) = match phrase.find(char::is_alphabetic)? {
        0 => {
            let (word, rest) = phrase.split_once(is_gap)?;
            let word = if word == "other" { "two" } else { word };
            ((1..).zip(NUMBER_WORDS).find(|(_, known)| *known == word)?.0, rest.trim_start())
        }
        start => (number::read_whole(phrase[..start].trim_end_matches(is_gap))?, &phrase[start..]),
    };
    unit(rest)?.times(count)
}

fn unit(word: &str) -> Option<Interval> {
    let (every, period) = match word {
        "day" | "days" | "daily" | "d" => (1, Period::Day),
        "week" | "weeks" | "weekly" | "wk" | "wks" | "w" => (1, Period::Week),
        "month" | "months" | "monthly" | "mo" | "mos" | "mth" | "mths" | "m" => (1, Period::Month),
        "year" | "years" | "yearly" | "annual" | "annually" | "yr" | "yrs" | "y" => {
            (12, Period::Month)
        }
        "fortnight" | "fortnights" | "fortnightly" => (2, Period::Week),
        "quarter" | "quarters" | "quarterly" => (3, Period::Month),
        _ => {
            let rest = word.strip_prefix("semi").or_else(|| word.strip_prefix("half"))?;
            let rest = rest.trim_start_matches(is_gap);
            matches!(rest, "year" | "yearly" | "annual" | "annually")
                .then_some((6, Period::Month))?
        }
    };
    Some(Interval { every, period })
}

fn ambiguous(text: &str, unit: &str) -> Outcome<Interval> {
    let complaint = format!("can mean twice a {unit} or every two {unit}s");
    Outcome::lost(flaw(codes::INTERVAL_AMBIGUOUS, text, &complaint))
}

fn refuse(text: &str) -> Outcome<Interval> {
    let complaint = "is not an interval of whole days, weeks, months or years";
    Outcome::lost(flaw(codes::INTERVAL_INVALID, text, complaint))
}
