//! What every cell goes through, whatever its kind.

use std::borrow::Cow;

use super::{codes, flaw, is_among, is_digits};
use crate::bytes;
use crate::problem::Flaw;

/// Error values as spreadsheets show them, less the `#` and the closing mark. A line a language:
/// English, German, French, Spanish, Italian and Portuguese, Dutch, Nordic, Polish, Russian.
const ERROR_NAMES: &str = "\
    REF N/A VALUE DIV/0 NAME NUM NULL SPILL CALC FIELD BLOCKED CONNECT BUSY UNKNOWN ERROR GETTING_DATA \
    BEZUG NV WERT ZAHL ÜBERLAUF \
    VALEUR NOM NOMBRE NUL \
    N/D VALOR NULO \
    RIF VALORE NOME NULLO NÚM \
    VERW N/B WAARDE DEEL/0 DELING.DOOR.0 NAAM GETAL LEEG \
    REFERENS REFERENCE SAKNAS I/T VÄRDEFEL VÆRDI VERDI DIVISION/0 NAMN NAVN \
    ADR ARG DZIEL/0 NAZWA LICZBA \
    ССЫЛКА Н/Д ЗНАЧ ДЕЛ/0 ИМЯ ЧИСЛО";

/// The cell's content: trimmed, and empty where a database wrote its word for null.
#[inline]
pub fn clean(raw: &str) -> &str {
    match clean_name(raw) {
        "NULL" | "null" => "",
        text => text,
    }
}

/// A quick test that passes most cells: one that is clean as it is, and no error value.
#[inline(always)]
pub fn is_ordinary(raw: &str) -> bool {
    match raw.as_bytes() {
        [] => true,
        bytes => {
            let (first, last) = (usize::from(bytes[0]), usize::from(bytes[bytes.len() - 1]));
            EDGES[first].0 & EDGES[last].1 != 0
        }
    }
}

/// For each byte: the kind of ordinary cell that it starts, and the kinds that it may end, a bit
/// each. The kinds keep out NULL, null and Err:502.
static EDGES: [(u8, u8); 256] = {
    const NULL_LIKE: u8 = 1;
    const ERROR_LIKE: u8 = 2;
    const OTHER: u8 = 4;
    let mut edges = [(0, 0); 256];
    let mut byte = b'!';
    while byte <= b'~' {
        let starts = match byte {
            b'N' | b'n' => NULL_LIKE,
            b'E' => ERROR_LIKE,
            b'('..=b'[' | b'a'..=b'z' => OTHER,
            _ => 0,
        };
        let ends = match byte {
            b'L' | b'l' => ERROR_LIKE | OTHER,
            b'0'..=b'9' => NULL_LIKE | OTHER,
            _ => NULL_LIKE | ERROR_LIKE | OTHER,
        };
        edges[byte as usize] = (starts, ends);
        byte += 1;
    }
    edges
};

/// Like [`clean`], for a person's name: there are people called Null.
#[inline]
pub fn clean_name(raw: &str) -> &str {
    match raw.as_bytes() {
        [b'0'..=b'[' | b'a'..=b'z', .., b'!'..=b'~'] | [b'0'..=b'9'] | [] => raw,
        _ => clean_edges(raw),
    }
}

fn clean_edges(raw: &str) -> &str {
    let text = raw.trim_matches(is_unseen);
    match text.as_bytes() {
        br"\N" => "",
        [b'\'', b'=' | b'+' | b'-' | b'@', ..] => &text[1..],
        _ => text,
    }
}

/// White space, the NUL that pads fixed-width fields, and the marks that copying from the web leaves.
pub(super) fn is_unseen(character: char) -> bool {
    character.is_whitespace()
        || matches!(
            character,
            '\0' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{202A}'
                ..='\u{202E}' | '\u{2060}' | '\u{FEFF}'
        )
}

/// The flaw of a cell that shows a spreadsheet's error in place of a value.
#[inline]
pub fn spreadsheet_error(text: &str) -> Option<Flaw> {
    if text.starts_with('#') || text.starts_with("Err:") { named_error(text) } else { None }
}

fn named_error(text: &str) -> Option<Flaw> {
    if text.len() >= 3 && text.bytes().all(|byte| byte == b'#') {
        let complaint = "is what a spreadsheet shows when a value does not fit its column";
        let hint = "widen the column or mend its format, and save the file again";
        return Some(flaw(codes::SPREADSHEET_ERROR, text, complaint).with_hint(hint));
    }
    let is_error = match text.strip_prefix("Err:") {
        Some(number) => number.len() == 3 && is_digits(number),
        None => {
            let name = text[1..].trim_start_matches(['¡', '¿']).trim_end_matches(['!', '?']);
            // Without its closing mark, "#NAME" could be someone's own text.
            let is_marked = text.ends_with(['!', '?'])
                || name.contains(['/', '_'])
                || is_among(name, &["NV", "SAKNAS"]);
            is_marked && ERROR_NAMES.split(' ').any(|known| known.eq_ignore_ascii_case(name))
        }
    };
    is_error.then(|| flaw(codes::SPREADSHEET_ERROR, text, "is a spreadsheet error, not a value"))
}

/// Free text on one line: each run of line breaks or NULs becomes a space.
#[inline]
pub fn text(text: &str) -> Cow<'_, str> {
    // The line breaks beyond ASCII start with one of these two bytes.
    let is_plain =
        bytes::all(text, |bytes| !(bytes.within(0..=0x1f) | bytes.are(0xc2) | bytes.are(0xe2)));
    if is_plain { Cow::Borrowed(text) } else { join_lines(text) }
}

fn join_lines(text: &str) -> Cow<'_, str> {
    let is_break =
        |character| matches!(character, '\0' | '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
    if !text.contains(is_break) {
        return Cow::Borrowed(text);
    }
    let lines: Vec<&str> = text.split(is_break).filter(|line| !line.is_empty()).collect();
    Cow::Owned(lines.join(" "))
}

/// Digits that were kept from a spreadsheet (`'007`, `="007"`) or that went through a float (`7.0`),
/// without those traces.
#[inline]
pub(super) fn unwrapped(text: &str) -> &str {
    let mut text = text;
    while let Some(inner) = unprotected(text) {
        text = inner.trim_matches(is_unseen);
    }
    match text.as_bytes() {
        [.., b'.', b'0'] if is_digits(&text[..text.len() - 2]) => &text[..text.len() - 2],
        [.., b'.', b'0', b'0'] if is_digits(&text[..text.len() - 3]) => &text[..text.len() - 3],
        _ => text,
    }
}

#[inline]
fn unprotected(text: &str) -> Option<&str> {
    text.strip_prefix('\'').or_else(|| text.strip_prefix("=\"")?.strip_suffix('"'))
}

/// Whether this is a long number as a spreadsheet abbreviates it: `4.4E+13`, `4,4E+13`, `4e15`.
pub fn is_in_exponent_form(text: &str) -> bool {
    if !matches!(text.as_bytes(), [b'1'..=b'9', b'.' | b',' | b'E' | b'e', ..]) {
        return false;
    }
    let Some((fraction, power)) = text[1..].split_once(['E', 'e']) else { return false };
    let digits = power.strip_prefix('+').unwrap_or(power);
    if !is_digits(digits) {
        return false;
    }
    match fraction.get(1..) {
        Some(fraction) => is_digits(fraction),
        // A short code such as 4E2 is a plausible SKU, and no spreadsheet writes 400 so.
        None => power.starts_with('+') || (digits.len() == 2 && ("11"..="30").contains(&digits)),
    }
}
