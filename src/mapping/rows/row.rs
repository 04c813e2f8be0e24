//! The kept cells of a row, as bytes that can be grouped and spilled.
//!
//! The bytes are the cells' text as typed, the bounds of the cells, and one word: line, layout and
//! two flags. A row that is faulty as a whole has its fault as one more cell.

use std::cmp::Ordering;

use bumpalo::Bump;

use super::{At, Located, match_key};
use crate::bytes::Buffer;
use crate::mapping::{Layout, codes};
use crate::normalize::cell;
use crate::problem::Flaw;
use crate::source;

const LINE_SHIFT: u32 = 24;
const LAYOUT_SHIFT: u32 = 2;
const LAYOUT_MASK: u64 = (1 << (LINE_SHIFT - LAYOUT_SHIFT)) - 1;
/// Bounds take four bytes, not one.
const WIDE: u64 = 1;
const FAULTY: u64 = 2;
const FAULT_SEPARATOR: char = '\0';

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub layout: &'a Layout,
    word: u64,
    bounds: &'a [u8],
    text: &'a str,
    /// For each column, its value if that is all there is to say of it. May be left empty.
    values: &'a [Option<&'a str>],
}

/// Encodes one row at a time.
#[derive(Default)]
pub(super) struct Encoder {
    bytes: Buffer,
    bounds: Vec<u32>,
}

impl Encoder {
    /// A fault may name the column that it is about.
    #[inline]
    pub fn encode<C>(
        &mut self,
        layout: &Layout,
        line: u64,
        cells: &[C],
        copy: impl Fn(&C, &mut Buffer),
        fault: Option<(&Flaw, Option<usize>)>,
    ) -> &[u8] {
        // Out of `self`, its length can stay in a register.
        let (mut buffer, bounds) = (std::mem::take(&mut self.bytes), &mut self.bounds);
        let bytes = &mut buffer;
        bytes.clear();
        bounds.resize(1 + cells.len(), 0);
        for (cell, end) in cells.iter().zip(&mut bounds[1..]) {
            copy(cell, bytes);
            *end = bytes.len() as u32;
        }
        let mut word = line << LINE_SHIFT | (layout.index as u64) << LAYOUT_SHIFT;
        if let Some((flaw, column)) = fault {
            word |= FAULTY;
            bytes.push(fault_text(flaw, column).as_bytes());
            bounds.push(bytes.len() as u32);
        }
        if bytes.len() > usize::from(u8::MAX) {
            word |= WIDE;
            bounds.iter().for_each(|bound| bytes.push_fixed(&bound.to_le_bytes()));
        } else {
            bytes.push_bytes_of(bounds);
        }
        bytes.push_fixed(&word.to_le_bytes());
        self.bytes = buffer;
        self.bytes.as_slice()
    }
}

/// Gives each kept cell to its column, if it has one.
#[inline(always)]
fn fill<'a>(
    values: &mut [Option<&'a str>],
    columns: &[u32],
    mut rest: &'a str,
    ends: impl Iterator<Item = usize>,
) {
    let mut start = 0;
    for (column, end) in columns.iter().zip(ends) {
        let text;
        (text, rest) = rest.split_at(end.wrapping_sub(start));
        start = end;
        if let Some(value) = values.get_mut(*column as usize) {
            *value = if cell::is_ordinary(text) { Some(text) } else { unusual_value(text) };
        }
    }
}

/// None for an error value, and for a word that is blank unless it is a name.
#[inline(never)]
fn unusual_value(typed: &str) -> Option<&str> {
    Some(cell::clean(typed))
        .filter(|text| !text.is_empty() && cell::spreadsheet_error(text).is_none())
}

#[cold]
fn fault_text(flaw: &Flaw, column: Option<usize>) -> String {
    let column = column.map(|column| column.to_string()).unwrap_or_default();
    [flaw.code.name, &column, flaw.hint(), &flaw.message].join(&FAULT_SEPARATOR.to_string())
}

#[inline]
fn split_word<'a>(bytes: &'a [u8], layouts: &'a [Layout]) -> (u64, &'a Layout, &'a [u8]) {
    let (rest, word) = bytes.split_last_chunk().expect("a row ends with its word");
    let word = u64::from_le_bytes(*word);
    (word, &layouts[(word >> LAYOUT_SHIFT & LAYOUT_MASK) as usize], rest)
}

impl<'a> Row<'a> {
    /// The table of an encoded row.
    #[inline]
    pub fn table_of(bytes: &[u8], layouts: &[Layout]) -> usize {
        split_word(bytes, layouts).1.source.table
    }

    #[inline]
    pub fn decode(bytes: &'a [u8], layouts: &'a [Layout]) -> Self {
        let (word, layout, rest) = split_word(bytes, layouts);
        let count = 1 + layout.kept.len() + usize::from(word & FAULTY != 0);
        let (text, bounds) =
            rest.split_at(rest.len() - if word & WIDE == 0 { count } else { 4 * count });
        let text = simdutf8::basic::from_utf8(text).expect("rows are encoded from text");
        Self { layout, word, bounds, text, values: &[] }
    }

