//! How a target tells the mapping which fields it has.

use chrono_tz::Tz;

use super::rule::{Rule, Shortcut};
use super::{ColumnRef, Layout, Span};

/// What a column must be known to hold before its rows are converted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Never masked as a card number.
    Id,
    /// Shows the order of day and month.
    Date,
    /// Shows the decimal mark.
    Money,
    Other,
}

pub struct FieldSpec {
    pub name: &'static str,
    pub kind: Kind,
    pub doc: &'static str,
    /// The only values that it takes; none if it takes any.
    pub words: fn() -> Vec<&'static str>,
}

pub struct SectionSpec {
    pub name: &'static str,
    pub fields: &'static [FieldSpec],
    /// Each entry lists fields of which one needs a rule.
    pub required: &'static [&'static [&'static str]],
}

pub struct TargetSpec {
    pub name: &'static str,
    /// Fields of the first section whose column is the main table's key, if it names none.
    pub keys: &'static [&'static str],
    /// What a condition can find as the platform.
    pub platforms: fn() -> Vec<&'static str>,
    /// The first section's table is the main one.
    pub sections: &'static [SectionSpec],
}

/// The rule for one field.
#[derive(Clone, Default)]
pub struct Field {
    pub name: &'static str,
    pub(super) rule: Rule,
    pub(super) shortcut: Shortcut,
    pub(super) zone: Zone,
    pub(super) divisor: Option<Rule>,
    /// What the mapping advises when it is blank.
    pub(super) hint: Option<String>,
    /// Where the rule is written; none for a field that has no rule.
    pub span: Option<Span>,
    /// A bit for each table that it reads.
    pub tables: u32,
}

impl Field {
    pub fn is_mapped(&self) -> bool {
        self.span.is_some()
    }

    /// Every column that it reads.
    pub fn columns(&self) -> Vec<ColumnRef> {
        [&self.rule].into_iter().chain(&self.divisor).flat_map(Rule::columns).collect()
    }

    /// The columns one of whose cells is its value, if its rule only ever copies a cell.
    pub fn copied_columns(&self) -> Option<Vec<ColumnRef>> {
        self.rule.copied_columns()
    }

    /// Whether it can have a value in files of these layouts.
    pub fn is_present(&self, layouts: &[Layout]) -> bool {
        let columns = self.rule.columns();
        let has = |column: &ColumnRef| {
            layouts
                .iter()
                .any(|layout| layout.source.table == column.table && layout.has(column.column))
        };
        self.is_mapped() && (columns.is_empty() || columns.iter().any(has))
    }
}

#[derive(Clone, Copy, Default)]
pub(super) enum Zone {
    /// The date is a calendar day, which never shifts.
    #[default]
    CalendarDay,
    /// An instant if the cell states its offset.
    Stated,
    Named(Tz),
}

/// The rules for one object of the target.
pub trait Section {
    fn all(&self) -> impl Iterator<Item = &Field>;

    fn named(&self, name: &str) -> Option<&Field> {
        self.all().find(|field| field.name == name)
    }

    /// A bit for each table that its rules read.
    fn tables(&self) -> u32 {
        self.all().fold(0, |tables, field| tables | field.tables)
    }
}

/// Declares a section's fields: a struct of their rules, and `FIELDS` to describe them.
/// After `=>` stands a table of the words that a field takes, with their meanings.
macro_rules! section {
    ($section:ident { $($name:ident: $kind:ident $doc:literal $(=> $words:ident)?,)* }) => {
        pub struct $section {
            $(pub $name: $crate::mapping::Field,)*
        }

        impl $section {
            pub const FIELDS: &'static [$crate::mapping::FieldSpec] = &[$($crate::mapping::FieldSpec {
                name: stringify!($name),
                kind: $crate::mapping::Kind::$kind,
                doc: $doc,
                words: || std::iter::empty()$(.chain($words.map(|(word, _)| word)))?.collect(),
            },)*];

            pub fn bind(mapping: &$crate::mapping::Mapping, section: &str) -> Self {
                Self { $($name: mapping.field(section, stringify!($name)),)* }
            }

        }

        impl $crate::mapping::Section for $section {
            fn all(&self) -> impl Iterator<Item = &$crate::mapping::Field> {
                [$(&self.$name,)*].into_iter()
            }
        }
    };
}
pub(crate) use section;
