//! Compiles rules and conditions.

use super::{Compiler, words};
use crate::mapping::condition::{Subject, Test};
use crate::mapping::error::Fault;
use crate::mapping::fields::Zone;
use crate::mapping::file::{
    ConditionFile, LookupWord, Name, Placed, RuleFile, RuleLookup, RuleTable, Scalar, TestFile,
};
use crate::mapping::lookup::{Words, fold};
use crate::mapping::rule::{Refined, Rule, Translation};
use crate::mapping::table::table_bits;
use crate::mapping::{Condition, Field, Kind, Span};

/// The one setting that a condition can test.
const PLATFORM: &str = "settings.platform";

impl Compiler<'_> {
    pub(super) fn field(
        &mut self,
        written: &Placed<RuleFile>,
        from: &[usize],
        kind: Kind,
    ) -> Result<Field, Fault> {
        let mut field = Field { span: Some(written.span()), ..Field::default() };
        if let RuleFile::Table(table) = &**written {
            if let Some(name) = &table.zone {
                field.zone = zone(name, kind)?;
            }
            if let Some(divisor) = &table.divide_by {
                if kind != Kind::Money {
                    return Err(Fault::new(
                        divisor.span(),
                        "`divide_by` suits only an amount of money",
                    ));
                }
                field.divisor = Some(self.rule(divisor, from, Kind::Other)?);
            }
            field.hint = table.hint.clone();
            field.rule = self.rule_table(table, written.span(), from, kind)?;
        } else {
            field.rule = self.rule(written, from, kind)?;
        }
        field.shortcut = field.rule.shortcut();
        field.tables = table_bits(field.columns().into_iter());
        Ok(field)
    }

    fn rule(
        &mut self,
        written: &Placed<RuleFile>,
        from: &[usize],
        kind: Kind,
    ) -> Result<Rule, Fault> {
        match &**written {
            RuleFile::Column(name) => self.column_rule(name, &written.span(), from, kind),
            RuleFile::FirstOf(rules) if rules.is_empty() => {
                let fault = Fault::new(written.span(), "the list is empty");
                Err(fault.with_hint("for no value, write { value = \"\" }"))
            }
            RuleFile::FirstOf(rules) => Ok(Rule::FirstOf(self.rules(rules, from, kind))),
            RuleFile::Table(table)
                if table.zone.is_some() || table.divide_by.is_some() || table.hint.is_some() =>
            {
                let fault = Fault::new(
                    written.span(),
                    "`zone`, `divide_by` and `hint` apply to a whole field",
                );
                Err(fault.with_hint("move it outwards, as in { first_of = [...], zone = \"UTC\" }"))
            }
            RuleFile::Table(table) => self.rule_table(table, written.span(), from, kind),
        }
    }

    fn rules(&mut self, written: &[Placed<RuleFile>], from: &[usize], kind: Kind) -> Vec<Rule> {
        let compile = |rule| {
            let compiled = self.rule(rule, from, kind);
            self.keep(compiled)
        };
        written.iter().filter_map(compile).collect()
    }

    fn column_rule(
        &mut self,
        name: &str,
        span: &Span,
        from: &[usize],
        kind: Kind,
    ) -> Result<Rule, Fault> {
        let columns = self.columns(name, span, from, kind)?;
        Ok(if let [column] = columns[..] {
            Rule::Column(column)
        } else {
            Rule::ColumnOfFirstRow(columns)
        })
    }

    fn rule_table(
        &mut self,
        table: &RuleTable,
        span: Span,
        from: &[usize],
        kind: Kind,
    ) -> Result<Rule, Fault> {
        if let Some(question) = &table.todo {
            return Err(todo(span, question));
        }
        // A cell that is looked up is a word or an ID, whatever it then becomes.
        let kind = if table.lookup.is_some() && kind != Kind::Id { Kind::Other } else { kind };
        let source = match (&table.column, &table.value, &table.first_of, &table.join) {
            (Some(name), None, None, None) => self.column_rule(name, &name.span(), from, kind)?,
            (None, Some(value), None, None) => Rule::Value(value.to_string().trim().to_owned()),
            (None, None, Some(rules), None) => Rule::FirstOf(self.rules(rules, from, kind)),
            (None, None, None, Some(rules)) => {
                Rule::Join(self.rules(rules, from, kind), table.with.clone().unwrap_or(" ".into()))
            }
            _ => {
                let message =
                    "a rule needs exactly one of `column`, `value`, `first_of` and `join`";
                let hint =
                    "for a column with a fallback, write { column = \"…\", default = \"…\" }";
                return Err(Fault::new(span, message).with_hint(hint));
            }
        };
        if table.with.is_some() && table.join.is_none() {
            return Err(Fault::new(span, "`with` belongs to `join`"));
        }
        let when = table.when.as_ref().map(|when| self.condition(when, from)).transpose()?;
        let lookup = table.lookup.as_ref().map(|lookup| self.translation(lookup)).transpose()?;
        let (part, default) = (table.part, table.default.as_ref().map(Scalar::to_string));
        if when.is_none() && lookup.is_none() && part.is_none() && default.is_none() {
            return Ok(source);
        }
        Ok(Rule::Refined(Box::new(Refined { when, source, part, lookup, default })))
    }

    fn translation(&mut self, lookup: &Placed<RuleLookup>) -> Result<Translation, Fault> {
        let written = match &**lookup {
            RuleLookup::Words(words) => words,
            RuleLookup::Named(name) => {
                let Some(index) = self.lookups.iter().position(|lookup| lookup.name == *name)
                else {
                    let fault = Fault::new(lookup.span(), format!("there is no [lookups.{name}]"));
                    return Err(
                        fault.among(name, self.lookups.iter().map(|lookup| lookup.name.as_str()))
                    );
                };
                self.lookups[index].needed = true;
                return Ok(Translation::SideFile(index));
            }
        };
        let mut words = Vec::new();
        for (word, new) in written {
            match &**new {
                LookupWord::Value(new) => words.push((word.trim().to_owned(), new.to_string())),
                LookupWord::Todo { todo: question } => {
                    self.faults.push(todo(new.span(), &format!("{word:?}: {question}")));
                }
            }
        }
        let twice = |word| {
            Fault::new(
                lookup.span(),
                format!("{word:?} has two meanings here, as case does not matter"),
            )
        };
        Words::new(words.into_iter()).map(Translation::Words).map_err(twice)
    }

    pub(super) fn condition(
        &mut self,
        written: &Placed<ConditionFile>,
        from: &[usize],
    ) -> Result<Condition, Fault> {
        let mut tests: Vec<_> = written.iter().collect();
        if tests.is_empty() {
            return Err(Fault::new(written.span(), "a condition needs a column to test"));
        }
        tests.sort_by_key(|(name, _)| name.span().start);
        let compile = |(name, written): (&Name, &TestFile)| {
            let subject = match name.as_str() {
                PLATFORM => {
                    words::check_platforms(written, name.span(), &self.platforms)?;
                    Subject::Platform
                }
                other if other.starts_with("settings.") => {
                    let message = format!("a condition can test no setting but `{PLATFORM}`");
                    return Err(Fault::new(name.span(), message));
                }
                _ => Subject::Column(self.columns(name, &name.span(), &from[..1], Kind::Other)?[0]),
            };
            Ok((subject, test(written)))
        };
        tests.into_iter().map(compile).collect::<Result<_, _>>().map(Condition)
    }
}

