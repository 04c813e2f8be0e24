//! Typed values from one scope. What is wrong with a cell is logged at that cell.

use std::borrow::Cow;

use bumpalo::Bump;
use chrono::NaiveDateTime;
use chrono_tz::Tz;

use super::fields::Zone;
use super::rule::{Evaluator, Rule, Shortcut};
use super::{At, Cell, Field, Located, Lookup, Mapping, Scope};
use crate::normalize::money::{self, Money};
use crate::normalize::{self, Outcome, card_number, cell, date, id, number};
use crate::problem::{Class, Flaw};

/// What rules can know of the run.
pub struct Context<'m> {
    pub mapping: &'m Mapping,
    pub platform: &'static str,
    /// The store's zone.
    pub timezone: Option<Tz>,
    /// For each table, whether the input has it.
    pub provided: Vec<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Read<'a, T> {
    Blank,
    Value(T),
    /// Its problem is logged. The text is safe to write to an errors file.
    Faulty(&'a str),
}

impl<'a, T> Read<'a, T> {
    pub fn value(self) -> Option<T> {
        match self {
            Self::Value(value) => Some(value),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn and_then<U>(self, next: impl FnOnce(T) -> Read<'a, U>) -> Read<'a, U> {
        match self {
            Self::Blank => Read::Blank,
            Self::Value(value) => next(value),
            Self::Faulty(text) => Read::Faulty(text),
        }
    }

    #[inline(always)]
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Read<'a, U> {
        self.and_then(|value| Read::Value(change(value)))
    }

    #[inline(always)]
    pub fn or_else(self, for_blank: impl FnOnce() -> Self) -> Self {
        if self.is_blank() { for_blank() } else { self }
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Blank)
    }
}

impl<T> From<Option<T>> for Read<'_, T> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, Self::Value)
    }
}

pub struct Reader<'a, 'r> {
    pub context: &'a Context<'a>,
    pub scope: &'r Scope<'a>,
    pub arena: &'a Bump,
    pub log: &'r mut Vec<Located<'a>>,
    /// The name of the field that was read last.
    field: &'static str,
}

impl<'a, 'r> Reader<'a, 'r> {
    #[inline]
    pub fn new(
        context: &'a Context<'a>,
        scope: &'r Scope<'a>,
        arena: &'a Bump,
        log: &'r mut Vec<Located<'a>>,
    ) -> Self {
        Self { context, scope, arena, log, field: "" }
    }

    #[inline(always)]
    pub fn cell(&mut self, field: &'a Field) -> Read<'a, Cell<'a>> {
        self.read(field, false)
    }

    #[inline(always)]
    fn read(&mut self, field: &'a Field, is_name: bool) -> Read<'a, Cell<'a>> {
        match self.by_shortcut(field) {
            Some(cell) if cell.text.is_empty() => Read::Blank,
            Some(cell) => {
                self.field = field.name;
                Read::Value(cell)
            }
            None => self.evaluate(field, &field.rule, is_name),
        }
    }

