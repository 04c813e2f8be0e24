//! Ways to read a cell that orders and their lines share.

use rust_decimal::Decimal;

use crate::mapping::{Field, Read, Reader};
use crate::problem::{Code, Flaw};
use crate::target::bento::codes;

/// Keeps the arithmetic of sharing a total within 128 bits.
const LARGEST_AMOUNT: i64 = 1_000_000_000_000;

/// Reports a blank, at the field's cell. `what` starts the message.
#[inline]
pub fn needed<'a, 'r, T>(
    reader: &mut Reader<'a, 'r>,
    field: &'a Field,
    what: &str,
    read: impl FnOnce(&mut Reader<'a, 'r>, &'a Field) -> Read<'a, T>,
) -> Read<'a, T> {
    read(reader, field).or_else(|| {
        reader.report(field, Flaw::new(codes::FIELD_MISSING, format!("{what} is blank")));
        Read::Faulty("")
    })
}

/// What a word means, in any case. `code` is that of any other word.
#[inline]
pub fn word<'a, T: Copy>(
    reader: &mut Reader<'a, '_>,
    field: &'a Field,
    words: &[(&str, T)],
    code: &'static Code,
) -> Read<'a, T> {
    reader.cell(field).and_then(|cell| {
        match words.iter().find(|(word, _)| word.eq_ignore_ascii_case(cell.text)) {
            Some((_, meaning)) => Read::Value(*meaning),
            None => {
                let known = Vec::from_iter(words.iter().map(|(word, _)| *word)).join(", ");
                reader
                    .refuse(cell, Flaw::new(code, format!("{:?} means none of {known}", cell.text)))
            }
        }
    })
}

#[inline]
pub fn amount<'a>(reader: &mut Reader<'a, '_>, field: &'a Field) -> Read<'a, Decimal> {
    reader.money(field, 1).and_then(|money| {
        if money.amount() < LARGEST_AMOUNT.into() {
            return Read::Value(money.amount());
        }
        let flaw = Flaw::new(codes::FIELD_INVALID, "the amount is a trillion or more");
        reader.refuse(reader.peek(field), flaw.with_hint("check that the column holds amounts"))
    })
}
