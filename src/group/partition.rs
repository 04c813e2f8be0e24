use anyhow::Result;

use super::Key;
use super::run::records;

/// All records whose keys fall in one range.
pub struct Partition<'s> {
    in_memory: Vec<&'s [u8]>,
    from_disk: Vec<u8>,
}

impl<'s> Partition<'s> {
    pub(super) fn new(in_memory: Vec<&'s [u8]>, from_disk: Vec<u8>) -> Self {
        Self { in_memory, from_disk }
    }

    /// In bytes.
    pub fn size(&self) -> usize {
        self.from_disk.len() + self.in_memory.iter().map(|piece| piece.len()).sum::<usize>()
    }

    /// Visits the groups in key order. The order of the records within a group is arbitrary.
    pub fn for_each_group<'p>(
        &'p self,
        mut visit: impl FnMut(Key, &[&'p [u8]]) -> Result<()>,
    ) -> Result<()> {
        let mut all = Vec::new();
        for piece in self.in_memory.iter().copied().chain([self.from_disk.as_slice()]) {
            all.extend(records(piece));
        }
        all.sort_unstable_by_key(|(key, _)| *key);
        let mut contents = Vec::new();
        for group in all.chunk_by(|a, b| a.0 == b.0) {
            contents.clear();
            contents.extend(group.iter().map(|(_, content)| *content));
            visit(group[0].0, &contents)?;
        }
        Ok(())
    }
}
