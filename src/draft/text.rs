//! Writes a new mapping down: as a file, and as an account for the terminal.

use super::Draft;
use super::fields::{Rules, SECTIONS};
use super::guess::Role;
use super::holds;
use super::rule::{Rule, key, string};
use super::tables::{MAIN, Table, Tables};
use crate::convert::plan::label;
use crate::inspect::profile::Column;
use crate::normalize::date::{OrderEvidence, order_evidence};
use crate::output::terminal::safe;
use crate::source::ReadOptions;

const INTRODUCTION: &str = "\
# Drafted by `regroove init`. On the left is a field of the migration file, on the right its column.
# Check each line that is marked as a guess: a wrong one can charge the wrong amount or day.
mapping_version = 1";

pub fn draft(tables: &Tables, rules: &Rules, options: &ReadOptions) -> Draft {
    let mut lines = vec![INTRODUCTION.to_owned(), String::new(), "[settings]".into()];
    let (mut remarks, mut flags) = (rules.remarks.clone(), Vec::new());
    lines.extend(reading_settings(options));
    lines.push("# Any flag of `convert` can stand here, such as merchant = \"…\" or platform = \"shopify\".".into());
    if !rules.has("shipping_address", "country_code") {
        remarks.push(
            "No column holds the country: pass --country, or set it under [settings].".into(),
        );
        lines.push("# country = \"US\"".into());
        flags.push("--country CODE");
    }
    if tables.linked.iter().any(|table| needs_date_order(table, rules)) {
        remarks.push(
            "No date shows whether the day or the month comes first: pass --date-order.".into(),
        );
        lines.push("# date_order = \"dmy\"".into());
        flags.push("--date-order mdy|dmy");
    }
    for table in &tables.linked {
        lines.extend(table_lines(table, tables, rules));
        let unused: Vec<_> =
            unused(table, rules).map(|column| format!("{:?}", column.header)).collect();
        if !unused.is_empty() {
            remarks.push(format!(
                "Not used from {}: {}",
                label(table.sheet.profile.grid),
                unused.join(", ")
            ));
        }
    }
    remarks.extend(tables.left_out.iter().map(|sheet| {
        format!(
            "No rule reads {}: it adds nothing, or shares no ID or email with the subscriptions.",
            label(sheet.profile.grid)
        )
    }));
    for section in SECTIONS {
        lines.extend(section_lines(section, tables, rules));
    }
    lines.extend(cancel_warning(tables));
    lines.extend(remarks.first().map(|_| String::new()));
    lines.extend(remarks.iter().map(|remark| format!("# {}", safe(remark))));
    let account = account(tables, rules, &remarks);
    Draft { text: lines.join("\n") + "\n", account, todos: rules.todos(), flags }
}

/// `convert` must read the files as `init` was told to.
pub fn reading_settings(options: &ReadOptions) -> Vec<String> {
    let sheets: Vec<_> = options.sheet.iter().map(|sheet| string(sheet)).collect();
    let settings = [
        (!sheets.is_empty()).then(|| format!("sheet = [{}]", sheets.join(", "))),
        options.encoding.map(|encoding| format!("encoding = {}", string(encoding.name()))),
        options.delimiter.map(|sign| match sign {
            b'\t' => "delimiter = \"tab\"".to_owned(),
            sign => format!("delimiter = {}", string(&char::from(sign).to_string())),
        }),
    ];
    settings.into_iter().flatten().collect()
}

fn unused<'t>(table: &'t Table, rules: &'t Rules) -> impl Iterator<Item = &'t Column> {
    let columns = table.sheet.profile.columns.iter().enumerate();
    let is_unused = move |place| !rules.reads(table, place);
    columns
        .filter(move |(place, column)| !column.header.is_empty() && is_unused(*place))
        .map(|(_, column)| column)
}

fn shows(column: &Column, wanted: impl Fn(OrderEvidence) -> bool) -> bool {
    column.mostly(|text| holds::day(text).is_some())
        && column.values().any(|text| wanted(order_evidence(text)))
}

fn settles_order(column: &Column) -> bool {
    shows(column, |evidence| matches!(evidence, OrderEvidence::Only(_)))
}

