//! One CSV file or one sheet, whatever reads it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};

use super::header::{self, Header};
use super::{Note, limits};
use crate::bytes::Buffer;
use crate::parallel::lock;
use crate::problem::{Code, Flaw, Position};

/// How many filled rows are offered as candidates for the header.
pub const TOP_ROWS: usize = 50;

/// What a format must do to be read as a table.
pub(super) trait Reader: Send + Sync {
    fn dialect(&self) -> String;

    /// Cuts the rows below `header` into blocks.
    fn blocks(&self, header: Arc<Header>) -> Result<Blocks<'_>>;
}

/// The rows of one block, not yet parsed.
pub(super) trait Rows: Send {
    fn for_each(&self, visit: &mut dyn FnMut(&RawRow) -> Result<()>) -> Result<()>;
}

pub struct Grid {
    /// As the user would name it, such as `export.zip/addresses.csv`.
    pub file: Arc<str>,
    pub sheet: Option<Arc<str>>,
    /// The file itself was named on the command line, and not found in a folder or ZIP.
    pub named: bool,
    /// What the sizes of its blocks add up to.
    pub size: u64,
    top: Vec<TopRow>,
    origin: Arc<Origin>,
    reader: Box<dyn Reader>,
}

/// A filled row near the top, without its empty trailing cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TopRow {
    pub line: u64,
    pub cells: Vec<String>,
}

impl TopRow {
    /// `None` for a blank row. Of a row that is too wide to be a header, only enough is kept to tell.
    pub(super) fn new(row: &RawRow) -> Option<Self> {
        let kept = row.len().min(2 * limits::COLUMNS);
        let width = (0..kept).rposition(|column| !header::is_blank(row.get(column)))? + 1;
        Some(Self { line: row.line, cells: row.cells().take(width).map(String::from).collect() })
    }
}

impl Grid {
    pub(super) fn new(
        origin: Arc<Origin>,
        size: u64,
        top: Vec<TopRow>,
        reader: impl Reader + 'static,
    ) -> Result<Self> {
        // A header that is too wide must be refused as such, even if it then fits no mapping.
        header::likely(&top).map(|index| header::check_width(&top[index], &origin)).transpose()?;
        let (file, sheet) = (origin.file.clone(), origin.sheet.clone());
        Ok(Self { file, sheet, named: false, size, top, origin, reader: Box::new(reader) })
    }

    /// The format, encoding and delimiter, in words.
    pub fn dialect(&self) -> String {
        self.reader.dialect()
    }

    /// The first filled rows. A blank file or sheet has none.
    pub fn top(&self) -> &[TopRow] {
        &self.top
    }

    /// The index in [`Self::top`] of the row that looks most like a header.
    pub fn likely_header(&self) -> Option<usize> {
        header::likely(&self.top)
    }

    /// The rows below the top row with the index `header`. Each call starts again.
    pub fn blocks(&self, header: usize) -> Result<Blocks<'_>> {
        self.top.get(header).with_context(|| format!("{}: it has no header", self.file))?;
        self.reader.blocks(Arc::new(Header::new(&self.top, header, self.origin.clone())?))
    }

    /// The warnings about what has been read so far: each kind once, at its first line.
    pub fn notes(&self) -> Vec<Note> {
        lock(&self.origin.notes).values().cloned().collect()
    }
}

/// Hands out blocks in file order. This is the cheap, sequential part of reading.
pub type Blocks<'a> = Box<dyn Iterator<Item = Result<Block>> + Send + 'a>;

/// About a mebibyte of whole rows.
pub struct Block {
    bytes: u64,
    rows: Box<dyn Rows>,
}

impl Block {
    pub(super) fn new(bytes: u64, rows: impl Rows + 'static) -> Self {
        Self { bytes, rows: Box::new(rows) }
    }

    /// Its share of [`Grid::size`].
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Parses the rows. Blank rows and repeats of the header are left out.
    pub fn for_each_row(&self, mut visit: impl FnMut(&RawRow) -> Result<()>) -> Result<()> {
        self.rows.for_each(&mut visit)
    }
}

/// Where a cell is in the text of its block.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The limits on rows keep a block far below 4 GiB.
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub struct RawRow<'a> {
    /// The physical line on which the row starts, or its row in the sheet.
    pub line: u64,
    /// Why the cells may not be in their columns.
    pub fault: Option<Flaw>,
    text: &'a str,
    /// Cells that differ from their text in the file. Their spans count on from the end of `text`.
    rewritten: &'a str,
    spans: &'a [Span],
}

impl<'a> RawRow<'a> {
    pub(super) fn new(line: u64, text: &'a str, rewritten: &'a str, spans: &'a [Span]) -> Self {
        Self { line, fault: None, text, rewritten, spans }
    }

    /// The cell without its quotes, and not trimmed. Past the end of the row it is empty.
    #[inline]
    pub fn get(&self, column: usize) -> &'a str {
        let Some(span) = self.spans.get(column) else { return "" };
        let Range { start, end } = span.range();
        match self.text.get(start..end) {
            Some(cell) => cell,
            None => &self.rewritten[start - self.text.len()..end - self.text.len()],
        }
    }

    /// Appends what [`Self::get`] gives.
    #[inline(always)]
    pub fn copy(&self, column: usize, out: &mut Buffer) {
        match self.spans.get(column).map(|span| span.range()) {
            Some(cell) if cell.end <= self.text.len() => {
                out.push_start_of(&self.text.as_bytes()[cell.start..], cell.len());
            }
            _ => out.push(self.get(column).as_bytes()),
        }
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(|column| self.get(column))
    }
}

/// The name of a grid, and the notes that its readers leave from any thread.
pub(super) struct Origin {
    pub file: Arc<str>,
    pub sheet: Option<Arc<str>>,
    notes: Mutex<BTreeMap<&'static str, Note>>,
}

impl Origin {
    pub fn new(file: &str, sheet: Option<&str>) -> Arc<Self> {
        let sheet = sheet.map(Arc::from);
        Arc::new(Self { file: file.into(), sheet, notes: Mutex::default() })
    }

    /// A line, as a fatal error names it.
    pub fn at(&self, line: u64) -> String {
        match &self.sheet {
            Some(sheet) => format!("{}, sheet {sheet:?}, line {line}", self.file),
            None => format!("{}, line {line}", self.file),
        }
    }

    /// Keeps the earliest note of each code, so the order in which threads get here has no effect.
    pub fn note(&self, code: &'static Code, line: u64, message: impl FnOnce() -> String) {
        let mut notes = lock(&self.notes);
        if notes.get(code.name).is_none_or(|note| note.position.line > Some(line)) {
            let (file, sheet) = (Some(self.file.clone()), self.sheet.clone());
            let position = Position { file, sheet, line: Some(line), ..Position::default() };
            notes.insert(code.name, Note { flaw: Flaw::new(code, message()), position });
        }
    }
}
