//! Describes how the inputs are read, and what a mapping makes of them.

pub mod profile;

use std::collections::BTreeSet;

use anyhow::Result;

use self::profile::{Column, Profile};
use crate::convert::plan::{Headers, Inputs, Plan, SEE_INSPECT, builtin_mappings, label};
use crate::mapping::{Layout, Mapping};
use crate::output::terminal::{safe, safe_lines};
use crate::report::{counted, grouped};
use crate::source::{Note, header_key};

const VALUES_SHOWN: usize = 3;
const LONGEST_VALUE: usize = 28;
const WIDEST_HEADER: usize = 40;

/// What a mapping reads a grid as.
struct Reading {
    header: usize,
    role: String,
    /// The places of the columns that it reads.
    used: BTreeSet<usize>,
}

/// Hands the description to `show` piece by piece. `mapping` is the one to judge by, or why there is none.
pub fn describe(
    inputs: &Inputs,
    mapping: &Result<Mapping>,
    mut show: impl FnMut(&str) -> Result<()>,
) -> Result<()> {
    let headers = Headers::of(inputs);
    let planned = mapping.as_ref().map(|mapping| (mapping, Plan::draw(mapping, inputs, &headers)));
    let layouts = planned.as_ref().map(|(mapping, plan)| plan.layouts(mapping, inputs, &headers));
    let layouts = layouts.unwrap_or_default();
    let withheld = withheld(mapping.as_ref().ok())?;
    for (index, grid) in inputs.grids.iter().enumerate() {
        let reading = planned
            .as_ref()
            .ok()
            .and_then(|(mapping, plan)| reading(index, mapping, plan, &headers, &layouts));
        let mut lines = vec![label(grid), format!("  format: {}", grid.dialect())];
        match reading.as_ref().map(|reading| reading.header).or(grid.likely_header()) {
            Some(header) => {
                lines.extend(contents(&Profile::read(grid, header)?, reading.as_ref(), &withheld))
            }
            None => lines.push("  it is blank".into()),
        }
        lines.extend(grid.notes().iter().map(|note| format!("  {}", warning(note))));
        show(&(lines.iter().map(|line| safe(line) + "\n").collect::<String>() + "\n"))?;
    }
    for note in &inputs.notes {
        let file = note.position.file.as_deref().unwrap_or_default();
        let sheet = note.position.sheet.iter().map(|sheet| format!(", sheet {sheet:?}"));
        show(&(safe(&format!("{file}{}: {}", String::from_iter(sheet), warning(note))) + "\n\n"))?;
    }
    let verdict = match &planned {
        Ok((mapping, plan)) => verdict(mapping, plan, inputs, &headers),
        Err(why) => format!("{why:#}").replace(SEE_INSPECT, ""),
    };
    show(&format!("mapping: {}\n", safe_lines(&verdict)))
}

/// The keys of the headers that any mapping withholds: a secret is one even in a file that is
/// inspected alone, and fits none.
fn withheld(own: Option<&Mapping>) -> Result<BTreeSet<String>> {
    let builtin = builtin_mappings()?;
    let tables = builtin.iter().chain(own).flat_map(|mapping| &mapping.tables);
    Ok(tables.flat_map(|table| &table.withheld).map(|header| header_key(header)).collect())
}

fn reading(
    grid: usize,
    mapping: &Mapping,
    plan: &Plan,
    headers: &Headers,
    layouts: &[Layout],
) -> Option<Reading> {
    if let Some(source) = plan.tables.iter().position(|feed| feed.grid == grid) {
        let (feed, mut used) = (plan.tables[source], BTreeSet::new());
        let table = &mapping.tables[feed.target];
        for layout in layouts.iter().filter(|layout| layout.source.index == source) {
            used.extend((0..table.columns.len()).flat_map(|column| layout.places(column)));
        }
        return Some(Reading {
            header: feed.header,
            role: format!("the table {}", table.name),
            used,
        });
    }
    let feeds: Vec<_> = plan.lookups.iter().filter(|feed| feed.grid == grid).collect();
    let (header, mut used, mut names) = (feeds.first()?.header, BTreeSet::new(), Vec::new());
    for feed in feeds {
        let lookup = &mapping.lookups[feed.target];
        let sides = [&lookup.from, &lookup.to];
        used.extend(sides.into_iter().flat_map(|side| headers.of_feed(*feed).places_of(side)));
        names.push(lookup.name.as_str());
    }
    Some(Reading { header, role: format!("the side file {}", names.join(" and ")), used })
}

fn contents(
    profile: &Profile,
    reading: Option<&Reading>,
    withheld: &BTreeSet<String>,
) -> Vec<String> {
    let mut lines = vec![format!(
        "  header on line {}, {}, {}",
        profile.grid.top()[profile.header].line,
        counted(profile.columns.len() as u64, "column"),
        counted(profile.rows, "row")
    )];
    lines.extend(profile.first_broken_line.map(|line| {
        let rows = counted(profile.broken_rows, "row");
        format!("  {rows} with too many or too few cells, the first on line {line}")
    }));
    lines.extend(reading.map(|reading| format!("  read as {}", reading.role)));

    let names: Vec<_> = profile.columns.iter().map(name).collect();
    let widest = names.iter().map(|name| name.chars().count()).max().unwrap_or_default();
    let width = widest.clamp("column".len(), WIDEST_HEADER);
    lines.extend([String::new(), format!("    {:width$}  {:>9}  values", "column", "filled")]);
    for (name, column) in names.iter().zip(&profile.columns) {
        let is_withheld = withheld.contains(&header_key(&column.header));
        let values = if is_withheld { "(withheld)".into() } else { values(column) };
        let line = format!("    {name:width$}  {:>9}  {values}", grouped(column.filled));
        lines.push(line.trim_end().into());
    }
    if let Some(reading) = reading {
        let unused = names.iter().enumerate().filter(|(place, _)| !reading.used.contains(place));
        let unused: Vec<_> = unused.map(|(_, name)| name.as_str()).collect();
        let list = if unused.is_empty() { "none".into() } else { unused.join(", ") };
        lines.extend([String::new(), format!("  unused columns: {list}")]);
    }
    lines
}

fn name(column: &Column) -> String {
    if column.header.is_empty() {
        "(no header)".into()
    } else {
        cut(&column.header, 2 * WIDEST_HEADER)
    }
}

fn values(column: &Column) -> String {
    let mut shown: Vec<_> =
        column.values().take(VALUES_SHOWN).map(|value| cut(value, LONGEST_VALUE)).collect();
    if column.has_more || column.values().len() > VALUES_SHOWN {
        shown.push("…".into());
    }
    shown.join(" | ")
}

/// Masking comes first, as half a card number would no longer be recognised.
fn cut(text: &str, longest: usize) -> String {
    let text = safe(text);
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into_owned(),
    }
}

fn warning(note: &Note) -> String {
    let line = note.position.line.map(|line| format!(" (line {line})")).unwrap_or_default();
    format!("warning[{}]: {}{line}", note.flaw.code.name, note.flaw.message)
}

fn verdict(mapping: &Mapping, plan: &Plan, inputs: &Inputs, headers: &Headers) -> String {
    match plan.check(mapping, inputs, headers) {
        Ok(_) => {
            let mut text = format!("{} fits", mapping.name());
            for grid in &plan.unmatched {
                text += &format!("\n  it does not read {}", label(&inputs.grids[*grid]));
            }
            text
        }
        Err(why) => format!("{} does not fit yet: {why:#}", mapping.name()),
    }
}
