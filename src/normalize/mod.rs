//! Pure functions from the text of a cell to a typed value, or the reason there is none.
//!
//! A cell goes through [`cell::clean`] first, and a blank one goes no further. These functions run
//! for every cell of an export, so a usual value allocates nothing and tables are built on first use.

pub mod card;
pub mod card_number;
pub mod cell;
pub mod codes;
pub mod date;
pub mod id;
pub mod interval;
pub mod money;
pub mod name;
pub mod number;
pub mod phone;
pub mod place;
pub mod postcode;
#[cfg(test)]
mod tests;

use crate::bytes::{self, Bytes};
use crate::problem::{Code, Flaw};

/// What became of one cell.
///
/// | `value` | `flaw` | Meaning |
/// |---|---|---|
/// | some | none | read as it stands |
/// | some | a warning | repaired, or kept though doubtful |
/// | none | none | null |
/// | none | a warning | null, and something was lost |
/// | none | an error | unusable |
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome<T> {
    pub value: Option<T>,
    pub flaw: Option<Box<Flaw>>,
}

impl<T> Outcome<T> {
    const NULL: Self = Self { value: None, flaw: None };

    #[inline]
    fn sound(value: T) -> Self {
        Self { value: Some(value), flaw: None }
    }

    #[cold]
    fn doubtful(value: T, flaw: Flaw) -> Self {
        Self { value: Some(value), flaw: Some(Box::new(flaw)) }
    }

    #[cold]
    fn lost(flaw: Flaw) -> Self {
        Self { value: None, flaw: Some(Box::new(flaw)) }
    }
}

/// A flaw whose message is the quoted cell and then `complaint`.
#[cold]
fn flaw(code: &'static Code, text: &str, complaint: &str) -> Flaw {
    const LONGEST_QUOTE: usize = 60;
    // Masking comes first, as half a card number would no longer be recognised.
    let text = card_number::mask(text);
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => Flaw::new(code, format!("\"{}…\" {complaint}", &text[..end])),
        None => Flaw::new(code, format!("\"{text}\" {complaint}")),
    }
}

/// Whether `text` is one or more ASCII digits.
#[inline]
fn is_digits(text: &str) -> bool {
    !text.is_empty() && bytes::all(text, Bytes::are_digits)
}

/// Whether `word` is in `list`, whatever its ASCII case.
fn is_among(word: &str, list: &[&str]) -> bool {
    list.iter().any(|listed| listed.eq_ignore_ascii_case(word))
}
