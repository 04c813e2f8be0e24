//! Problems summed up by cause, in bounded memory.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use serde::{Serialize, Serializer};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::text::{Redacted, counted, grouped, place, shortened};
use crate::output::terminal::{Palette, Style, escaped};
use crate::problem::{Code, Problem, Severity};

/// Distinct cases that are counted for each cause.
const CASES_KEPT: usize = 128;
const EXAMPLES_LISTED: usize = 5;
/// With three lines for each, about one screen.
const CAUSES_ON_SCREEN: usize = 8;
const LONGEST_LINE: usize = 240;

/// The result depends on the problems alone, not on their order or how they were batched.
#[derive(Clone, Debug, Default)]
pub struct Causes(BTreeMap<(Severity, &'static str), Cause>);

#[derive(Clone, Debug)]
struct Cause {
    code: &'static Code,
    count: u64,
    /// The cases with the lowest hashes. One that is kept in the end was never dropped on the way,
    /// so its count is exact.
    cases: BTreeMap<u64, Example>,
}

/// The first place where one message was given for one value, and how often it was.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(super) struct Example {
    pub file: Option<String>,
    pub sheet: Option<String>,
    pub line: Option<u64>,
    pub column: Option<String>,
    pub customer: String,
    pub value: String,
    pub message: String,
    pub hint: String,
    pub count: u64,
}

/// A cause as it is reported.
#[derive(Serialize)]
pub(super) struct Ranked<'a> {
    pub severity: Severity,
    pub code: &'static str,
    pub count: u64,
    pub meaning: &'static str,
    pub remedy: &'static str,
    /// The most frequent first; at least one.
    pub examples: Vec<&'a Example>,
}

impl Causes {
    pub fn add(&mut self, problem: &Problem) {
        let cause = self.cause(problem.severity, problem.flaw.code);
        cause.count += 1;
        let column = problem.position.column.as_deref().unwrap_or_default();
        let texts = [column, &problem.value, &problem.flaw.message];
        let hash = texts.iter().fold(0, |seed, text| xxh3_64_with_seed(text.as_bytes(), seed));
        match cause.cases.get_mut(&hash) {
            Some(known) if known.precedes(problem) => known.count += 1,
            _ => cause.keep(hash, || Example::of(problem)),
        }
    }

    pub fn merge(&mut self, other: Self) {
        for ((severity, _), theirs) in other.0 {
            let cause = self.cause(severity, theirs.code);
            cause.count += theirs.count;
            for (hash, example) in theirs.cases {
                cause.keep(hash, || example);
            }
        }
    }

    /// How many problems have this severity.
    pub fn count(&self, severity: Severity) -> u64 {
        self.0.iter().filter(|(key, _)| key.0 == severity).map(|(_, cause)| cause.count).sum()
    }

    /// About one screen for standard error, however many problems there are. Empty if there are none.
    pub fn render(&self) -> String {
        self.render_leading(CAUSES_ON_SCREEN, Palette::for_stderr())
    }

    /// The first `most` causes in full, and the others by name.
    pub(super) fn render_leading(&self, most: usize, palette: Palette) -> String {
        let ranked = self.ranked();
        let (leading, others) = ranked.split_at(most.min(ranked.len()));
        let mut text: String = leading.iter().map(|cause| cause.render(palette)).collect();
        if !others.is_empty() {
            let brief =
                |cause: &Ranked| format!("{} ({})", cause.label(palette), grouped(cause.count));
            let mut names: Vec<_> = others.iter().take(CAUSES_ON_SCREEN).map(brief).collect();
            names.extend((others.len() > names.len()).then(|| "…".to_owned()));
            text +=
                &format!("{}: {}\n", counted(others.len() as u64, "more cause"), names.join(", "));
        }
        text
    }

    /// Errors, then warnings, then skips; the largest first within each.
    pub(super) fn ranked(&self) -> Vec<Ranked<'_>> {
        let mut ranked: Vec<_> = self.0.iter().map(|(key, cause)| cause.ranked(key.0)).collect();
        ranked.sort_by_key(|cause| (cause.severity, Reverse(cause.count)));
        ranked
    }

    fn cause(&mut self, severity: Severity, code: &'static Code) -> &mut Cause {
        let new = || Cause { code, count: 0, cases: BTreeMap::new() };
        self.0.entry((severity, code.name)).or_insert_with(new)
    }
}

