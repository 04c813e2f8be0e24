//! Hands the customers to worker threads, and their results back in a fixed order.

use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Result, ensure};
use bumpalo::Bump;

use super::customer::{Customer, Loader};
use super::record::Record;
use super::{Export, Share};
use crate::convert::Resources;
use crate::group::{Key, Partition, Pending, Sorted};
use crate::mapping::Context;
use crate::output::Unit;
use crate::parallel;

/// A batch's rows, its output and the two that may wait behind it, as a multiple of its rows.
const BATCH_GROWTH: usize = 16;

/// So many records are converted together: enough to keep each step's code in the processor's
/// cache, and few enough to keep their data there too.
const CROWD: usize = 160;

/// The records of one customer, for each of the source's customers that they are.
type Accounts<'r> = &'r [&'r [&'r [u8]]];

pub fn each_partition<R: Send>(
    store: Sorted,
    stage: &str,
    resources: &Resources,
    work: impl Fn(&Partition) -> Result<R> + Sync,
    finish: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    let ranges = store.ranges();
    resources.progress.stage(stage, store.size(), Unit::Bytes);
    let batch = (store.size() / ranges.len() as u64) as usize;
    let threads = resources
        .threads
        .min(resources.memory / 3 / (BATCH_GROWTH * batch).max(1))
        .clamp(1, ranges.len());
    let work = |range| {
        let partition = store.partition(range)?;
        resources.progress.advance(partition.size() as u64);
        work(&partition)
    };
    parallel::in_order(threads, ranges.into_iter().map(Ok), work, finish)
}

impl Export {
    /// Calls `work` with a few customers at a time, and the batch that `start` made for a number of bytes of
    /// rows. The batches reach `finish` in an order that depends on the rows alone.
    pub fn for_all_customers<B: Send>(
        &mut self,
        context: &Context,
        resources: &Resources,
        start: impl Fn(usize) -> B + Sync,
        work: impl for<'a> Fn(Vec<Customer<'a>>, &'a Bump, &mut B) -> Result<()> + Sync,
        mut finish: impl FnMut(B) -> Result<()> + Send,
    ) -> Result<()> {
        let (loader, main_rows) =
            (Loader::new(context, &self.layouts, u32::MAX), AtomicU64::new(0));
        let convert = |size: usize, customers: &[Accounts]| {
            let (mut arena, mut batch) = (Bump::new(), start(size));
            for crowd in crowds(customers) {
                arena.reset();
                fetch(crowd);
                let loaded = crowd.iter().map(|accounts| loader.load(accounts, &arena));
                let crowd: Vec<_> = loaded.filter(|customer| !customer.rows.is_empty()).collect();
                let rows = crowd.iter().flat_map(|customer| customer.rows);
                let count = rows.filter(|row| row.table() == context.mapping.main).count();
                main_rows.fetch_add(count as u64, Ordering::Relaxed);
                work(crowd, &arena, &mut batch)?;
            }
            Ok(batch)
        };

        // Those who merge with others are set aside under their ID in the store, and come last.
        let mut merging = Share::Aside.store(resources.memory, 1);
        let alone = |partition: &Partition| {
            let (groups, mut accounts, mut aside) =
                (partition.groups(), Vec::new(), Pending::default());
            for (key, records) in groups.iter() {
                match merges_into(records) {
                    Some(user) => set_aside(key, records, user, &mut aside),
                    None => accounts.push(records),
                }
            }
            merging.add(&mut aside)?;
            convert(partition.size(), &Vec::from_iter(accounts.chunks(1)))
        };
        each_partition(self.rows.sorted(), "Converting", resources, alone, &mut finish)?;
        let together = |partition: &Partition| {
            let merged =
                Vec::from_iter(partition.groups().iter().map(|(_, records)| by_account(records)));
            let merged =
                merged.iter().map(|accounts| Vec::from_iter(accounts.iter().map(Vec::as_slice)));
            let merged = Vec::from_iter(merged);
            convert(partition.size(), &Vec::from_iter(merged.iter().map(Vec::as_slice)))
        };
        each_partition(merging.sorted(), "Merging", resources, together, finish)?;

        let (read, visited) = (self.main_rows, main_rows.into_inner());
        ensure!(
            read == visited,
            "{read} rows were read but {visited} converted\nhint: this is a fault in regroove; please report it"
        );
        Ok(())
    }
}

/// Touches the records in a loop that waits for none, so that memory delivers them all at once.
fn fetch(crowd: &[Accounts]) {
    const CACHE_LINE: usize = 64;
    let records = crowd.iter().copied().flatten().copied().flatten();
    let touch = |record: &&[u8]| {
        let byte = |at: usize| record[at.min(record.len() - 1)];
        byte(0) ^ byte(CACHE_LINE) ^ byte(2 * CACHE_LINE) ^ byte(usize::MAX)
    };
    std::hint::black_box(records.map(touch).fold(0, |sum, byte| sum ^ byte));
}

/// Customers in runs of about [`CROWD`] records.
fn crowds<'c, 'r>(mut customers: &'c [Accounts<'r>]) -> impl Iterator<Item = &'c [Accounts<'r>]> {
    std::iter::from_fn(move || {
        let mut records = 0;
        let has_room = |accounts: &&Accounts| {
            let before = records;
            records += accounts.iter().map(|records| records.len()).sum::<usize>();
            before < CROWD
        };
        let count = customers.iter().take_while(has_room).count();
        customers.split_off(..count).filter(|crowd| !crowd.is_empty())
    })
}

#[inline]
fn merges_into(records: &[&[u8]]) -> Option<Key> {
    records.iter().find_map(|record| match Record::decode(record) {
        Record::Merges(user) => Some(user),
        _ => None,
    })
}

fn set_aside(account: Key, records: &[&[u8]], user: Key, aside: &mut Pending) {
    for record in records {
        aside.push(user, |out| {
            account.write(out);
            out.extend_from_slice(record);
        });
    }
}

fn by_account<'r>(records: &[&'r [u8]]) -> Vec<Vec<&'r [u8]>> {
    let mut keyed: Vec<_> = records.iter().map(|record| Key::read(record)).collect();
    keyed.sort_unstable_by_key(|(account, _)| *account);
    keyed
        .chunk_by(|a, b| a.0 == b.0)
        .map(|account| account.iter().map(|(_, record)| *record).collect())
        .collect()
}
