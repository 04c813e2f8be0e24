//! JSON values that borrow their text, from an input line or from a batch's arena.
//!
//! `serde_json::Value` would allocate for every key and string, and would round long numbers.

mod parse;
mod write;

pub use parse::{Fault, SyntaxError, parse};
pub use write::{close, write_list, write_member, write_text};

pub type Member<'a> = (&'a str, Json<'a>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Json<'a> {
    /// No such key. A member with this value is not written.
    #[default]
    Absent,
    Null,
    Bool(bool),
    Int(i64),
    /// Any other number, exactly as it is written.
    Number(&'a str),
    Text(&'a str),
    List(&'a [Json<'a>]),
    Object(&'a [Member<'a>]),
    /// The text of a cell that could not be read. Its problem is reported already, so rules pass
    /// over it. It is written as a string, and only ever to an errors file.
    Faulty(&'a str),
}

impl<'a> Json<'a> {
    /// The value under `key`; `Absent` if there is none or this is no object.
    #[inline(always)]
    pub fn get(self, key: &str) -> Json<'a> {
        let Self::Object(members) = self else { return Self::Absent };
        members.iter().find(|(name, _)| *name == key).map_or(Self::Absent, |(_, value)| *value)
    }

    pub fn text(self) -> Option<&'a str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The items of a list; none for anything else.
    pub fn items(self) -> &'a [Json<'a>] {
        match self {
            Self::List(items) => items,
            _ => &[],
        }
    }

    pub fn is_missing(self) -> bool {
        matches!(self, Self::Absent | Self::Null)
    }
}

impl<'a> From<&'a str> for Json<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl From<bool> for Json<'_> {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<u32> for Json<'_> {
    fn from(number: u32) -> Self {
        Self::Int(number.into())
    }
}
