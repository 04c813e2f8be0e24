//! Counts by name, for the charts.

use std::cmp::Reverse;

use indexmap::IndexMap;
use serde::Serialize;

use super::text::shortened;

/// Keeps the order of insertion, so that merging batches in order gives one result.
pub(super) type Map<K, V> = IndexMap<K, V, foldhash::fast::RandomState>;

/// Past this many names, new ones are counted together: memory must not grow with the rows.
const MOST_NAMES: usize = 100_000;
const NAMES_LISTED: usize = 10;
const LONGEST_NAME: usize = 80;

/// The empty name stands for none.
#[derive(Clone, Debug, Default)]
pub(super) struct Counter {
    counts: Map<Box<str>, u64>,
    overflow: u64,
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
        if let Some(known) = self.counts.get_mut(name) {
            *known += count;
        } else if self.counts.len() < MOST_NAMES {
            self.counts.insert(name.into(), count);
        } else {
            self.overflow += count;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.overflow += other.overflow;
        other.iter().for_each(|(name, count)| self.add(name, count));
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, u64)> {
        self.counts.iter().map(|(name, &count)| (&**name, count))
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
