//! The day at the start of a date's text.

use super::cursor::{Cursor, value};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The numbers of a date, not yet checked against the calendar.
#[derive(Clone, Copy)]
pub enum WrittenDay {
    Ordered {
        year: u32,
        month: u32,
        day: u32,
    },
    /// One of the two is the day and the other the month.
    Unordered {
        first: u32,
        second: u32,
        year: u32,
    },
}

pub fn read(cursor: &mut Cursor) -> Option<WrittenDay> {
    cursor.take(b"'");
    if !cursor.rest().first()?.is_ascii_digit() {
        let mut ahead = *cursor;
        if place_among(ahead.word(), &WEEKDAYS).is_some() {
            skip_punctuation(&mut ahead);
            *cursor = ahead;
        }
    }
    let digits = cursor.digits();
    match digits.len() {
        0 => month_first(cursor),
        1 | 2 => year_last(value(digits), cursor),
        4 => year_first(value(digits), cursor),
        8 => Some(WrittenDay::Ordered {
            year: value(&digits[..4]),
            month: value(&digits[4..6]),
            day: value(&digits[6..]),
        }),
        _ => None,
    }
}

/// The rest of `2027-01-15`, `2027/1/15` or `2027-Jan-15`.
fn year_first(year: u32, cursor: &mut Cursor) -> Option<WrittenDay> {
    let separator = cursor.take(b"-/.")?;
    let month = match cursor.rest().first()? {
        b'0'..=b'9' => cursor.small_number()?,
        _ => place_among(cursor.word(), &MONTHS)?,
    };
    cursor.take(&[separator])?;
    Some(WrittenDay::Ordered { year, month, day: cursor.small_number()? })
}

/// The rest of `1/15/27`, `15.01.2027`, `15-Jan-27` or `15th January 2027`.
fn year_last(first: u32, cursor: &mut Cursor) -> Option<WrittenDay> {
    skip_ordinal(cursor);
    let separator = cursor.take(b"-/.");
    cursor.skip_spaces();
    if !cursor.rest().first()?.is_ascii_digit() {
        let month = place_among(cursor.word(), &MONTHS)?;
        skip_punctuation(cursor);
        return Some(WrittenDay::Ordered { year: year(cursor)?, month, day: first });
    }
    let second = cursor.small_number()?;
    cursor.take(&[separator?])?;
    cursor.skip_spaces();
    let year = year(cursor)?;
    Some(match separator {
        Some(b'.') => WrittenDay::Ordered { year, month: second, day: first },
        _ => WrittenDay::Unordered { first, second, year },
    })
}

/// `Jan 15, 2027` or `January 15th 2027`.
fn month_first(cursor: &mut Cursor) -> Option<WrittenDay> {
    let month = place_among(cursor.word(), &MONTHS)?;
    skip_punctuation(cursor);
    let day = cursor.small_number()?;
    skip_ordinal(cursor);
    skip_punctuation(cursor);
    Some(WrittenDay::Ordered { year: year(cursor)?, month, day })
}

fn year(cursor: &mut Cursor) -> Option<u32> {
    let digits = cursor.digits();
    match digits {
        // In "Jan 15 10:30" this is the hour, and the year is missing.
        _ if cursor.rest().starts_with(b":") => None,
        [b'9', _] => Some(1900 + value(digits)),
        [_, _] => Some(2000 + value(digits)),
        [_, _, _, _] => Some(value(digits)),
        _ => None,
    }
}

fn skip_ordinal(cursor: &mut Cursor) {
    cursor.take_word(&["st", "nd", "rd", "th"]);
}

fn skip_punctuation(cursor: &mut Cursor) {
    cursor.take(b"-/.");
    cursor.take(b",");
    cursor.skip_spaces();
}

/// The number of a month from its English name, or three or more letters of it.
pub fn month_number(word: &str) -> Option<u32> {
    place_among(word.as_bytes(), &MONTHS)
}

/// The place, from 1, of the name that `word` is or abbreviates.
fn place_among(word: &[u8], names: &[&str]) -> Option<u32> {
    let begins = |name: &str| {
        name.as_bytes().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    (1..).zip(names).find(|(_, name)| word.len() >= 3 && begins(name)).map(|(place, _)| place)
}
