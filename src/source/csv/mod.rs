//! Delimited text: CSV and its kin.

mod cut;
mod rows;
mod scan;
mod search;
#[cfg(test)]
mod tests;
mod top;

use std::borrow::Cow;
use std::io::{Seek, SeekFrom};
use std::sync::{Arc, Mutex};

use anyhow::{Error, Result, anyhow};
use encoding_rs::{Encoding, UTF_8};

use super::bytes::{Bytes, Reading, Spool, unreadable};
use super::codepage::{self, Guess};
use super::grid::{Block, Blocks, Grid, Origin, Reader};
use super::header::Header;
use super::text::{self, FromUtf16};
use super::{ReadOptions, codes, kind, limits};
use crate::parallel::lock;
use cut::Cutter;
use rows::{CsvRows, Layout};
use scan::{Stop, count_lines, next_line};
use top::{Place, Top};

const BLOCK_BYTES: usize = 1 << 20;

pub fn can_delimit(byte: u8) -> bool {
    byte == b'\t' || (byte.is_ascii_punctuation() && !matches!(byte, b'"' | b'\\'))
}

pub fn open(name: &str, bytes: &Bytes, options: &ReadOptions, spool: &mut Spool) -> Result<Grid> {
    open_in_blocks_of(BLOCK_BYTES, name, bytes, options, spool)
}

fn open_in_blocks_of(
    block_bytes: usize,
    name: &str,
    bytes: &Bytes,
    options: &ReadOptions,
    spool: &mut Spool,
) -> Result<Grid> {
    let utf16 = text::utf16_of(&bytes.head(kind::HEAD).reading(name)?, options.encoding);
    let bytes = match utf16 {
        Some(encoding) => {
            let decoding = FromUtf16::new(bytes.reader().reading(name)?, encoding);
            spool.keep(decoding, |error| unreadable(name, &error))?
        }
        None => bytes.clone(),
    };
    let (origin, size) = (Origin::new(name, None), bytes.len);
    let stated = options.encoding.filter(|encoding| !text::is_utf16(encoding));
    let file = TextFile { origin: origin.clone(), bytes, utf16, stated, guess: Mutex::new(None) };
    let Top { delimiter, rows, places, .. } = file.top(options.delimiter)?;
    Grid::new(origin, size, rows, Csv { file: Arc::new(file), delimiter, places, block_bytes })
}

/// A file of UTF-8, of a legacy code page, or of both.
struct TextFile {
    origin: Arc<Origin>,
    bytes: Bytes,
    /// What it was in before it was turned into UTF-8.
    utf16: Option<&'static Encoding>,
    stated: Option<&'static Encoding>,
    /// Made when the first byte that is not UTF-8 is met.
    guess: Mutex<Option<Guess>>,
}

impl TextFile {
    /// Reads more and more of the file until it has the top rows.
    fn top(&self, stated: Option<u8>) -> Result<Top> {
        let mut size = 64 << 10;
        loop {
            let head = self.bytes.head(size).reading(&self.origin.file)?;
            let is_whole = head.len() as u64 == self.bytes.len;
            let delimiter = match stated.or(top::stated_delimiter(&head[..next_line(&head, 0)])) {
                Some(delimiter) => delimiter,
                None => top::detect(&head, is_whole)?.delimiter,
            };
            let decode = |bytes: &[u8], line| Ok(self.decode(bytes, line)?.into_owned());
            let top = top::read(&head, is_whole, delimiter, decode)?;
            match top.stop {
                Some((Stop::NeedMore, _)) if size <= limits::ROW_BYTES => size *= 8,
                Some((Stop::NeedMore, _)) if !top.rows.is_empty() => return Ok(top),
                Some((stop, line)) => return Err(self.refusal(stop, line)),
                None => return Ok(top),
            }
        }
    }

