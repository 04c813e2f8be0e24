//! A rule, compiled, and how it gets its text from a scope.

use bumpalo::Bump;

use super::file::NamePart;
use super::lookup::Words;
use super::rows::{At, Scope};
use super::{ColumnRef, Condition, Context, Located, codes};
use crate::normalize::{cell, name};
use crate::problem::{Flaw, nearest};

/// Trimmed text, which is empty for a blank, and the cell that it came from.
#[derive(Clone, Copy, Default)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub at: Option<At<'a>>,
}

#[derive(Clone, Default)]
pub(super) enum Rule {
    #[default]
    Blank,
    Column(ColumnRef),
    /// The column of the first of these tables that has a row.
    ColumnOfFirstRow(Vec<ColumnRef>),
    Value(String),
    FirstOf(Vec<Rule>),
    Join(Vec<Rule>, String),
    Refined(Box<Refined>),
}

/// The steps apply in this order.
#[derive(Clone)]
pub(super) struct Refined {
    pub when: Option<Condition>,
    pub source: Rule,
    pub part: Option<NamePart>,
    pub lookup: Option<Translation>,
    pub default: Option<String>,
}

#[derive(Clone)]
pub(super) enum Translation {
    Words(Words),
    SideFile(usize),
}

pub(super) struct Evaluator<'a, 's> {
    pub context: &'a Context<'a>,
    pub scope: &'s Scope<'a>,
    pub arena: &'a Bump,
    /// The value is a person's name, which may be Null.
    pub is_name: bool,
}

type Evaluated<'a> = Result<Cell<'a>, Box<Located<'a>>>;

