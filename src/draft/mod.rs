//! Drafts a mapping from headers and values.
//!
//! `vocabulary` reads a header's words, `holds` judges a column's values, and `guess` gives each
//! column its role. `builtin` then tries to extend a built-in mapping. Otherwise `tables` links the
//! files, `fields` makes the rules, and `text` writes them down.

mod builtin;
mod fields;
mod guess;
mod holds;
mod rule;
mod tables;
mod text;
mod vocabulary;

use anyhow::{Result, bail, ensure};
use chrono::NaiveDate;

use crate::convert::plan::{Inputs, label};
use crate::inspect::profile::Profile;
use crate::source::{ReadOptions, header_key};
use guess::Sheet;

pub struct Draft {
    /// The mapping file.
    pub text: String,
    /// The guesses and to-dos, as lines that are not yet safe to show.
    pub account: Vec<String>,
    pub todos: usize,
    /// The flags that `convert` will need beside the usual ones.
    pub flags: Vec<&'static str>,
}

/// `today` tells a column of coming dates from one of past dates.
pub fn draft(inputs: &Inputs, options: &ReadOptions, today: NaiveDate) -> Result<Draft> {
    let sheets: Vec<_> = profiles(inputs)?.into_iter().map(|one| Sheet::new(one, today)).collect();
    let tables = tables::link(&sheets);
    let rules = fields::rules(&tables, today);
    match builtin::extension(inputs, &sheets, rules.todos() == 0)? {
        Some(extension) => Ok(extension.draft(options)),
        None => Ok(text::draft(&tables, &rules, options)),
    }
}

/// One for each distinct header, and at least one.
fn profiles(inputs: &Inputs) -> Result<Vec<Profile<'_>>> {
    let mut profiles: Vec<(Vec<String>, Profile)> = Vec::new();
    let mut headless = None;
    for grid in &inputs.grids {
        let Some(header) = grid.likely_header() else { continue };
        let cells = &grid.top()[header].cells;
        // Its cells would be copied into the draft as if they were the names of columns.
        if cells.iter().any(|cell| holds::is_email(cell.trim())) {
            headless = Some(grid);
            continue;
        }
        let keys: Vec<_> = cells.iter().map(|cell| header_key(cell)).collect();
        match profiles.iter_mut().find(|(known, _)| *known == keys) {
            Some((_, profile)) => profile.add_rows(grid, header)?,
            None => profiles.push((keys, Profile::read(grid, header)?)),
        }
    }
    if let Some(grid) = headless.filter(|_| profiles.is_empty()) {
        bail!("{} has no header\nhint: add a first row that names each column", label(grid));
    }
    ensure!(
        profiles.iter().any(|(_, profile)| profile.rows > 0),
        "the input has no rows to draft a mapping from\nhint: check the path, and that the export finished"
    );
    Ok(profiles.into_iter().map(|(_, profile)| profile).collect())
}
