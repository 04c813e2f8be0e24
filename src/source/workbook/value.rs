//! The text of a workbook's cell: what a clean CSV export would have had in its place.

use std::fmt::Write;

use calamine::{DataRef, ExcelDateTime};
use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

pub fn write(value: &DataRef, out: &mut String) {
    match value {
        DataRef::Empty => {}
        DataRef::SharedString(text) => out.push_str(text),
        DataRef::String(text) | DataRef::DurationIso(text) => out.push_str(text),
        DataRef::Bool(truth) => out.push_str(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::Int(number) => write_number(*number as f64, out),
        DataRef::Float(number) => write_number(*number, out),
        DataRef::Error(error) => put(error, out),
        DataRef::DateTime(serial) => match moment(serial) {
            Some(moment) => write_moment(moment, out),
            None => write_number(serial.as_f64(), out),
        },
        DataRef::DateTimeIso(text) => match text.parse() {
            Ok(moment) => write_moment(moment, out),
            Err(_) => out.push_str(text),
        },
    }
}

fn put(value: impl std::fmt::Display, out: &mut String) {
    write!(out, "{value}").expect("writing to memory cannot fail");
}

/// A spreadsheet keeps 15 digits. A longer number has lost its last ones, so it is written with an
/// exponent, which no ID may have.
fn write_number(number: f64, out: &mut String) {
    if number.abs() >= 1e15 {
        out.push_str(&format!("{number:E}").replace('E', "E+"));
    } else if number.fract() == 0.0 {
        out.push_str(itoa::Buffer::new().format(number as i64));
    } else {
        let start = out.len();
        put(number, out);
        // Sums leave noise in the last digits, as in 0.30000000000000004.
        if out.len() - start > 16 {
            out.truncate(start);
            put(format!("{number:.14e}").parse().unwrap_or(number), out);
        }
    }
}

/// `None` for a duration, a time with no day, or a number that no calendar reaches.
fn moment(serial: &ExcelDateTime) -> Option<NaiveDateTime> {
    const YEAR_10000: f64 = 2_958_466.0;
    if serial.is_duration() || !(1.0..YEAR_10000).contains(&serial.as_f64()) {
        return None;
    }
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let day = NaiveDate::from_ymd_opt(year.into(), month.into(), day.into())?;
    day.and_hms_milli_opt(hour.into(), minute.into(), second.into(), milli.into())
}

fn write_moment(moment: NaiveDateTime, out: &mut String) {
    let rounded = moment.checked_add_signed(TimeDelta::milliseconds(500)).unwrap_or(moment);
    put(rounded.date(), out);
    if let Some(time) = rounded.time().with_nanosecond(0).filter(|time| *time != NaiveTime::MIN) {
        out.push(' ');
        put(time, out);
    }
}
