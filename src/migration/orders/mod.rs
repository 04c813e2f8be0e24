//! Checks a Bento file, an order at a time, however its lines are broken.

mod scan;

use std::io::Read;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use bumpalo::Bump;
use serde::Serialize;

use super::validate::Counts;
use crate::json::{Fault, Json, SyntaxError};
use crate::problem::{Flaw, Policy, Position, Problem, Severity};
use crate::report::Causes;
use crate::target::bento::codes;
use crate::target::bento::rules::{Finding, Ledger, Rules};
use scan::{Scanner, Unread, Value};

const ORDERS: &str = "orders";

#[derive(Default, Serialize)]
pub struct Summary {
    orders: Counts,
    problems: Causes,
}

impl Summary {
    pub fn has_errors(&self) -> bool {
        self.problems.count(Severity::Error) > 0
    }

    pub fn render(&self) -> String {
        let problems = self.problems.render();
        let gap = if problems.is_empty() || problems.ends_with("\n\n") { "" } else { "\n" };
        problems + gap + &self.orders.render("Orders")
    }
}

/// Why the rest of the file cannot be checked.
enum Stop {
    Broken(Unread),
    Fatal(anyhow::Error),
}

impl<E: Into<anyhow::Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Fatal(error.into())
    }
}

struct Check<'c, R> {
    file: Arc<str>,
    scanner: Scanner<R>,
    rules: &'c Rules,
    policy: &'c Policy,
    ledger: Ledger,
    summary: Summary,
}

pub fn check(file: Arc<str>, text: impl Read, rules: &Rules, policy: &Policy) -> Result<Summary> {
    let (ledger, summary) = Default::default();
    let mut check = Check { file, scanner: Scanner::new(text), rules, policy, ledger, summary };
    match check.document() {
        Ok(()) => {}
        Err(Stop::Broken(unread)) => check.report_unread(unread, "; the rest was not checked"),
        Err(Stop::Fatal(error)) => {
            return Err(error).with_context(|| format!("cannot read {}", check.file));
        }
    }
    Ok(check.summary)
}

impl<R: Read> Check<'_, R> {
    fn document(&mut self) -> Result<(), Stop> {
        let (mut value, mut has_orders) = (Value::new(), false);
        self.expect(b'{', Fault::NoValue)?;
        loop {
            if self.scanner.peek()? != Some(b'"') {
                return Err(Stop::Broken(self.scanner.unexpected(Fault::NoKey)?));
            }
            self.scanner.read(&mut value)?;
            let arena = Bump::new();
            let key = value.parse(&arena).map_err(Stop::Broken)?.text().unwrap_or_default();
            self.expect(b':', Fault::NoColon)?;
            self.member(key, value.start.line, has_orders)?;
            has_orders |= key == ORDERS;
            if !self.scanner.take(b',')? {
                break;
            }
        }
        self.expect(b'}', Fault::OpenObject)?;
        match self.scanner.peek()? {
            None => Ok(()),
            Some(_) => Err(Stop::Broken(self.scanner.unexpected(Fault::TrailingText)?)),
        }
    }

    /// The value of one of the document's keys.
    fn member(&mut self, key: &str, line: u64, has_orders: bool) -> Result<(), Stop> {
        let fault = if key == ORDERS && self.scanner.take(b'[')? {
            match self.orders()? {
                0 => "the list of orders is empty".to_owned(),
                _ if has_orders => "the file has a second list of orders".to_owned(),
                _ => return Ok(()),
            }
        } else {
            let mut value = Value::new();
            self.read(&mut value)?;
            value.parse(&Bump::new()).map_err(Stop::Broken)?;
            match key {
                ORDERS => "orders is not a list".to_owned(),
                _ => format!("Bento allows no key {key:?} beside orders"),
            }
        };
        self.report(Flaw::new(codes::FILE_SHAPE, fault), line, Some(key.into()), "");
        Ok(())
    }

    /// Judges the entries of a list that has just been opened, and counts them.
    fn orders(&mut self) -> Result<usize, Stop> {
        if self.scanner.take(b']')? {
            return Ok(0);
        }
        let (mut value, mut arena, mut count) = (Value::new(), Bump::new(), 0);
        loop {
            arena.reset();
            self.read(&mut value)?;
            let is_valid = match value.parse(&arena) {
                Ok(entry) => self.judge(entry, count, value.start.line),
                // After these two, it is still sure where the next order starts.
                Err(
                    unread @ (Unread::NotUtf8 { .. }
                    | Unread::Syntax {
                        error: SyntaxError { fault: Fault::RepeatedKey, .. },
                        ..
                    }),
                ) => {
                    self.report_unread(unread, "");
                    false
                }
                Err(unread) => return Err(Stop::Broken(unread)),
            };
            self.summary.orders.add(is_valid.into(), (!is_valid).into());
            count += 1;
            if !self.scanner.take(b',')? {
                return self.expect(b']', Fault::OpenList).map(|()| count);
            }
        }
    }

    /// Whether the order is free of errors.
    fn judge(&mut self, entry: Json, index: usize, line: u64) -> bool {
        let mut findings = Vec::new();
        if let Some(order) = self.rules.check_entry(entry, &mut findings) {
            self.ledger.admit(&order, &mut findings);
        }
        let mut is_valid = true;
        for Finding { path, flaw } in findings {
            is_valid &= !self.policy.is_error(flaw.code);
            let dot = if path.is_empty() { "" } else { "." };
            let path = format!("{ORDERS}[{index}]{dot}{path}");
            self.report(flaw, line, Some(path), entry.get("customerId").text().unwrap_or_default());
        }
        is_valid
    }

    /// A value that seems too long may only lack its closing sign, which parsing it will show.
    fn read(&mut self, value: &mut Value) -> Result<()> {
        self.scanner.read(value)?;
        let is_malformed = || matches!(value.parse(&Bump::new()), Err(Unread::Syntax { error, .. }) if error.fault != Fault::CutOff);
        ensure!(
            !value.is_too_long() || is_malformed(),
            "line {}: a value is longer than the limit of 64 MiB\nhint: each order is an entry of its own in the list \"orders\"",
            value.start.line
        );
        Ok(())
    }

    fn expect(&mut self, byte: u8, otherwise: Fault) -> Result<(), Stop> {
        match self.scanner.take(byte)? {
            true => Ok(()),
            false => Err(Stop::Broken(self.scanner.unexpected(otherwise)?)),
        }
    }

    fn report_unread(&mut self, unread: Unread, consequence: &str) {
        let (line, fault, hint) = match unread {
            Unread::NotUtf8 { line } => {
                (line, "not UTF-8 text".to_owned(), "save the file with the encoding UTF-8")
            }
            Unread::Syntax { line, error } => (
                line,
                format!("not valid JSON: {error}"),
                "mend it in a text editor, or write the file again",
            ),
        };
        let flaw = Flaw::new(codes::FILE_SHAPE, fault + consequence).with_hint(hint);
        self.report(flaw, line, None, "");
    }

    fn report(&mut self, flaw: Flaw, line: u64, path: Option<String>, customer: &str) {
        let position = Position {
            file: Some(Arc::clone(&self.file)),
            line: Some(line),
            column: path.map(Arc::from),
            ..Position::default()
        };
        let (severity, customer) = (self.policy.severity(flaw.code), customer.to_owned());
        let problem = Problem { severity, flaw, position, value: String::new(), customer };
        self.summary.problems.add(&problem);
    }
}