impl Serialize for Causes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Shape<'a> {
            errors: u64,
            warnings: u64,
            skips: u64,
            causes: Vec<Ranked<'a>>,
        }
        let [errors, warnings, skips] = [Severity::Error, Severity::Warning, Severity::Skip]
            .map(|severity| self.count(severity));
        Shape { errors, warnings, skips, causes: self.ranked() }.serialize(serializer)
    }
}

impl Cause {
    fn keep(&mut self, hash: u64, example: impl FnOnce() -> Example) {
        let is_full = self.cases.len() >= CASES_KEPT;
        if is_full && self.cases.last_key_value().is_some_and(|(&highest, _)| hash > highest) {
            return;
        }
        match self.cases.entry(hash) {
            Entry::Occupied(known) => known.into_mut().absorb(example()),
            Entry::Vacant(free) => {
                free.insert(example());
                if is_full {
                    self.cases.pop_last();
                }
            }
        }
    }

    fn ranked(&self, severity: Severity) -> Ranked<'_> {
        let mut examples: Vec<_> = self.cases.values().collect();
        examples.sort_by_key(|&example| (Reverse(example.count), example));
        examples.truncate(EXAMPLES_LISTED);
        let &Code { name: code, meaning, remedy, .. } = self.code;
        Ranked { severity, code, count: self.count, meaning, remedy, examples }
    }
}

impl Example {
    fn of(problem: &Problem) -> Self {
        let (position, texts) = (&problem.position, Redacted::of(problem));
        Self {
            file: position.file.as_deref().map(str::to_owned),
            sheet: position.sheet.as_deref().map(str::to_owned),
            line: position.line,
            column: position.column.is_some().then(|| texts.column.into_owned()),
            customer: texts.customer.into_owned(),
            value: texts.value.into_owned(),
            message: texts.message.into_owned(),
            hint: texts.hint.into_owned(),
            count: 1,
        }
    }

    /// Spares making an example of a problem that would not replace this one.
    fn precedes(&self, problem: &Problem) -> bool {
        let theirs = &problem.position;
        (self.file.as_deref(), self.sheet.as_deref(), self.line, &self.customer)
            < (theirs.file.as_deref(), theirs.sheet.as_deref(), theirs.line, &problem.customer)
    }

    fn absorb(&mut self, other: Self) {
        let count = self.count + other.count;
        if other < *self {
            *self = other;
        }
        self.count = count;
    }

    /// The message, and the value unless it quotes that already. Ordergroove's own messages do not.
    pub fn statement(&self) -> String {
        // A message may quote a long value in part, or with its special characters spelt out.
        if self.message.contains(self.value.trim()) || self.message.starts_with('"') {
            return self.message.clone();
        }
        format!("{}: \"{}\"", self.message.trim_end_matches('.'), self.value)
    }

    /// `addresses.csv, line 7, column "province" (customer 54)`, or what is known of that.
    pub fn place(&self) -> String {
        let place =
            place(self.file.as_deref(), self.sheet.as_deref(), self.line, self.column.as_deref());
        match (place.as_str(), self.customer.as_str()) {
            (_, "") => place,
            ("", customer) => format!("customer {customer}"),
            (_, customer) => format!("{place} (customer {customer})"),
        }
    }
}

impl Ranked<'_> {
    fn label(&self, palette: Palette) -> String {
        let style = match self.severity {
            Severity::Error => Style::Error,
            Severity::Warning => Style::Warning,
            Severity::Skip => Style::Accent,
        };
        palette.paint(style, &format!("{}[{}]", self.severity.name(), self.code))
    }

    fn render(&self, palette: Palette) -> String {
        let example = self.examples[0];
        let line = |text: &str| shortened(escaped(text), LONGEST_LINE).into_owned();
        let mut place = line(&example.place());
        if self.count > 1 {
            let joint = if place.is_empty() { "" } else { ", " };
            place += &format!("{joint}and {} more", grouped(self.count - 1));
        }
        if example.count > 1 && !example.value.is_empty() {
            place += &if example.count == self.count {
                " with this value".to_owned()
            } else {
                format!(" ({} with this value)", grouped(example.count - 1))
            };
        }
        let mut text = format!("{}: {}\n", self.label(palette), line(&example.statement()));
        if !place.is_empty() {
            text += &format!("  {} {place}\n", palette.paint(Style::Accent, "-->"));
        }
        text + &format!("  {} {}\n", palette.paint(Style::Strong, "hint:"), escaped(&example.hint))
    }
}
