//! Reads the side files that turn old values into new ones. They are held in memory.

use anyhow::{Result, bail};

use super::{Feed, Inputs, Plan, label};
use crate::mapping::{Header, Lookup, Mapping};
use crate::normalize::cell;
use crate::source::{self, Grid, ReadOptions};

/// The lookups that a grid can fill.
pub fn fitting(mapping: &Mapping, grid: usize, rows: &[Header]) -> Vec<Feed> {
    let feed = |(target, lookup)| Some(Feed { grid, header: header_of(lookup, rows)?, target });
    mapping.lookups.iter().enumerate().filter_map(feed).collect()
}

fn header_of(lookup: &Lookup, rows: &[Header]) -> Option<usize> {
    rows.iter().position(|row| {
        !row.places_of(&lookup.from).is_empty() && !row.places_of(&lookup.to).is_empty()
    })
}

/// Fills the lookups from the inputs, and from the files that the mapping names.
pub fn load_side_files(mapping: &mut Mapping, plan: &Plan, inputs: &mut Inputs) -> Result<()> {
    for feed in &plan.lookups {
        fill(&mut mapping.lookups[feed.target], &inputs.grids[feed.grid], feed.header)?;
    }
    let named: Vec<_> = mapping.lookups.iter().filter_map(|lookup| lookup.file.clone()).collect();
    for path in named {
        let input = source::open(&path, &ReadOptions::default())?;
        for grid in &input.grids {
            let rows: Vec<_> = grid.top().iter().map(|row| Header::new(&row.cells)).collect();
            // One file may serve several lookups, whichever of them names it.
            for lookup in mapping
                .lookups
                .iter_mut()
                .filter(|lookup| lookup.file.as_ref().is_none_or(|file| *file == path))
            {
                if let Some(header) = header_of(lookup, &rows) {
                    fill(lookup, grid, header)?;
                }
            }
            inputs.notes.extend(grid.notes());
        }
        inputs.files.extend(input.files);
    }
    mapping.lookups.iter().try_for_each(check_filled)
}

fn check_filled(lookup: &Lookup) -> Result<()> {
    let (name, from, to) = (&lookup.name, &lookup.from[0], &lookup.to[0]);
    match &lookup.file {
        _ if !lookup.read_from.is_empty() => Ok(()),
        Some(path) => bail!(
            "the side file {} lacks the column {from:?} or {to:?}\nhint: correct its header, or `from` and `to` under [lookups.{name}]",
            path.display()
        ),
        None if lookup.needed => bail!(
            "the mapping needs the side file {name}, and no input has the columns {from:?} and {to:?}\n\
             hint: add it to the inputs, or name it with `file` under [lookups.{name}]"
        ),
        None => Ok(()),
    }
}

fn fill(lookup: &mut Lookup, grid: &Grid, header: usize) -> Result<()> {
    let cells = Header::new(&grid.top()[header].cells);
    let (from, to) = (cells.places_of(&lookup.from), cells.places_of(&lookup.to));
    for block in grid.blocks(header)? {
        block?.for_each_row(|row| {
            if let Some(fault) = &row.fault {
                bail!(
                    "{}, line {}: {}\nhint: {}",
                    label(grid),
                    row.line,
                    fault.message,
                    fault.hint()
                );
            }
            let filled = |places: &[usize]| {
                places
                    .iter()
                    .map(|place| cell::clean(row.get(*place)))
                    .find(|text| !text.is_empty())
            };
            if let (Some(old), Some(new)) = (filled(&from), filled(&to)) {
                lookup.insert(old, new);
            }
            Ok(())
        })?;
    }
    lookup.read_from.push(label(grid));
    Ok(())
}
