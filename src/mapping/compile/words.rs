//! Finds misspelt words where only a few are possible. No row would ever match or take them.

use crate::mapping::error::Fault;
use crate::mapping::file::{LookupWord, Placed, RuleFile, RuleLookup, Scalar, TestFile};
use crate::mapping::{FieldSpec, Span};

/// A fault for each value that the rule spells out, and that the field does not take.
pub fn unknown_results(rule: &Placed<RuleFile>, field: &FieldSpec) -> Vec<Fault> {
    let known = (field.words)();
    if known.is_empty() {
        return Vec::new();
    }
    let filled = results(rule).into_iter().filter(|(value, _)| !value.to_string().is_empty());
    filled.filter_map(|(value, span)| check(value, span, field.name, &known).err()).collect()
}

pub fn check_platforms(test: &TestFile, span: Span, known: &[&str]) -> Result<(), Fault> {
    let values = match test {
        TestFile::Is(value) => std::slice::from_ref(value),
        TestFile::AnyOf(values) | TestFile::Not { not: values } => values,
        TestFile::Filled { .. } | TestFile::StartsWith { .. } => &[],
    };
    values.iter().try_for_each(|value| check(value, span.clone(), "platform", known))
}

fn results(rule: &Placed<RuleFile>) -> Vec<(&Scalar, Span)> {
    let table = match &**rule {
        RuleFile::Column(_) => return Vec::new(),
        RuleFile::FirstOf(rules) => return rules.iter().flat_map(results).collect(),
        RuleFile::Table(table) => table,
    };
    let mut found = Vec::from_iter(table.default.iter().map(|value| (value, rule.span())));
    match table.lookup.as_deref() {
        Some(RuleLookup::Words(words)) => {
            found.extend(words.values().filter_map(|word| match &**word {
                LookupWord::Value(value) => Some((value, word.span())),
                LookupWord::Todo { .. } => None,
            }));
        }
        None if table.part.is_none() => {
            found.extend(table.value.iter().map(|value| (value, rule.span())));
            found.extend(table.first_of.iter().flatten().flat_map(results));
        }
        _ => {}
    }
    found
}

fn check(value: &Scalar, span: Span, what: &str, known: &[&str]) -> Result<(), Fault> {
    let word = value.to_string();
    if known.iter().any(|known| known.eq_ignore_ascii_case(word.trim())) {
        return Ok(());
    }
    let fault = Fault::new(span, format!("{word:?} is not a known {what}"));
    Err(fault.among(&word, known.iter().copied()))
}