impl<'a> Evaluator<'a, '_> {
    #[inline]
    pub fn evaluate(&self, rule: &'a Rule) -> Evaluated<'a> {
        match rule {
            Rule::Blank => Ok(Cell::default()),
            Rule::Column(column) => self.column(*column),
            _ => self.compound(rule),
        }
    }

    fn compound(&self, rule: &'a Rule) -> Evaluated<'a> {
        match rule {
            Rule::Blank | Rule::Column(_) => self.evaluate(rule),
            Rule::ColumnOfFirstRow(columns) => {
                let found = columns.iter().find(|column| self.scope.row(column.table).is_some());
                found.map_or(Ok(Cell::default()), |column| self.column(*column))
            }
            Rule::Value(text) => Ok(Cell { text, at: None }),
            Rule::FirstOf(rules) => self.first_of(rules),
            Rule::Join(rules, with) => self.join(rules, with),
            Rule::Refined(refined) => self.refined(refined),
        }
    }

    #[inline]
    fn column(&self, column: ColumnRef) -> Evaluated<'a> {
        let mut cell = self.scope.cell(column);
        if cell.text.is_empty() {
            if self.is_name
                && let Some(at) = cell.at
            {
                cell.text = at.as_name();
            }
        } else if let Some(flaw) = cell::spreadsheet_error(cell.text) {
            return Err(Box::new(Located::new(flaw, cell.at)));
        }
        Ok(cell)
    }

    /// When all are blank, the cell to fill in is the first that its file has.
    fn first_of(&self, rules: &'a [Rule]) -> Evaluated<'a> {
        let mut blank = Cell::default();
        for rule in rules {
            let cell = self.evaluate(rule)?;
            if !cell.text.is_empty() {
                return Ok(cell);
            }
            if blank.at.is_none_or(|at| !at.exists() && cell.at.is_some_and(At::exists)) {
                blank = cell;
            }
        }
        Ok(blank)
    }

    /// Fixed parts alone make no value, so a join of blank columns is blank.
    fn join(&self, rules: &'a [Rule], with: &str) -> Evaluated<'a> {
        let mut joined = bumpalo::collections::String::new_in(self.arena);
        let (mut filled, mut blank) = (None, None);
        for rule in rules {
            let cell = self.evaluate(rule)?;
            if cell.text.is_empty() {
                blank = blank.or(cell.at);
                continue;
            }
            filled = filled.or(cell.at);
            if !joined.is_empty() {
                joined.push_str(with);
            }
            joined.push_str(cell.text);
        }
        Ok(match (filled, blank) {
            (None, Some(_)) => Cell { text: "", at: blank },
            _ => Cell { text: joined.into_bump_str(), at: filled },
        })
    }

    fn refined(&self, rule: &'a Refined) -> Evaluated<'a> {
        if let Some(when) = &rule.when
            && !when.holds(self.scope, self.context.platform)?
        {
            return Ok(Cell::default());
        }
        let mut cell = self.evaluate(&rule.source)?;
        if cell.at.is_none()
            && !cell.text.is_empty()
            && let Some(when) = &rule.when
        {
            cell.at = when.at(self.scope);
        }
        match rule.part {
            Some(NamePart::FirstName) if !cell.text.is_empty() => {
                cell.text = name::split(cell.text).0
            }
            Some(NamePart::LastName) if !cell.text.is_empty() => {
                cell.text = name::split(cell.text).1
            }
            _ => {}
        }
        if let Some(lookup) = &rule.lookup {
            let translated = self.translate(lookup, cell.text);
            cell.text = translated.map_err(|flaw| Box::new(Located::new(flaw, cell.at)))?;
        }
        if cell.text.is_empty()
            && let Some(default) = &rule.default
        {
            cell.text = default;
        }
        Ok(cell)
    }

    fn translate(&self, lookup: &'a Translation, text: &str) -> Result<&'a str, Flaw> {
        match lookup {
            Translation::Words(words) => match words.get(text) {
                Some(new) => Ok(new),
                None if text.is_empty() => Ok(""),
                None => Err(unknown_word(words, text)),
            },
            Translation::SideFile(_) if text.is_empty() => Ok(""),
            Translation::SideFile(index) => self.context.mapping.lookups[*index].translate(text),
        }
    }
}

fn unknown_word(words: &Words, text: &str) -> Flaw {
    const LISTED: usize = 20;
    let flaw =
        Flaw::new(codes::VALUE_UNKNOWN, format!("the mapping does not know the value {text:?}"));
    let known = match nearest(text, words.known()) {
        Some(near) => format!("did you mean {near:?}? If not,"),
        None => format!("it knows {};", Vec::from_iter(words.known().take(LISTED)).join(", ")),
    };
    flaw.with_hint(format!("{known} {}", codes::VALUE_UNKNOWN.remedy))
}

/// What can be told of a rule's value without evaluating it.
#[derive(Clone, Copy, Default)]
pub(super) enum Shortcut {
    #[default]
    Blank,
    /// It is this cell's, if the row is there.
    Only(ColumnRef),
    /// It is this cell's, if that is filled.
    First(ColumnRef),
    None,
}

impl Rule {
    pub fn shortcut(&self) -> Shortcut {
        let first = |rule: Option<&Self>| match rule.map(Self::shortcut) {
            Some(Shortcut::Only(column) | Shortcut::First(column)) => Shortcut::First(column),
            _ => Shortcut::None,
        };
        match self {
            Self::Blank => Shortcut::Blank,
            Self::Column(column) => Shortcut::Only(*column),
            Self::ColumnOfFirstRow(columns) => Shortcut::Only(columns[0]),
            Self::FirstOf(rules) => first(rules.first()),
            Self::Value(_) | Self::Join(..) | Self::Refined(_) => Shortcut::None,
        }
    }

    /// The columns one of whose cells is its value, if it never makes a value of its own.
    pub fn copied_columns(&self) -> Option<Vec<ColumnRef>> {
        match self {
            Self::Blank | Self::Column(_) | Self::ColumnOfFirstRow(_) => Some(self.columns()),
            Self::FirstOf(rules) => rules
                .iter()
                .map(Self::copied_columns)
                .collect::<Option<Vec<_>>>()
                .map(|all| all.concat()),
            Self::Refined(rule)
                if rule.part.is_none() && rule.lookup.is_none() && rule.default.is_none() =>
            {
                rule.source.copied_columns()
            }
            Self::Value(_) | Self::Join(..) | Self::Refined(_) => None,
        }
    }

    /// The columns that it reads, in conditions too.
    pub fn columns(&self) -> Vec<ColumnRef> {
        match self {
            Self::Blank | Self::Value(_) => Vec::new(),
            Self::Column(column) => vec![*column],
            Self::ColumnOfFirstRow(columns) => columns.clone(),
            Self::FirstOf(rules) | Self::Join(rules, _) => {
                rules.iter().flat_map(Self::columns).collect()
            }
            Self::Refined(rule) => {
                let tested = rule.when.iter().flat_map(Condition::columns);
                rule.source.columns().into_iter().chain(tested).collect()
            }
        }
    }
}
