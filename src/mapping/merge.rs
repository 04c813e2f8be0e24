//! What `extends` means: how the keys of one file lie over those of another.

use toml::Spanned;
use toml::de::{DeArray, DeString, DeTable, DeValue};

use super::Span;

/// Top-level lists that grow, where other lists are replaced.
const GROWING: [&str; 3] = ["skip", "warn", "reject"];
/// A rule that has one of these keys stands alone; one without adds to the rule beneath it.
const RULE_SOURCES: [&str; 5] = ["column", "value", "first_of", "join", "todo"];
/// Conditions and rules within others, of which half of one and half of another would mean nothing.
const WHOLE: [&str; 6] = ["when", "prefer", "only", "needed_when", "outdated", "divide_by"];
/// Top-level tables whose entries are not rules.
const NOT_SECTIONS: [&str; 3] = ["settings", "tables", "lookups"];

type Value<'i> = Spanned<DeValue<'i>>;

/// The same table with its spans moved up by `offset`.
pub fn moved(table: DeTable, offset: usize) -> DeTable {
    let entry = |(key, value): (Spanned<_>, _)| {
        (Spanned::new(moved_span(key.span(), offset), key.into_inner()), moved_value(value, offset))
    };
    table.into_iter().map(entry).collect()
}

fn moved_span(span: Span, offset: usize) -> Span {
    span.start + offset..span.end + offset
}

fn moved_value(value: Value, offset: usize) -> Value {
    let span = moved_span(value.span(), offset);
    let value = match value.into_inner() {
        DeValue::Table(table) => DeValue::Table(moved(table, offset)),
        DeValue::Array(items) => {
            DeValue::Array(items.into_iter().map(|item| moved_value(item, offset)).collect())
        }
        // Dates and decimals are read like cells, from the text that was typed.
        DeValue::Datetime(date) => DeValue::String(date.to_string().into()),
        DeValue::Float(number) => DeValue::String(number.to_string().into()),
        other => other,
    };
    Spanned::new(span, value)
}

pub fn lay_over<'i>(base: &mut DeTable<'i>, mut top: DeTable<'i>) {
    if let Some(DeValue::Table(settings)) = top.get_mut("settings").map(Spanned::get_mut) {
        // A setting may be spelt like its flag, and must still replace the one beneath it.
        let respelt = |(key, value): (Spanned<DeString>, _)| {
            (Spanned::new(key.span(), key.get_ref().replace('-', "_").into()), value)
        };
        *settings = std::mem::take(settings).into_iter().map(respelt).collect();
    }
    // Examples hold for the file that states them, whose rules the next may change.
    base.remove("examples");
    merge_entries(base, top, |key, beneath, value| {
        if GROWING.contains(&key) {
            joined(value, beneath)
        } else if NOT_SECTIONS.contains(&key) {
            merged(key, beneath, value)
        } else {
            merged_with(beneath, value, |_, beneath, rule| merged_rule(beneath, rule))
        }
    });
}

fn merge_entries<'i>(
    base: &mut DeTable<'i>,
    top: DeTable<'i>,
    both: impl Fn(&str, Value<'i>, Value<'i>) -> Value<'i>,
) {
    for (key, value) in top {
        match base.remove_entry(key.get_ref().as_ref()) {
            // The older key stays, so that a table is known to come from the file that made it.
            Some((older, beneath)) => base.insert(older, both(key.get_ref(), beneath, value)),
            None => base.insert(key, value),
        };
    }
}

/// Two tables entry by entry; anything else is replaced.
fn merged_with<'i>(
    mut beneath: Value<'i>,
    top: Value<'i>,
    both: impl Fn(&str, Value<'i>, Value<'i>) -> Value<'i>,
) -> Value<'i> {
    let span = top.span();
    match (beneath.get_mut(), top.into_inner()) {
        (DeValue::Table(base), DeValue::Table(top)) => {
            merge_entries(base, top, both);
            Spanned::new(span, beneath.into_inner())
        }
        (_, top) => Spanned::new(span, top),
    }
}

fn merged<'i>(key: &str, beneath: Value<'i>, top: Value<'i>) -> Value<'i> {
    match key {
        "aliases" => merged_with(beneath, top, |_, older, newer| joined(newer, older)),
        _ if WHOLE.contains(&key) => top,
        _ => merged_with(beneath, top, merged),
    }
}

fn merged_rule<'i>(beneath: Value<'i>, top: Value<'i>) -> Value<'i> {
    let adds = |rule: &DeTable| !RULE_SOURCES.iter().any(|key| rule.contains_key(*key));
    if !top.get_ref().as_table().is_some_and(adds) {
        return top;
    }
    let source = match beneath.get_ref() {
        DeValue::Table(_) => return merged_with(beneath, top, merged),
        DeValue::Array(_) => "first_of",
        _ => "column",
    };
    let span = beneath.span();
    let spelt_out = DeTable::from_iter([(Spanned::new(span.clone(), source.into()), beneath)]);
    merged_with(Spanned::new(span, DeValue::Table(spelt_out)), top, merged)
}

/// One list of the items of both, either of which may be a lone item.
fn joined<'i>(first: Value<'i>, second: Value<'i>) -> Value<'i> {
    let span = first.span();
    let items = |value: Value<'i>| match value.get_ref() {
        DeValue::Array(items) => items.to_vec(),
        _ => vec![value],
    };
    let all: DeArray = items(first).into_iter().chain(items(second)).collect();
    Spanned::new(span, DeValue::Array(all))
}
