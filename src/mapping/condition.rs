//! `when = { … }`, compiled.

use super::lookup::is_word;
use super::rows::{At, Scope};
use super::{Cell, ColumnRef, Located};
use crate::normalize::{cell, number};

/// Tests that must all hold, in the order that they are written.
#[derive(Clone, Default)]
pub struct Condition(pub(super) Vec<(Subject, Test)>);

#[derive(Clone, Copy)]
pub(super) enum Subject {
    Column(ColumnRef),
    Platform,
}

/// Words are folded.
#[derive(Clone)]
pub(super) enum Test {
    AnyOf(Vec<String>),
    NoneOf(Vec<String>),
    Filled(bool),
    StartsWith(String),
    /// A blank cell is false.
    Boolean(bool),
}

impl Condition {
    /// Fails on a spreadsheet's error, and on a cell that should be true or false and is neither.
    #[inline]
    pub fn holds<'a>(
        &self,
        scope: &Scope<'a>,
        platform: &'a str,
    ) -> Result<bool, Box<Located<'a>>> {
        for (subject, test) in &self.0 {
            let cell = match subject {
                Subject::Column(column) => scope.cell(*column),
                Subject::Platform => Cell { text: platform, at: None },
            };
            if !test.passes(cell)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The cell to point at when it holds: that of the last column tested.
    pub fn at<'a>(&self, scope: &Scope<'a>) -> Option<At<'a>> {
        self.columns().rev().find_map(|column| scope.cell(column).at)
    }

    pub(super) fn columns(&self) -> impl DoubleEndedIterator<Item = ColumnRef> {
        self.0.iter().filter_map(|(subject, _)| match subject {
            Subject::Column(column) => Some(*column),
            Subject::Platform => None,
        })
    }
}

impl Test {
    #[inline]
    fn passes<'a>(&self, cell: Cell<'a>) -> Result<bool, Box<Located<'a>>> {
        let text = cell.text;
        if let Some(flaw) = cell::spreadsheet_error(text) {
            return Err(Box::new(Located::new(flaw, cell.at)));
        }
        Ok(match self {
            Self::AnyOf(words) => words.iter().any(|word| is_word(text, word)),
            Self::NoneOf(words) => !words.iter().any(|word| is_word(text, word)),
            Self::Filled(filled) => text.is_empty() != *filled,
            Self::StartsWith(start) => text.get(..start.len()).is_some_and(|s| is_word(s, start)),
            Self::Boolean(wanted) if text.is_empty() => !wanted,
            Self::Boolean(wanted) => {
                let outcome = number::boolean(text);
                if let Some(flaw) = outcome.flaw {
                    return Err(Box::new(Located::new(*flaw, cell.at)));
                }
                outcome.value == Some(*wanted)
            }
        })
    }
}
