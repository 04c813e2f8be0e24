//! Opens all that a run was given.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::source::{self, Grid, Note, ReadOptions};

#[derive(Default)]
pub struct Inputs {
    pub grids: Vec<Grid>,
    /// For each grid, the table that `--table` gives its file to.
    pub pinned: Vec<Option<String>>,
    pub notes: Vec<Note>,
    /// Every file on disk that is read.
    pub files: Vec<PathBuf>,
    /// The index of each file's or sheet's grid.
    seen: HashMap<(PathBuf, Option<String>), usize>,
}

impl Inputs {
    /// `earlier_outputs` are left out where a folder holds them, so a run does not read the last one's files.
    pub fn open(
        paths: &[PathBuf],
        tables: &[(String, PathBuf)],
        options: &ReadOptions,
        earlier_outputs: &[PathBuf],
    ) -> Result<Self> {
        let outputs: Vec<_> =
            earlier_outputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let pinned = tables.iter().map(|(table, path)| (Some(table), path));
        let mut inputs = Self::default();
        for (table, path) in pinned.chain(paths.iter().map(|path| (None, path))) {
            let outputs = if is_within(path, &outputs) { &[] } else { outputs.as_slice() };
            inputs.add(source::open(path, options)?, table, outputs);
        }
        Ok(inputs)
    }

    fn add(&mut self, input: source::Input, table: Option<&String>, outputs: &[PathBuf]) {
        let is_output = |file: &str| is_within(Path::new(file), outputs);
        for grid in input.grids.into_iter().filter(|grid| !is_output(&grid.file)) {
            let path = Path::new(&*grid.file);
            let place = (
                path.canonicalize().unwrap_or(path.into()),
                grid.sheet.as_deref().map(String::from),
            );
            // A file that is named twice, or named and also in a folder, is read once.
            let first = *self.seen.entry(place).or_insert(self.grids.len());
            if first == self.grids.len()
                || self.pinned[first].as_ref().zip(table).is_some_and(|(one, other)| one != other)
            {
                self.grids.push(grid);
                self.pinned.push(table.cloned());
            } else {
                self.grids[first].named |= grid.named;
            }
        }
        let notes = input.passed_over.into_iter();
        self.notes
            .extend(notes.filter(|note| !note.position.file.as_deref().is_some_and(is_output)));
        self.files.extend(input.files.into_iter().filter(|file| !is_within(file, outputs)));
    }
}

fn is_within(path: &Path, places: &[PathBuf]) -> bool {
    !places.is_empty()
        && path.canonicalize().is_ok_and(|path| places.iter().any(|place| path.starts_with(place)))
}

/// A grid's name in a message.
pub fn label(grid: &Grid) -> String {
    match &grid.sheet {
        Some(sheet) => format!("{}, sheet {sheet:?}", grid.file),
        None => grid.file.to_string(),
    }
}
