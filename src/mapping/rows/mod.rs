//! Rows as the mapping keeps them, and how one customer's rows are linked.

mod account;
mod at;
mod cut;
mod index;
mod row;
mod scope;
mod versions;

use std::borrow::Cow;

pub use account::{Account, Item};
pub use at::{At, Located};
pub use cut::Cutter;
pub use row::Row;
pub use scope::{MOST_TABLES, Scope, conflict};
pub use versions::Version;

use crate::bytes::{self, Bytes};
use crate::normalize::id;

/// The form in which two cells are compared as keys: emails without case, IDs without the marks
/// that spreadsheets add.
#[inline(always)]
pub fn match_key(text: &str) -> Cow<'_, str> {
    if bytes::all(text, Bytes::are_digits) { Cow::Borrowed(text) } else { key_of_text(text) }
}

fn key_of_text(text: &str) -> Cow<'_, str> {
    if bytes::all(text, |bytes| !bytes.are(b'@')) {
        Cow::Borrowed(id::id(text).value.unwrap_or(text))
    } else {
        id::email_key(text)
    }
}
