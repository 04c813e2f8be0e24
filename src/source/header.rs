//! Finding the header, and telling rows of data from what else lies below it.

use std::sync::Arc;

use anyhow::{Result, bail};
use foldhash::HashSet;
use unicode_normalization::UnicodeNormalization;

use super::grid::{Origin, RawRow, TopRow};
use super::{codes, limits};

/// The form in which headers are compared: `Address 1`, `address_1` and `ADDRESS-1` are all one.
pub fn header_key(header: &str) -> String {
    let mut key = String::with_capacity(header.len());
    write_key(header, &mut key);
    key
}

fn write_key(header: &str, key: &mut String) {
    let counts = |c: &char| !is_space(*c) && !matches!(c, '_' | '-' | '\u{2010}'..='\u{2014}');
    key.clear();
    if header.is_ascii() {
        key.extend(header.chars().filter(counts).map(|c| c.to_ascii_lowercase()));
    } else {
        key.extend(header.nfkc().filter(counts).flat_map(char::to_lowercase));
    }
}

/// White space, and what is as invisible: a byte-order mark, a zero-width space, DOS's end of file.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a')
}

#[inline]
pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(is_space)
}

fn starts_with_digit(cell: &str) -> bool {
    cell.as_bytes().first().is_some_and(u8::is_ascii_digit)
}

/// A number or a date, but not `2nd address`.
#[inline]
fn is_numeric(cell: &str) -> bool {
    starts_with_digit(cell) && cell.as_bytes().last().is_some_and(u8::is_ascii_digit)
}

/// Whether a cell could be the name of a column, and is no number, date or email address.
pub(super) fn is_name(cell: &str) -> bool {
    !starts_with_digit(cell) && !cell.contains('@') && cell.chars().any(char::is_alphabetic)
}

/// The first row that has nearly as many names as any.
pub(super) fn likely(top: &[TopRow]) -> Option<usize> {
    let names = |row: &TopRow| row.cells.iter().filter(|cell| is_name(cell)).count();
    let most = top.iter().map(names).max()?;
    top.iter().position(|row| names(row) * 4 >= most * 3)
}

/// A stray cell far to the right does not make a header too wide.
pub(super) fn check_width(row: &TopRow, origin: &Origin) -> Result<()> {
    if row.cells.len() > limits::COLUMNS && filled(row) > limits::COLUMNS / 2 {
        return Err(limits::too_many_columns(&origin.at(row.line)));
    }
    Ok(())
}

fn filled(row: &TopRow) -> usize {
    row.cells.iter().filter(|cell| !is_blank(cell)).count()
}

/// The chosen header of a grid.
pub(super) struct Header {
    pub origin: Arc<Origin>,
    /// Its place among the top rows.
    pub index: usize,
    pub line: u64,
    /// The top rows below it.
    pub first_rows: Vec<TopRow>,
    keys: Vec<String>,
    known: HashSet<String>,
    has_number: bool,
    /// The rows above it. Files that were joined repeat these too.
    titles: Vec<TopRow>,
}

impl Header {
    pub fn new(top: &[TopRow], index: usize, origin: Arc<Origin>) -> Result<Self> {
        let row = &top[index];
        check_width(row, &origin)?;
        let least_for_data = (filled(row) / 2 + 1).max(3).min(filled(row));
        let is_data = |above: &&TopRow| {
            filled(above) >= least_for_data
                && above.cells.iter().any(|cell| starts_with_digit(cell) || cell.contains('@'))
        };
        let (data, titles): (Vec<_>, Vec<_>) = top[..index].iter().partition(is_data);
        if let Some(first) = data.first() {
            origin.note(codes::ROWS_ABOVE_HEADER, first.line, || {
                format!("this looks like data, but is above the header on line {}", row.line)
            });
        }
        let keys: Vec<_> = row.cells.iter().map(|cell| header_key(cell)).collect();
        Ok(Self {
            origin,
            index,
            line: row.line,
            first_rows: top[index + 1..].to_vec(),
            known: keys.iter().filter(|key| !key.is_empty()).cloned().collect(),
            keys,
            has_number: row.cells.iter().any(|cell| is_numeric(cell)),
            titles: titles.into_iter().cloned().collect(),
        })
    }

    /// The number of columns, up to the last that has a name.
    pub fn width(&self) -> usize {
        self.keys.len()
    }

    /// False for a blank row, or the header or a title again. `key` is a buffer to work in.
    ///
    /// A different header is refused: the rows below it would be read into the wrong columns.
    #[inline]
    pub fn is_data(&self, row: &RawRow, key: &mut String) -> Result<bool> {
        if !self.titles.is_empty() && self.is_title(row) {
            return Ok(false);
        }
        // Nearly every row of data has a number or a date, which spares it the look-ups.
        if !self.has_number && row.cells().any(is_numeric) {
            return Ok(true);
        }
        self.is_data_by_its_names(row, key)
    }

    fn is_title(&self, row: &RawRow) -> bool {
        self.titles.iter().any(|title| {
            let mut cells = title.cells.iter().enumerate();
            cells.all(|(column, cell)| cell == row.get(column))
                && row.cells().skip(title.cells.len()).all(is_blank)
        })
    }

    fn is_data_by_its_names(&self, row: &RawRow, key: &mut String) -> Result<bool> {
        let (mut filled, mut known, mut in_place) = (0, 0, 0);
        for (column, cell) in row.cells().enumerate().filter(|(_, cell)| !is_blank(cell)) {
            write_key(cell, key);
            filled += 1;
            known += usize::from(self.known.contains(key));
            in_place += usize::from(self.keys.get(column) == Some(key));
        }
        if filled == 0 || (in_place == filled && filled >= self.known.len()) {
            return Ok(false);
        }
        if known >= 2 && (known * 2 > filled || (known >= 3 && row.cells().all(could_head))) {
            bail!(
                "{}: this is a second header, and it differs from the one on line {}\n\
                 hint: if files were joined, give them as separate files instead",
                self.origin.at(row.line),
                self.line
            );
        }
        Ok(true)
    }

    /// A spreadsheet drops the rows of a CSV file that it has no room for.
    pub fn note_if_full(&self, line: u64, most_rows: u64) {
        if line == most_rows {
            self.origin.note(codes::SHEET_FULL, line, || {
                "the table ends on the last row that a spreadsheet can hold".into()
            });
        }
    }

    pub fn note_cell_beyond(&self, line: u64, column: usize) {
        self.origin.note(codes::CELLS_BEYOND_HEADER, line, || {
            format!("column {} has a value here, but no header", column_letters(column))
        });
    }
}

fn could_head(cell: &str) -> bool {
    is_blank(cell) || is_name(cell)
}

/// A column's name in a spreadsheet: A for 0, AA for 26.
pub(super) fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", column_letters(column / 26 - 1)) }
}
