//! One row of the main table, with the row of each other table that belongs to it.

use std::cmp::Ordering;

use super::{At, Located, Row};
use crate::mapping::file::IfMissing;
use crate::mapping::{Cell, ColumnRef, Context, Mapping, Table, codes};
use crate::problem::Flaw;

pub const MOST_TABLES: usize = 12;

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    rows: [Option<&'a Row<'a>>; MOST_TABLES],
    misses: [Miss; MOST_TABLES],
    broken: u32,
    /// The row that the main one continues.
    head: Option<&'a Row<'a>>,
    /// The first row that differs from another with its key.
    conflict: Option<(&'a Row<'a>, &'a Row<'a>)>,
}

/// Why a table has no row in a scope.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Miss {
    /// Nothing asked for one.
    #[default]
    Unasked,
    BlankKey,
    NotFound,
    Deleted,
    /// The customer has several, and nothing says which.
    Undecided,
    /// Rows that differ have the key.
    Conflict,
}

#[derive(Clone, Copy)]
pub(super) enum Linked<'a> {
    Row(&'a Row<'a>),
    Miss(Miss),
    Conflict(&'a Row<'a>, &'a Row<'a>),
}

impl<'a> Scope<'a> {
    /// A row alone, for conditions on its own table.
    #[inline]
    pub fn of(row: &'a Row<'a>) -> Self {
        let mut rows = [None; MOST_TABLES];
        rows[row.table()] = Some(row);
        Self { rows, misses: Default::default(), broken: 0, head: None, conflict: None }
    }

    pub(super) fn continue_from(&mut self, head: &'a Row<'a>) {
        self.head = Some(head);
    }

    /// Tables are set in order, each after the one that it is found by.
    #[inline]
    pub(super) fn set(&mut self, index: usize, linked: Linked<'a>, table: &Table) {
        match linked {
            Linked::Row(row) => return self.rows[index] = Some(row),
            Linked::Miss(miss) => self.misses[index] = miss,
            Linked::Conflict(one, other) => {
                self.misses[index] = Miss::Conflict;
                if table.link.if_missing == IfMissing::Error {
                    self.conflict.get_or_insert((one, other));
                }
            }
        }
        let follows = |parent: &ColumnRef| self.broken & 1 << parent.table != 0;
        if self.is_broken(index, table) || table.link.found_by.iter().any(follows) {
            self.broken |= 1 << index;
        }
    }

    #[inline]
    pub fn row(&self, table: usize) -> Option<&'a Row<'a>> {
        self.rows[table]
    }

