//! What is shown of a saved card: its brand, expiry and last four digits.

use arrayvec::{ArrayString, ArrayVec};
use chrono::{Datelike, NaiveDate};

use super::{Outcome, card_number, cell, codes, date, flaw, is_digits, number};
use crate::problem::Flaw;

pub type ExpiryText = ArrayString<7>;
pub type LastFour = ArrayString<4>;

/// Ordergroove's `cc_type` for a brand.
pub fn brand(text: &str) -> Outcome<u8> {
    const LONGEST_NAME: usize = 32;
    let letters: ArrayVec<u8, LONGEST_NAME> = text
        .bytes()
        .filter(|byte| !matches!(byte, b' ' | b'_' | b'-' | b'.' | b'\''))
        .map(|byte| byte.to_ascii_lowercase())
        .take(LONGEST_NAME)
        .collect();
    let name = letters.strip_suffix(b"card").unwrap_or(&letters);
    let name = name.strip_suffix(b"debit").or_else(|| name.strip_suffix(b"credit")).unwrap_or(name);
    Outcome::sound(match name {
        b"visa" | b"visaelectron" | b"1" => 1,
        b"master" | b"mastercard" | b"mc" | b"2" => 2,
        b"americanexpress" | b"amex" | b"3" => 3,
        b"discover" | b"4" => 4,
        b"diners" | b"dinersclub" | b"dinersclubinternational" | b"5" => 5,
        b"jcb" | b"6" => 6,
        _ => {
            let complaint = "is not a card brand that Ordergroove lists, and is left out";
            return Outcome::lost(flaw(codes::CARD_BRAND_UNKNOWN, text, complaint));
        }
    })
}

/// The last month in which a card is good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expiry {
    year: u32,
    month: u32,
}

impl Expiry {
    fn new(month: u32, year: u32) -> Option<Self> {
        let year = if year < 100 { 2000 + year } else { year };
        ((1..=12).contains(&month) && date::YEARS.contains(&year)).then_some(Self { year, month })
    }

    /// As in `03/2028`.
    pub fn text(self) -> ExpiryText {
        let mut text = *b"MM/YYYY";
        date::write_digits(&mut text[..2], self.month);
        date::write_digits(&mut text[3..], self.year);
        ArrayString::from_byte_string(&text).unwrap_or_default()
    }

    pub fn ends_before(self, day: NaiveDate) -> bool {
        (i64::from(self.year), self.month) < (i64::from(day.year()), day.month())
    }
}

pub fn expiry(text: &str) -> Outcome<Expiry> {
    let bare = cell::unwrapped(text);
    let is_separator = |character| matches!(character, '/' | '-' | '.' | ' ');
    let (left, right) = match bare.split_once(is_separator) {
        Some((left, right)) => (left, right.trim_start_matches(is_separator)),
        None if matches!(bare.len(), 4 | 6) && is_digits(bare) => bare.split_at(2),
        None => return unreadable_expiry(text),
    };
    let (month, year) =
        if left.len() == 4 && is_digits(left) { (right, left) } else { (left, right) };
    if matches!(year.len(), 2 | 4)
        && is_digits(year)
        && let Some(expiry) = read_expiry(month, year)
    {
        return Outcome::sound(expiry);
    }
    // A spreadsheet takes 03/2028 for 1 March 2028, which loses nothing. But it takes 3/28 for
    // 28 March of the year in which it was typed.
    match date::moment(bare, None) {
        Outcome { value: Some(moment), flaw: None } if moment.date.day() == 1 => {
            Outcome::sound(Expiry { year: moment.date.year_ce().1, month: moment.date.month() })
        }
        Outcome { value: Some(_), .. } => damaged_expiry(text),
        _ if is_digits(left) && date::month_number(right).is_some() => damaged_expiry(text),
        _ => unreadable_expiry(text),
    }
}

/// An expiry whose month and year have a column each.
pub fn expiry_parts(month: &str, year: &str) -> Outcome<Expiry> {
    match read_expiry(month, year) {
        Some(expiry) => Outcome::sound(expiry),
        None => unreadable_expiry(&format!("{month}/{year}")),
    }
}

fn read_expiry(month: &str, year: &str) -> Option<Expiry> {
    let month = number::read_whole(month).or_else(|| date::month_number(month))?;
    Expiry::new(month, number::read_whole(year)?)
}

fn damaged_expiry(text: &str) -> Outcome<Expiry> {
    let complaint = "is a day, not a card's month and year: a spreadsheet may have changed it";
    Outcome::lost(flaw(codes::CARD_EXPIRY_INVALID, text, complaint))
}

fn unreadable_expiry(text: &str) -> Outcome<Expiry> {
    Outcome::lost(flaw(codes::CARD_EXPIRY_INVALID, text, "is not a card's month and year"))
}

/// The last four digits, from those alone, a masked number or a full one.
pub fn last_four(text: &str) -> Outcome<LastFour> {
    let text = cell::unwrapped(text);
    let before = text.trim_end_matches(|character: char| character.is_ascii_digit());
    let ending = &text[before.len()..];
    if before.is_empty() && matches!(ending.len(), 1..=4) {
        return Outcome::sound(padded(ending.as_bytes()));
    }
    let is_in_number =
        |character: char| matches!(character, '0'..='9' | ' ' | '-' | '.' | '\u{A0}');
    if text.chars().all(is_in_number) {
        let digits: Vec<u8> = text.bytes().filter(u8::is_ascii_digit).collect();
        // The check digit fails if a spreadsheet has rounded the number.
        if matches!(digits.len(), 12..=19) && card_number::has_check_digit(&digits) {
            let message = "the cell holds a full card number; only its last four digits are kept";
            return Outcome::doubtful(padded(&digits), Flaw::new(codes::CARD_NUMBER_CUT, message));
        }
    } else if matches!(ending.len(), 4 | 5) {
        return Outcome::sound(padded(ending.as_bytes()));
    }
    // The cell is not quoted, as it may be most of a card number.
    let message = "the cell does not end in a card's last four digits";
    Outcome::lost(Flaw::new(codes::CARD_DIGITS_INVALID, message))
}

fn padded(digits: &[u8]) -> LastFour {
    let mut text = *b"0000";
    text.iter_mut().rev().zip(digits.iter().rev()).for_each(|(place, digit)| *place = *digit);
    ArrayString::from_byte_string(&text).unwrap_or_default()
}
