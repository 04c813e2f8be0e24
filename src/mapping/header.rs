//! A file's header row, and how well it fits a table.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::table::{Column, Need, Table};
use crate::source::header_key;

/// Stands for the number of a line in a column's spelling, as in `Line {n} quantity`.
const NUMBER: &str = "{n}";

pub struct Header<'h> {
    pub cells: &'h [String],
    /// Where each header stands, by its key. One that is repeated has several places.
    places: HashMap<String, Vec<usize>>,
}

/// How a header compares with a table.
pub struct Fit<'t> {
    /// The identifying columns that it has.
    pub identifying: usize,
    /// All of the table's columns that it has.
    pub found: usize,
    pub missing_identifying: Vec<&'t Column>,
    pub missing_required: Vec<&'t Column>,
}

impl<'h> Header<'h> {
    pub fn new(cells: &'h [String]) -> Self {
        let mut places = HashMap::<_, Vec<_>>::default();
        for (index, cell) in cells.iter().enumerate() {
            places.entry(header_key(cell)).or_default().push(index);
        }
        places.remove("");
        Self { cells, places }
    }

    /// Where a spelling stands, with `number` for its `{n}`.
    pub fn places(&self, spelling: &str, number: Option<&str>) -> &[usize] {
        let spelling = number.map_or(spelling.into(), |number| spelling.replace(NUMBER, number));
        self.places.get(&header_key(&spelling)).map_or(&[], Vec::as_slice)
    }

    /// The numbers that stand for `{n}` in any of the table's columns.
    pub fn numbers(&self, table: &Table) -> BTreeSet<&str> {
        let spellings = table.columns.iter().flat_map(|column| &column.spellings);
        spellings.flat_map(|spelling| self.numbers_for(spelling)).collect()
    }

    fn numbers_for(&self, spelling: &str) -> Vec<&str> {
        let Some((before, after)) = spelling.split_once(NUMBER) else { return Vec::new() };
        let (before, after) = (header_key(before), header_key(after));
        let between =
            self.places.keys().filter_map(|key| key.strip_prefix(&before)?.strip_suffix(&after));
        between.filter(|n| !n.is_empty() && n.bytes().all(|byte| byte.is_ascii_digit())).collect()
    }

    pub fn has(&self, column: &Column) -> bool {
        let stands =
            |s: &String| !self.places(s, None).is_empty() || !self.numbers_for(s).is_empty();
        column.spellings.iter().any(stands)
    }

    /// Whether it has all of the table's identifying columns.
    pub fn identifies(&self, table: &Table) -> bool {
        table.columns.iter().all(|column| column.need != Need::Identifying || self.has(column))
    }

    /// The places of the first of these spellings that it has, then of the others.
    pub fn places_of(&self, spellings: &[String]) -> Vec<usize> {
        spellings.iter().flat_map(|spelling| self.places(spelling, None)).copied().collect()
    }

    pub fn fit<'t>(&self, table: &'t Table) -> Fit<'t> {
        let headed = table.columns.iter().filter(|column| column.inside.is_none());
        let (found, missing): (Vec<_>, Vec<_>) = headed.partition(|column| self.has(column));
        let with_need = |columns: &[&'t Column], need| -> Vec<_> {
            columns.iter().copied().filter(|column| column.need == need).collect()
        };
        Fit {
            identifying: with_need(&found, Need::Identifying).len(),
            found: found.len(),
            missing_identifying: with_need(&missing, Need::Identifying),
            missing_required: with_need(&missing, Need::Required),
        }
    }
}

pub(super) fn is_numbered(spelling: &str) -> bool {
    spelling.contains(NUMBER)
}
