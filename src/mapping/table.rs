//! A table of the mapping, compiled.

use super::file::{IfDeleted, IfMissing};
use super::packed::Packed;
use super::{Condition, Kind, Row, Scope};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ColumnRef {
    pub table: usize,
    pub column: usize,
}

/// A bit for the table of each column.
pub(super) fn table_bits(columns: impl Iterator<Item = ColumnRef>) -> u32 {
    columns.fold(0, |tables, column| tables | 1 << column.table)
}

#[derive(Default)]
pub struct Table {
    pub name: String,
    /// Every column that the mapping uses.
    pub columns: Vec<Column>,
    pub optional: bool,
    pub shared: bool,
    /// Headers whose cells are never copied.
    pub withheld: Vec<String>,
    /// Rows for which this does not hold are passed over.
    pub only: Option<Condition>,
    /// With none, rows reach their customer through the link.
    pub customer: Vec<usize>,
    pub key: Option<usize>,
    pub link: Link,
    pub deleted: Vec<Condition>,
    pub versions: Option<Versions>,
    /// Rows with no customer continue the row with the same key.
    pub continues: bool,
    pub packed: Vec<Packed>,
}

/// How a subscription or order finds its row in a table other than the main one.
#[derive(Default)]
pub struct Link {
    /// Columns of one other table; the first that is not blank holds the key.
    pub found_by: Vec<ColumnRef>,
    pub if_missing: IfMissing,
    pub if_deleted: IfDeleted,
    pub needed_when: Option<Condition>,
    pub prefer: Option<Condition>,
    /// The row that finds lines in this table is an item besides them.
    pub keeps_finder: bool,
    pub choice: Choice,
}

/// What to do with several rows that differ.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Choice {
    #[default]
    Refuse,
    Earliest(usize),
    Latest(usize),
    Each,
}

pub struct Versions {
    pub marked_by: usize,
    pub latest: usize,
    pub outdated: Option<Condition>,
    pub of: Vec<usize>,
}

#[derive(Default)]
pub struct Column {
    /// Its name in the form that headers are compared in.
    pub key: String,
    /// The name in the mapping, then its aliases. `{n}` stands for the number of a line.
    pub spellings: Vec<String>,
    /// Where a user's file names it, if that is the first to do so.
    pub named_at: Option<String>,
    pub need: Need,
    /// What fields read it as.
    pub kinds: Vec<Kind>,
    pub usage: Usage,
    pub blanks: Vec<String>,
    /// Never taken from the row that this one continues.
    pub own: bool,
    /// A field within a packed column, which has no header of its own.
    pub inside: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    #[default]
    Optional,
    Required,
    Identifying,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Usage {
    /// Its cells are not kept: it only identifies the table, or shows the order of dates.
    #[default]
    HeaderOnly,
    /// Kept in files that hold versions, but two rows that differ only here are the same.
    Versions,
    Value,
}

impl Column {
    /// Whether a card number may be an ID here. An email that serves as a key is no ID.
    pub fn holds_ids(&self) -> bool {
        self.kinds.contains(&Kind::Id) && !self.key.contains("mail")
    }

    pub fn name(&self) -> &str {
        &self.spellings[0]
    }
}

impl Table {
    /// Whether its rows have no customer column, and are brought to the rows that ask for them.
    pub fn is_joined(&self) -> bool {
        self.customer.is_empty()
    }

    /// Whether a row belongs to it. One that cannot be judged does, so that it is not lost.
    #[inline]
    pub fn takes(&self, row: &Row) -> bool {
        let holds = |only: &Condition| only.holds(&Scope::of(row), "").unwrap_or(true);
        self.only.as_ref().is_none_or(holds) || row.is_faulty()
    }

    /// Whether each of its rows is an item of its own.
    pub fn has_lines(&self) -> bool {
        self.link.choice == Choice::Each
    }

    /// The table's name in a sentence.
    pub fn label(&self) -> String {
        self.name.replace('_', " ")
    }
}
