//! Extends a built-in mapping that fits the input, or would but for a few renamed headers.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use anyhow::Result;

use super::Draft;
use super::guess::{Basis, Guess, Role, Sheet, Side, Topic, claims_of};
use super::rule::{key, string};
use super::text::reading_settings;
use super::vocabulary::VOCABULARY;
use crate::convert::plan::{self, Headers, Inputs, Plan, label};
use crate::mapping::file::Target;
use crate::mapping::{Column, Header, Layout, Mapping, Source, Table};
use crate::output::terminal::safe;
use crate::source::{ReadOptions, header_key};

/// A header is a table's in another spelling only if it has this many columns for each that is renamed.
const KEPT_PER_RENAMED: usize = 2;
const FEWEST_KEPT: usize = 4;
/// With a column that cannot be placed at all, it takes more to be sure of the platform.
const FEWEST_KEPT_WITH_GAP: usize = 8;
const MOST_GAPS: usize = 2;

pub struct Extension {
    name: String,
    tables: Vec<Renamed>,
    /// The tables that the mapping needs and no input comes near.
    missing: Vec<String>,
}

/// How a sheet differs from a table.
struct Renamed {
    table: String,
    file: String,
    kept: usize,
    /// Each column, with the header that stands for it.
    aliases: Vec<(String, String)>,
    /// Columns that the table needs, and no header stands for.
    gaps: Vec<String>,
    unused: Vec<String>,
    /// Whether the sheet has something vital that the table would not read.
    loses: bool,
}

/// `has_complete_draft` says that a new mapping would have no to-do, so a doubtful fit is not worth it.
pub fn extension(
    inputs: &Inputs,
    sheets: &[Sheet],
    has_complete_draft: bool,
) -> Result<Option<Extension>> {
    let headers = Headers::of(inputs);
    let extend = |mapping: &Mapping| {
        Extension::new(mapping, &Plan::draw(mapping, inputs, &headers), inputs, sheets)
    };
    let is_worth_it = |one: &Extension| one.todos() == 0 || !has_complete_draft;
    if let Ok(mapping) = plan::detect(inputs, &headers, Some(Target::Ordergroove)) {
        return Ok(extend(&mapping).filter(is_worth_it));
    }
    let mut mappings = plan::builtin_mappings()?;
    mappings.retain(|mapping| mapping.document.file.target == Target::Ordergroove);
    let near =
        mappings.iter().filter_map(extend).filter(|one| !one.tables[0].loses).filter(is_worth_it);
    Ok(near.min_by_key(|one| (Reverse(one.tables[0].kept), one.todos())))
}

impl Extension {
    /// None unless some sheet is the main table, which comes first in `tables`.
    fn new(mapping: &Mapping, plan: &Plan, inputs: &Inputs, sheets: &[Sheet]) -> Option<Self> {
        let mut extension =
            Self { name: mapping.name().into(), tables: Vec::new(), missing: Vec::new() };
        let sheet_of = |grid: usize| {
            sheets.iter().find(|sheet| std::ptr::eq(sheet.profile.grid, &inputs.grids[grid]))
        };
        let mut free: Vec<_> = plan.unmatched.iter().filter_map(|grid| sheet_of(*grid)).collect();
        let others = (0..mapping.tables.len()).filter(|table| *table != mapping.main);
        for table in [mapping.main].into_iter().chain(others) {
            let name = &mapping.tables[table].name;
            if let Some(feed) = plan.tables.iter().find(|feed| feed.target == table) {
                let sheet = sheet_of(feed.grid).filter(|sheet| sheet.profile.header == feed.header);
                let renamed = sheet.map(|sheet| Renamed::new(mapping, table, sheet));
                extension.tables.push(renamed.unwrap_or_else(|| Renamed::unchanged(name)));
                continue;
            }
            let near = free.iter().map(|sheet| Renamed::new(mapping, table, sheet)).enumerate();
            match near.filter(|(_, one)| one.is_near()).max_by_key(|(_, one)| one.kept) {
                Some((index, renamed)) => {
                    free.remove(index);
                    extension.tables.push(renamed);
                }
                None if table == mapping.main => return None,
                None if mapping.tables[table].optional => {}
                None => extension.missing.push(name.clone()),
            }
        }
        Some(extension)
    }

