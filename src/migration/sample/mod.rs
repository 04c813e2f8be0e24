//! Picks a few customers for a test run, to try as many kinds of customer as their number allows.
//!
//! Ties go to the lowest hash of the customer's ID, so the pick does not depend on the order of the
//! lines, and hardly changes when other customers come and go.

mod anonymize;
mod cover;
mod kinds;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use bumpalo::Bump;
use foldhash::HashMap;
use indexmap::IndexSet;

use self::anonymize::anonymize;
use super::index::{Index, Key};
use super::read::open_ordergroove;
use crate::output::Progress;

pub struct Sample {
    pub index: Index,
    /// The first customer with each profile.
    profiles: HashMap<String, Key>,
}

pub struct Coverage {
    pub customers: u64,
    pub subscriptions: u64,
    pub covered: BTreeSet<String>,
    pub left_out: BTreeSet<String>,
}

#[derive(Default)]
struct Batch {
    lines: Vec<u8>,
    subscriptions: u64,
    kinds: BTreeSet<String>,
}

impl Sample {
    pub fn read(path: &Path, progress: &Progress) -> Result<Self> {
        fn enter(profiles: &mut HashMap<String, Key>, profile: String, key: Key) {
            profiles.entry(profile).and_modify(|first| *first = key.min(*first)).or_insert(key);
        }
        let (mut index, mut profiles) = (Index::default(), HashMap::default());
        index.add_noting(
            open_ordergroove(path, "sample")?,
            progress,
            |key, line, _, notes| enter(notes, kinds::profile(line), key),
            |notes| notes.into_iter().for_each(|(profile, key)| enter(&mut profiles, profile, key)),
        )?;
        Ok(Self { index, profiles })
    }

    /// Writes `size` customers, or all if there are fewer, in the order of the file.
    pub fn write(
        &self,
        size: usize,
        anonymous: bool,
        out: &mut (impl Write + Send),
    ) -> Result<Coverage> {
        let picked = self.pick(size);
        let visit = |customer, arena: &Bump, batch: &mut Batch| {
            let Ok(place) = picked.binary_search(&customer) else { return Ok(()) };
            let line = self.index.record(customer, arena)?;
            batch.kinds.extend(kinds::of(&kinds::profile(line)).map(str::to_owned));
            batch.subscriptions += line.get("subscriptions").items().len() as u64;
            if anonymous { anonymize(line, place + 1, arena) } else { line }
                .write(&mut batch.lines);
            batch.lines.push(b'\n');
            Ok(())
        };
        let (mut covered, mut subscriptions) = (BTreeSet::new(), 0);
        self.index.each_customer(&Progress::new(false), visit, |batch: Batch| {
            covered.extend(batch.kinds);
            subscriptions += batch.subscriptions;
            Ok(out.write_all(&batch.lines)?)
        })?;
        let all = self.profiles.keys().flat_map(|profile| kinds::of(profile));
        let left_out = all.filter(|kind| !covered.contains(*kind)).map(str::to_owned).collect();
        Ok(Coverage { customers: picked.len() as u64, subscriptions, covered, left_out })
    }

    /// The customers' numbers, in order.
    fn pick(&self, size: usize) -> Vec<usize> {
        let mut profiles: Vec<_> =
            self.profiles.iter().map(|(profile, key)| (*key, profile)).collect();
        profiles.sort_unstable();
        let mut names = IndexSet::new();
        let mut numbered =
            |profile| kinds::of(profile).map(|kind| names.insert_full(kind).0).collect();
        let sets: Vec<Vec<usize>> = profiles.iter().map(|(_, profile)| numbered(profile)).collect();
        let mut keys: IndexSet<Key> =
            cover::pick(&sets, names.len(), size).into_iter().map(|set| profiles[set].0).collect();

        // Places to spare go first to combinations of kinds not tried yet, then to anyone.
        let mut everyone: Vec<_> = (0..self.index.customers()).map(|n| self.index.key(n)).collect();
        everyone.sort_unstable();
        for key in profiles.iter().map(|(key, _)| *key).chain(everyone) {
            if keys.len() == size {
                break;
            }
            keys.insert(key);
        }
        let mut picked: Vec<_> = keys.into_iter().filter_map(|key| self.index.find(key)).collect();
        picked.sort_unstable();
        picked
    }
}
