//! Writes the source rows of rejected customers, ready to mend and convert again.
//!
//! Only the used columns were kept, so the files are read a second time.

use std::io::Write;

use anyhow::Result;
use indexmap::IndexMap;

use super::gather::{Conventions, SourceFacts};
use super::plan::Feed;
use super::{Resources, Run};
use crate::mapping::rows::Item;
use crate::mapping::{Header, Mapping, Row};
use crate::output::csv::{self, BYTE_ORDER_MARK};
use crate::output::{StagedFile, Unit};
use crate::parallel;
use crate::report::Delivery;
use crate::source::{Block, Grid, RawRow};

/// The lines to copy from each source, a bit each.
#[derive(Default)]
pub struct RejectedRows(Vec<Vec<u64>>);

/// The rows of one grid that go into a file.
struct Excerpt<'r> {
    grid: &'r Grid,
    header: usize,
    /// The places of the columns that the mapping reads as IDs.
    ids: Vec<usize>,
    /// The places of the columns to leave blank.
    withheld: Vec<usize>,
    /// None for all of them.
    lines: Option<&'r [u64]>,
}

/// Old versions of an item stay behind: away from the newer one, they would come back to life.
pub fn places_to_copy(rows: &[Row], items: &[Item], mapping: &Mapping) -> Vec<(usize, u64)> {
    let standing = items.iter().filter(|item| !item.superseded).map(|item| item.row.place());
    let others = rows.iter().filter(|row| row.table() != mapping.main || row.is_faulty());
    standing.chain(others.map(Row::place)).collect()
}

impl RejectedRows {
    pub fn add(&mut self, (source, line): (usize, u64)) {
        if self.0.len() <= source {
            self.0.resize(source + 1, Vec::new());
        }
        let (words, word) = (&mut self.0[source], (line / 64) as usize);
        if words.len() <= word {
            words.resize(word + 1, 0);
        }
        words[word] |= 1 << (line % 64);
    }

    /// Every table and side file is there, if only as a header, so the folder converts as it stands.
    pub fn write(&self, run: &Run, sources: &[SourceFacts], delivery: &Delivery) -> Result<()> {
        if self.0.is_empty() || delivery.rejected_folder().is_none() {
            return Ok(());
        }
        let (files, resources) = (self.excerpts(run, sources), run.resources);
        let size = files
            .values()
            .flatten()
            .filter(|excerpt| excerpt.has_rows())
            .map(|excerpt| excerpt.grid.size)
            .sum();
        resources.progress.stage("Copying rejected rows", size, Unit::Bytes);
        let mut names: IndexMap<String, usize> = IndexMap::new();
        for ((table, header, _), excerpts) in files {
            let name = table.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
            let count =
                *names.entry(name.to_lowercase()).and_modify(|count| *count += 1).or_insert(1);
            let mut file = delivery.rejected_file(&if count == 1 {
                format!("{name}.csv")
            } else {
                format!("{name}-{count}.csv")
            })?;
            let mut start = BYTE_ORDER_MARK.to_vec();
            let mut row = csv::Row::new(&mut start);
            header.iter().for_each(|cell| row.cell(cell, false));
            row.end();
            file.write_all(&start)?;
            excerpts
                .iter()
                .filter(|excerpt| excerpt.has_rows())
                .try_for_each(|excerpt| excerpt.copy(&mut file, resources))?;
            file.finish()?;
        }
        Ok(())
    }

    /// The files of a table that have one header, and write dates and amounts alike, share a file.
    fn excerpts<'r>(
        &'r self,
        run: &Run<'r>,
        sources: &[SourceFacts],
    ) -> IndexMap<(&'r str, &'r [String], Conventions), Vec<Excerpt<'r>>> {
        let (mapping, plan, inputs) = (run.context.mapping, run.plan, run.inputs);
        let mut files = IndexMap::<_, Vec<_>>::new();
        let mut add = |(name, conventions): (&'r str, Conventions),
                       feed: &Feed,
                       ids: &mut dyn Iterator<Item = &Vec<String>>,
                       withheld: &[String],
                       lines| {
            let grid = &inputs.grids[feed.grid];
            let cells = grid.top()[feed.header].cells.as_slice();
            let header = Header::new(cells);
            let headed = (0..cells.len()).filter(|place| csv::is_id_header(&cells[*place]));
            let ids = ids.flat_map(|spellings| header.places_of(spellings)).chain(headed).collect();
            files.entry((name, cells, conventions)).or_default().push(Excerpt {
                grid,
                header: feed.header,
                ids,
                withheld: header.places_of(withheld),
                lines,
            });
        };
        for (source, feed) in plan.tables.iter().enumerate() {
            let table = &mapping.tables[feed.target];
            let ids = table.columns.iter().filter(|column| column.holds_ids());
            let lines = (!table.shared).then(|| self.0.get(source).map_or(&[][..], Vec::as_slice));
            add(
                (&table.name, sources[source].inferred),
                feed,
                &mut ids.map(|column| &column.spellings),
                &table.withheld,
                lines,
            );
        }
        for feeds in plan.lookups.chunk_by(|a, b| a.grid == b.grid) {
            let lookups = feeds.iter().map(|feed| &mapping.lookups[feed.target]);
            add(
                (&mapping.lookups[feeds[0].target].name, Conventions::default()),
                &feeds[0],
                &mut lookups.flat_map(|lookup| [&lookup.from, &lookup.to]),
                &[],
                None,
            );
        }
        files
    }
}

impl Excerpt<'_> {
    fn has_rows(&self) -> bool {
        self.lines.is_none_or(|lines| !lines.is_empty())
    }

    fn has(&self, line: u64) -> bool {
        self.lines.is_none_or(|words| {
            words.get((line / 64) as usize).is_some_and(|word| word & 1 << (line % 64) != 0)
        })
    }

    fn copy(&self, file: &mut StagedFile, resources: &Resources) -> Result<()> {
        let width = self.grid.top()[self.header].cells.len();
        let mut is_id = vec![false; width];
        self.ids.iter().for_each(|place| is_id[*place] = true);
        let excerpt = |block: Block| {
            let mut out = Vec::new();
            block.for_each_row(|row| {
                if self.has(row.line) {
                    write_row(row, &is_id, &self.withheld, &mut out);
                }
                Ok(())
            })?;
            resources.progress.advance(block.bytes());
            Ok(out)
        };
        parallel::in_order(resources.threads, self.grid.blocks(self.header)?, excerpt, |rows| {
            Ok(file.write_all(&rows)?)
        })
    }
}

/// A faulty row keeps its number of cells, so it fails again until it is mended. Its cells may be
/// in any column, so none counts as an ID or is withheld.
fn write_row(source: &RawRow, is_id: &[bool], withheld: &[usize], out: &mut Vec<u8>) {
    let mut row = csv::Row::new(out);
    match source.fault {
        None => {
            for (place, is_id) in is_id.iter().enumerate() {
                row.cell(if withheld.contains(&place) { "" } else { source.get(place) }, *is_id);
            }
        }
        Some(_) => (0..source.len()).for_each(|place| row.cell(source.get(place), false)),
    }
    row.end();
}