    /// Nearly every value is an ordinary cell or an empty one, and needs no more than this.
    #[inline(always)]
    fn by_shortcut(&self, field: &Field) -> Option<Cell<'a>> {
        let (column, is_all) = match field.shortcut {
            Shortcut::Blank => return Some(Cell::default()),
            Shortcut::Only(column) => (column, true),
            Shortcut::First(column) => (column, false),
            Shortcut::None => return None,
        };
        let row = self.scope.row(column.table)?;
        let text = row.plain_value(column.column)?;
        let is_final = !text.is_empty() || (is_all && self.scope.blanks_are_blank());
        is_final.then(|| Cell { text, at: Some(At::new(row, Some(column.column))) })
    }

    #[inline(never)]
    fn evaluate(&mut self, field: &Field, rule: &'a Rule, is_name: bool) -> Read<'a, Cell<'a>> {
        self.field = field.name;
        match self.evaluator(is_name).evaluate(rule) {
            Ok(cell) if !cell.text.is_empty() => Read::Value(cell),
            Ok(_) if field.tables & self.scope.broken_tables() == 0 => Read::Blank,
            Ok(_) => Read::Faulty(""),
            Err(located) => {
                let text = located.at.map_or("", |at| cell::clean(at.typed()));
                self.refuse(Cell { text, at: located.at }, located.flaw)
            }
        }
    }

    fn evaluator(&self, is_name: bool) -> Evaluator<'a, 'r> {
        Evaluator { context: self.context, scope: self.scope, arena: self.arena, is_name }
    }

    /// A field's text and cell, without logging anything.
    pub fn peek(&self, field: &'a Field) -> Cell<'a> {
        let evaluated = self.evaluator(false).evaluate(&field.rule);
        evaluated.unwrap_or_else(|located| Cell { text: "", at: located.at })
    }

    /// Whether a field has a value, or a cell that cannot be read.
    #[inline]
    pub fn is_filled(&self, field: &'a Field) -> bool {
        let cell =
            self.by_shortcut(field).map_or_else(|| self.evaluator(false).evaluate(&field.rule), Ok);
        !cell.is_ok_and(|cell| cell.text.is_empty())
    }

    /// Whether two fields plainly have the same text. False if that takes evaluating a rule.
    #[inline]
    pub fn are_equal(&self, one: &Field, other: &Field) -> bool {
        self.by_shortcut(one).zip(self.by_shortcut(other)).is_some_and(|(a, b)| a.text == b.text)
    }

    /// Logs each reference of the scope that must lead to a row and does not.
    #[inline]
    pub fn check_links(&mut self) {
        if self.scope.broken_tables() != 0 {
            self.scope.link_flaws(self.context, self.log);
        }
    }

    /// Logs each `[[warn]]` and `[[reject]]` that applies.
    #[inline]
    pub fn apply_checks(&mut self, is_live: bool) {
        for check in self.context.mapping.checks.iter().filter(|check| is_live || !check.only_live)
        {
            self.log.extend(
                check
                    .apply(self.scope, self.context)
                    .unwrap_or_else(|unreadable| Some(*unreadable)),
            );
        }
    }

    /// The new ID that a side file has for `old`, which was read from `field`.
    pub fn translate(
        &mut self,
        field: &'a Field,
        lookup: &'a Lookup,
        old: &'a str,
    ) -> Read<'a, &'a str> {
        let cell = Cell { text: old, ..self.peek(field) };
        match lookup.translate(old) {
            Ok(new) => self.accept(cell, id::id(new)),
            Err(flaw) => self.refuse(cell, flaw),
        }
    }

    #[inline(always)]
    pub fn parse<T>(
        &mut self,
        field: &'a Field,
        parse: impl FnOnce(&'a str) -> Outcome<T>,
    ) -> Read<'a, T> {
        self.cell(field).and_then(|cell| self.accept(cell, parse(cell.text)))
    }

    /// Logs the flaw that a normaliser found in a cell, if any.
    #[inline(always)]
    pub fn accept<T>(&mut self, cell: Cell<'a>, outcome: Outcome<T>) -> Read<'a, T> {
        match outcome.flaw {
            None => outcome.value.into(),
            Some(flaw) if flaw.code.class == Class::Error => self.refuse(cell, *flaw),
            Some(flaw) => {
                self.log_at(cell.at, *flaw);
                outcome.value.into()
            }
        }
    }

    #[cold]
    pub fn refuse<T>(&mut self, cell: Cell<'a>, flaw: Flaw) -> Read<'a, T> {
        self.log_at(cell.at, flaw);
        let is_id = cell.at.is_some_and(At::is_id);
        Read::Faulty(if is_id { cell.text } else { self.keep(card_number::mask(cell.text)) })
    }

    #[cold]
    pub fn log_at(&mut self, at: Option<At<'a>>, flaw: Flaw) {
        let at = at.or(self.scope.whole_row(self.context));
        self.log.push(Located { flaw, at, field: self.field });
    }

    /// Logs a flaw at a field's cell. If that is blank for want of a row, the hint says so.
    #[cold]
    pub fn report(&mut self, field: &'a Field, mut flaw: Flaw) {
        self.field = field.name;
        let Cell { text, mut at } = self.peek(field);
        if text.is_empty()
            && let Some((miss, reference)) = self.scope.explain_miss(field.tables, self.context)
        {
            let hint = format!("{miss}; {}", flaw.hint());
            flaw = flaw.with_hint(hint);
            at = at.filter(|at| at.exists()).or(reference).or(at);
        }
        if let Some(advice) = field.hint.as_ref().filter(|_| text.is_empty()) {
            let hint = format!("{advice}; {}", flaw.hint());
            flaw = flaw.with_hint(hint);
        }
        self.log_at(at, flaw);
    }

    #[inline(always)]
    pub fn keep(&self, text: Cow<'a, str>) -> &'a str {
        match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.arena.alloc_str(&text),
        }
    }

    /// A cell's text on one line, with any card number masked.
    #[inline(always)]
    pub fn plain(&mut self, cell: Cell<'a>) -> &'a str {
        let text = self.keep(cell::text(cell.text));
        let masked = card_number::mask(text);
        if matches!(masked, Cow::Owned(_)) {
            self.log_at(
                cell.at,
                Flaw::new(normalize::codes::CARD_NUMBER_CUT, "a full card number was masked"),
            );
        }
        self.keep(masked)
    }

    #[inline(always)]
    pub fn text(&mut self, field: &'a Field) -> Read<'a, &'a str> {
        self.cell(field).map(|cell| self.plain(cell))
    }

    #[inline(always)]
    pub fn name(&mut self, field: &'a Field) -> Read<'a, &'a str> {
        self.read(field, true).map(|cell| self.plain(cell))
    }

    #[inline(always)]
    pub fn id(&mut self, field: &'a Field) -> Read<'a, &'a str> {
        self.parse(field, id::id)
    }

    #[inline(always)]
    pub fn boolean(&mut self, field: &'a Field) -> Read<'a, bool> {
        self.parse(field, number::boolean)
    }

    #[inline(always)]
    pub fn count(&mut self, field: &'a Field) -> Read<'a, u32> {
        self.parse(field, number::count)
    }

    /// A date and time in the store's zone, if the mapping says that it is an instant.
    #[inline]
    pub fn date(&mut self, field: &'a Field) -> Read<'a, NaiveDateTime> {
        let store = self.context.timezone;
        self.cell(field).and_then(|cell| {
            let order = cell.at.and_then(|at| at.row.layout.date_order);
            self.accept(cell, date::moment(cell.text, order)).map(|moment| match field.zone {
                Zone::CalendarDay => moment.local(None, None),
                Zone::Stated => moment.local(None, store),
                Zone::Named(zone) => moment.local(Some(zone), store),
            })
        })
    }

    /// An amount, divided by the field's `divide_by` and by `shares` with one rounding.
    #[inline]
    pub fn money(&mut self, field: &'a Field, shares: u32) -> Read<'a, Money> {
        let amount = self.cell(field).and_then(|cell| {
            if matches!(card_number::mask(cell.text), Cow::Owned(_)) {
                let message = "this is a card number, not an amount of money";
                return self.refuse(cell, Flaw::new(normalize::codes::MONEY_INVALID, message));
            }
            self.accept(cell, money::money(cell.text, cell.at.and_then(At::decimal_mark)))
        });
        amount.and_then(|amount| {
            let divisor = match &field.divisor {
                Some(rule) => self.evaluate(field, rule, false),
                None if shares == 1 => return Read::Value(amount),
                None => Read::Blank,
            };
            let divisor = divisor.and_then(|cell| self.accept(cell, number::count(cell.text)));
            divisor
                .or_else(|| Read::Value(1))
                .map(|by| amount.divided_by(u64::from(by) * u64::from(shares)))
        })
    }
}
