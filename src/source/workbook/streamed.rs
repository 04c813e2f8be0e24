//! XLSX and XLSB, a cell at a time.
//!
//! The library's cell reader borrows its workbook, so it cannot be kept in an iterator. A thread
//! runs it instead, which also lets the XML be parsed while earlier rows are worked on.

use std::io::BufReader;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use anyhow::Result;
use calamine::{CellErrorType, DataRef, Reader as _, Sheet, SheetType, SheetVisible, Xlsb, Xlsx};

use super::batch::{Batch, Batcher, SheetRows};
use super::{Format, Workbook, guard};
use crate::parallel::lock;
use crate::source::bytes::{Bytes, BytesReader, Reading, damaged};
use crate::source::codes;
use crate::source::grid::{Block, Blocks, Grid, Origin, Reader, TOP_ROWS};
use crate::source::header::{Header, column_letters};

pub fn open(name: &str, bytes: &Bytes, format: Format, wanted: &[String]) -> Result<Workbook> {
    let shelf =
        Arc::new(Shelf { name: name.into(), bytes: bytes.clone(), format, idle: Mutex::default() });
    let mut book = Workbook::default();
    let mut sheets = shelf.lend(|open| Ok(open.sheets().to_vec()))?;
    sheets.retain(|sheet| {
        sheet.typ == SheetType::WorkSheet
            && book.admit(&sheet.name, sheet.visible == SheetVisible::Visible, wanted)
    });
    let size = bytes.len / sheets.len().max(1) as u64;
    for sheet in sheets {
        let origin = Origin::new(name, Some(&sheet.name));
        let mut first = None;
        shelf.lend(|open| {
            open.read(&origin, TOP_ROWS, |batch, _| {
                let top = first.get_or_insert_with(Vec::new);
                batch.extend_top(top)?;
                Ok(top.len() < TOP_ROWS)
            })
        })?;
        let reader = Streamed { shelf: shelf.clone(), size };
        book.grids.push(Grid::new(origin, size, first.unwrap_or_default(), reader)?);
    }
    Ok(book)
}

/// Keeps a workbook open between sheets, so that its shared strings are parsed once. Only sheets
/// that are read at the same time open it again.
struct Shelf {
    name: String,
    bytes: Bytes,
    format: Format,
    idle: Mutex<Vec<OpenBook>>,
}

impl Shelf {
    fn lend<T>(&self, read: impl FnOnce(&mut OpenBook) -> Result<T>) -> Result<T> {
        let idle = lock(&self.idle).pop();
        let mut book = idle.map_or_else(|| self.open(), Ok)?;
        let outcome = read(&mut book);
        lock(&self.idle).push(book);
        outcome
    }

    fn open(&self) -> Result<OpenBook> {
        let reader = BufReader::with_capacity(64 << 10, self.bytes.reader().reading(&self.name)?);
        let book = match self.format {
            Format::Xlsb => Xlsb::new(reader)
                .map(|book| OpenBook::Xlsb(book.into()))
                .map_err(calamine::Error::from),
            _ => Xlsx::new(reader)
                .map(|book| OpenBook::Xlsx(book.into()))
                .map_err(calamine::Error::from),
        };
        book.map_err(|cause| damaged(&self.name, "workbook", cause))
    }
}

enum OpenBook {
    Xlsx(Box<Xlsx<BufReader<BytesReader>>>),
    Xlsb(Box<Xlsb<BufReader<BytesReader>>>),
}

type Cell<'a> = ((u32, u32), DataRef<'a>);

impl OpenBook {
    fn sheets(&self) -> &[Sheet] {
        match self {
            Self::Xlsx(book) => book.sheets_metadata(),
            Self::Xlsb(book) => book.sheets_metadata(),
        }
    }

