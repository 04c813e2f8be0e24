//! The mapping language: parsed, checked and compiled once, then evaluated by column index.
//!
//! `file` holds the TOML as written and `compile` turns it into a [`Mapping`]. A [`Layout`] binds a
//! table to one header. `rows` links a customer's rows into a [`Scope`] for each row of the main
//! table, and a [`Reader`] gets typed values from a scope. Nothing here knows a platform.

pub mod builtin;
mod check;
pub mod codes;
mod compile;
mod condition;
mod error;
pub mod example;
mod fields;
pub mod file;
mod header;
mod inline;
mod layers;
mod layout;
mod lookup;
mod merge;
mod origin;
mod packed;
mod reader;
pub mod rows;
mod rule;
mod table;
mod wording;

use std::ops::Range;

pub use check::Check;
pub use condition::Condition;
pub use error::{Fault, MappingError};
pub(crate) use fields::section;
pub use fields::{Field, FieldSpec, Kind, Section, SectionSpec, TargetSpec};
pub use header::Header;
pub use layers::Document;
pub use layout::{Layout, Source};
pub use lookup::{Found, Lookup};
#[cfg(fuzzing)]
pub use packed::Syntax;
pub use reader::{Context, Read, Reader};
pub use rows::{At, Located, Row, Scope};
pub use rule::Cell;
pub use table::{Choice, Column, ColumnRef, Table};
pub use wording::misplaced;

/// A place in the text of a mapping or of one that it extends.
pub type Span = Range<usize>;

pub struct Mapping {
    pub document: Document,
    /// Each table stands after the one that it is found by.
    pub tables: Vec<Table>,
    /// The table whose rows become subscriptions or orders.
    pub main: usize,
    pub lookups: Vec<Lookup>,
    pub skips: Vec<Check>,
    /// Each `[[warn]]` and `[[reject]]`.
    pub checks: Vec<Check>,
    /// The fields that have a rule, by section and name.
    fields: Vec<(&'static str, &'static str, Field)>,
}

impl Mapping {
    pub fn compile(document: Document, target: &TargetSpec) -> Result<Self, MappingError> {
        compile::compile(document, target)
    }

    pub fn name(&self) -> &str {
        &self.document.name
    }

    /// The rule for a field; one that is always blank if the mapping has none.
    pub fn field(&self, section: &str, name: &'static str) -> Field {
        let found = self.fields.iter().find(|(s, n, _)| *s == section && *n == name);
        Field { name, ..found.map_or_else(Field::default, |(_, _, field)| field.clone()) }
    }

    /// The tables that decide whether an item is skipped, a bit each.
    pub fn skip_tables(&self) -> u32 {
        let orphaning = self
            .tables
            .iter()
            .enumerate()
            .filter(|(_, table)| table.link.if_deleted == file::IfDeleted::Skip);
        let tested = table::table_bits(self.skips.iter().flat_map(|skip| skip.when.columns()));
        orphaning.fold(tested, |tables, (index, _)| tables | 1 << index)
    }

    /// These tables, a bit each, with those that they are found through.
    pub fn with_parents(&self, tables: u32) -> u32 {
        self.tables.iter().enumerate().rev().fold(tables, |tables, (index, table)| {
            let parent = table.link.found_by.first().filter(|_| tables & 1 << index != 0);
            tables | parent.map_or(0, |parent| 1 << parent.table)
        })
    }

    /// The side file of this name, if the run has it.
    pub fn lookup(&self, name: &str) -> Option<&Lookup> {
        self.lookups.iter().find(|lookup| lookup.name == name && !lookup.read_from.is_empty())
    }
}
