//! Cuts delimited text into pieces of whole records, without parsing it where that can be helped.

use std::io::{self, Read};

use memchr::{memchr, memchr_iter, memrchr2};

use super::scan::{Record, Scanner, Stop, count_lines, is_line_end};
use super::search::{STEP, matches_at, quotes_or_line_ends};

pub struct Piece {
    pub text: Vec<u8>,
    pub first_line: u64,
    pub is_last: bool,
}

pub struct Cutter<R> {
    /// `None` once the last piece is out.
    source: Option<R>,
    /// The start of a record that the last piece had no room for.
    carried: Vec<u8>,
    line: u64,
    delimiter: u8,
    width: usize,
    piece_bytes: usize,
}

impl<R: Read> Cutter<R> {
    pub fn new(source: R, line: u64, delimiter: u8, width: usize, piece_bytes: usize) -> Self {
        Self { source: Some(source), carried: Vec::new(), line, delimiter, width, piece_bytes }
    }

    fn cut(&mut self, mut source: R) -> io::Result<Piece> {
        let mut text = std::mem::take(&mut self.carried);
        let first_line = self.line;
        loop {
            // Doubling keeps the work on one very long record in step with its length.
            let wanted = self.piece_bytes.max(text.len());
            text.reserve_exact(wanted);
            if (&mut source).take(wanted as u64).read_to_end(&mut text)? < wanted {
                return Ok(Piece { text, first_line, is_last: true });
            }
            match by_counting_quotes(&text, self.delimiter)
                .map_or_else(|| self.by_scanning(&text), Some)
            {
                Some(0) => {}
                Some(end) => {
                    self.carried = Vec::with_capacity(text.len() - end + self.piece_bytes);
                    self.carried.extend(text.drain(end..));
                    self.line += count_lines(&text);
                    self.source = Some(source);
                    return Ok(Piece { text, first_line, is_last: false });
                }
                // Whoever parses this piece meets the same fault, and words it.
                None => return Ok(Piece { text, first_line, is_last: true }),
            }
        }
    }

    /// The end of the last whole record; `None` if a record is past repair.
    fn by_scanning(&self, text: &[u8]) -> Option<usize> {
        let scanner =
            Scanner { text, is_whole: false, delimiter: self.delimiter, width: Some(self.width) };
        let (mut record, mut end) = (Record::default(), 0);
        loop {
            match scanner.scan(end, &mut record) {
                Ok(()) => end = record.end,
                Err(Stop::NeedMore) => return Some(end),
                Err(_) => return None,
            }
        }
    }
}

impl<R: Read> Iterator for Cutter<R> {
    type Item = io::Result<Piece>;

    fn next(&mut self) -> Option<Self::Item> {
        let source = self.source.take()?;
        Some(self.cut(source))
    }
}

/// The end of the last line that has an even number of quotes before it. That ends a record if
/// every quote is where the standard puts it; `None` if one is not, or there is no such line.
fn by_counting_quotes(text: &[u8], delimiter: u8) -> Option<usize> {
    let mut is_inside = ends_inside_quotes(text, delimiter)?;
    // A final CR may be half of a CRLF.
    let mut end = text.strip_suffix(b"\r").unwrap_or(text).len();
    loop {
        let line_end = memrchr2(b'\n', b'\r', &text[..end])?;
        is_inside ^= memchr_iter(b'"', &text[line_end..end]).count() % 2 == 1;
        if !is_inside {
            return Some(line_end + 1);
        }
        end = line_end;
    }
}

/// `None` if a quote is irregular: it opens or closes in mid-cell, or closes after a backslash.
fn ends_inside_quotes(text: &[u8], delimiter: u8) -> Option<bool> {
    let borders = |byte: u8| (byte == delimiter) | (byte == b'"') | is_line_end(byte);
    let (mut at, mut is_inside) = (0, false);
    while let Some(quote) = text.get(at..).and_then(|rest| memchr(b'"', rest)) {
        at += quote;
        // Bit n of each mask speaks of the byte at `at + n`.
        let quotes = matches_at(text, at, |bytes| bytes.are(b'"'));
        let is_odd = [1, 2, 4, 8, 16, 32].iter().fold(quotes, |odd, shift| odd ^ (odd << shift));
        let opening = quotes & if is_inside { !is_odd } else { is_odd };
        let closing = quotes & !opening;
        let before = at.checked_sub(1).map_or(b'\n', |before| text[before]);
        let after = text.get(at + STEP).is_some_and(|after| borders(*after));
        let is_border =
            matches_at(text, at, |bytes| bytes.are(delimiter) | quotes_or_line_ends(bytes));
        let follows_border = is_border << 1 | u64::from(borders(before));
        let follows_backslash =
            matches_at(text, at, |bytes| bytes.are(b'\\')) << 1 | u64::from(before == b'\\');
        let mut precedes_border = is_border >> 1 | u64::from(after) << (STEP - 1);
        if text.len() - at <= STEP {
            precedes_border |= 1 << (text.len() - at - 1);
        }
        if opening & !follows_border != 0 || closing & (follows_backslash | !precedes_border) != 0 {
            return None;
        }
        is_inside ^= quotes.count_ones() % 2 == 1;
        at += STEP;
    }
    Some(is_inside)
}