    /// Hands over batches, with the share of the sheet read so far, for as long as `take` says to.
    fn read(
        &mut self,
        origin: &Origin,
        most_rows: usize,
        take: impl FnMut(Batch, f64) -> Result<bool>,
    ) -> Result<()> {
        let sheet = origin.sheet.as_deref().unwrap_or_default();
        let broken = |cause: calamine::Error| damaged(&origin.file, "workbook", cause);
        let batcher = Batcher::new(origin, most_rows);
        match self {
            Self::Xlsx(book) => {
                let mut cells =
                    book.worksheet_cells_reader(sheet).map_err(|cause| broken(cause.into()))?;
                let last_row = cells.dimensions().end.0;
                let next = || {
                    let cell = cells
                        .next_cell_with_formula_metadata()
                        .map_err(|cause| broken(cause.into()))?;
                    Ok(cell.map(|cell| match cell.value {
                        DataRef::Empty if cell.formula.is_some() => {
                            unsaved_formula(origin, cell.pos)
                        }
                        value => (cell.pos, value),
                    }))
                };
                pump(next, batcher, last_row, take)
            }
            Self::Xlsb(book) => {
                let mut cells =
                    book.worksheet_cells_reader(sheet).map_err(|cause| broken(cause.into()))?;
                let last_row = cells.dimensions().end.0;
                let next = || {
                    let cell = cells.next_cell().map_err(|cause| broken(cause.into()))?;
                    Ok(cell.map(|cell| (cell.get_position(), cell.get_value().clone())))
                };
                pump(next, batcher, last_row, take)
            }
        }
    }
}

/// Scripts write formulas without working them out. Such a cell must not pass for a blank one.
fn unsaved_formula(origin: &Origin, (row, column): (u32, u32)) -> Cell<'static> {
    origin.note(codes::FORMULA_UNSAVED, u64::from(row) + 1, || {
        format!("the formula in column {} has no saved value", column_letters(column as usize))
    });
    ((row, column), DataRef::Error(CellErrorType::NA))
}

/// `last_row` is what the sheet claims. It may be false, and serves only to show progress.
fn pump<'a>(
    mut next: impl FnMut() -> Result<Option<Cell<'a>>>,
    mut batcher: Batcher,
    last_row: u32,
    mut take: impl FnMut(Batch, f64) -> Result<bool>,
) -> Result<()> {
    while let Some((position, value)) = next()? {
        if matches!(value, DataRef::Empty) {
            continue;
        }
        if let Some(batch) = batcher.push(position, &value)? {
            let share = f64::from(position.0) / f64::from(last_row.max(position.0).max(1));
            if !take(batch, share)? {
                return Ok(());
            }
        }
    }
    take(batcher.finish(), 1.0).map(drop)
}

struct Streamed {
    shelf: Arc<Shelf>,
    size: u64,
}

impl Reader for Streamed {
    fn dialect(&self) -> String {
        self.shelf.format.dialect()
    }

    fn blocks(&self, header: Arc<Header>) -> Result<Blocks<'_>> {
        // The thread starts with the first block, as the sheet before may still have the workbook.
        Ok(Box::new(std::iter::once(header).flat_map(|header| self.start(header))))
    }
}

impl Streamed {
    fn start(&self, header: Arc<Header>) -> Feed {
        let (sender, receiver) = sync_channel(2);
        let (shelf, size, format) = (self.shelf.clone(), self.size, self.shelf.format);
        let thread = std::thread::spawn(move || {
            let mut sent = 0;
            let send = |batch, share: f64| {
                let done = ((size as f64 * share) as u64).max(sent);
                let rows = SheetRows { header: header.clone(), batch: Arc::new(batch), format };
                let block = Block::new(done - std::mem::replace(&mut sent, done), rows);
                Ok(sender.send(Ok(block)).is_ok())
            };
            let read = || shelf.lend(|book| book.read(&header.origin, usize::MAX, send));
            if let Err(error) = guard::catching(&shelf.name, read) {
                // If nobody is listening, the run has ended for another reason.
                let _ = sender.send(Err(error));
            }
        });
        Feed { receiver: Some(receiver), thread: Some(thread) }
    }
}

struct Feed {
    receiver: Option<Receiver<Result<Block>>>,
    thread: Option<JoinHandle<()>>,
}

impl Iterator for Feed {
    type Item = Result<Block>;

    fn next(&mut self) -> Option<Self::Item> {
        self.receiver.as_ref()?.recv().ok()
    }
}

impl Drop for Feed {
    /// Waits until the workbook is back on its shelf.
    fn drop(&mut self) {
        self.receiver = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
