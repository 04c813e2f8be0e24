//! Parses one piece of a file, and judges whether each row's cells are in their columns.

use std::cmp::Reverse;
use std::sync::Arc;

use anyhow::Result;

use super::cut::Piece;
use super::scan::{Record, Scanner, Stop, Stray, count_lines};
use super::top::stated_delimiter;
use super::{Csv, TextFile};
use crate::problem::Flaw;
use crate::source::codes;
use crate::source::grid::{RawRow, Rows};
use crate::source::header::{Header, is_blank};

pub struct Layout {
    file: Arc<TextFile>,
    header: Arc<Header>,
    delimiter: u8,
    /// The cells of the header's line, empty trailing ones included.
    header_cells: usize,
    /// The cells of most rows. Some programs end every row but the header with a delimiter.
    usual_cells: usize,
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
        Self { file: csv.file.clone(), header, delimiter: csv.delimiter, header_cells, usual_cells }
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
            let cut_off = "This is the last row, so the download may have been cut off. Export the file again.";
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
                if row.len() != header.width() || stray != Stray::None {
                    row.fault =
                        self.layout.fault(&row, stray, self.piece.is_last && end == bytes.len());
                }
                visit(&row)?;
            }
            (start, line) = (end, line + inner_lines + 1);
        }
        Ok(())
    }
}
