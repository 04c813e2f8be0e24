//! Matches files and sheets to the tables of a mapping, by header and never by name.

mod detect;
mod inputs;
mod misfit;
mod side_files;

use anyhow::{Result, bail};

use super::codes;
use crate::mapping::{Header, Layout, Mapping, Source};
use crate::problem::{Flaw, Position, nearest};
use crate::source::{Grid, Note};
pub use detect::{SEE_INSPECT, builtin_mappings, detect};
pub use inputs::{Inputs, label};
pub use misfit::nearest_tables;
pub use side_files::load_side_files;

/// A grid that is read as a table or as a side file.
#[derive(Clone, Copy)]
pub struct Feed {
    pub grid: usize,
    /// Which of the grid's top rows is the header.
    pub header: usize,
    /// The index of the table or lookup.
    pub target: usize,
}

#[derive(Default)]
pub struct Plan {
    pub tables: Vec<Feed>,
    pub lookups: Vec<Feed>,
    /// The grids that are not blank and fit nothing.
    pub unmatched: Vec<usize>,
}

/// Each grid's top rows, as candidates for its header.
pub struct Headers<'i>(Vec<Vec<Header<'i>>>);

impl<'i> Headers<'i> {
    pub fn of(inputs: &'i Inputs) -> Self {
        let candidates =
            |grid: &'i Grid| grid.top().iter().map(|row| Header::new(&row.cells)).collect();
        Self(inputs.grids.iter().map(candidates).collect())
    }

    pub fn of_feed(&self, feed: Feed) -> &Header<'i> {
        &self.0[feed.grid][feed.header]
    }
}

impl Plan {
    pub fn draw(mapping: &Mapping, inputs: &Inputs, headers: &Headers) -> Self {
        let mut plan = Self::default();
        for (grid, rows) in headers.0.iter().enumerate().filter(|(_, rows)| !rows.is_empty()) {
            let table = match &inputs.pinned[grid] {
                Some(name) => pinned_table(mapping, inputs, headers, grid, name),
                None => detected_table(mapping, grid, rows),
            };
            let lookups =
                if table.is_none() { side_files::fitting(mapping, grid, rows) } else { Vec::new() };
            if table.is_none() && lookups.is_empty() {
                plan.unmatched.push(grid);
            }
            plan.tables.extend(table);
            plan.lookups.extend(lookups);
        }
        plan
    }

    pub fn provides(&self, table: usize) -> bool {
        self.tables.iter().any(|feed| feed.target == table)
    }

    /// Binds each table to the header of each of its feeds, in the feeds' order.
    pub fn layouts(&self, mapping: &Mapping, inputs: &Inputs, headers: &Headers) -> Vec<Layout> {
        let mut layouts = Vec::new();
        for (index, feed) in self.tables.iter().enumerate() {
            let grid = &inputs.grids[feed.grid];
            let source = Source {
                index,
                file: grid.file.clone(),
                sheet: grid.sheet.clone(),
                table: feed.target,
            };
            layouts.extend(Layout::bind(
                &mapping.tables[feed.target],
                headers.of_feed(*feed),
                &source,
                layouts.len(),
            ));
        }
        layouts
    }

    /// The tables that the mapping needs and the input lacks.
    pub fn missing_tables(&self, mapping: &Mapping) -> impl Iterator<Item = usize> {
        (0..mapping.tables.len())
            .filter(|table| !mapping.tables[*table].optional && !self.provides(*table))
    }

    /// Refuses a plan that cannot be carried out. Gives a warning for each grid that is left over.
    pub fn check(
        &self,
        mapping: &Mapping,
        inputs: &Inputs,
        headers: &Headers,
    ) -> Result<Vec<Note>> {
        check_pins(mapping, inputs)?;
        if let Some(table) = self.missing_tables(mapping).min_by_key(|table| *table != mapping.main)
        {
            bail!(misfit::missing_table(mapping, table, inputs, headers, &self.unmatched));
        }
        for feed in &self.tables {
            misfit::check_columns(
                mapping,
                *feed,
                &inputs.grids[feed.grid],
                headers.of_feed(*feed),
            )?;
        }
        let left_over =
            self.unmatched.iter().map(|grid| self.left_over(*grid, mapping, inputs, headers));
        left_over.chain(inputs.grids.iter().filter_map(empty_file).map(Ok)).collect()
    }

