//! Says how near a header comes to a table, and which columns it lacks.

use std::cmp::Reverse;

use anyhow::{Result, bail};

use super::{Feed, Headers, Inputs, label};
use crate::mapping::{Column, Header, Mapping};
use crate::problem::nearest;
use crate::source::Grid;

/// A header that has some of a table's columns.
pub struct Misfit {
    pub grid: usize,
    pub table: usize,
    /// The share of the identifying columns that it has, in percent, then all columns that it has.
    pub nearness: (usize, usize),
    /// The columns that it lacks, as a list for a message.
    pub lacks: String,
}

/// How near each table comes to one of these grids, nearest first.
pub fn nearest_tables(mapping: &Mapping, headers: &Headers, grids: &[usize]) -> Vec<Misfit> {
    let nearest_row = |(index, table)| {
        let rows =
            grids.iter().flat_map(|grid| headers.0[*grid].iter().map(move |row| (*grid, row)));
        let fits =
            rows.map(|(grid, row)| (grid, row, row.fit(table))).filter(|(_, _, fit)| fit.found > 0);
        let (grid, row, fit) =
            fits.min_by_key(|(_, _, fit)| Reverse((fit.identifying, fit.found)))?;
        let share = 100 * fit.identifying / (fit.identifying + fit.missing_identifying.len());
        let lacks =
            listed(fit.missing_identifying.iter().chain(&fit.missing_required).copied(), row);
        Some(Misfit { grid, table: index, nearness: (share, fit.found), lacks })
    };
    let mut misfits: Vec<_> = mapping.tables.iter().enumerate().filter_map(nearest_row).collect();
    misfits.retain(|misfit| !misfit.lacks.is_empty());
    misfits.sort_by_key(|misfit| Reverse(misfit.nearness));
    misfits
}

fn listed<'c>(columns: impl Iterator<Item = &'c Column>, header: &Header) -> String {
    const CLOSE: f64 = 0.8;
    /// With more missing, the file is the wrong one, and not the mapping.
    const FEW: usize = 3;
    let columns: Vec<_> = columns.collect();
    let describe = |column: &&Column| {
        let name = column.name();
        let near = nearest(name, header.cells.iter().map(String::as_str)).filter(|near| {
            strsim::normalized_damerau_levenshtein(&near.to_lowercase(), &name.to_lowercase())
                >= CLOSE
        });
        let place = column.named_at.as_ref().filter(|_| columns.len() <= FEW);
        match (near, place) {
            (Some(near), Some(place)) => format!("{name:?} (it has {near:?}; see {place})"),
            (Some(near), None) => format!("{name:?} (it has {near:?})"),
            (None, Some(place)) => format!("{name:?} (see {place})"),
            (None, None) => format!("{name:?}"),
        }
    };
    columns.iter().map(describe).collect::<Vec<_>>().join(", ")
}

pub fn missing_table(
    mapping: &Mapping,
    index: usize,
    inputs: &Inputs,
    headers: &Headers,
    unmatched: &[usize],
) -> String {
    let table = &mapping.tables[index];
    let mut message = format!(
        "the mapping {} needs its table {}, and no input has that header",
        mapping.name(),
        table.name
    );
    match nearest_tables(mapping, headers, unmatched)
        .into_iter()
        .find(|misfit| misfit.table == index)
    {
        Some(near) => {
            message += &format!(
                "\n  {} comes nearest, but lacks {}",
                label(&inputs.grids[near.grid]),
                near.lacks
            )
        }
        None => {
            let nothing = Header::new(&[]);
            message += &format!(
                "\n  it is known by the columns {}",
                listed(nothing.fit(table).missing_identifying.into_iter(), &nothing)
            );
        }
    }
    message
        + "\nhint: add that file to the inputs; if it spells a header another way, rename the column or give the mapping an alias"
}

/// Refuses a file that lacks a column without which none of its rows could be converted.
pub fn check_columns(mapping: &Mapping, feed: Feed, grid: &Grid, header: &Header) -> Result<()> {
    let table = &mapping.tables[feed.target];
    let mut missing = header.fit(table).missing_required;
    // Only a file that --table names can be without these.
    let ties: Vec<_> = if table.is_joined() { table.key.as_slice() } else { &table.customer }
        .iter()
        .map(|column| &table.columns[*column])
        .collect();
    if !ties.iter().any(|column| header.has(column)) {
        missing.extend(ties);
    }
    if missing.is_empty() {
        return Ok(());
    }
    bail!(
        "{} is the table {} of the mapping {}, but lacks {}\n\
         hint: add the column, or if the file spells it another way, rename it or give the mapping an alias",
        label(grid),
        table.name,
        mapping.name(),
        listed(missing.into_iter(), header),
    )
}