    fn todos(&self) -> usize {
        self.missing.len() + self.tables.iter().map(|table| table.gaps.len()).sum::<usize>()
    }

    pub fn draft(&self, options: &ReadOptions) -> Draft {
        let mut lines =
            vec!["mapping_version = 1".into(), format!("extends = {}", string(&self.name))];
        let settings = reading_settings(options);
        lines.extend(settings.first().map(|_| "\n[settings]".into()));
        lines.extend(settings);
        let is_changed = |table: &&Renamed| !table.aliases.is_empty() || !table.gaps.is_empty();
        let changed: Vec<_> = self.tables.iter().filter(is_changed).collect();
        let fit =
            if changed.is_empty() && self.missing.is_empty() { "fits" } else { "nearly fits" };
        let mut account =
            vec![format!("The built-in mapping {} {fit}, so the draft extends it.", self.name)];
        for table in changed {
            lines.push(format!("\n[tables.{}.aliases]", key(&table.table)));
            for (column, header) in &table.aliases {
                lines.push(format!("{} = {}  # guess: by its header", key(column), string(header)));
                account.push(format!(
                    "  guess: {header:?} in {} is its column {column:?}",
                    table.file
                ));
            }
            for column in &table.gaps {
                lines.push(format!(
                    "# todo: {} = \"the header that {} has for it\"",
                    key(column),
                    safe(&table.file)
                ));
                account.push(format!(
                    "  to do: name the header in {} that is its column {column:?}",
                    table.file
                ));
            }
        }
        for table in self.tables.iter().filter(|table| !table.unused.is_empty()) {
            account.push(format!("Not used from {}: {}", table.file, table.unused.join(", ")));
        }
        for table in &self.missing {
            lines.push(format!("\n# todo: give `convert` the export's table of {table} too"));
            account.push(format!("  to do: add the export's table of {table} to the inputs"));
        }
        Draft { text: lines.join("\n") + "\n", account, todos: self.todos(), flags: Vec::new() }
    }
}

impl Renamed {
    fn unchanged(table: &str) -> Self {
        let (file, aliases, gaps, unused) = Default::default();
        Self { table: table.into(), file, kept: 0, aliases, gaps, unused, loses: false }
    }

    fn new(mapping: &Mapping, index: usize, sheet: &Sheet) -> Self {
        let (table, grid) = (&mapping.tables[index], sheet.profile.grid);
        let header = Header::new(&grid.top()[sheet.profile.header].cells);
        let mut known = known_places(table, &header);
        let fit = header.fit(table);
        let needed: Vec<_> =
            fit.missing_identifying.iter().chain(&fit.missing_required).copied().collect();
        let mut renamed =
            Self { file: label(grid), kept: fit.found, ..Self::unchanged(&table.name) };
        let is_needed = |column: &Column| needed.iter().any(|other| other.key == column.key);
        let optional = table
            .columns
            .iter()
            .filter(|column| column.inside.is_none() && !header.has(column) && !is_needed(column));
        for column in needed.iter().copied().chain(optional) {
            // An export that fits as it is has many columns that only look like absent ones.
            let is_sought = |role: Role| !needed.is_empty() || role.is_vital();
            match stand_in(column, sheet, &known, is_sought) {
                Some(place) => {
                    known.insert(place);
                    renamed
                        .aliases
                        .push((column.name().into(), sheet.profile.columns[place].header.clone()));
                }
                None if is_needed(column) => renamed.gaps.push(column.name().into()),
                None => {}
            }
        }
        let unused =
            sheet.profile.columns.iter().enumerate().filter(|(place, _)| !known.contains(place));
        renamed.unused = unused.map(|(_, column)| format!("{:?}", column.header)).collect();
        renamed.loses = loses_something(sheet, &known);
        renamed
    }