    /// Cleans all cells at once, for a row most of whose cells will be read.
    #[inline(never)]
    pub fn with_values(self, arena: &'a Bump) -> Self {
        let values = arena.alloc_slice_copy(&self.layout.values_before_reading);
        let columns = &self.layout.column_of_kept;
        if self.word & WIDE == 0 {
            fill(values, columns, self.text, self.bounds[1..].iter().map(|end| usize::from(*end)));
        } else {
            let ends = self.bounds.as_chunks().0[1..].iter();
            fill(values, columns, self.text, ends.map(|end| u32::from_le_bytes(*end) as usize));
        }
        Self { values, ..self }
    }

    pub fn line(&self) -> u64 {
        self.word >> LINE_SHIFT
    }

    pub fn table(&self) -> usize {
        self.layout.source.table
    }

    /// Tells rows apart by where they stand. The lines packed in one row share it.
    pub fn place(&self) -> (usize, u64) {
        (self.layout.source.index, self.line())
    }

    #[inline(always)]
    pub(super) fn kept(&self, index: usize) -> &'a str {
        if self.word & WIDE == 0 {
            return &self.text
                [usize::from(self.bounds[index])..usize::from(self.bounds[index + 1])];
        }
        let bound = |index: usize| u32::from_le_bytes(self.bounds.as_chunks().0[index]) as usize;
        &self.text[bound(index)..bound(index + 1)]
    }

    /// Which kept cell holds a column: the first of its spellings that is not blank.
    pub(super) fn holder(&self, column: usize) -> Option<usize> {
        let slot = &self.layout.slots[column];
        let mut cells = slot.first..slot.first + slot.count;
        cells.clone().find(|index| !cell::clean(self.kept(*index)).is_empty()).or(cells.next())
    }

    /// A column's value, if it is known and is all there is to say of the cell.
    #[inline(always)]
    pub(in crate::mapping) fn plain_value(&self, column: usize) -> Option<&'a str> {
        *self.values.get(column)?
    }

    /// A column's text, trimmed; empty for a blank or a column that the file lacks.
    #[inline(always)]
    pub fn value(&self, column: usize) -> &'a str {
        self.plain_value(column).unwrap_or_else(|| self.value_in_full(column))
    }

    #[inline(never)]
    fn value_in_full(&self, column: usize) -> &'a str {
        let slot = &self.layout.slots[column];
        if slot.is_lone() {
            return cell::clean(self.kept(slot.first));
        }
        let text = self.holder(column).map_or("", |index| cell::clean(self.kept(index)));
        if slot.blanks.iter().any(|blank| blank.eq_ignore_ascii_case(text)) { "" } else { text }
    }

    /// The first of these columns that is not blank.
    #[inline]
    pub fn first_value(&self, columns: &[usize]) -> &'a str {
        columns.iter().map(|column| self.value(*column)).find(|text| !text.is_empty()).unwrap_or("")
    }

    pub fn is_faulty(&self) -> bool {
        self.word & FAULTY != 0
    }

    /// Why the row cannot be trusted as a whole.
    pub fn fault(&'a self) -> Option<Located<'a>> {
        let fault = self.is_faulty().then(|| self.kept(self.layout.kept.len()))?;
        let mut parts = fault.splitn(4, FAULT_SEPARATOR);
        let (name, column, hint) = (parts.next()?, parts.next()?, parts.next()?);
        let code = source::codes::ALL.iter().chain(codes::ALL).find(|code| code.name == name)?;
        let flaw = Flaw::new(code, parts.next()?).with_hint(hint);
        Some(Located::new(flaw, At::new(self, column.parse().ok())))
    }

    /// The first column in which two rows of one table differ, of those that the mapping uses.
    pub fn difference(&self, other: &Self) -> Option<usize> {
        let differs = |column: &usize| self.compare_column(other, *column).is_ne();
        (0..self.layout.slots.len())
            .filter(|column| self.layout.slots[*column].compared)
            .find(differs)
    }

    /// An order that depends on content alone.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.difference(other).map_or(Ordering::Equal, |column| self.compare_column(other, column))
    }

    /// Breaks a tie between copies, which may still be typed differently.
    pub fn compare_typed(&self, other: &Self) -> Ordering {
        (self.text, self.bounds, self.place()).cmp(&(other.text, other.bounds, other.place()))
    }

    /// The same order, on the columns that other rows may take from these.
    pub(super) fn compare_shared(&self, other: &Self) -> Ordering {
        let shared =
            self.layout.slots.iter().enumerate().filter(|(_, slot)| slot.compared && !slot.own);
        shared
            .map(|(column, _)| self.compare_column(other, column))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }

    fn compare_column(&self, other: &Self, column: usize) -> Ordering {
        let (mine, theirs) = (self.value(column), other.value(column));
        if self.layout.slots[column].is_key {
            match_key(mine).cmp(&match_key(theirs))
        } else {
            mine.cmp(theirs)
        }
    }
}
