//! Splits delimited text into records and cells. It does no I/O and knows no encoding.
//!
//! The `csv` crate takes any text as valid, so a stray quote can swallow rows unnoticed. This
//! scanner reads well-formed text as that crate does, and says so when the text is not.

use memchr::{memchr, memchr_iter, memchr2, memchr3};

use super::search::{STEP, matches_at, next_quote_or_line_end, quotes_or_line_ends};
use crate::source::grid::{RawRow, Span};
use crate::source::limits::{CELL_BYTES, ROW_BYTES};
use crate::source::text::BOM;

/// Why there is no record. Offsets count from the start of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The record may go on in text that has not been read yet.
    NeedMore,
    /// The quote here is not closed when the text ends.
    Unclosed(usize),
    /// The quote here is not closed within the limit on cells.
    Runaway(usize),
    /// The quote here takes in lines that are not its cell's.
    Swallows(usize),
    CellTooLong,
    RowTooLong,
}

/// A quote that closed before the end of its cell, in rising order of harm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stray {
    #[default]
    None,
    /// As in `"Bob" Smith`. The cell ends in the same place whether or not the quotes count.
    Harmless,
    HidesDelimiter,
}

#[derive(Default)]
pub struct Record {
    pub spans: Vec<Span>,
    /// The cells that hold quotes.
    escaped: Vec<usize>,
    /// Whether PHP wrote it: a quote after a backslash is not doubled.
    backslashed: bool,
    pub stray: Stray,
    /// Line ends inside its cells.
    pub inner_lines: u64,
    /// Where the first cell of several lines opens.
    first_long_quote: usize,
    /// Where the next record starts.
    pub end: usize,
    rewritten: String,
}

impl Record {
    /// The cells, given the same text as was scanned.
    pub fn row<'a>(&'a mut self, text: &'a str, line: u64) -> RawRow<'a> {
        self.rewritten.clear();
        for index in self.escaped.drain(..) {
            let start = text.len() + self.rewritten.len();
            let mut rest = &text[self.spans[index].range()];
            while let Some(quote) = memchr(b'"', rest.as_bytes()) {
                let is_single = self.backslashed && rest[..quote].ends_with('\\');
                self.rewritten.push_str(&rest[..=quote]);
                rest = &rest[quote + if is_single { 1 } else { 2 }..];
            }
            self.rewritten.push_str(rest);
            self.spans[index] = Span::new(start, text.len() + self.rewritten.len());
        }
        RawRow::new(line, text, &self.rewritten, &self.spans)
    }
}

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub text: &'a [u8],
    /// No more text follows.
    pub is_whole: bool,
    pub delimiter: u8,
    /// How many cells a record should have, once the header is known.
    pub width: Option<usize>,
}