    fn is_near(&self) -> bool {
        let fewest = if self.gaps.is_empty() { FEWEST_KEPT } else { FEWEST_KEPT_WITH_GAP };
        self.gaps.len() <= MOST_GAPS
            && self.kept >= fewest.max(KEPT_PER_RENAMED * (self.aliases.len() + self.gaps.len()))
    }
}

/// The places of the headers that the table names, numbered ones too.
fn known_places(table: &Table, header: &Header) -> BTreeSet<usize> {
    let named = table.columns.iter().flat_map(|column| header.places_of(&column.spellings));
    let mut known: BTreeSet<_> = named.collect();
    let source = Source { index: 0, file: "".into(), sheet: None, table: 0 };
    for layout in Layout::bind(table, header, &source, 0) {
        known.extend((0..table.columns.len()).flat_map(|column| layout.places(column)));
    }
    known
}

fn loses_something(sheet: &Sheet, known: &BTreeSet<usize>) -> bool {
    let read: Vec<_> = sheet.guesses.iter().filter(|guess| known.contains(&guess.place)).collect();
    let mut vital =
        sheet.guesses.iter().filter(|guess| guess.role.is_vital() && guess.basis == Basis::Header);
    vital.any(|guess| !read.iter().any(|other| is_akin(other.role, guess.role)))
}

/// Whether a mapping that reads the one has no need of the other.
fn is_akin(one: Role, other: Role) -> bool {
    let is_interchangeable = |role: Role| {
        matches!(role.topic(), Topic::Product | Topic::Price | Topic::Payment)
            && role.is_vital()
            && role != Role::Currency
    };
    one == other
        || one.topic() == other.topic() && is_interchangeable(one) && is_interchangeable(other)
}

/// The place of an unread header that is a slip for the column, or has a role that the column's name can have.
fn stand_in(
    column: &Column,
    sheet: &Sheet,
    known: &BTreeSet<usize>,
    is_sought: impl Fn(Role) -> bool,
) -> Option<usize> {
    let is_slip = |place: &usize| {
        let typed = header_key(&sheet.profile.columns[*place].header);
        let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "");
        column.key.len() > 6
            && typed.len().abs_diff(column.key.len()) <= 1
            && strsim::osa_distance(&typed, &column.key) == 1
            && digits(&typed) == digits(&column.key)
    };
    let words: Vec<_> = column.spellings.iter().map(|spelling| VOCABULARY.read(spelling)).collect();
    let claims: Vec<_> = words
        .iter()
        .flat_map(|words| claims_of(words, 0))
        .filter(|claim| claim.basis != Basis::Values)
        .collect();
    let is_meant = |guess: &&Guess| {
        let is_unit_price = |role| matches!(role, Role::Price | Role::UnitPrice);
        claims.iter().any(|claim| {
            (claim.role == guess.role || is_unit_price(claim.role) && is_unit_price(guess.role))
                && (claim.side == guess.side
                    || guess.side == Side::Plain && claim.side != Side::Billing)
        })
    };
    // Beside a price that the table reads already, another is not that one renamed.
    let is_extra = |guess: &Guess| {
        let is_read =
            |other: &Guess| known.contains(&other.place) && is_akin(other.role, guess.role);
        guess.role.topic() == Topic::Price && sheet.guesses.iter().any(is_read)
    };
    let mut unread = sheet
        .guesses
        .iter()
        .filter(|guess| !known.contains(&guess.place) && is_sought(guess.role) && !is_extra(guess));
    let mut places = (0..sheet.profile.columns.len()).filter(|place| !known.contains(place));
    places.find(is_slip).or_else(|| unread.find(is_meant).map(|guess| guess.place))
}
