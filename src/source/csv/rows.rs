//! Parses one piece of a file, and judges whether each row's cells are in their columns.

use std::cmp::Reverse;
use std::sync::Arc;

use anyhow::Result;

use super::cut::Piece;
use super::scan::{Record, Scanner, Stop, Stray, count_lines, is_line_end};
use super::top::stated_delimiter;
use super::{Csv, TextFile};
use crate::problem::Flaw;
use crate::source::grid::{RawRow, Rows, TopRow};
use crate::source::header::{Header, is_blank};
use crate::source::{codes, limits};

pub struct Layout {
    file: Arc<TextFile>,
    header: Arc<Header>,
    delimiter: u8,
    /// The cells of the header's line, empty trailing ones included.
    header_cells: usize,
    /// The cells of most rows. Some programs end every row but the header with a delimiter.
    usual_cells: usize,
    /// The length of the last column's IDs or dates, if those at the top all have the same.
    last_cell_bytes: Option<usize>,
}

impl Layout {
    pub(super) fn new(csv: &Csv, header: Arc<Header>) -> Self {
        let places = &csv.places[header.index..];
        let header_cells = places[0].cells;
        let counts =
            || places.iter().map(|place| place.cells).filter(|cells| *cells >= header_cells);
        let votes =
            |cells: &usize| (counts().filter(|other| other == cells).count(), Reverse(*cells));
        let usual_cells = counts().max_by_key(votes).unwrap_or(header_cells);
        let last_cell_bytes = even_length(&header.first_rows, header.width() - 1);
        let (file, delimiter) = (csv.file.clone(), csv.delimiter);
        Self { file, header, delimiter, header_cells, usual_cells, last_cell_bytes }
    }

    /// Looks for signs that the file once went on after this row.
    #[cold]
    fn check_end(&self, row: &RawRow, has_line_end: bool) {
        self.header.note_if_full(row.line, limits::SHEET_ROWS);
        let length = row.get(self.header.width() - 1).len();
        if !has_line_end && self.last_cell_bytes.is_some_and(|usual| (1..usual).contains(&length)) {
            self.header.origin.note(codes::ROW_CUT_OFF, row.line, || {
                "the file ends in a cell that is shorter than those above it".into()
            });
        }
    }

    #[cold]
    fn fault(&self, row: &RawRow, stray: Stray, ends_file: bool) -> Option<Flaw> {
        let (count, width) = (row.len(), self.header.width());
        let counts = || format!("the row has {count} cells, but the header has {width}");
        if stray == Stray::HidesDelimiter {
            let message =
                "a quote opens a cell but closes before its end, so the columns are unclear";
            return Some(Flaw::new(codes::QUOTE_BROKEN, message));
        }
        if count < width {
            let flaw = Flaw::new(codes::ROW_SHORT, counts());
            let cut_off = "this is the last row, so the download may have been cut off; export the file again";
            return Some(if ends_file { flaw.with_hint(cut_off) } else { flaw });
        }
        if self.is_shifted(row) {
            return Some(Flaw::new(codes::ROW_LONG, counts()));
        }
        if stray == Stray::Harmless {
            self.header.origin.note(codes::QUOTE_KEPT, row.line, || {
                "a cell starts with a quote that does not enclose it, and is read as typed".into()
            });
        }
        None
    }

    /// Whether a delimiter in a cell without quotes has moved the cells after it to the right.
    fn is_shifted(&self, row: &RawRow) -> bool {
        let (count, width) = (row.len(), self.header.width());
        if let Some(column) = (width..count).find(|column| !is_blank(row.get(*column))) {
            // A spreadsheet pads every line, the header too, as far as a remark at the side.
            if count == self.header_cells {
                self.header.note_cell_beyond(row.line, column);
            }
            return count != self.header_cells;
        }
        if count <= self.usual_cells {
            return false;
        }
        // If the last column is blank, only an empty cell is pushed out. A space shows the break.
        let is_split = row.cells().skip(1).any(|cell| cell.starts_with(' ') && !is_blank(cell));
        if !is_split {
            self.header.origin.note(codes::ROW_UNEVEN, row.line, || {
                format!(
                    "the row has {count} cells, but the header has {width}; the extra are empty"
                )
            });
        }
        is_split
    }
}

/// The last of `rows` is left out, as it may be the one that was cut off.
fn even_length(rows: &[TopRow], column: usize) -> Option<usize> {
    let cells = rows.split_last()?.1.iter().filter_map(|row| row.cells.get(column));
    let lengths: Vec<_> =
        cells.filter(|cell| cell.contains(|c: char| c.is_ascii_digit())).map(String::len).collect();
    (lengths.len() >= 3 && lengths.iter().all(|length| *length == lengths[0])).then(|| lengths[0])
}

pub struct CsvRows {
    pub layout: Arc<Layout>,
    pub piece: Piece,
}

impl Rows for CsvRows {
    fn for_each(&self, visit: &mut dyn FnMut(&RawRow) -> Result<()>) -> Result<()> {
        let Layout { file, header, delimiter, header_cells, .. } = &*self.layout;
        let text = &*file.decode(&self.piece.text, self.piece.first_line)?;
        let bytes = text.as_bytes();
        let scanner = Scanner {
            text: bytes,
            is_whole: true,
            delimiter: *delimiter,
            width: Some(*header_cells),
        };
        let (mut record, mut key) = (Record::default(), String::new());
        let (mut start, mut line) = (0, self.piece.first_line);
        while start < bytes.len() {
            scanner.scan(start, &mut record).map_err(|stop| match stop {
                Stop::Unclosed(quote) | Stop::Runaway(quote) | Stop::Swallows(quote) => {
                    file.refusal(stop, line + count_lines(&bytes[start..quote]))
                }
                _ => file.refusal(stop, line),
            })?;
            let Record { end, stray, inner_lines, .. } = record;
            let mut row = record.row(text, line);
            if line > header.line
                && stated_delimiter(&bytes[start..end]).is_none()
                && header.is_data(&row, &mut key)?
            {
                let ends_file = self.piece.is_last && end == bytes.len();
                if row.len() != header.width() || stray != Stray::None {
                    row.fault = self.layout.fault(&row, stray, ends_file);
                }
                if ends_file {
                    self.layout.check_end(&row, is_line_end(bytes[end - 1]));
                }
                visit(&row)?;
            }
            (start, line) = (end, line + inner_lines + 1);
        }
        Ok(())
    }
}
