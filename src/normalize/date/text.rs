//! Dates and times as text, without the allocation and pattern parsing of chrono's `format`.

use arrayvec::ArrayString;
use chrono::{Datelike, NaiveDate, NaiveDateTime, Timelike};

/// As in `2027-01-15`.
pub fn day_text(date: NaiveDate) -> ArrayString<10> {
    ArrayString::from_byte_string(&day_bytes(date)).unwrap_or_default()
}

/// As in `2027-01-15 10:21:56`, with the ASCII `separator` between the day and the time.
pub fn time_text(moment: NaiveDateTime, separator: u8) -> ArrayString<19> {
    let mut text = *b"YYYY-MM-DD hh:mm:ss";
    text[..10].copy_from_slice(&day_bytes(moment.date()));
    text[10] = separator;
    write_digits(&mut text[11..13], moment.hour());
    write_digits(&mut text[14..16], moment.minute());
    write_digits(&mut text[17..], moment.second());
    ArrayString::from_byte_string(&text).unwrap_or_default()
}

fn day_bytes(date: NaiveDate) -> [u8; 10] {
    let mut text = *b"YYYY-MM-DD";
    write_digits(&mut text[..4], date.year().unsigned_abs());
    write_digits(&mut text[5..7], date.month());
    write_digits(&mut text[8..], date.day());
    text
}

/// Fills `places` with the last digits of `number`.
#[inline]
pub fn write_digits(places: &mut [u8], mut number: u32) {
    for place in places.iter_mut().rev() {
        *place = b'0' + (number % 10) as u8;
        number /= 10;
    }
}
