//! What was read from a cell, as a JSON value of any target.

use crate::json::{Json, Member};
use crate::mapping::Read;

impl<'a, T: Into<Json<'a>>> From<Read<'a, T>> for Json<'a> {
    #[inline]
    fn from(read: Read<'a, T>) -> Self {
        match read {
            Read::Blank => Json::Null,
            Read::Value(value) => value.into(),
            Read::Faulty(text) => Json::Faulty(text),
        }
    }
}

/// For a key that is left out when it has no value.
#[inline]
pub fn optional<'a>(read: Read<'a, impl Into<Json<'a>>>) -> Json<'a> {
    if read.is_blank() { Json::Absent } else { read.into() }
}

#[inline]
pub fn object<'a, const N: usize>(arena: &'a bumpalo::Bump, members: [Member<'a>; N]) -> Json<'a> {
    Json::Object(arena.alloc(members))
}
