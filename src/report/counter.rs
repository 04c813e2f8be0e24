//! Counts by name, for the charts.

use std::cmp::Reverse;

use indexmap::IndexMap;
use indexmap::map::Entry;
use serde::Serialize;

use super::text::shortened;

/// Keeps the order of insertion, so that merging batches in order gives one result.
pub(super) type Map<K, V> = IndexMap<K, V, foldhash::fast::RandomState>;

/// Past this many names, new ones are counted together: memory must not grow with the rows.
const MOST_NAMES: usize = 100_000;
const SHORT: usize = 15;
const NAMES_LISTED: usize = 10;
const LONGEST_NAME: usize = 80;

/// The empty name stands for none.
#[derive(Clone, Debug, Default)]
pub(super) struct Counter {
    counts: Map<Name, u64>,
    overflow: u64,
}

/// Every batch counts much the same names, so the usual short ones are not allocated.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Name {
    /// The bytes, padded with zeros, and last their number.
    Short([u8; SHORT + 1]),
    Long(Box<str>),
}

impl Name {
    #[inline]
    fn new(text: &str) -> Self {
        if text.len() > SHORT {
            return Self::Long(text.into());
        }
        let mut bytes = [0; SHORT + 1];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        bytes[SHORT] = text.len() as u8;
        Self::Short(bytes)
    }

    fn as_str(&self) -> &str {
        match self {
            Self::Short(bytes) => {
                str::from_utf8(&bytes[..bytes[SHORT].into()]).expect("it was text")
            }
            Self::Long(text) => text,
        }
    }
}

/// The most frequent names, and how many things have another.
#[derive(Debug, Serialize)]
pub(super) struct Breakdown {
    pub top: Vec<Share>,
    pub other: u64,
}

#[derive(Debug, Serialize)]
pub(super) struct Share {
    pub name: Option<String>,
    pub count: u64,
}

impl Counter {
    pub fn add(&mut self, name: &str, count: u64) {
        self.add_name(Name::new(name), count);
    }

    fn add_name(&mut self, name: Name, count: u64) {
        let has_room = self.counts.len() < MOST_NAMES;
        match self.counts.entry(name) {
            Entry::Occupied(known) => *known.into_mut() += count,
            Entry::Vacant(new) if has_room => *new.insert(0) += count,
            Entry::Vacant(_) => self.overflow += count,
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.overflow += other.overflow;
        other.counts.iter().for_each(|(name, count)| self.add_name(name.clone(), *count));
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, u64)> {
        self.counts.iter().map(|(name, &count)| (name.as_str(), count))
    }

    pub fn breakdown(&self) -> Breakdown {
        let mut ranked: Vec<_> = self.iter().collect();
        ranked.sort_unstable_by_key(|&(name, count)| (Reverse(count), name));
        let (top, rest) = ranked.split_at(NAMES_LISTED.min(ranked.len()));
        let share = |&(name, count): &(&str, u64)| Share {
            name: (!name.is_empty()).then(|| shortened(name.into(), LONGEST_NAME).into_owned()),
            count,
        };
        Breakdown {
            top: top.iter().map(share).collect(),
            other: self.overflow + rest.iter().map(|(_, count)| count).sum::<u64>(),
        }
    }
}