    #[inline(always)]
    pub fn cell(&self, column: ColumnRef) -> Cell<'a> {
        let Some(row) = self.rows[column.table] else { return Cell::default() };
        let text = row.value(column.column);
        if text.is_empty()
            && let Some(head) = self.head
            && head.table() == column.table
            && !head.layout.slots[column.column].own
        {
            return Cell {
                text: head.value(column.column),
                at: Some(At::new(head, Some(column.column))),
            };
        }
        Cell { text, at: Some(At::new(row, Some(column.column))) }
    }

    /// The cell that holds the key of a table's row.
    #[inline(always)]
    pub(super) fn reference(&self, table: &Table) -> Cell<'a> {
        let mut cells = table.link.found_by.iter().map(|column| self.cell(*column));
        let first = cells.next().unwrap_or_default();
        if first.text.is_empty() {
            cells.find(|cell| !cell.text.is_empty()).unwrap_or(first)
        } else {
            first
        }
    }

    /// Whether both have the very same rows in the tables whose bits are set. Where a row is missing
    /// they do not, as each may lack it for a reason of its own.
    #[inline]
    pub fn shares_rows(&self, other: &Self, mut tables: u32) -> bool {
        while tables != 0 {
            let table = tables.trailing_zeros() as usize;
            if !self.rows[table].zip(other.rows[table]).is_some_and(|(a, b)| std::ptr::eq(a, b)) {
                return false;
            }
            tables &= tables - 1;
        }
        true
    }

    /// The first pair of rows that differ, of those that make each an item of its own.
    pub fn difference(
        &self,
        other: &Self,
        mapping: &Mapping,
    ) -> Option<(&'a Row<'a>, &'a Row<'a>)> {
        self.own_rows(other, mapping).find(|(mine, theirs)| mine.difference(theirs).is_some())
    }

    /// An order that depends on content alone.
    pub fn compare(&self, other: &Self, mapping: &Mapping) -> Ordering {
        self.difference(other, mapping)
            .map_or(Ordering::Equal, |(mine, theirs)| mine.compare(theirs))
    }

    fn own_rows(
        &self,
        other: &Self,
        mapping: &Mapping,
    ) -> impl Iterator<Item = (&'a Row<'a>, &'a Row<'a>)> {
        let is_own = |index: &usize| *index == mapping.main || mapping.tables[*index].has_lines();
        (0..mapping.tables.len())
            .filter(is_own)
            .filter_map(|index| self.rows[index].zip(other.rows[index]))
    }

    /// The tables whose link is broken, a bit each. Their problem is reported by `link_flaws`, so
    /// the values that are missing with them are not.
    #[inline]
    pub fn broken_tables(&self) -> u32 {
        self.broken
    }

    /// Whether an empty cell means no value, and not one from another row or a broken link.
    #[inline(always)]
    pub(in crate::mapping) fn blanks_are_blank(&self) -> bool {
        self.broken == 0 && self.head.is_none()
    }

    fn is_broken(&self, index: usize, table: &Table) -> bool {
        table.link.if_missing == IfMissing::Error
            && match self.misses[index] {
                Miss::Unasked => false,
                Miss::BlankKey | Miss::Undecided => !table.optional,
                Miss::NotFound | Miss::Deleted | Miss::Conflict => true,
            }
    }

    /// Logs each reference that must lead to a row and does not.
    pub fn link_flaws(&self, context: &Context, log: &mut Vec<Located<'a>>) {
        if let Some((one, other)) = self.conflict {
            log.extend(conflict(one, other));
        }
        for (index, table) in context.mapping.tables.iter().enumerate() {
            if self.is_broken(index, table) && self.misses[index] != Miss::Conflict {
                let (message, hint) = self.describe_miss(index, context);
                let mut flaw = Flaw::new(codes::REFERENCE_MISSING, message);
                if let Some(hint) = hint {
                    flaw = flaw.with_hint(hint);
                }
                log.push(Located::new(flaw, self.reference(table).at.or(self.whole_row(context))));
            }
        }
    }

    pub fn whole_row(&self, context: &Context) -> Option<At<'a>> {
        self.rows[context.mapping.main].map(|row| At::new(row, None))
    }

    /// Why one of these tables has no row, and the cell that was meant to find it.
    pub fn explain_miss(&self, tables: u32, context: &Context) -> Option<(String, Option<At<'a>>)> {
        let missed =
            |index: &usize| tables & 1 << index != 0 && self.misses[*index] != Miss::Unasked;
        let index = (0..context.mapping.tables.len()).find(missed)?;
        let (message, hint) = self.describe_miss(index, context);
        let text = hint.map_or_else(|| message.clone(), |hint| format!("{message}: {hint}"));
        Some((text, self.reference(&context.mapping.tables[index]).at))
    }

    fn describe_miss(&self, index: usize, context: &Context) -> (String, Option<String>) {
        let table = &context.mapping.tables[index];
        let (name, key) = (table.label(), self.reference(table).text);
        if !context.provided[index] {
            let hint = format!("add the {name} file to the inputs");
            return (format!("the input has no {name} table"), Some(hint));
        }
        let owner = if table.is_joined() { "" } else { " of this customer" };
        let message = match self.misses[index] {
            Miss::BlankKey => format!("this is blank, so no row of {name} can be found"),
            Miss::NotFound if !key.is_empty() => format!("{name} has no row{owner} for {key:?}"),
            Miss::Unasked | Miss::NotFound => format!("{name} has no row{owner}"),
            Miss::Deleted => format!("the row of {name} for {key:?} is deleted"),
            Miss::Undecided => format!("no single row of {name} is this customer's default"),
            Miss::Conflict => format!("{name} has several rows that differ for {key:?}"),
        };
        (message, None)
    }
}

/// The problem of two rows that have one ID, at each of them.
pub fn conflict<'a>(one: &'a Row<'a>, other: &'a Row<'a>) -> [Located<'a>; 2] {
    let column = one.difference(other);
    [(one, other), (other, one)].map(|(row, twin)| {
        let twin = At::new(twin, column);
        let message = match column {
            _ if row.place() == twin.row.place() => {
                "the row has two lines of one product".to_owned()
            }
            Some(_) => format!(
                "{} has the same ID, but {:?} in this column",
                twin.describe_row(),
                twin.typed()
            ),
            None => format!("{} has the same ID", twin.describe_row()),
        };
        Located::new(Flaw::new(codes::ROW_CONFLICT, message), At::new(row, column))
    })
}
