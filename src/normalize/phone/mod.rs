//! Phone numbers in E.164, by libphonenumber's rules.
//!
//! The library takes microseconds for a number and tens of milliseconds to start, so [`plain`]
//! vouches for ordinary valid numbers first. Every other verdict is the library's.

mod plain;
#[cfg(test)]
mod tests;

use arrayvec::ArrayString;
use rlibphonenumber::{PHONE_NUMBER_UTIL, PhoneNumber, PhoneNumberFormat, Region};

use super::place::Country;
use super::{Outcome, cell, codes, flaw};

/// Room for a plus, a country code of 3 digits and a national number of 17.
pub type E164 = ArrayString<21>;

/// Nothing longer is one phone number, and the library's time grows with the text.
const LONGEST_TEXT: usize = 100;

/// Reads a number as it would be dialled in `country`.
pub fn phone(text: &str, country: Option<&Country>) -> Outcome<E164> {
    let text = cell::unwrapped(text);
    let region = country.map(|country| country.code);
    match plain::read(text, region) {
        Some(number) => Outcome::sound(number),
        None => unusual_phone(text, region),
    }
}

/// Whether this is a valid number, and already in E.164.
pub fn is_e164(text: &str) -> bool {
    if !text.strip_prefix('+').is_some_and(super::is_digits) {
        return false;
    }
    let number = plain::read(text, None).or_else(|| e164(&valid_number(text, None)?));
    number.is_some_and(|number| number.as_str() == text)
}

fn unusual_phone(text: &str, region: Option<&str>) -> Outcome<E164> {
    let lost = |complaint| Outcome::lost(flaw(codes::PHONE_INVALID, text, complaint));
    if cell::is_in_exponent_form(text) {
        return lost("is a phone number that a spreadsheet has rounded, and is left out");
    }
    let as_meant = valid_number(text, region).or_else(|| in_another_style(text, region));
    let is_plus_assumed = as_meant.is_none();
    let number = as_meant.or_else(|| with_plus_restored(text, region));
    let Some((value, number)) = number.and_then(|number| Some((e164(&number)?, number))) else {
        return lost("is not a valid phone number, and is left out");
    };
    if is_plus_assumed {
        let complaint = format!("has no +, and was read as {value}");
        Outcome::doubtful(value, flaw(codes::PHONE_PLUS_ASSUMED, text, &complaint))
    } else if number.extension.is_some() {
        let complaint = format!("is written as {value}, without its extension");
        Outcome::doubtful(value, flaw(codes::PHONE_EXTENSION_DROPPED, text, &complaint))
    } else {
        Outcome::sound(value)
    }
}

fn parse(text: &str, region: Option<&str>) -> Option<PhoneNumber> {
    let region = region.and_then(|code| Region::from_code(code).ok());
    (text.len() <= LONGEST_TEXT).then(|| PHONE_NUMBER_UTIL.parse(text, region).ok())?
}

fn valid_number(text: &str, region: Option<&str>) -> Option<PhoneNumber> {
    parse(text, region).filter(PhoneNumber::is_valid)
}

fn e164(number: &PhoneNumber) -> Option<E164> {
    E164::from(&number.format_as(PhoneNumberFormat::E164)).ok()
}

/// A number with `00` for `+` where that is not how to dial abroad, or with Mexico's old mobile 1.
fn in_another_style(text: &str, region: Option<&str>) -> Option<PhoneNumber> {
    let after_zeros = text.trim_start_matches('(').strip_prefix("00");
    after_zeros
        .and_then(international)
        .or_else(|| parse(text, region).map(without_mexican_one).filter(PhoneNumber::is_valid))
}

/// A spreadsheet takes `+447400123456` for a number, and drops the sign.
fn with_plus_restored(text: &str, region: Option<&str>) -> Option<PhoneNumber> {
    if !text.starts_with(|first| matches!(first, '1'..='9')) {
        return None;
    }
    // A mistyped local number can be valid somewhere else by chance. So it must be longer than
    // most local numbers are, or of a length that no local one has.
    let is_foreign = match text.bytes().filter(u8::is_ascii_digit).count() {
        11.. => true,
        10 => parse(text, region).is_some_and(|local| local.is_possible_with_reason().is_err()),
        _ => false,
    };
    is_foreign.then(|| international(text))?
}

fn international(after_plus: &str) -> Option<PhoneNumber> {
    parse(&format!("+{after_plus}"), None).map(without_mexican_one).filter(PhoneNumber::is_valid)
}

/// Until 2019, Mexican mobiles had a 1 between the country code and their ten digits.
fn without_mexican_one(mut number: PhoneNumber) -> PhoneNumber {
    const TEN_DIGITS: u64 = 10_000_000_000;
    if number.country_code == 52 && number.national_number / TEN_DIGITS == 1 {
        number.national_number -= TEN_DIGITS;
    }
    number
}
