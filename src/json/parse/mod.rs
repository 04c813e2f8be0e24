//! A strict JSON parser that borrows strings from its input and builds the rest in an arena.

#[cfg(test)]
mod tests;

use std::fmt;

use bumpalo::Bump;
use foldhash::HashSet;

use super::write::need_escaping;
use super::{Json, Member};
use crate::bytes::Bytes;

const MAX_DEPTH: usize = 64;

/// Parses one JSON value. Keys keep their order, and numbers their digits.
///
/// A key that stands twice in one object is refused, as programs disagree on which value counts.
pub fn parse<'a>(text: &'a str, arena: &'a Bump) -> Result<Json<'a>, SyntaxError> {
    let (members, items) = (Vec::with_capacity(48), Vec::with_capacity(8));
    let mut parser = Parser { text, at: 0, arena, members, items };
    parser.document().map_err(|fault| parser.locate(fault))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub fault: Fault,
    /// Counted in characters, from 1.
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    CutOff,
    NoValue,
    NoKey,
    NoColon,
    OpenObject,
    OpenList,
    BadNumber,
    BadEscape,
    ControlCharacter,
    RepeatedKey,
    TooDeep,
    TrailingText,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.fault {
            Fault::CutOff => f.write_str("the text ends too early"),
            Fault::NoValue => f.write_str("expected a value"),
            Fault::NoKey => f.write_str("expected a key in double quotes"),
            Fault::NoColon => f.write_str("expected a colon"),
            Fault::OpenObject => f.write_str("expected a comma or }"),
            Fault::OpenList => f.write_str("expected a comma or ]"),
            Fault::BadNumber => f.write_str("malformed number"),
            Fault::BadEscape => f.write_str("malformed backslash escape"),
            Fault::ControlCharacter => f.write_str("a tab or other control character in a string"),
            Fault::RepeatedKey => f.write_str("a key stands twice in the object that starts"),
            Fault::TooDeep => write!(f, "nested deeper than the limit of {MAX_DEPTH} levels"),
            Fault::TrailingText => f.write_str("more text follows the value"),
        }?;
        write!(f, " at column {}", self.column)
    }
}

struct Parser<'a> {
    text: &'a str,
    /// The next byte to read; after a fault, where it is.
    at: usize,
    arena: &'a Bump,
    /// The contents of the objects and lists that are still open, innermost last.
    members: Vec<Member<'a>>,
    items: Vec<Json<'a>>,
}

