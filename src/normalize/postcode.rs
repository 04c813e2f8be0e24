//! Postcodes, which are kept as typed unless a spreadsheet has taken a US ZIP code's zeros.

use std::borrow::Cow;

use super::place::Country;
use super::{Outcome, cell, codes, flaw, is_digits};

pub fn postcode<'a>(
    country: &Country,
    state: Option<&str>,
    text: &'a str,
) -> Outcome<Cow<'a, str>> {
    let code = cell::unwrapped(text);
    if code.is_empty() {
        return Outcome::NULL;
    }
    if fits_country(country, code) {
        return Outcome::sound(cell::text(code));
    }
    match (country.code, missing_zeros(code)) {
        ("US", Some(zeros)) => restored_zip(state, zeros, code),
        ("PR", Some(zeros)) => restored_zip(Some("PR"), zeros, code),
        _ => unusual(country, code),
    }
}

fn fits_country(country: &Country, code: &str) -> bool {
    let shapes = &country.postcode_shapes;
    shapes.is_empty() || shapes.iter().any(|shape| fits_shape(shape, code))
}

/// In a shape, `#` is a digit, `@` a letter and `?` either. Case, spaces and hyphens do not count.
fn fits_shape(shape: &str, code: &str) -> bool {
    let mut typed = code.bytes().filter(|byte| !matches!(byte, b' ' | b'-'));
    let all_fit = shape.bytes().all(|wanted| {
        typed.next().is_some_and(|byte| match wanted {
            b'#' => byte.is_ascii_digit(),
            b'@' => byte.is_ascii_alphabetic(),
            b'?' => byte.is_ascii_alphanumeric(),
            _ => byte.eq_ignore_ascii_case(&wanted),
        })
    });
    all_fit && typed.next().is_none()
}

/// The zeros that would make a whole ZIP or ZIP+4 code of this.
fn missing_zeros(code: &str) -> Option<&'static str> {
    let zip = match code.split_once('-') {
        Some((zip, plus_four)) if plus_four.len() == 4 && is_digits(plus_four) => zip,
        _ if code.len() == 8 && is_digits(code) => &code[..4],
        _ => code,
    };
    match zip.len() {
        3 if is_digits(zip) => Some("00"),
        4 if is_digits(zip) => Some("0"),
        _ => None,
    }
}

fn restored_zip(state: Option<&str>, zeros: &str, code: &str) -> Outcome<Cow<'static, str>> {
    let restored = format!("{zeros}{code}");
    let owner = restored[..5].parse().ok().and_then(state_of_low_zip);
    if owner.is_some() && owner == state {
        let complaint = format!("had lost its leading zeros, and was read as {restored}");
        return Outcome::doubtful(
            restored.into(),
            flaw(codes::ZIP_ZEROS_RESTORED, code, &complaint),
        );
    }
    let complaint = match state {
        Some(state) => format!("is too short for a ZIP code, and {restored} is not in {state}"),
        None => "is too short for a ZIP code".to_owned(),
    };
    Outcome::lost(flaw(codes::ZIP_TOO_SHORT, code, &complaint))
}

/// The state of a ZIP code that begins with a zero.
fn state_of_low_zip(zip: u32) -> Option<&'static str> {
    Some(match zip {
        // Holtsville and Fishers Island lie outside New York's range.
        500..=599 | 6390 => "NY",
        600..=799 | 900..=999 => "PR",
        800..=899 => "VI",
        1000..=2799 | 5500..=5599 => "MA",
        2800..=2999 => "RI",
        3000..=3899 => "NH",
        3900..=4999 => "ME",
        5000..=5999 => "VT",
        6000..=6999 => "CT",
        7000..=8999 => "NJ",
        9000..=9999 => "AE",
        _ => return None,
    })
}

#[cold]
fn unusual<'a>(country: &Country, code: &'a str) -> Outcome<Cow<'a, str>> {
    let complaint = format!("does not look like a postcode of {}", country.name_in_a_sentence());
    let mut flaw = flaw(codes::POSTCODE_UNUSUAL, code, &complaint);
    let padded = ["0", "00"].iter().map(|zeros| format!("{zeros}{code}"));
    if let Some(padded) =
        padded.filter(|_| is_digits(code)).find(|padded| fits_country(country, padded))
    {
        flaw = flaw
            .with_hint(format!("a spreadsheet may have dropped a leading zero: is it {padded}?"));
    }
    Outcome::doubtful(cell::text(code), flaw)
}
