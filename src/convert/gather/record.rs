//! What is stored under a customer's key: their rows, and notes from the steps that see everyone.

use crate::group::{Key, Pending};

#[derive(Clone, Copy)]
pub enum Record<'a> {
    Row(&'a [u8]),
    /// A faulty row that would be this customer's if its cells were shifted back.
    Stray(&'a [u8]),
    /// A newer version of the row with this key stands under another customer.
    Superseded(Key),
    /// The item with this key stands under another customer too.
    Contested(Key),
    /// Others have the same ID in the store, whose key this is.
    Merges(Key),
    SharesEmail,
    /// Another customer has a cell that could be this one's ID or email.
    Resembles,
    /// Another customer has the exclusive ID with this key too.
    SharesId(Key),
}

impl<'a> Record<'a> {
    #[inline]
    pub fn push(self, customer: Key, pending: &mut Pending) {
        pending.push(customer, |out| match self {
            Self::Row(row) => tagged(0, out).extend_from_slice(row),
            Self::Stray(row) => tagged(1, out).extend_from_slice(row),
            Self::Superseded(key) => key.write(tagged(2, out)),
            Self::Contested(key) => key.write(tagged(3, out)),
            Self::Merges(key) => key.write(tagged(4, out)),
            Self::SharesEmail => out.push(5),
            Self::Resembles => out.push(6),
            Self::SharesId(key) => key.write(tagged(7, out)),
        });
    }

    #[inline]
    pub fn decode(bytes: &'a [u8]) -> Self {
        let content = &bytes[1..];
        match bytes[0] {
            0 => Self::Row(content),
            1 => Self::Stray(content),
            2 => Self::Superseded(Key::read(content).0),
            3 => Self::Contested(Key::read(content).0),
            4 => Self::Merges(Key::read(content).0),
            5 => Self::SharesEmail,
            6 => Self::Resembles,
            _ => Self::SharesId(Key::read(content).0),
        }
    }
}

#[inline]
fn tagged(tag: u8, out: &mut Vec<u8>) -> &mut Vec<u8> {
    out.push(tag);
    out
}
