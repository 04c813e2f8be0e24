//! How a target tells the mapping which fields it has.

use chrono_tz::Tz;

use super::Span;
use super::rule::Rule;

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
}

pub struct SectionSpec {
    pub name: &'static str,
    pub fields: &'static [FieldSpec],
    /// Each entry lists fields of which one needs a rule.
    pub required: &'static [&'static [&'static str]],
}

pub struct TargetSpec {
    pub name: &'static str,
    /// The first section's table is the main one.
    pub sections: &'static [SectionSpec],
}

/// The rule for one field.
#[derive(Clone, Default)]
pub struct Field {
    pub(super) rule: Rule,
    pub(super) zone: Zone,
    pub(super) divisor: Option<Rule>,
    /// Where the rule is written; none for a field that has no rule.
    pub span: Option<Span>,
    /// A bit for each table that it reads.
    pub tables: u32,
}

impl Field {
    pub fn is_mapped(&self) -> bool {
        self.span.is_some()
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

/// Declares a section's fields: a struct of their rules, and `FIELDS` to describe them.
macro_rules! section {
    ($section:ident { $($name:ident: $kind:ident $doc:literal,)* }) => {
        pub struct $section {
            $(pub $name: $crate::mapping::Field,)*
        }

        impl $section {
            pub const FIELDS: &'static [$crate::mapping::FieldSpec] = &[$($crate::mapping::FieldSpec {
                name: stringify!($name),
                kind: $crate::mapping::Kind::$kind,
                doc: $doc,
            },)*];

            pub fn bind(mapping: &$crate::mapping::Mapping, section: &str) -> Self {
                Self { $($name: mapping.field(section, stringify!($name)),)* }
            }

            pub fn all(&self) -> impl Iterator<Item = (&'static str, &$crate::mapping::Field)> {
                [$((stringify!($name), &self.$name),)*].into_iter()
            }
        }
    };
}
pub(crate) use section;
