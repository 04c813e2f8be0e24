use super::Key;
use super::run::records;

/// In bytes; so few records are shorter that the list of them seldom grows.
const USUAL_RECORD: usize = 36;

/// All records whose keys fall in one range.
pub struct Partition(pub(super) Vec<u8>);

impl Partition {
    /// In bytes.
    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn groups(&self) -> Groups<'_> {
        let mut all = Vec::with_capacity(self.size() / USUAL_RECORD);
        all.extend(records(&self.0));
        let (keys, records) = sorted(all).into_iter().unzip();
        Groups { keys, records }
    }
}

pub struct Groups<'p> {
    keys: Vec<Key>,
    records: Vec<&'p [u8]>,
}

impl<'p> Groups<'p> {
    /// In key order. The order of the records within a group is arbitrary.
    pub fn iter(&self) -> impl Iterator<Item = (Key, &[&'p [u8]])> {
        let mut rest = self.records.as_slice();
        self.keys.chunk_by(Key::eq).map(move |keys| {
            let group;
            (group, rest) = rest.split_at(keys.len());
            (keys[0], group)
        })
    }
}

/// Keys are hashes and so lie evenly in their range. One counting sort leaves few in each bucket.
fn sorted(records: Vec<(Key, &[u8])>) -> Vec<(Key, &[u8])> {
    let heads = || records.iter().map(|(key, _)| key.head());
    let (Some(least), Some(most)) = (heads().min(), heads().max()) else { return records };
    let shift = (most - least).checked_ilog2().unwrap_or(0).saturating_sub(records.len().ilog2());
    let bucket = |head: u64| ((head - least) >> shift) as usize;
    let mut next = vec![0; bucket(most) + 2];
    heads().for_each(|head| next[bucket(head) + 1] += 1);
    (1..next.len()).for_each(|index| next[index] += next[index - 1]);
    let mut spread = records.clone();
    for record in &records {
        let place = &mut next[bucket(record.0.head())];
        spread[*place] = *record;
        *place += 1;
    }
    for few in spread.chunk_by_mut(|a, b| bucket(a.0.head()) == bucket(b.0.head())) {
        few.sort_unstable_by_key(|(key, _)| *key);
    }
    spread
}