    fn left_over(
        &self,
        index: usize,
        mapping: &Mapping,
        inputs: &Inputs,
        headers: &Headers,
    ) -> Result<Note> {
        let grid = &inputs.grids[index];
        let mut message =
            format!("its header is that of no table of the mapping {}", mapping.name());
        if let Some(near) = nearest_tables(mapping, headers, &[index]).into_iter().next() {
            message = format!(
                "{message}; as {}, it lacks {}",
                mapping.tables[near.table].name, near.lacks
            );
        }
        let is_same_file = |feed: &Feed| inputs.grids[feed.grid].file == grid.file;
        if grid.named && !self.tables.iter().chain(&self.lookups).any(is_same_file) {
            bail!(
                "{}: {message}\nhint: leave the file out, correct its header, or name its table with --table NAME=PATH",
                label(grid)
            );
        }
        let position = Position {
            file: Some(grid.file.clone()),
            sheet: grid.sheet.clone(),
            ..Position::default()
        };
        Ok(Note { flaw: Flaw::new(codes::FILE_UNMATCHED, message), position })
    }
}

/// A blank sheet is ordinary, but an empty file is what a failed download leaves.
fn empty_file(grid: &Grid) -> Option<Note> {
    (grid.top().is_empty() && grid.sheet.is_none()).then(|| Note {
        flaw: Flaw::new(codes::FILE_UNMATCHED, "the file is empty")
            .with_hint("if it should have rows, export it again"),
        position: Position { file: Some(grid.file.clone()), ..Position::default() },
    })
}

/// The first row that is some table's header, as the table that it says most for.
fn detected_table(mapping: &Mapping, grid: usize, rows: &[Header]) -> Option<Feed> {
    rows.iter().enumerate().find_map(|(header, row)| {
        let fitting = mapping.tables.iter().enumerate().filter(|(_, table)| row.identifies(table));
        let ranked = fitting.map(|(index, table)| (row.fit(table), index));
        let (_, target) = ranked
            .max_by_key(|(fit, index)| (*index == mapping.main, fit.identifying + fit.found))?;
        Some(Feed { grid, header, target })
    })
}

/// Of the sheets of a workbook, only those that fit the table best are taken for it.
fn pinned_table(
    mapping: &Mapping,
    inputs: &Inputs,
    headers: &Headers,
    grid: usize,
    name: &str,
) -> Option<Feed> {
    let target = mapping.tables.iter().position(|table| table.name == name)?;
    let best_row = |grid: usize| {
        let found = headers.0[grid]
            .iter()
            .map(|row| row.fit(&mapping.tables[target]))
            .map(|fit| (fit.identifying, fit.found));
        found.enumerate().rev().max_by_key(|(_, found)| *found)
    };
    let (header, found) = best_row(grid)?;
    let is_sibling = |other: &usize| inputs.grids[*other].file == inputs.grids[grid].file;
    let outdone = (0..inputs.grids.len())
        .filter(is_sibling)
        .filter_map(best_row)
        .any(|(_, other)| other > found);
    if outdone {
        detected_table(mapping, grid, &headers.0[grid])
    } else {
        Some(Feed { grid, header, target })
    }
}

fn check_pins(mapping: &Mapping, inputs: &Inputs) -> Result<()> {
    let names = || mapping.tables.iter().map(|table| table.name.as_str());
    let Some(unknown) =
        inputs.pinned.iter().flatten().find(|name| names().all(|known| known != *name))
    else {
        return Ok(());
    };
    let hint = match nearest(unknown, names()) {
        Some(near) => format!("did you mean {near}?"),
        None => format!("its tables are {}", Vec::from_iter(names()).join(", ")),
    };
    bail!("--table {unknown}: the mapping {} has no such table\nhint: {hint}", mapping.name())
}
