//! Cuts delimited text into pieces of whole records, without parsing it where that can be helped.

use std::io::{self, Read};

use memchr::{memchr_iter, memrchr2};

use super::scan::{Record, Scanner, Stop, count_lines, is_line_end};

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
    let borders = |byte: u8| byte == delimiter || byte == b'"' || is_line_end(byte);
    let mut is_inside = false;
    for at in memchr_iter(b'"', text) {
        let before = at.checked_sub(1).map_or(b'\n', |before| text[before]);
        let is_regular = if is_inside {
            before != b'\\' && text.get(at + 1).is_none_or(|after| borders(*after))
        } else {
            borders(before)
        };
        if !is_regular {
            return None;
        }
        is_inside = !is_inside;
    }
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
