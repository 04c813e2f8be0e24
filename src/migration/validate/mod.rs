//! Checks a whole migration file, and splits it as a test run at Ordergroove would.

mod batch;
mod summary;

use std::collections::hash_map::Entry;
use std::io::Write;

use anyhow::{Result, ensure};
use foldhash::HashMap;

pub use summary::{Counts, Summary};

use super::read::{Block, Blocks};
use super::retry::Retry;
use crate::output::{OutputSet, Progress, StagedFile, Unit};
use crate::parallel;
use crate::problem::Policy;
use crate::target::ordergroove::rules::Rules;
use batch::{Batch, Repeats, Task};

pub const ERRORS_FILE: &str = "errors.ndjson";

pub struct Validation<'v> {
    pub rules: &'v Rules,
    pub policy: &'v Policy,
    /// Makes each line ready for another upload before it is judged.
    pub retry: Option<&'v Retry>,
    /// Whether the file is known to be the whole result of a run, which may have written nobody.
    pub may_be_empty: bool,
}

impl Validation<'_> {
    /// Stages the valid lines as the main file of `outputs`, and the others as its errors file.
    pub fn run(
        &self,
        blocks: Blocks,
        outputs: Option<&OutputSet>,
        progress: Progress,
    ) -> Result<Summary> {
        let file = blocks.name();
        progress.stage("Checking", blocks.size().unwrap_or(0), Unit::Bytes);
        let task = Task { validation: self, file: &file, keeps_lines: outputs.is_some() };
        let mut files = outputs.map(Files::stage).transpose()?;
        let mut seen = Seen::default();
        let mut summary = Summary::default();
        let work = |block: Block| Ok((task.judge(&block, &Repeats::default())?, block));
        parallel::in_order(parallel::all_cores(), blocks, work, |(mut batch, block)| {
            // Only here, in file order, does a repeat show. That is rare, so its block is redone.
            let repeats = seen.admit(&batch.customers);
            if !repeats.is_empty() {
                batch = task.judge(&block, &repeats)?;
            }
            if let Some(files) = &mut files {
                files.append(&batch)?;
            }
            progress.advance(block.size());
            summary.merge(batch.summary);
            Ok(())
        })?;
        ensure!(
            summary.lines() > 0 || self.may_be_empty,
            "{file} holds no customers\nhint: it is empty; check that this is the file you meant, and that it was written to the end"
        );
        files.map(Files::finish).transpose()?;
        Ok(summary)
    }
}

/// The first line of each customer, by the hash of their ID: a million take 34 MiB.
#[derive(Default)]
struct Seen(HashMap<u64, u64>);

impl Seen {
    fn admit(&mut self, customers: &[(u64, u64)]) -> Repeats {
        let mut repeats = Repeats::default();
        for &(customer, line) in customers {
            match self.0.entry(customer) {
                Entry::Occupied(first) => drop(repeats.insert(line, *first.get())),
                Entry::Vacant(free) => drop(free.insert(line)),
            }
        }
        repeats
    }
}

struct Files {
    valid: StagedFile,
    errors: StagedFile,
}

impl Files {
    fn stage(outputs: &OutputSet) -> Result<Self> {
        Ok(Self { valid: outputs.main()?, errors: outputs.side(ERRORS_FILE)? })
    }

    fn append(&mut self, batch: &Batch) -> Result<()> {
        self.valid.write_all(&batch.valid)?;
        Ok(self.errors.write_all(&batch.errors)?)
    }

    fn finish(self) -> Result<()> {
        self.valid.finish()?;
        self.errors.finish()
    }
}