/// Whether the dates that rules read leave the order of day and month open.
fn is_order_open(table: &Table, rules: &Rules) -> bool {
    let columns = table.sheet.profile.columns.iter().enumerate();
    let read: Vec<_> =
        columns.filter(|(place, _)| rules.reads(table, *place)).map(|(_, column)| column).collect();
    read.iter().any(|column| shows(column, |evidence| evidence == OrderEvidence::Either))
        && !read.into_iter().any(settles_order)
}

fn needs_date_order(table: &Table, rules: &Rules) -> bool {
    is_order_open(table, rules) && !unused(table, rules).any(settles_order)
}

fn table_lines(table: &Table, tables: &Tables, rules: &Rules) -> Vec<String> {
    let header = |place: usize| string(&table.sheet.profile.columns[place].header);
    let mut lines = vec![String::new(), format!("[tables.{}]", table.name)];
    match table.link {
        None => lines.push(format!(
            "customer = {}  # rows that agree here are one customer's",
            string(&rules.grouped_by)
        )),
        Some(link) => {
            let found_by = &tables.main().sheet.profile.columns[link.found_by].header;
            lines.push(format!("key = {}", header(link.key)));
            lines.push(format!(
                "found_by = {}  # guess: both hold the same values",
                string(&format!("{MAIN}.{found_by}"))
            ));
            lines.push(match link.by {
                Role::CustomerId if *found_by == rules.grouped_by => {
                    format!("customer = {}", header(link.key))
                }
                _ => "shared = true".into(),
            });
        }
    }
    let dates: Vec<_> = unused(table, rules)
        .filter(|column| settles_order(column))
        .map(|column| string(&column.header))
        .collect();
    if is_order_open(table, rules) && !dates.is_empty() {
        lines.push(format!(
            "other_dates = [{}]  # these show whether the day comes first",
            dates.join(", ")
        ));
    }
    lines
}

fn section_lines(section: &str, tables: &Tables, rules: &Rules) -> Vec<String> {
    let mut lines = vec![String::new(), format!("[{section}]")];
    if section == "subscription" && tables.linked.len() > 1 {
        lines.push(format!("from = {}", string(MAIN)));
    }
    lines.extend(rules.of(section).flat_map(|(field, rule)| rule.lines(field)));
    if rules.of(section).next().is_none() { Vec::new() } else { lines }
}

fn cancel_warning(tables: &Tables) -> Option<String> {
    let column = key(&tables.get(Role::CancelledDate)?.name());
    Some(format!(
        "\n[[warn]]\nwhen = {{ {column} = {{ filled = true }} }}\nonly_live = true\n\
         reason = \"the subscription is live, but has a date of cancellation\""
    ))
}

fn account(tables: &Tables, rules: &Rules, remarks: &[String]) -> Vec<String> {
    let all: Vec<(String, &Rule)> = (SECTIONS.into_iter())
        .flat_map(|section| {
            rules.of(section).map(move |(field, rule)| (format!("{section}.{field}"), rule))
        })
        .collect();
    let width = all.iter().map(|(field, _)| field.len()).max().unwrap_or_default();
    let mut lines = vec![format!("Guesses for {}:", label(tables.main().sheet.profile.grid))];
    for (table, link) in tables.linked.iter().filter_map(|table| Some((table, table.link?))) {
        let (file, by) =
            (label(table.sheet.profile.grid), tables.main().column_name(link.found_by));
        lines.push(format!("  {file} is the table {}, joined by {by:?}", table.name));
    }
    for (field, rule) in all.iter().filter(|(_, rule)| rule.is_guess()) {
        lines.push(format!("  {field:width$}  {}  ({})", rule.inline(), rule.reason));
        let known = rule.lookup.iter().filter_map(|(word, new)| Some((word, new.as_ref().ok()?)));
        lines.extend(known.map(|(word, new)| format!("  {:width$}    {word:?} means {new}", "")));
    }
    lines.extend(remarks.first().map(|_| String::new()));
    lines.extend_from_slice(remarks);
    if rules.todos() > 0 {
        lines.extend([String::new(), "To do, before `convert` takes the mapping:".into()]);
    }
    for (field, rule) in &all {
        lines.extend(rule.questions().iter().map(|question| format!("  {field}: {question}")));
    }
    lines
}
