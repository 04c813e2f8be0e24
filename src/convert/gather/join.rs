//! Brings rows that name no customer to the customers whose rows refer to them.

use anyhow::{Result, bail};

use super::Share;
use super::route::{REQUEST, Router, Stores};
use crate::convert::Resources;
use crate::group::{Key, Partition, Store};
use crate::mapping::{At, Choice, Context, Layout, Row, Table};

/// A router is flushed when it holds this much, as one row may go to millions of customers.
const FLUSH_AT: usize = 1 << 20;
/// Each customer who asks for a key gets all of its rows, so both cannot be many.
const MOST_SHARED_ROWS: usize = 100;

/// A store for each table whose rows must wait for a request.
pub fn stores(context: &Context, memory: usize) -> Vec<Option<Store>> {
    let tables = context.mapping.tables.iter().zip(&context.provided);
    let waits: Vec<_> = tables
        .map(|(table, provided)| *provided && (table.is_joined() || table.continues))
        .collect();
    let count = waits.iter().filter(|waits| **waits).count();
    waits.iter().map(|waits| waits.then(|| Share::Aside.store(memory, count))).collect()
}

/// A table comes after the one that it is found by, so its requests are all in by its turn.
pub fn join_all(
    context: &Context,
    layouts: &[Layout],
    joins: &mut [Option<Store>],
    stores: Stores,
    resources: &Resources,
) -> Result<()> {
    for (index, table) in context.mapping.tables.iter().enumerate() {
        let Some(mut waiting) = joins[index].take() else { continue };
        let stores = Stores { joins, ..stores };
        let work = |partition: &Partition| {
            let mut router = Router::new(context, stores);
            for (_, records) in partition.groups().iter() {
                join(records, table, layouts, &mut router)?;
            }
            router.flush()
        };
        super::visit::each_partition(waiting.sorted(), "Joining", resources, work, |()| Ok(()))?;
    }
    Ok(())
}

/// The requests and rows of one key.
fn join(records: &[&[u8]], table: &Table, layouts: &[Layout], router: &mut Router) -> Result<()> {
    let (mut customers, mut rows) = (Vec::new(), Vec::new());
    for record in records {
        match record[0] {
            REQUEST => customers.push(Key::read(&record[1..]).0),
            _ => rows.push((&record[1..], Row::decode(&record[1..], layouts))),
        }
    }
    customers.sort_unstable();
    customers.dedup();
    if customers.is_empty() {
        rows.iter().for_each(|(bytes, row)| router.abandon(bytes, row));
    } else if table.continues {
        // It counts once. The customers who share its key are all rejected for that.
        customers.truncate(1);
    } else if customers.len() > 1
        && table.link.choice == Choice::Refuse
        && table.versions.is_none()
        && table.deleted.is_empty()
    {
        // Two rows that differ say all that more would, and keep the copies from growing squared.
        rows.sort_by(|(_, a), (_, b)| {
            b.is_faulty()
                .cmp(&a.is_faulty())
                .then_with(|| a.compare(b))
                .then_with(|| a.compare_typed(b))
        });
        rows.dedup_by(|(_, b), (_, a)| a.difference(b).is_none());
        rows.truncate(2);
    }
    if !table.shared && customers.len().min(rows.len()) > MOST_SHARED_ROWS {
        let at = At::new(&rows[0].1, table.key);
        bail!(
            "{}: {} customers have the ID {:?}, past the limit of {MOST_SHARED_ROWS} for an ID with as many rows\n\
             hint: check that this column holds each order's or subscription's own ID",
            at.describe_row(),
            customers.len(),
            at.typed()
        );
    }
    for customer in customers {
        rows.iter().for_each(|(bytes, row)| router.deliver(bytes, row, customer));
        if router.held() > FLUSH_AT {
            router.flush()?;
        }
    }
    Ok(())
}
