//! Phone numbers in E.164, by libphonenumber's rules.

use arrayvec::ArrayString;
use rlibphonenumber::{PHONE_NUMBER_UTIL, PhoneNumberFormat, Region};

use super::place::Country;
use super::{Outcome, cell, codes, flaw};

/// A plus, a country code of up to 3 digits and a national number of up to 17.
pub type E164 = ArrayString<21>;

/// Reads a number as it would be dialled in `country`.
pub fn phone(text: &str, country: Option<&Country>) -> Outcome<E164> {
    let region = country.and_then(|country| Region::from_code(country.code).ok());
    let number = PHONE_NUMBER_UTIL
        .parse(cell::unwrapped(text), region)
        .ok()
        .filter(|number| number.is_valid());
    match number.and_then(|number| E164::from(&number.format_as(PhoneNumberFormat::E164)).ok()) {
        Some(number) => Outcome::sound(number),
        None => Outcome::lost(flaw(codes::PHONE_INVALID, text, "is not a valid phone number")),
    }
}

/// Whether this is a valid number, and already in E.164.
pub fn is_e164(text: &str) -> bool {
    phone(text, None).value.is_some_and(|number| number.as_str() == text)
}
