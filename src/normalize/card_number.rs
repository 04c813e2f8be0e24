//! Full card numbers, which must reach no output.

use std::borrow::Cow;

use crate::bytes::Bytes;

const FEWEST_DIGITS: usize = 14;
const MOST_DIGITS: usize = 19;

type Digits = arrayvec::ArrayVec<u8, MOST_DIGITS>;

/// Cuts every card number in `text` to `****` and its last four digits.
///
/// A card number is known by its brand's prefix, its length and its check digit. One long ID in
/// ten that begins like a card passes that test too, so never write a masked ID as the ID.
#[inline]
pub fn mask(text: &str) -> Cow<'_, str> {
    if text.len() < FEWEST_DIGITS || count_digits(text) < FEWEST_DIGITS {
        return Cow::Borrowed(text);
    }
    mask_numbers(text)
}

fn count_digits(text: &str) -> usize {
    let (blocks, rest) = text.as_bytes().as_chunks();
    let in_blocks =
        blocks.iter().map(|block| Bytes::new(*block).are_digits().bits().count_ones() as usize);
    in_blocks.sum::<usize>() + rest.iter().filter(|byte| byte.is_ascii_digit()).count()
}

fn mask_numbers(text: &str) -> Cow<'_, str> {
    let bytes = text.as_bytes();
    let mut masked = String::new();
    let (mut copied, mut at) = (0, 0);
    while at < bytes.len() {
        let run = digit_run(&bytes[at..]).len();
        let is_phone = at > 0 && bytes[at - 1] == b'+';
        if run > 0
            && !is_phone
            && let Some((length, digits)) =
                number_at(&bytes[at..]).or_else(|| rounded_at(&bytes[at..]))
        {
            masked.push_str(&text[copied..at]);
            masked.push_str("****");
            masked.extend(digits[digits.len().saturating_sub(4)..].iter().copied().map(char::from));
            at += length;
            copied = at;
        } else {
            at += run.max(1);
        }
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(masked + &text[copied..]) }
}

fn digit_run(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().take_while(|byte| byte.is_ascii_digit()).count()]
}

/// The longest card number that `bytes` begins with, whole or in groups: its length and digits.
fn number_at(bytes: &[u8]) -> Option<(usize, Digits)> {
    let mut digits = Digits::new();
    let mut found = None;
    let mut at = 0;
    loop {
        let group = digit_run(&bytes[at..]);
        if group.is_empty() || digits.try_extend_from_slice(group).is_err() {
            return found;
        }
        at += group.len();
        if is_card_number(&digits) {
            found = Some((at, digits.clone()));
        }
        // Only the last group is short. That keeps dates and lists of small numbers out.
        at += match bytes[at..] {
            _ if group.len() < 4 => return found,
            [b' ', b'-', b' ', ..] => 3,
            [b' ', b' ', ..] | [0xC2, 0xA0, ..] => 2,
            [b' ' | b'-' | b'.', ..] => 1,
            _ => return found,
        };
    }
}

/// A sixteen-digit card number as a spreadsheet rounds it, `4.24242424242424E+15`. The check digit
/// gives back the one digit lost. Its last four are not in the text, so none are kept.
fn rounded_at(bytes: &[u8]) -> Option<(usize, Digits)> {
    let [first, b'.' | b',', rest @ ..] = bytes else { return None };
    let fraction = digit_run(rest);
    let power = match rest[fraction.len()..] {
        [b'E' | b'e', b'+', b'1', b'5', ..] => "E+15",
        [b'E' | b'e', b'1', b'5', ..] => "E15",
        _ => return None,
    };
    let [second, third, fourth, ..] = *fraction else { return None };
    (fraction.len() >= 12 && is_issued([*first, second, third, fourth], 16))
        .then(|| (2 + fraction.len() + power.len(), Digits::new()))
}

fn is_card_number(digits: &[u8]) -> bool {
    digits.len() >= FEWEST_DIGITS
        && digits.first_chunk().is_some_and(|prefix| is_issued(*prefix, digits.len()))
        && has_check_digit(digits)
}

/// Whether a brand issues numbers of this length that begin so. Visa's thirteen-digit numbers are
/// left out: they are long withdrawn, and stores' customer IDs look just like them.
fn is_issued(prefix: [u8; 4], length: usize) -> bool {
    match prefix.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')) {
        // Visa
        4000..=4999 => matches!(length, 16 | 19),
        // Mastercard, Mir
        5100..=5599 | 2200..=2720 => length == 16,
        // American Express
        3400..=3499 | 3700..=3799 => length == 15,
        // Diners
        3000..=3059 | 3095 | 3600..=3699 | 3800..=3999 => matches!(length, 14 | 16),
        // JCB, Maestro, Discover, UnionPay
        3528..=3589 | 5000..=5099 | 5600..=5899 | 6000..=6799 => length >= 16,
        _ => false,
    }
}

/// Luhn's test, on ASCII digits.
pub(super) fn has_check_digit(digits: &[u8]) -> bool {
    const DOUBLED: [usize; 10] = [0, 2, 4, 6, 8, 1, 3, 5, 7, 9];
    let values = digits.iter().rev().map(|digit| usize::from(digit - b'0')).enumerate();
    let sum: usize =
        values.map(|(place, value)| if place % 2 == 1 { DOUBLED[value] } else { value }).sum();
    sum.is_multiple_of(10)
}
