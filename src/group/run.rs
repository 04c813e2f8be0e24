//! One batch of records, first as they come and then ordered by partition.
//!
//! A record is its key, the length of its content, and the content.

use std::ops::Range;

use super::{Key, PARTITIONS};

const USUAL_RECORD: usize = 100;
const LENGTH_SIZE: usize = size_of::<u32>();

/// Records that one thread gathers before it hands them to a store.
#[derive(Default)]
pub struct Pending {
    bytes: Vec<u8>,
    /// The partition of each record, and where the record ends.
    records: Vec<(usize, usize)>,
}

impl Pending {
    /// With room for `bytes` of records.
    pub fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), records: Vec::with_capacity(bytes / USUAL_RECORD) }
    }

    /// Adds the record that `write` appends.
    #[inline]
    pub fn push(&mut self, key: Key, write: impl FnOnce(&mut Vec<u8>)) {
        key.write(&mut self.bytes);
        self.bytes.extend_from_slice(&[0; LENGTH_SIZE]);
        let start = self.bytes.len();
        write(&mut self.bytes);
        let length = u32::try_from(self.bytes.len() - start).expect("cell limits bound a record");
        self.bytes[start - LENGTH_SIZE..start].copy_from_slice(&length.to_le_bytes());
        self.records.push((key.partition(), self.bytes.len()));
    }

    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// A counting sort by partition.
    pub(super) fn take_run(&mut self) -> Run {
        let spans = || {
            let starts = std::iter::once(0).chain(self.records.iter().map(|(_, end)| *end));
            starts.zip(&self.records).map(|(start, (partition, end))| (*partition, start..*end))
        };
        let mut bounds = vec![0; PARTITIONS + 1];
        for (partition, span) in spans() {
            bounds[partition + 1] += span.len();
        }
        for partition in 0..PARTITIONS {
            bounds[partition + 1] += bounds[partition];
        }
        let mut bytes = vec![0; self.bytes.len()];
        let mut next = bounds.clone();
        for (partition, span) in spans() {
            let start = next[partition];
            next[partition] += span.len();
            bytes[start..next[partition]].copy_from_slice(&self.bytes[span]);
        }
        self.bytes.clear();
        self.records.clear();
        Run { bytes, bounds }
    }
}

pub struct Run {
    bytes: Vec<u8>,
    bounds: Vec<usize>,
}

impl Run {
    pub fn size(&self) -> usize {
        self.bytes.len() + size_of_val(self.bounds.as_slice())
    }

    pub fn partitions(&self, range: Range<usize>) -> &[u8] {
        &self.bytes[self.bounds[range.start]..self.bounds[range.end]]
    }
}

/// The key and content of each record in `bytes`.
pub fn records(mut bytes: &[u8]) -> impl Iterator<Item = (Key, &[u8])> {
    std::iter::from_fn(move || {
        if bytes.is_empty() {
            return None;
        }
        let (key, rest) = Key::read(bytes);
        let (length, rest) = rest.split_first_chunk()?;
        let content;
        (content, bytes) = rest.split_at(u32::from_le_bytes(*length) as usize);
        Some((key, content))
    })
}
