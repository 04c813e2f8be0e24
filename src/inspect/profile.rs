//! What a file or sheet holds, column by column: one pass over its rows, in bounded memory.

use anyhow::Result;
use indexmap::IndexMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::normalize::cell;
use crate::source::{Grid, RawRow};

const MOST_VALUES: usize = 300;
const LONGEST_VALUE: usize = 200;
const ROWS_KEPT: usize = 300;

pub struct Profile<'g> {
    pub grid: &'g Grid,
    /// Which of the grid's top rows is the header.
    pub header: usize,
    pub rows: u64,
    /// Rows whose cells may not be in their columns. Their values are not counted.
    pub broken_rows: u64,
    pub first_broken_line: Option<u64>,
    pub columns: Vec<Column>,
}

#[derive(Default)]
pub struct Column {
    pub header: String,
    pub filled: u64,
    pub blank: u64,
    /// Whether it has values that `values` had no room for.
    pub has_more: bool,
    /// Its first distinct values, each with its count.
    values: IndexMap<String, u64, foldhash::fast::RandomState>,
    /// Its cells in the first rows, to compare with those of other columns.
    first_cells: Vec<String>,
    fingerprint: u64,
}

impl<'g> Profile<'g> {
    pub fn read(grid: &'g Grid, header: usize) -> Result<Self> {
        let column = |name: &String| Column { header: name.trim().into(), ..Column::default() };
        let columns = grid.top()[header].cells.iter().map(column).collect();
        let mut profile =
            Self { grid, header, rows: 0, broken_rows: 0, first_broken_line: None, columns };
        profile.add_rows(grid, header)?;
        Ok(profile)
    }

    /// Counts in the rows of a grid that has the same header.
    pub fn add_rows(&mut self, grid: &Grid, header: usize) -> Result<()> {
        for block in grid.blocks(header)? {
            block?.for_each_row(|row| {
                self.add(row);
                Ok(())
            })?;
        }
        Ok(())
    }

    fn add(&mut self, row: &RawRow) {
        self.rows += 1;
        if row.fault.is_some() {
            self.broken_rows += 1;
            self.first_broken_line.get_or_insert(row.line);
            return;
        }
        for (place, column) in self.columns.iter_mut().enumerate() {
            column.add(cell::clean(row.get(place)));
        }
    }
}

impl Column {
    fn add(&mut self, text: &str) {
        self.fingerprint = xxh3_64_with_seed(text.as_bytes(), self.fingerprint);
        let is_short = text.len() <= LONGEST_VALUE;
        if self.first_cells.len() < ROWS_KEPT {
            self.first_cells.push(if is_short { text.into() } else { String::new() });
        }
        if text.is_empty() {
            self.blank += 1;
            return;
        }
        self.filled += 1;
        if let Some(count) = self.values.get_mut(text) {
            *count += 1;
        } else if is_short && self.values.len() < MOST_VALUES {
            self.values.insert(text.into(), 1);
        } else {
            self.has_more = true;
        }
    }

    /// Its first distinct values, in the file's order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &str> {
        self.values.keys().map(String::as_str)
    }

    pub fn first_cells(&self) -> impl Iterator<Item = &str> {
        self.first_cells.iter().map(String::as_str)
    }

    /// Whether over half of the cells that were counted pass. False for an empty column.
    pub fn mostly(&self, passes: impl Fn(&str) -> bool) -> bool {
        let passing = self.values.iter().filter(|(text, _)| passes(text));
        2 * passing.map(|(_, count)| count).sum::<u64>() > self.values.values().sum()
    }

    /// Whether any of the counted values stands in several rows.
    pub fn repeats(&self) -> bool {
        self.values.values().any(|count| *count > 1)
    }

    /// Whether both have the same cell in every row.
    pub fn equals(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }
}
