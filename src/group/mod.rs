//! Brings records with the same key together, within a memory budget.
//!
//! Records are opaque bytes. They are spread over a fixed number of partitions by key, and each
//! partition is sorted when it is read, so groups come out in key order whatever the order of the
//! input, the number of threads or the budget.

mod key;
mod partition;
mod run;
mod spill;

use std::ops::Range;
use std::sync::Mutex;

use anyhow::Result;

use crate::parallel::lock;
pub use key::Key;
pub use partition::Partition;
pub use run::Pending;
use run::Run;
use spill::{Segment, SpillFile};

const PARTITION_BITS: u32 = 10;
const PARTITIONS: usize = 1 << PARTITION_BITS;
/// Small partitions are read together, up to about this many bytes.
const BATCH_SIZE: u64 = 256 << 10;

/// Takes records from any thread. Read them back through [`Store::sorted`].
pub struct Store {
    budget: usize,
    content: Mutex<Content>,
    file: SpillFile,
}

#[derive(Default)]
struct Content {
    runs: Vec<Run>,
    held: usize,
    segments: Vec<Segment>,
    total: u64,
}

impl Store {
    pub fn new(budget: usize) -> Self {
        Self { budget, content: Mutex::default(), file: SpillFile::default() }
    }

    /// Takes the records, and leaves `pending` empty.
    pub fn add(&self, pending: &mut Pending) -> Result<()> {
        if pending.is_empty() {
            return Ok(());
        }
        let run = pending.take_run();
        let mut content = lock(&self.content);
        content.held += run.size();
        content.total += run.partitions(0..PARTITIONS).len() as u64;
        content.runs.push(run);
        if content.held <= self.budget {
            return Ok(());
        }
        // A quarter at a time: large enough to read back well, and the rest never touches the disk.
        let leaving = content.take_down_to(self.budget - self.budget / 4);
        drop(content);
        let segment = self.file.write(&leaving)?;
        lock(&self.content).segments.push(segment);
        Ok(())
    }

    pub fn sorted(&mut self) -> Sorted<'_> {
        let content = self.content.get_mut().unwrap_or_else(|poison| poison.into_inner());
        Sorted { content, file: &self.file }
    }
}

impl Content {
    fn take_down_to(&mut self, size: usize) -> Vec<Run> {
        let mut taken = Vec::new();
        while self.held > size
            && let Some(run) = self.runs.pop()
        {
            self.held -= run.size();
            taken.push(run);
        }
        taken
    }
}

/// A store that is being read, by any number of threads.
#[derive(Clone, Copy)]
pub struct Sorted<'s> {
    content: &'s Content,
    file: &'s SpillFile,
}

impl Sorted<'_> {
    /// The size of all records, in bytes.
    pub fn size(self) -> u64 {
        self.content.total
    }

    /// All partitions in order, in ranges of a size that suits one batch of work.
    pub fn ranges(self) -> Vec<Range<usize>> {
        let count = (self.size() / BATCH_SIZE).clamp(1, PARTITIONS as u64) as usize;
        (0..count)
            .map(|index| index * PARTITIONS / count..(index + 1) * PARTITIONS / count)
            .collect()
    }

    /// A copy, as that fetches the scattered pieces into the cache faster than reading them would.
    pub fn partition(self, range: Range<usize>) -> Result<Partition> {
        let mut bytes = self.file.read(&self.content.segments, range.clone())?;
        let pieces: Vec<_> =
            self.content.runs.iter().map(|run| run.partitions(range.clone())).collect();
        bytes.reserve_exact(pieces.iter().map(|piece| piece.len()).sum());
        pieces.into_iter().for_each(|piece| bytes.extend_from_slice(piece));
        Ok(Partition(bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grouped(budget: usize, numbers: impl Iterator<Item = u32>) -> Vec<(Key, Vec<Vec<u8>>)> {
        let mut store = Store::new(budget);
        for chunk in numbers.collect::<Vec<_>>().chunks(100) {
            let mut pending = Pending::default();
            for number in chunk {
                let key = Key::of(&(number % 700).to_string());
                pending.push(key, |out| out.extend_from_slice(number.to_string().as_bytes()));
            }
            store.add(&mut pending).unwrap();
        }
        let mut groups = Vec::new();
        for range in store.sorted().ranges() {
            for (key, records) in store.sorted().partition(range).unwrap().groups().iter() {
                let mut records: Vec<_> = records.iter().map(|record| record.to_vec()).collect();
                records.sort();
                groups.push((key, records));
            }
        }
        groups
    }

    #[test]
    fn groups_are_whole_and_in_key_order() {
        let groups = grouped(usize::MAX, 0..2100);
        assert_eq!(groups.len(), 700);
        assert!(groups.is_sorted_by_key(|(key, _)| *key));
        let (_, fives) = groups.iter().find(|(key, _)| *key == Key::of("5")).unwrap();
        assert_eq!(*fives, [&b"1405"[..], b"5", b"705"]);
    }

    #[test]
    fn neither_budget_nor_order_changes_the_groups() {
        let expected = grouped(usize::MAX, 0..2100);
        for budget in [0, 30_000] {
            assert_eq!(grouped(budget, (0..2100).rev()), expected);
        }
    }
}
