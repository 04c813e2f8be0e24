//! A table bound to one header: which cells are kept, and where each column is among them.

use std::sync::Arc;

use super::header::{Header, is_numbered};
use super::table::{Table, Usage};
use super::{Condition, Kind};
use crate::normalize::date::DateOrder;
use crate::normalize::money::DecimalMark;

/// A file or sheet that feeds a table.
#[derive(Clone)]
pub struct Source {
    /// Its place among the run's sources.
    pub index: usize,
    pub file: Arc<str>,
    pub sheet: Option<Arc<str>>,
    pub table: usize,
}

/// A file with numbered columns has a layout for each number.
pub struct Layout {
    /// Its place among the run's layouts.
    pub index: usize,
    pub source: Source,
    /// One for each of the table's columns.
    pub(super) slots: Vec<Slot>,
    /// For each kept cell, the column that it alone holds; else a number past all columns.
    pub(super) column_of_kept: Vec<u32>,
    /// For each column: blank if the file lacks it, and otherwise not known.
    pub(super) values_before_reading: Vec<Option<&'static str>>,
    pub(super) kept: Vec<Kept>,
    /// It has a column that can mark a row as deleted.
    pub(super) marks_deletions: bool,
    pub versioned: bool,
    /// Set once the whole file is read, like the slots' decimal marks.
    pub date_order: Option<DateOrder>,
}

/// The kept cells of one column: one for each of its spellings that the header has.
pub(super) struct Slot {
    pub first: usize,
    pub count: usize,
    pub name: Arc<str>,
    pub blanks: Vec<String>,
    pub compared: bool,
    pub own: bool,
    pub is_key: bool,
    pub is_id: bool,
    pub decimal_mark: Option<DecimalMark>,
}

impl Slot {
    /// It has no aliases in the header, and no words for blank.
    pub fn is_lone(&self) -> bool {
        self.count == 1 && self.blanks.is_empty()
    }
}

pub(super) struct Kept {
    pub header: Arc<str>,
    /// Its place in the file's rows, then the places where its header is repeated.
    pub places: Vec<usize>,
    /// For a field within that cell: the packed column's index and the field's name.
    pub field: Option<(usize, String)>,
    pub numbered: bool,
}

impl Layout {
    /// The layouts of one source, indexed from `first_index`.
    pub fn bind(table: &Table, header: &Header, source: &Source, first_index: usize) -> Vec<Self> {
        let mut numbers: Vec<_> = header.numbers(table).into_iter().map(Some).collect();
        if numbers.is_empty() {
            numbers.push(None);
        }
        let bind =
            |(offset, number)| Self::bind_one(table, header, source, first_index + offset, number);
        numbers.into_iter().enumerate().map(bind).collect()
    }

    fn bind_one(
        table: &Table,
        header: &Header,
        source: &Source,
        index: usize,
        number: Option<&str>,
    ) -> Self {
        let found = |column: usize| find(table, column, header, number);
        let versioned = table.versions.as_ref().is_some_and(|v| !found(v.marked_by).is_empty());
        let least_kept = if versioned { Usage::Versions } else { Usage::Value };
        let (mut slots, mut kept) = (Vec::new(), Vec::new());
        for (index, column) in table.columns.iter().enumerate() {
            let first = kept.len();
            if column.usage >= least_kept {
                kept.extend(found(index));
            }
            slots.push(Slot {
                first,
                count: kept.len() - first,
                name: table.columns[column.inside.unwrap_or(index)].name().into(),
                blanks: column.blanks.clone(),
                compared: column.usage == Usage::Value,
                own: column.own,
                is_key: column.kinds.contains(&Kind::Id),
                is_id: column.holds_ids(),
                decimal_mark: None,
            });
        }
        let mut column_of_kept = vec![u32::MAX; kept.len()];
        for (column, slot) in (0..).zip(&slots).filter(|(_, slot)| slot.is_lone()) {
            column_of_kept[slot.first] = column;
        }
        let values_before_reading =
            slots.iter().map(|slot| (slot.count == 0).then_some("")).collect();
        let mut marks = table.deleted.iter().flat_map(Condition::columns);
        let marks_deletions = marks.any(|mark| slots[mark.column].count > 0);
        Self {
            index,
            source: source.clone(),
            slots,
            column_of_kept,
            values_before_reading,
            kept,
            marks_deletions,
            versioned,
            date_order: None,
        }
    }

    pub fn has(&self, column: usize) -> bool {
        self.slots[column].count > 0
    }

    pub fn set_decimal_marks(&mut self, of_column: impl Fn(usize) -> Option<DecimalMark>) {
        for (column, slot) in self.slots.iter_mut().enumerate() {
            slot.decimal_mark = of_column(column);
        }
    }

    /// The places in the file's rows that a column is read from.
    pub fn places(&self, column: usize) -> impl Iterator<Item = usize> {
        let Slot { first, count, .. } = self.slots[column];
        self.kept[first..first + count].iter().flat_map(|kept| kept.places.iter().copied())
    }
}

/// Each spelling of a column that the header has, in the mapping's order.
fn find(table: &Table, index: usize, header: &Header, number: Option<&str>) -> Vec<Kept> {
    let field = table.packed.iter().enumerate().find_map(|(packed, cells)| {
        let (name, _) = cells.wanted.iter().find(|(_, column)| *column == index)?;
        Some((packed, name.clone()))
    });
    let column = &table.columns[table.columns[index].inside.unwrap_or(index)];
    let mut found: Vec<Kept> = Vec::new();
    for spelling in &column.spellings {
        let places = header.places(spelling, number).to_vec();
        if !places.is_empty() && found.iter().all(|kept| kept.places != places) {
            let header = header.cells[places[0]].trim().into();
            found.push(Kept {
                header,
                places,
                field: field.clone(),
                numbered: is_numbered(spelling),
            });
        }
    }
    // A cell is unpacked from one spelling only.
    found.truncate(if field.is_some() { 1 } else { usize::MAX });
    found
}
