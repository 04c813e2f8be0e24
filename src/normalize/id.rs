//! Identifiers: text that must stay exactly what the store knows.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{Outcome, cell, codes, flaw, is_digits};
use crate::bytes::{self, Bytes};

/// The global IDs whose plain number is what Ordergroove expects.
const GLOBAL_ID_PREFIXES: [&str; 2] = ["gid://shopify/Customer/", "gid://shopify/ProductVariant/"];

#[inline]
pub fn id(text: &str) -> Outcome<&str> {
    let is_plain = |bytes: Bytes| {
        bytes.are_digits()
            | bytes.within(b'a'..=b'z')
            | bytes.within(b'A'..=b'Z')
            | bytes.are(b'_')
            | bytes.are(b'-')
    };
    // The shortest exponent form, 4e15, is made of plain characters too.
    if (text.len() > 4 && bytes::all(text, is_plain)) || is_digits(text) {
        return plain_id(text);
    }
    unusual_id(text)
}

/// `4.41235E+13` keeps six digits, and turns back into a plain number when it is opened again.
/// One that is rounder still is where someone began to count.
#[inline]
fn plain_id(id: &str) -> Outcome<&str> {
    const DIGITS_KEPT: usize = 6;
    const SHORTEST_ABBREVIATED: usize = 12;
    let looks_rounded = id.len() >= SHORTEST_ABBREVIATED
        && id.bytes().skip(DIGITS_KEPT).rev().all(|byte| byte == b'0')
        && id.as_bytes()[DIGITS_KEPT - 3..DIGITS_KEPT] != *b"000"
        && !id.starts_with('0')
        && is_digits(id);
    if looks_rounded {
        let complaint = "ends in so many zeros that a spreadsheet may have rounded it";
        return Outcome::doubtful(id, flaw(codes::ID_LOOKS_ROUNDED, id, complaint));
    }
    Outcome::sound(id)
}

fn unusual_id(text: &str) -> Outcome<&str> {
    let id = cell::unwrapped(text);
    if cell::is_in_exponent_form(id) {
        let complaint = "is an ID that a spreadsheet has rounded: its last digits are gone";
        return Outcome::lost(flaw(codes::ID_DIGITS_LOST, text, complaint));
    }
    let complaint = if id.is_empty() {
        "holds no ID"
    } else if id.contains(|character: char| cell::is_unseen(character) || character.is_control()) {
        "is not an ID: it has a space or a hidden character in it"
    } else if has_thousands_separators(id) {
        "is not an ID: it has thousands separators in it"
    } else {
        let number = GLOBAL_ID_PREFIXES.iter().find_map(|prefix| id.strip_prefix(prefix));
        return plain_id(number.filter(|number| is_digits(number)).unwrap_or(id));
    };
    Outcome::lost(flaw(codes::ID_INVALID, text, complaint))
}

fn has_thousands_separators(id: &str) -> bool {
    let Some((first, rest)) = id.split_once(',') else { return false };
    let rest = rest.strip_suffix(".00").unwrap_or(rest);
    first.len() <= 3
        && is_digits(first)
        && rest.split(',').all(|group| group.len() == 3 && is_digits(group))
}

/// Orders IDs as people do: 9 before 10.
pub fn compare(one: &str, other: &str) -> Ordering {
    let digits = |id: &str| id.bytes().take_while(u8::is_ascii_digit).count();
    (digits(one), one).cmp(&(digits(other), other))
}

/// The form in which two emails are compared.
#[inline]
pub fn email_key(text: &str) -> Cow<'_, str> {
    let is_lower = |bytes: Bytes| bytes.within(0..=b'@') | bytes.within(b'['..=0x7f);
    if bytes::all(text, is_lower) { Cow::Borrowed(text) } else { Cow::Owned(text.to_lowercase()) }
}
