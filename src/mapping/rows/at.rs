//! Where a value came from. It is cheap to carry, and becomes a position only when reported.

use super::Row;
use crate::normalize::cell;
use crate::normalize::money::DecimalMark;
use crate::problem::{Flaw, Position};

const WHOLE_ROW: usize = usize::MAX;

/// A cell, or a whole row.
#[derive(Clone, Copy)]
pub struct At<'a> {
    pub row: &'a Row<'a>,
    column: usize,
}

/// A flaw and where it was found.
#[derive(Clone)]
pub struct Located<'a> {
    pub flaw: Flaw,
    pub at: Option<At<'a>>,
    /// The field that was being read, if any.
    pub field: &'static str,
}

impl<'a> At<'a> {
    #[inline]
    pub fn new(row: &'a Row<'a>, column: Option<usize>) -> Self {
        Self { row, column: column.unwrap_or(WHOLE_ROW) }
    }

    fn column(self) -> Option<usize> {
        (self.column != WHOLE_ROW).then_some(self.column)
    }

    /// Whether the file has this column.
    pub fn exists(self) -> bool {
        self.column().is_some_and(|column| self.row.layout.has(column))
    }

    pub fn typed(self) -> &'a str {
        let holder = self.column().and_then(|column| self.row.holder(column));
        holder.map_or("", |index| self.row.kept(index))
    }

    /// The text of a cell that reads as blank, unless it is a name.
    pub(in crate::mapping) fn as_name(self) -> &'a str {
        let typed = self.typed();
        if cell::clean(typed).is_empty() { cell::clean_name(typed) } else { "" }
    }

    pub fn is_id(self) -> bool {
        self.column().is_some_and(|column| self.row.layout.slots[column].is_id)
    }

    pub(in crate::mapping) fn decimal_mark(self) -> Option<DecimalMark> {
        self.row.layout.slots[self.column()?].decimal_mark
    }

    pub fn position(self) -> Position {
        let layout = self.row.layout;
        let header = |column| match self.row.holder(column) {
            Some(index) => layout.kept[index].header.clone(),
            None => layout.slots[column].name.clone(),
        };
        Position {
            file: Some(layout.source.file.clone()),
            sheet: layout.source.sheet.clone(),
            line: Some(self.row.line()),
            column: self.column().map(header),
            holds_ids: self.is_id() && !self.row.is_faulty(),
        }
    }

    /// Its row, for a message about another one.
    pub fn describe_row(self) -> String {
        let source = &self.row.layout.source;
        match &source.sheet {
            Some(sheet) => format!("{}, sheet {sheet}, row {}", source.file, self.row.line()),
            None => format!("{}, line {}", source.file, self.row.line()),
        }
    }
}

impl<'a> Located<'a> {
    pub fn new(flaw: Flaw, at: impl Into<Option<At<'a>>>) -> Self {
        Self { flaw, at: at.into(), field: "" }
    }
}
