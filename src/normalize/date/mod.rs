//! Dates and times, as exports and spreadsheets write them.

mod clock;
mod cursor;
mod day;
mod text;

use std::ops::RangeInclusive;

use chrono::{Days, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeDelta, TimeZone};
use chrono_tz::Tz;
use serde::{Deserialize, Serialize};

use super::{Outcome, codes, flaw, is_digits};
use clock::Zone;
use cursor::Cursor;
use day::WrittenDay;

pub(super) use day::month_number;
pub(super) use text::write_digits;
pub use text::{day_text, time_text};

/// A year outside these is a slip or a placeholder.
pub(super) const YEARS: RangeInclusive<u32> = 1990..=2100;

/// Which comes first in a date such as 03/04/2027.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    Deserialize,
    Serialize,
    clap::ValueEnum,
    schemars::JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum DateOrder {
    /// Month first: 03/04/2027 is 4 March
    Mdy,
    /// Day first: 03/04/2027 is 3 April
    Dmy,
}

/// What one date says about the order of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrderEvidence {
    /// It reads the same in both orders, or in neither.
    Silent,
    /// It cannot be read until the order is known.
    Either,
    Only(DateOrder),
}

/// A date with as much of a time and a zone as was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    pub date: NaiveDate,
    pub time: Option<NaiveTime>,
    pub offset: Option<FixedOffset>,
}

impl Moment {
    /// What the store's clock showed at this moment. It stays as written unless it has a time of
    /// day and both zones are known. An offset of its own overrides `written_in`.
    pub fn local(self, written_in: Option<Tz>, store: Option<Tz>) -> NaiveDateTime {
        let written = self.date.and_time(self.time.unwrap_or_default());
        let (Some(store), Some(_)) = (store, self.time) else { return written };
        let offset = match (self.offset, written_in) {
            (Some(offset), _) => offset,
            (None, Some(zone)) if zone != store => offset_at(zone, written),
            (None, _) => return written,
        };
        store.from_utc_datetime(&(written - offset)).naive_local()
    }
}

/// A time that the clocks skip or repeat gets the offset from before they changed.
fn offset_at(zone: Tz, written: NaiveDateTime) -> FixedOffset {
    let offset = zone.offset_from_local_datetime(&written).earliest();
    offset.unwrap_or_else(|| zone.offset_from_utc_datetime(&(written - TimeDelta::days(1)))).fix()
}

#[inline]
pub fn order_evidence(text: &str) -> OrderEvidence {
    if matches!(text.as_bytes(), [b'1' | b'2', b'0'..=b'9', b'0'..=b'9', ..]) {
        return OrderEvidence::Silent;
    }
    match day::read(&mut Cursor::new(text)) {
        Some(WrittenDay::Unordered { first, second, .. }) => evidence(first, second),
        _ => OrderEvidence::Silent,
    }
}

fn evidence(first: u32, second: u32) -> OrderEvidence {
    match (first, second) {
        (1..=12, 1..=12) if first != second => OrderEvidence::Either,
        (1..=12, 13..=31) => OrderEvidence::Only(DateOrder::Mdy),
        (13..=31, 1..=12) => OrderEvidence::Only(DateOrder::Dmy),
        _ => OrderEvidence::Silent,
    }
}

/// Reads a date. `order` is that of its file, if known.
pub fn moment(text: &str, order: Option<DateOrder>) -> Outcome<Moment> {
    plain_iso(text).map_or_else(|| any_form(text, order), Outcome::sound)
}

/// `2027-01-15` or `2027-01-15 10:21:56`, as nearly all exports have it.
#[inline]
fn plain_iso(text: &str) -> Option<Moment> {
    let digit = |byte: u8| char::from(byte).to_digit(10);
    let pair = |tens, units| Some(digit(tens)? * 10 + digit(units)?);
    let (&[c1, c2, y1, y2, b'-', m1, m2, b'-', d1, d2], rest) =
        text.as_bytes().split_first_chunk()?
    else {
        return None;
    };
    let time = match *rest {
        [] => None,
        [b' ' | b'T', h1, h2, b':', m1, m2, b':', s1, s2] => {
            Some(NaiveTime::from_hms_opt(pair(h1, h2)?, pair(m1, m2)?, pair(s1, s2)?)?)
        }
        _ => return None,
    };
    let year = Some(pair(c1, c2)? * 100 + pair(y1, y2)?).filter(|year| YEARS.contains(year))?;
    let date = NaiveDate::from_ymd_opt(year.cast_signed(), pair(m1, m2)?, pair(d1, d2)?)?;
    Some(Moment { date, time, offset: None })
}

