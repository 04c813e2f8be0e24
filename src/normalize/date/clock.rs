//! The time of day and the zone that may follow a date.

use chrono::{FixedOffset, NaiveTime};
use chrono_tz::Tz;

use super::cursor::{Cursor, value};

/// Abbreviations, with their minutes east of UTC. Shared ones such as IST and AST are left out.
#[rustfmt::skip]
const ABBREVIATIONS: &[(&str, i32)] = &[
    ("Z", 0), ("UTC", 0), ("GMT", 0), ("UT", 0),
    ("EST", -300), ("EDT", -240), ("CST", -360), ("CDT", -300), ("MST", -420), ("MDT", -360),
    ("PST", -480), ("PDT", -420), ("AKST", -540), ("AKDT", -480), ("HST", -600),
    ("ADT", -180), ("NST", -210), ("NDT", -150),
    ("WET", 0), ("WEST", 60), ("BST", 60), ("CET", 60), ("CEST", 120), ("EET", 120), ("EEST", 180),
    ("MSK", 180), ("SAST", 120), ("HKT", 480), ("SGT", 480), ("JST", 540), ("KST", 540),
    ("AWST", 480), ("ACST", 570), ("ACDT", 630), ("AEST", 600), ("AEDT", 660),
    ("NZST", 720), ("NZDT", 780),
];

pub enum Zone {
    Unstated,
    Offset(FixedOffset),
    Named(Tz),
    /// The likeliest meaning of a shared abbreviation.
    Assumed(FixedOffset),
    Unknown,
}

/// Reads all that is left. Nothing comes back unless it is a time, a zone, both or neither.
pub fn read(cursor: &mut Cursor) -> Option<(Option<NaiveTime>, Zone)> {
    if cursor.rest().is_empty() || cursor.rest() == b"Z" {
        return Some((None, zone(cursor)?));
    }
    if cursor.take(b"Tt").is_none() {
        cursor.take(b",");
        cursor.skip_spaces();
    }
    if !cursor.rest().first()?.is_ascii_digit() {
        if !cursor.take_word(&["at"]) {
            return zone(cursor)
                .filter(|zone| !matches!(zone, Zone::Unknown))
                .map(|zone| (None, zone));
        }
        cursor.skip_spaces();
    }
    Some((Some(time(cursor)?), zone(cursor)?))
}

fn time(cursor: &mut Cursor) -> Option<NaiveTime> {
    let digits = cursor.digits();
    let (hour, minute, second) = match digits.len() {
        1 | 2 if cursor.take(b":").is_some() => {
            let minute = two_digits(cursor)?;
            let second = if cursor.take(b":").is_some() { two_digits(cursor)? } else { 0 };
            (value(digits), Some(minute), second)
        }
        1 | 2 => (value(digits), None, 0),
        6 => (value(&digits[..2]), Some(value(&digits[2..4])), value(&digits[4..])),
        _ => return None,
    };
    if cursor.take(b".,").is_some() && cursor.digits().is_empty() {
        return None;
    }
    cursor.skip_spaces();
    match half_of_day(cursor) {
        Some(start) if hour <= 12 => {
            NaiveTime::from_hms_opt(start + hour % 12, minute.unwrap_or(0), second)
        }
        Some(_) => None,
        None => NaiveTime::from_hms_opt(hour, minute?, second),
    }
}

fn two_digits(cursor: &mut Cursor) -> Option<u32> {
    let digits = cursor.digits();
    (digits.len() == 2).then(|| value(digits))
}

/// Takes AM or PM, with or without dots, and gives the hour at which it begins.
fn half_of_day(cursor: &mut Cursor) -> Option<u32> {
    let mut ahead = *cursor;
    let letter = ahead.take(b"AaPp")?;
    ahead.take(b".");
    if !ahead.take_word(&["m"]) {
        return None;
    }
    ahead.take(b".");
    ahead.skip_spaces();
    *cursor = ahead;
    Some(if letter.eq_ignore_ascii_case(&b'a') { 0 } else { 12 })
}

fn zone(cursor: &mut Cursor) -> Option<Zone> {
    if cursor.rest().is_empty() {
        return Some(Zone::Unstated);
    }
    let mut ahead = *cursor;
    let word = ahead.word();
    let abbreviation =
        ABBREVIATIONS.iter().find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(word));
    let (name, minutes) = match (abbreviation, ahead.take(b"+-")) {
        (Some((_, 0)), Some(sign)) => ("", offset_minutes(sign, &mut ahead)?),
        (None, Some(sign)) if word.is_empty() => ("", offset_minutes(sign, &mut ahead)?),
        (Some(&abbreviation), None) => abbreviation,
        _ => return named_zone(cursor.rest()),
    };
    ahead.skip_spaces();
    // An offset may be followed by its zone's name, which adds nothing: [UTC], (Eastern Time), EST.
    let is_whole = matches!(ahead.rest(), [] | [b'[', .., b']'] | [b'(', .., b')'])
        || (name.is_empty() && ahead.rest().iter().all(u8::is_ascii_uppercase));
    let offset = FixedOffset::east_opt(minutes * 60).filter(|_| is_whole)?;
    Some(if name == "CST" { Zone::Assumed(offset) } else { Zone::Offset(offset) })
}

fn offset_minutes(sign: u8, cursor: &mut Cursor) -> Option<i32> {
    let digits = cursor.digits();
    let (hours, minutes) = match digits.len() {
        1 | 2 if cursor.take(b":").is_some() => (value(digits), two_digits(cursor)?),
        1 | 2 => (value(digits), 0),
        4 => (value(&digits[..2]), value(&digits[2..])),
        _ => return None,
    };
    let size = (hours * 60 + minutes).cast_signed();
    (hours <= 14 && minutes < 60).then_some(if sign == b'-' { -size } else { size })
}

/// `Europe/Paris`, bare or in brackets.
fn named_zone(rest: &[u8]) -> Option<Zone> {
    let name =
        str::from_utf8(rest).ok()?.trim_start_matches(['[', '(']).trim_end_matches([']', ')']);
    let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic());
    is_name.then(|| name.parse().map_or(Zone::Unknown, Zone::Named))
}
