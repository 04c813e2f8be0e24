//! The lines of a block, and what can be wrong with one before any rule looks at it.

use bumpalo::Bump;

use super::{BYTE_ORDER_MARK, Span};
use crate::json::{self, Json};
use crate::migration::codes;
use crate::problem::Flaw;

/// About a mebibyte of whole lines.
pub struct Block {
    pub(super) bytes: Vec<u8>,
    pub(super) first_line: u64,
    pub(super) offset: u64,
}

impl Block {
    pub fn size(&self) -> u64 {
        self.bytes.len() as u64
    }

    /// The lines that are not blank.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let ends = memchr::memchr_iter(b'\n', &self.bytes).chain([self.bytes.len()]);
        let mut next = 0;
        ends.zip(self.first_line..).filter_map(move |(end, number)| {
            let whole = &self.bytes[std::mem::replace(&mut next, end + 1)..end];
            // On any line, since files that were joined with `cat` each bring their own mark.
            let unmarked = whole.strip_prefix(BYTE_ORDER_MARK).unwrap_or(whole);
            let offset = self.offset + (end - unmarked.len()) as u64;
            let bytes = unmarked.strip_suffix(b"\r").unwrap_or(unmarked);
            (!bytes.trim_ascii_start().is_empty()).then_some(Line { number, offset, bytes })
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// The physical line, from 1.
    pub number: u64,
    /// Where `bytes` starts in the file, once unpacked and decoded.
    pub offset: u64,
    /// The line as written, without a line end or byte-order mark.
    pub bytes: &'a [u8],
}

impl<'a> Line<'a> {
    pub fn span(&self) -> Span {
        let length = u32::try_from(self.bytes.len()).expect("lines are limited to 64 MiB");
        Span { offset: self.offset, length }
    }

    /// The line's JSON object. It is fastest to reset one arena between lines.
    pub fn parse(&self, arena: &'a Bump) -> Result<Json<'a>, Flaw> {
        parse_object(self.bytes, arena)
    }
}

pub(super) fn parse_object<'a>(bytes: &'a [u8], arena: &'a Bump) -> Result<Json<'a>, Flaw> {
    let text = simdutf8::basic::from_utf8(bytes).map_err(|_| not_utf8(bytes))?;
    match json::parse(text, arena) {
        Ok(object @ Json::Object(_)) => Ok(object),
        Ok(_) => Err(Flaw::new(codes::LINE_NOT_OBJECT, "the line is not a JSON object")),
        Err(error) => Err(Flaw::new(codes::LINE_NOT_JSON, format!("not valid JSON: {error}"))),
    }
}

fn not_utf8(bytes: &[u8]) -> Flaw {
    let before = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().chars().count());
    Flaw::new(codes::LINE_NOT_UTF8, format!("not UTF-8 text at column {}", before + 1))
}
