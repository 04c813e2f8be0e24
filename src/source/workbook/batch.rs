//! Filled cells, gathered into batches of whole rows. Empty cells take no room.

use std::sync::Arc;

use anyhow::Result;
use calamine::DataRef;

use super::{Format, value};
use crate::source::bytes::damaged;
use crate::source::grid::{Origin, RawRow, Rows, Span, TOP_ROWS, TopRow};
use crate::source::header::{Header, is_blank};
use crate::source::limits;

const BATCH_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Batch {
    text: String,
    cells: Vec<Cell>,
    rows: usize,
}

struct Cell {
    row: u32,
    column: u32,
    span: Span,
}

impl Batch {
    pub fn bytes(&self) -> usize {
        self.text.len() + self.cells.len() * size_of::<Cell>()
    }

    fn last_row(&self) -> Option<u32> {
        self.cells.last().map(|cell| cell.row)
    }

    /// Visits each row, cut to `width` columns, with the first filled column that was cut off.
    fn for_each(
        &self,
        width: usize,
        mut visit: impl FnMut(&RawRow, Option<usize>) -> Result<()>,
    ) -> Result<()> {
        let mut spans = vec![Span::default(); width];
        for cells in self.cells.chunk_by(|left, right| left.row == right.row) {
            let mut beyond = None;
            for cell in cells {
                match spans.get_mut(cell.column as usize) {
                    Some(span) => *span = cell.span,
                    None => beyond = beyond.or(Some(cell.column as usize)),
                }
            }
            visit(&RawRow::new(u64::from(cells[0].row) + 1, &self.text, "", &spans), beyond)?;
            spans.fill(Span::default());
        }
        Ok(())
    }

    /// Adds to `top` until it is full.
    pub fn extend_top(&self, top: &mut Vec<TopRow>) -> Result<()> {
        let widest = self.cells.iter().map(|cell| cell.column as usize + 1).max().unwrap_or(0);
        self.for_each(widest.min(2 * limits::COLUMNS), |row, _| {
            if top.len() < TOP_ROWS {
                top.extend(TopRow::new(row));
            }
            Ok(())
        })
    }
}

/// Takes a sheet's cells in row order.
pub struct Batcher<'a> {
    origin: &'a Origin,
    batch: Batch,
    /// Where the present row starts in the batch's text.
    row_start: usize,
    most_rows: usize,
}

impl<'a> Batcher<'a> {
    pub fn new(origin: &'a Origin, most_rows: usize) -> Self {
        Self { origin, batch: Batch::default(), row_start: 0, most_rows }
    }

    /// Returns the batch before this cell, if that is full. Rows and columns count from 0.
    pub fn push(&mut self, (row, column): (u32, u32), value: &DataRef) -> Result<Option<Batch>> {
        let place = || self.origin.at(u64::from(row) + 1);
        let last_row = self.batch.last_row();
        let mut full = None;
        if last_row != Some(row) {
            if last_row > Some(row) {
                return Err(damaged(&place(), "workbook", "its rows are out of order"));
            }
            if self.batch.bytes() >= BATCH_BYTES || self.batch.rows >= self.most_rows {
                full = Some(std::mem::take(&mut self.batch));
            }
            self.row_start = self.batch.bytes();
        }
        let batch = &mut self.batch;
        let start = batch.text.len();
        value::write(value, &mut batch.text);
        if batch.text.len() - start > limits::CELL_BYTES {
            return Err(limits::cell_too_long(&place()));
        }
        if batch.bytes() - self.row_start > limits::ROW_BYTES {
            return Err(limits::row_too_long(&place()));
        }
        if is_blank(&batch.text[start..]) {
            batch.text.truncate(start);
        } else {
            batch.rows += usize::from(batch.last_row() != Some(row));
            batch.cells.push(Cell { row, column, span: Span::new(start, batch.text.len()) });
        }
        Ok(full)
    }

    pub fn finish(self) -> Batch {
        self.batch
    }
}

pub struct SheetRows {
    pub header: Arc<Header>,
    pub batch: Arc<Batch>,
    pub format: Format,
}

impl Rows for SheetRows {
    fn for_each(&self, visit: &mut dyn FnMut(&RawRow) -> Result<()>) -> Result<()> {
        let mut key = String::new();
        self.batch.for_each(self.header.width(), |row, beyond| {
            if row.line < self.header.line {
                return Ok(());
            }
            if let Some(column) = beyond {
                self.header.note_cell_beyond(row.line, column);
            }
            if row.line > self.header.line && self.header.is_data(row, &mut key)? {
                self.header.note_if_full(row.line, self.format.most_rows());
                visit(row)?;
            }
            Ok(())
        })
    }
}
