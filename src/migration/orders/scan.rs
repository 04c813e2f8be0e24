//! Cuts one long JSON document into values, holding one at a time.

use std::io::{self, BufRead, BufReader, Read};

use bumpalo::Bump;

use crate::json::{self, Fault, Json, SyntaxError};

const LONGEST_VALUE: usize = 64 << 20;
const BUFFER_SIZE: usize = 1 << 16;

/// Both from 1, and the column in characters.
#[derive(Clone, Copy)]
pub struct Place {
    pub line: u64,
    pub column: usize,
}

impl Place {
    fn pass(&mut self, bytes: &[u8]) {
        let last_line = memchr::memrchr(b'\n', bytes).map_or(bytes, |end| {
            self.line += memchr::memchr_iter(b'\n', bytes).count() as u64;
            self.column = 1;
            &bytes[end + 1..]
        });
        self.column += last_line.iter().filter(|byte| *byte & 0xC0 != 0x80).count();
    }
}

/// Why a value could not be read, and on which line.
pub enum Unread {
    NotUtf8 { line: u64 },
    Syntax { line: u64, error: SyntaxError },
}

/// The text of one value, which may be malformed.
pub struct Value {
    bytes: Vec<u8>,
    pub start: Place,
}

impl Value {
    pub fn new() -> Self {
        Self { bytes: Vec::new(), start: Place { line: 1, column: 1 } }
    }

    pub fn is_too_long(&self) -> bool {
        self.bytes.len() > LONGEST_VALUE
    }

    pub fn parse<'a>(&'a self, arena: &'a Bump) -> Result<Json<'a>, Unread> {
        let after = |length: usize| {
            let mut place = self.start;
            place.pass(&self.bytes[..length]);
            place
        };
        let text = simdutf8::compat::from_utf8(&self.bytes)
            .map_err(|error| Unread::NotUtf8 { line: after(error.valid_up_to()).line })?;
        json::parse(text, arena).map_err(|SyntaxError { fault, column }| {
            let offset = text.char_indices().nth(column - 1).map_or(text.len(), |(at, _)| at);
            let fault = if text.is_empty() { Fault::NoValue } else { fault };
            Unread::at(after(offset), fault)
        })
    }
}

impl Unread {
    fn at(Place { line, column }: Place, fault: Fault) -> Self {
        Self::Syntax { line, error: SyntaxError { fault, column } }
    }
}

pub struct Scanner<R> {
    text: BufReader<R>,
    place: Place,
}

impl<R: Read> Scanner<R> {
    pub fn new(text: R) -> Self {
        Self { text: BufReader::with_capacity(BUFFER_SIZE, text), place: Value::new().start }
    }

    /// Skips white space, and looks at the byte after it.
    pub fn peek(&mut self) -> io::Result<Option<u8>> {
        loop {
            let bytes = self.text.fill_buf()?;
            let space = bytes.iter().take_while(|byte| b" \t\r\n".contains(byte)).count();
            if space == 0 {
                return Ok(bytes.first().copied());
            }
            self.advance(space);
        }
    }

    pub fn take(&mut self, byte: u8) -> io::Result<bool> {
        let found = self.peek()? == Some(byte);
        self.advance(usize::from(found));
        Ok(found)
    }

    /// The fault of finding something else than was expected here.
    pub fn unexpected(&mut self, fault: Fault) -> io::Result<Unread> {
        let fault = if self.peek()?.is_none() { Fault::CutOff } else { fault };
        Ok(Unread::at(self.place, fault))
    }

    /// Reads up to the end of the next value, or a little past [`LONGEST_VALUE`].
    pub fn read(&mut self, value: &mut Value) -> io::Result<()> {
        self.peek()?;
        value.bytes.clear();
        value.start = self.place;
        let mut nesting = Nesting::default();
        while !value.is_too_long() {
            let bytes = self.text.fill_buf()?;
            let end = nesting.find_end(bytes).or(bytes.is_empty().then_some(0));
            let length = end.unwrap_or(bytes.len());
            value.bytes.extend_from_slice(&bytes[..length]);
            self.advance(length);
            if end.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn advance(&mut self, length: usize) {
        self.place.pass(&self.text.buffer()[..length]);
        self.text.consume(length);
    }
}

#[derive(Default)]
struct Nesting {
    depth: usize,
    in_string: bool,
    escaped: bool,
}

impl Nesting {
    /// How many of these bytes belong to the value, if it ends among them.
    fn find_end(&mut self, bytes: &[u8]) -> Option<usize> {
        for (at, byte) in bytes.iter().enumerate() {
            match (self.in_string, byte) {
                (true, _) if self.escaped => self.escaped = false,
                (true, b'\\') => self.escaped = true,
                (_, b'"') => self.in_string = !self.in_string,
                (true, _) => {}
                (false, b'{' | b'[') => self.depth += 1,
                (false, b',' | b':' | b'}' | b']') if self.depth == 0 => return Some(at),
                (false, b'}' | b']') if self.depth == 1 => return Some(at + 1),
                (false, b'}' | b']') => self.depth -= 1,
                (false, _) => {}
            }
        }
        None
    }
}