impl<'a> Parser<'a> {
    fn document(&mut self) -> Result<Json<'a>, Fault> {
        let value = self.value(0)?;
        if self.token().is_some() { Err(Fault::TrailingText) } else { Ok(value) }
    }

    #[cold]
    fn locate(&self, fault: Fault) -> SyntaxError {
        let fault = if self.at >= self.text.len() { Fault::CutOff } else { fault };
        let before = self.text.char_indices().take_while(|(at, _)| *at < self.at).count();
        SyntaxError { fault, column: before + 1 }
    }

    #[inline(always)]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// Skips white space, and looks at the byte after it.
    #[inline(always)]
    fn token(&mut self) -> Option<u8> {
        loop {
            match self.peek() {
                Some(byte) if byte > b' ' => return Some(byte),
                Some(b' ' | b'\t' | b'\n' | b'\r') => self.at += 1,
                other => return other,
            }
        }
    }

    #[inline(always)]
    fn take(&mut self, byte: u8) -> bool {
        let found = self.token() == Some(byte);
        if found {
            self.at += 1;
        }
        found
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8, fault: Fault) -> Result<(), Fault> {
        if self.take(byte) { Ok(()) } else { Err(fault) }
    }

    #[inline(always)]
    fn value(&mut self, depth: usize) -> Result<Json<'a>, Fault> {
        match self.token() {
            Some(b'"') => {
                self.at += 1;
                self.string().map(Json::Text)
            }
            Some(b'{' | b'[') if depth == MAX_DEPTH => Err(Fault::TooDeep),
            Some(b'{') => self.object(depth + 1).map(Json::Object),
            Some(b'[') => self.list(depth + 1).map(Json::List),
            Some(b'n') => self.word("null").map(|()| Json::Null),
            Some(b't') => self.word("true").map(|()| Json::Bool(true)),
            Some(b'f') => self.word("false").map(|()| Json::Bool(false)),
            Some(b'-' | b'0'..=b'9') => self.number(),
            _ => Err(Fault::NoValue),
        }
    }

    fn object(&mut self, depth: usize) -> Result<&'a [Member<'a>], Fault> {
        let (opening, first) = (self.at, self.members.len());
        self.at += 1;
        if self.take(b'}') {
            return Ok(&[]);
        }
        loop {
            self.expect(b'"', Fault::NoKey)?;
            let key = self.string()?;
            self.expect(b':', Fault::NoColon)?;
            let value = self.value(depth)?;
            self.members.push((key, value));
            if !self.take(b',') {
                break;
            }
        }
        self.expect(b'}', Fault::OpenObject)?;
        let members = self.arena.alloc_slice_copy(&self.members[first..]);
        self.members.truncate(first);
        if repeats_a_key(members) {
            self.at = opening;
            return Err(Fault::RepeatedKey);
        }
        Ok(members)
    }

    fn list(&mut self, depth: usize) -> Result<&'a [Json<'a>], Fault> {
        let first = self.items.len();
        self.at += 1;
        if self.take(b']') {
            return Ok(&[]);
        }
        loop {
            let item = self.value(depth)?;
            self.items.push(item);
            if !self.take(b',') {
                break;
            }
        }
        self.expect(b']', Fault::OpenList)?;
        let items = self.arena.alloc_slice_copy(&self.items[first..]);
        self.items.truncate(first);
        Ok(items)
    }

    #[inline(always)]
    fn word(&mut self, word: &str) -> Result<(), Fault> {
        let rest = &self.text.as_bytes()[self.at..];
        if rest.starts_with(word.as_bytes()) {
            self.at += word.len();
            return Ok(());
        }
        if word.as_bytes().starts_with(rest) {
            self.at = self.text.len();
        }
        Err(Fault::NoValue)
    }

    fn number(&mut self) -> Result<Json<'a>, Fault> {
        let start = self.at;
        self.skip_one_of(b"-");
        if !self.skip_one_of(b"0") {
            self.digits()?;
        }
        if self.skip_one_of(b".") {
            self.digits()?;
        }
        if self.skip_one_of(b"eE") {
            self.skip_one_of(b"+-");
            self.digits()?;
        }
        // What is left of a number such as 007.
        if self.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            return Err(Fault::BadNumber);
        }
        let written = &self.text[start..self.at];
        Ok(match written.parse() {
            Ok(whole) if written != "-0" => Json::Int(whole),
            _ => Json::Number(written),
        })
    }

    #[inline(always)]
    fn skip_one_of(&mut self, bytes: &[u8]) -> bool {
        let found = self.peek().is_some_and(|next| bytes.contains(&next));
        self.at += usize::from(found);
        found
    }

    fn digits(&mut self) -> Result<(), Fault> {
        let start = self.at;
        while self.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            self.at += 1;
        }
        if self.at > start { Ok(()) } else { Err(Fault::BadNumber) }
    }

    /// Reads a string whose opening quote is already read.
    #[inline(always)]
    fn string(&mut self) -> Result<&'a str, Fault> {
        let plain = self.plain_run();
        if self.peek() == Some(b'"') {
            self.at += 1;
            return Ok(plain);
        }
        self.escaped_string(plain)
    }

    #[inline(always)]
    fn plain_run(&mut self) -> &'a str {
        let start = self.at;
        self.at = end_of_plain_text(self.text.as_bytes(), start);
        &self.text[start..self.at]
    }

    #[cold]
    fn escaped_string(&mut self, beginning: &str) -> Result<&'a str, Fault> {
        let mut decoded = String::from(beginning);
        while !self.skip_one_of(b"\"") {
            if !self.skip_one_of(b"\\") {
                return Err(Fault::ControlCharacter);
            }
            decoded.push(self.escape().ok_or(Fault::BadEscape)?);
            decoded.push_str(self.plain_run());
        }
        Ok(self.arena.alloc_str(&decoded))
    }

    fn escape(&mut self) -> Option<char> {
        if self.skip_one_of(b"u") {
            return self.unicode_escape();
        }
        let meant = match self.peek()? {
            same @ (b'"' | b'\\' | b'/') => char::from(same),
            b'b' => '\u{8}',
            b'f' => '\u{c}',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            _ => return None,
        };
        self.at += 1;
        Some(meant)
    }

    fn unicode_escape(&mut self) -> Option<char> {
        let unit = self.four_hex_digits()?;
        if let Some(whole) = char::from_u32(unit.into()) {
            return Some(whole);
        }
        if !(self.skip_one_of(b"\\") && self.skip_one_of(b"u")) {
            return None;
        }
        char::decode_utf16([unit, self.four_hex_digits()?]).next()?.ok()
    }

    fn four_hex_digits(&mut self) -> Option<u16> {
        (0..4).try_fold(0, |unit, _| {
            let digit = char::from(self.peek()?).to_digit(16)?;
            self.at += 1;
            Some(unit << 4 | digit as u16)
        })
    }
}

/// The place of the next quote, backslash or control character, or the end. Strings here are too
/// short for a call to `memchr` to pay.
#[inline(always)]
fn end_of_plain_text(bytes: &[u8], mut at: usize) -> usize {
    while let Some(chunk) = bytes[at..].first_chunk() {
        let stops = need_escaping(Bytes::new(*chunk)).bits();
        if stops != 0 {
            return at + stops.trailing_zeros() as usize;
        }
        at += chunk.len();
    }
    at + bytes[at..].iter().take_while(|&&b| b >= b' ' && b != b'"' && b != b'\\').count()
}

fn repeats_a_key(members: &[Member]) -> bool {
    const FEW: usize = 40;
    if members.len() > FEW {
        let mut seen = HashSet::default();
        return !members.iter().all(|(key, _)| seen.insert(*key));
    }
    // Keys are compared only when an earlier one has set the same bit.
    let mut seen = 0u64;
    members.iter().enumerate().any(|(index, (key, _))| {
        let first = key.bytes().next().map_or(0, usize::from);
        let bit = 1 << ((first * 5 + key.len()) % 64);
        let suspect = seen & bit != 0;
        seen |= bit;
        suspect && members[..index].iter().any(|(earlier, _)| earlier == key)
    })
}