fn test(written: &TestFile) -> Test {
    let words = |values: &[Scalar]| {
        values.iter().map(|value| fold(value.to_string().trim()).into_owned()).collect()
    };
    match written {
        TestFile::Is(Scalar::Boolean(wanted)) => Test::Boolean(*wanted),
        TestFile::Is(value) => Test::AnyOf(words(std::slice::from_ref(value))),
        TestFile::AnyOf(values) => Test::AnyOf(words(values)),
        TestFile::Not { not } => Test::NoneOf(words(not)),
        TestFile::Filled { filled } => Test::Filled(*filled),
        TestFile::StartsWith { starts_with } => Test::StartsWith(fold(starts_with).into_owned()),
    }
}

fn zone(name: &Name, kind: Kind) -> Result<Zone, Fault> {
    if kind != Kind::Date {
        return Err(Fault::new(name.span(), "`zone` suits only a date"));
    }
    if name.as_str() == "stated" {
        return Ok(Zone::Stated);
    }
    let zones = || chrono_tz::TZ_VARIANTS.iter().copied();
    zones().find(|zone| zone.name().eq_ignore_ascii_case(name)).map(Zone::Named).ok_or_else(|| {
        let fault = Fault::new(name.span(), format!("`{name}` is not a time zone"));
        let fault =
            fault.with_hint("write one such as \"UTC\" or \"America/New_York\", or \"stated\"");
        // PST is no misspelling of EST.
        let cities = zones().map(chrono_tz::Tz::name).filter(|zone| zone.contains('/'));
        fault.among(name, cities.chain(["stated"]))
    })
}

fn todo(span: Span, question: &str) -> Fault {
    Fault::new(span, format!("to do: {question}"))
        .with_hint("settle this, and put the answer in place of the { todo = … }")
}
