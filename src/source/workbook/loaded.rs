//! Sheets whose filled cells are held in memory, and XLS, which is read that way.

use std::io::BufReader;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use calamine::{
    Data, DataRef, Reader as _, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsx, XlsxError,
};

use super::batch::{Batch, Batcher, SheetRows};
use super::{Format, Workbook, encrypted};
use crate::source::bytes::{Bytes, Reading, damaged};
use crate::source::grid::{Block, Blocks, Grid, Origin, Reader, TOP_ROWS};
use crate::source::header::Header;

/// The library fills each XLS sheet's whole rectangle, at 32 bytes a cell, and then copies it.
const XLS_CELLS: usize = 12_000_000;
const LOADED_BYTES: usize = 512 << 20;

/// Gathers the cells of one sheet.
pub struct Loader<'a> {
    origin: &'a Arc<Origin>,
    batcher: Batcher<'a>,
    batches: Vec<Arc<Batch>>,
    /// The size of all that the workbook has loaded.
    loaded: &'a mut usize,
}

impl<'a> Loader<'a> {
    pub fn new(origin: &'a Arc<Origin>, loaded: &'a mut usize) -> Self {
        Self { origin, batcher: Batcher::new(origin, usize::MAX), batches: Vec::new(), loaded }
    }

    pub fn push(&mut self, position: (u32, u32), value: &DataRef) -> Result<()> {
        let Some(batch) = self.batcher.push(position, value)? else { return Ok(()) };
        *self.loaded += batch.bytes();
        if *self.loaded > LOADED_BYTES {
            bail!(
                "{}: its cells are over the limit of 512 MiB for XLS and ODS\nhint: save it as XLSX or CSV",
                self.origin.file
            );
        }
        self.batches.push(Arc::new(batch));
        Ok(())
    }

    pub fn finish(mut self, format: Format) -> Result<Grid> {
        let last = self.batcher.finish();
        *self.loaded += last.bytes();
        self.batches.push(Arc::new(last));
        let mut top = Vec::new();
        for batch in &self.batches {
            if top.len() < TOP_ROWS {
                batch.extend_top(&mut top)?;
            }
        }
        let size = self.batches.iter().map(|batch| batch.bytes() as u64).sum();
        Grid::new(self.origin.clone(), size, top, Loaded { format, batches: self.batches })
    }
}

struct Loaded {
    format: Format,
    batches: Vec<Arc<Batch>>,
}

impl Reader for Loaded {
    fn dialect(&self) -> String {
        self.format.dialect()
    }

    fn blocks(&self, header: Arc<Header>) -> Result<Blocks<'_>> {
        Ok(Box::new(self.batches.iter().cloned().map(move |batch| {
            Ok(Block::new(
                batch.bytes() as u64,
                SheetRows { header: header.clone(), batch, format: self.format },
            ))
        })))
    }
}

pub fn open_xls(name: &str, bytes: &Bytes, wanted: &[String]) -> Result<Option<Workbook>> {
    let reader = || bytes.reader().map(BufReader::new).reading(name);
    let mut options = XlsOptions::default();
    options.max_cells = XLS_CELLS;
    let mut xls = match Xls::new_with_options(reader()?, options) {
        Ok(xls) => xls,
        // An encrypted XLSX is wrapped in the container that XLS uses.
        Err(_) if matches!(Xlsx::new(reader()?), Err(XlsxError::Password)) => {
            return Err(encrypted(name));
        }
        // The library does not export this error's type.
        Err(XlsError::Cfb(cause)) if cause.to_string().contains("'Workbook' not found") => {
            return Ok(None);
        }
        Err(error) => return Err(refusal(name, &error)),
    };
    let (mut book, mut loaded) = (Workbook::default(), 0);
    for sheet in xls.sheets_metadata().to_vec() {
        let is_visible = sheet.visible == SheetVisible::Visible;
        if sheet.typ != SheetType::WorkSheet || !book.admit(&sheet.name, is_visible, wanted) {
            continue;
        }
        let range = xls.worksheet_range(&sheet.name).map_err(|error| refusal(name, &error))?;
        let (top, left) = range.start().unwrap_or_default();
        let origin = Origin::new(name, Some(&sheet.name));
        let mut loader = Loader::new(&origin, &mut loaded);
        for (row, column, value) in range.used_cells() {
            loader.push((top + row as u32, left + column as u32), &borrow(value))?;
        }
        book.grids.push(loader.finish(Format::Xls)?);
    }
    Ok(Some(book))
}

fn refusal(name: &str, error: &XlsError) -> anyhow::Error {
    match error {
        XlsError::Password => encrypted(name),
        XlsError::CellLimitExceeded { .. } => anyhow!(
            "{name}: its sheets span more cells than the limit of 12,000,000 for XLS\n\
             hint: save it as XLSX, or delete any stray cell far from the table"
        ),
        other => damaged(name, "workbook", other),
    }
}

fn borrow(value: &Data) -> DataRef<'_> {
    match value {
        Data::Empty => DataRef::Empty,
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(serial) => DataRef::DateTime(*serial),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            DataRef::SharedString(text)
        }
    }
}
