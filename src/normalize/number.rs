//! Whole numbers, and yes or no.

use super::{Outcome, codes, flaw, is_among, is_digits};

// A spreadsheet saves TRUE and FALSE in the language of its menus.
const YES: &[&str] = &[
    "true",
    "1",
    "yes",
    "y",
    "t",
    "1.0",
    "wahr",
    "vrai",
    "verdadero",
    "vero",
    "waar",
    "verdadeiro",
];
const NO: &[&str] = &["false", "0", "no", "n", "f", "0.0", "falsch", "faux", "falso", "onwaar"];

/// A whole number above zero.
#[inline]
pub fn count(text: &str) -> Outcome<u32> {
    match read_whole(text) {
        Some(number @ 1..) => Outcome::sound(number),
        _ => refuse(text, "is not a whole number above zero"),
    }
}

/// A whole number, zero or more.
#[inline]
pub fn whole(text: &str) -> Outcome<u32> {
    match read_whole(text) {
        Some(number) => Outcome::sound(number),
        None => refuse(text, "is not a whole number, zero or more"),
    }
}

#[inline]
pub(super) fn read_whole(text: &str) -> Option<u32> {
    text.parse().ok().or_else(|| {
        let text = text.trim_start_matches('\'');
        let (whole, zeros) = text.split_once(['.', ',']).unwrap_or((text, "0"));
        // 2,000 and 2.000 are each two thousand somewhere.
        let is_whole = zeros.len() != 3 && zeros.bytes().all(|byte| byte == b'0');
        whole.parse().ok().filter(|_| is_whole)
    })
}

#[cold]
fn refuse(text: &str, complaint: &str) -> Outcome<u32> {
    let is_too_large = is_digits(text) && text.parse::<u32>().is_err();
    let complaint = if is_too_large { "is too large for a count" } else { complaint };
    Outcome::lost(flaw(codes::NUMBER_INVALID, text, complaint))
}

pub fn boolean(text: &str) -> Outcome<bool> {
    if is_among(text, YES) {
        Outcome::sound(true)
    } else if is_among(text, NO) {
        Outcome::sound(false)
    } else {
        Outcome::lost(flaw(codes::BOOLEAN_INVALID, text, "is neither true nor false"))
    }
}
