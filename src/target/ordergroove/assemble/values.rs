//! Cells as the JSON values of a record.

use chrono::NaiveDateTime;

use crate::json::Json;
use crate::mapping::{Field, Read, Reader};
use crate::normalize::place::Country;
use crate::normalize::{date, phone};
pub use crate::target::values::{object, optional};

/// The last phone that was read without a flaw: as typed, its country, and in E.164. A customer
/// mostly has one number in several cells, and reading it is the dearest step.
pub type LastPhone<'a> = std::cell::Cell<(&'a str, &'a str, &'a str)>;

/// True unless the mapping says otherwise.
#[inline]
pub fn live<'a>(reader: &mut Reader<'a, '_>, field: &'a Field) -> Json<'a> {
    reader.boolean(field).or_else(|| Read::Value(true)).into()
}

#[inline]
pub fn timestamp<'a>(
    reader: &mut Reader<'a, '_>,
    field: &'a Field,
    separator: u8,
) -> Read<'a, &'a str> {
    let text = |moment: NaiveDateTime| date::time_text(moment, separator);
    reader.date(field).map(|moment| &*reader.arena.alloc_str(&text(moment)))
}

pub fn phone<'a>(
    reader: &mut Reader<'a, '_>,
    field: &'a Field,
    country: Read<'a, &'static Country>,
    last: &LastPhone<'a>,
) -> Read<'a, &'a str> {
    reader.cell(field).and_then(|cell| {
        let code = country.value().map_or("", |country| country.code);
        let (typed, last_code, e164) = last.get();
        if (typed, last_code) == (cell.text, code) {
            return Read::Value(e164);
        }
        let outcome = phone::phone(cell.text, country.value());
        if outcome.value.is_none() && matches!(country, Read::Faulty(_)) {
            // The country's own problem is the cause, and is reported already.
            return Read::Faulty("");
        }
        let sound = outcome.flaw.is_none();
        reader.accept(cell, outcome).map(|number| {
            let e164 = &*reader.arena.alloc_str(number.as_str());
            if sound {
                last.set((cell.text, code, e164));
            }
            e164
        })
    })
}