    /// `bytes` start on `line`.
    fn decode<'a>(&self, bytes: &'a [u8], line: u64) -> Result<Cow<'a, str>> {
        let valid = match simdutf8::compat::from_utf8(bytes) {
            Ok(text) => return Ok(text.into()),
            Err(error) => error.valid_up_to(),
        };
        let line_of = |offset| line + count_lines(&bytes[..offset]);
        let encoding = self.stated.map_or_else(|| self.guess(line_of(valid)), Ok)?;
        codepage::decode(bytes, encoding).map(Cow::from).map_err(|offset| {
            anyhow!(
                "{}: this is not {} text\nhint: name the file's code page with --encoding, such as \
                 --encoding windows-1252, or save it as CSV UTF-8",
                self.origin.at(line_of(offset)),
                encoding.name()
            )
        })
    }

    /// The guess rests on the whole file, so it is the same whichever block asks first.
    fn guess(&self, line: u64) -> Result<&'static Encoding> {
        let mut made = lock(&self.guess);
        let Guess { encoding, example } = match &mut *made {
            Some(guess) => guess,
            none => none
                .insert(self.bytes.reader().and_then(codepage::guess).reading(&self.origin.file)?),
        };
        self.origin.note(codes::ENCODING_GUESSED, line, || {
            let example = example.as_ref().map(|word| format!(", which gives \"{word}\""));
            let name = encoding.name();
            format!("the text is not UTF-8, and is read as {name}{}", example.unwrap_or_default())
        });
        Ok(encoding)
    }

    /// `line` is that of the quote at fault, or else of the record.
    fn refusal(&self, stop: Stop, line: u64) -> Error {
        const MEND: &str =
            "remove the quote, or close it; a quote inside a quoted cell is typed twice";
        let place = self.origin.at(line);
        match stop {
            Stop::Unclosed(_) => anyhow!(
                "{place}: a quote opens here and is never closed\n\
                 hint: {MEND}. If this is the last row, the download may have been cut off"
            ),
            Stop::Runaway(_) => anyhow!(
                "{place}: a quote opens here and is not closed within the limit of 1 MiB for a cell\n\
                 hint: {MEND}"
            ),
            Stop::Swallows(_) => {
                anyhow!(
                    "{place}: a stray quote opens here and swallows the rows below\nhint: {MEND}"
                )
            }
            Stop::CellTooLong => limits::cell_too_long(&place),
            Stop::RowTooLong | Stop::NeedMore => limits::row_too_long(&place),
        }
    }
}

struct Csv {
    file: Arc<TextFile>,
    delimiter: u8,
    places: Vec<Place>,
    block_bytes: usize,
}

impl Reader for Csv {
    fn dialect(&self) -> String {
        let guessed = lock(&self.file.guess).as_ref().map(|guess| guess.encoding);
        let encoding = self.file.utf16.or(self.file.stated).or(guessed).unwrap_or(UTF_8).name();
        let delimiter = match self.delimiter {
            b',' => "comma".into(),
            b';' => "semicolon".into(),
            b'\t' => "tab".into(),
            b'|' => "bar".into(),
            other => format!("\"{}\"", char::from(other)),
        };
        let doubt = if guessed.is_some() { " (guessed)" } else { "" };
        format!("CSV, {encoding}{doubt}, {delimiter} delimiter")
    }

    /// Starts at the header itself, so that a stray quote in it is refused like any other.
    fn blocks(&self, header: Arc<Header>) -> Result<Blocks<'_>> {
        let name = &self.file.origin.file;
        let Place { offset, line, cells } = self.places[header.index];
        let mut source = self.file.bytes.reader().reading(name)?;
        source.seek(SeekFrom::Start(offset as u64)).reading(name)?;
        let layout = Arc::new(Layout::new(self, header));
        let mut skipped = offset;
        let pieces = Cutter::new(source, line, self.delimiter, cells, self.block_bytes);
        Ok(Box::new(pieces.map(move |piece| {
            let piece = piece.reading(name)?;
            let bytes = piece.text.len() + std::mem::take(&mut skipped);
            Ok(Block::new(bytes as u64, CsvRows { layout: layout.clone(), piece }))
        })))
    }
}