impl Scanner<'_> {
    /// Reads the record that starts at `start`.
    #[inline]
    pub fn scan(&self, start: usize, record: &mut Record) -> Result<(), Stop> {
        let mut outcome = self.attempt(start, false, record);
        if outcome != Err(Stop::NeedMore) && !self.is_sound(outcome, record) {
            outcome = self.retry_as_php(start, outcome, record);
        }
        outcome?;
        if record.inner_lines > 0 && self.is_several_rows(&self.text[start..record.end]) {
            return Err(Stop::Swallows(record.first_long_quote));
        }
        Ok(())
    }

    fn is_sound(&self, outcome: Result<(), Stop>, record: &Record) -> bool {
        outcome.is_ok()
            && record.stray == Stray::None
            && self.width.is_none_or(|width| record.spans.len() == width)
    }

    /// PHP's `fputcsv` does not double a quote that follows a backslash. That reading is taken
    /// only where the standard one fails and it does not.
    #[cold]
    fn retry_as_php(
        &self,
        start: usize,
        standard: Result<(), Stop>,
        record: &mut Record,
    ) -> Result<(), Stop> {
        if memchr::memmem::find(&self.text[start..record.end], b"\\\"").is_none() {
            return standard;
        }
        let outcome = self.attempt(start, true, record);
        if outcome == Err(Stop::NeedMore) || self.is_sound(outcome, record) {
            return outcome;
        }
        self.attempt(start, false, record)
    }

    /// Two stray quotes can pair up into a well-formed cell. It gives itself away when each of the
    /// record's lines has the delimiters of a whole row, and few have a space after them as in prose.
    fn is_several_rows(&self, record: &[u8]) -> bool {
        let Some(gaps) = self.width.map(|width| width - 1).filter(|gaps| *gaps >= 2) else {
            return false;
        };
        let is_row = |line: &[u8]| {
            let all = memchr_iter(self.delimiter, line);
            let tight = all.clone().filter(|at| line.get(at + 1) != Some(&b' '));
            all.count() >= gaps && tight.count() * 4 >= gaps * 3
        };
        let lines = record.split(|byte| is_line_end(*byte)).filter(|line| !line.is_empty());
        let (rows, all) =
            lines.fold((0, 0), |(rows, all), line| (rows + usize::from(is_row(line)), all + 1));
        rows >= 2 && rows * 2 > all
    }

    /// On failure, `record.end` is how far the attempt got.
    #[inline]
    fn attempt(&self, start: usize, backslashed: bool, record: &mut Record) -> Result<(), Stop> {
        record.spans.clear();
        record.escaped.clear();
        (record.backslashed, record.stray) = (backslashed, Stray::None);
        (record.inner_lines, record.end) = (0, start);
        let text = self.text;
        let mut cell = if text[start..].starts_with(BOM) { start + BOM.len() } else { start };
        let mut at = cell;
        loop {
            let stop;
            (cell, stop) = self.split(cell, at, start + ROW_BYTES, &mut record.spans);
            if stop - start > ROW_BYTES {
                let is_one_cell = memchr(self.delimiter, &text[stop - CELL_BYTES..stop]).is_none();
                return Err(if is_one_cell { Stop::CellTooLong } else { Stop::RowTooLong });
            }
            if text.get(stop) != Some(&b'"') {
                record.spans.push(Span::new(cell, stop));
                return self.finish(start, stop, record);
            }
            // A quote in the middle of a cell is just a character.
            if cell < at || text[cell..stop].iter().any(|byte| *byte != b' ') {
                at = stop + 1;
                continue;
            }
            let end = self.quoted(stop, record)?;
            if text.get(end) != Some(&self.delimiter) {
                return self.finish(start, end, record);
            }
            (cell, at) = (end + 1, end + 1);
        }
    }

    /// Ends a cell at each delimiter from `at` up to a quote, a line end, or somewhere past `limit`.
    /// Returns where the open cell starts, and where it stopped.
    #[inline]
    fn split(
        &self,
        mut cell: usize,
        mut at: usize,
        limit: usize,
        spans: &mut Vec<Span>,
    ) -> (usize, usize) {
        if self.text.get(at) == Some(&b'"') {
            return (cell, at);
        }
        while at < self.text.len() && at <= limit {
            let stops = matches_at(self.text, at, quotes_or_line_ends);
            let before_stop = stops.wrapping_sub(1) & !stops;
            let mut found =
                matches_at(self.text, at, |bytes| bytes.are(self.delimiter)) & before_stop;
            while found != 0 {
                let end = at + found.trailing_zeros() as usize;
                spans.push(Span::new(std::mem::replace(&mut cell, end + 1), end));
                found &= found - 1;
            }
            if stops != 0 {
                return (cell, at + stops.trailing_zeros() as usize);
            }
            at += STEP;
        }
        (cell, at.min(self.text.len()))
    }

    /// Adds the cell whose quote is at `open`. Returns where its delimiter or line end is.
    fn quoted(&self, open: usize, record: &mut Record) -> Result<usize, Stop> {
        let text = self.text;
        let (lines_before, escaped_before) = (record.inner_lines, record.escaped.len());
        let close = self.closing_quote(open, record)?;
        let end = close + 1 + text[close + 1..].iter().take_while(|byte| **byte == b' ').count();
        if text.get(end).is_none_or(|byte| *byte == self.delimiter || is_line_end(*byte)) {
            record.spans.push(Span::new(open + 1, close));
            return Ok(end);
        }
        if record.inner_lines > lines_before {
            return Err(Stop::Swallows(open));
        }
        let hides = memchr(self.delimiter, &text[open..close]).is_some();
        record.stray =
            record.stray.max(if hides { Stray::HidesDelimiter } else { Stray::Harmless });
        record.escaped.truncate(escaped_before);
        let end =
            memchr3(self.delimiter, b'\n', b'\r', &text[end..]).map_or(text.len(), |n| end + n);
        record.spans.push(Span::new(open, end));
        Ok(end)
    }

    fn closing_quote(&self, open: usize, record: &mut Record) -> Result<usize, Stop> {
        let text = self.text;
        let mut at = open + 1;
        loop {
            at = next_quote_or_line_end(text, at);
            record.end = text.len().min(at + 1);
            if at - open - 1 > CELL_BYTES {
                let is_one_line = memchr2(b'\n', b'\r', &text[open..at]).is_none();
                return Err(if is_one_line { Stop::CellTooLong } else { Stop::Runaway(open) });
            }
            let step = match &text[at..] {
                [] if self.is_whole => return Err(Stop::Unclosed(open)),
                [] => return Err(Stop::NeedMore),
                [b'"', ..] if record.backslashed && text[at - 1] == b'\\' => 1,
                [b'"', b'"', ..] | [b'\r', b'\n', ..] => 2,
                [b'"', ..] => return Ok(at),
                _ => 1,
            };
            if text[at] != b'"' {
                if record.inner_lines == 0 {
                    record.first_long_quote = open;
                }
                record.inner_lines += 1;
            } else if record.escaped.last() != Some(&record.spans.len()) {
                record.escaped.push(record.spans.len());
            }
            at += step;
        }
    }

    /// Ends the record at `stop`, which is a line end or the end of the text.
    #[inline]
    fn finish(&self, start: usize, stop: usize, record: &mut Record) -> Result<(), Stop> {
        record.end = stop;
        if stop - start > CELL_BYTES
            && record.spans.iter().any(|span| span.range().len() > CELL_BYTES)
        {
            return Err(Stop::CellTooLong);
        }
        record.end += match &self.text[stop..] {
            [] | [b'\r'] if !self.is_whole => return Err(Stop::NeedMore),
            [] => 0,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        Ok(())
    }
}

#[inline]
pub fn is_line_end(byte: u8) -> bool {
    (byte == b'\n') | (byte == b'\r')
}

/// LF, CRLF and CR each end one line.
pub fn count_lines(text: &[u8]) -> u64 {
    let lone_returns = memchr_iter(b'\r', text).filter(|at| text.get(at + 1) != Some(&b'\n'));
    (memchr_iter(b'\n', text).count() + lone_returns.count()) as u64
}

/// Where the physical line after the one at `at` starts.
pub fn next_line(text: &[u8], at: usize) -> usize {
    let Some(end) = memchr2(b'\n', b'\r', &text[at..]).map(|n| at + n) else { return text.len() };
    end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 }
}