fn any_form(text: &str, order: Option<DateOrder>) -> Outcome<Moment> {
    let mut cursor = Cursor::new(text);
    let Some(day) = day::read(&mut cursor) else { return serial_number(text) };
    let Some((time, zone)) = clock::read(&mut cursor) else {
        return invalid(text, "has something after the date that is not a time of day");
    };
    let date = match calendar_date(text, day, order) {
        Outcome { value: Some(date), .. } => date,
        Outcome { flaw, .. } => return Outcome { value: None, flaw },
    };
    let at = |offset| Moment { date, time, offset };
    match zone {
        Zone::Unstated => Outcome::sound(at(None)),
        Zone::Offset(offset) => Outcome::sound(at(Some(offset))),
        Zone::Named(zone) => {
            Outcome::sound(at(Some(offset_at(zone, date.and_time(time.unwrap_or_default())))))
        }
        Zone::Assumed(offset) => {
            let complaint = format!("was read as North American Central time, {offset}");
            Outcome::doubtful(at(Some(offset)), flaw(codes::TIME_ZONE_ASSUMED, text, &complaint))
        }
        Zone::Unknown => {
            let complaint = "ends in a name that does not stand for one time zone";
            Outcome::lost(flaw(codes::TIME_ZONE_UNKNOWN, text, complaint))
        }
    }
}

fn calendar_date(text: &str, day: WrittenDay, order: Option<DateOrder>) -> Outcome<NaiveDate> {
    let (year, month, day) = match day {
        WrittenDay::Ordered { year, month, day } => (year, month, day),
        WrittenDay::Unordered { first, second, year } => match (evidence(first, second), order) {
            (OrderEvidence::Either, None) => {
                let complaint = "could be day first or month first";
                return Outcome::lost(flaw(codes::DATE_AMBIGUOUS, text, complaint));
            }
            (OrderEvidence::Only(DateOrder::Dmy), Some(DateOrder::Mdy)) => {
                return invalid(text, "is not a date when read month first, as this file is");
            }
            (OrderEvidence::Only(DateOrder::Mdy), Some(DateOrder::Dmy)) => {
                return invalid(text, "is not a date when read day first, as this file is");
            }
            (OrderEvidence::Only(DateOrder::Dmy), _) | (_, Some(DateOrder::Dmy)) => {
                (year, second, first)
            }
            _ => (year, first, second),
        },
    };
    match NaiveDate::from_ymd_opt(year.cast_signed(), month, day) {
        Some(date) if YEARS.contains(&year) => Outcome::sound(date),
        Some(_) => invalid(text, "is outside the years 1990 to 2100"),
        None => invalid(text, "is not a day of the calendar"),
    }
}

/// A spreadsheet's count of days, whose fraction is the time of day.
fn serial_number(text: &str) -> Outcome<Moment> {
    let Some(moment) = read_serial_number(text) else { return invalid(text, "is not a date") };
    let complaint = format!("is a spreadsheet's day number, read as {}", day_text(moment.date));
    Outcome::doubtful(moment, flaw(codes::DATE_FROM_SERIAL, text, &complaint))
}

fn read_serial_number(text: &str) -> Option<Moment> {
    const DAY_ZERO: NaiveDate = NaiveDate::from_ymd_opt(1899, 12, 30).unwrap();
    const SECONDS_IN_A_DAY: f64 = 86_400.0;
    let (days, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    if days.len() != 5 || !is_digits(days) || !is_digits(fraction) {
        return None;
    }
    let date = DAY_ZERO.checked_add_days(Days::new(days.parse().ok()?))?;
    let fraction: f64 = format!("0.{fraction}").parse().ok()?;
    let seconds = (fraction * SECONDS_IN_A_DAY).round().min(SECONDS_IN_A_DAY - 1.0) as u32;
    let time = NaiveTime::from_num_seconds_from_midnight_opt(seconds, 0).filter(|_| seconds > 0);
    YEARS.contains(&chrono::Datelike::year_ce(&date).1).then_some(Moment {
        date,
        time,
        offset: None,
    })
}

fn invalid<T>(text: &str, complaint: &str) -> Outcome<T> {
    Outcome::lost(flaw(codes::DATE_INVALID, text, complaint))
}
