//! Finds what customers share, and leaves a note with each of them.

use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use bumpalo::Bump;

use super::customer::Loader;
use super::record::Record;
use super::visit::each_partition;
use super::{Export, Share};
use crate::convert::Resources;
use crate::group::{Key, Partition, Pending, Store};
use crate::mapping::rows::{Item, Version};
use crate::mapping::{ColumnRef, Context, Layout, Row};

const USER_IDS: u64 = 2;
const EMAILS: u64 = 3;
const EXCLUSIVE_IDS: u64 = 4;

/// How a target tells its customers apart.
pub trait Identify: Sync {
    /// The tables that [`Self::identify`] needs linked, a bit each.
    fn identity_tables(&self) -> u32;

    /// The columns that hold every ID, email and exclusive ID that the target can find, if there are
    /// such. Customers who share no cell in them need no closer look.
    fn identity_columns(&self) -> Option<Vec<ColumnRef>>;

    /// The ID under which the target writes these items, and their email in lower case or empty.
    fn identify<'a>(&'a self, items: &'a [Item<'a>], arena: &'a Bump)
    -> Option<(&'a str, &'a str)>;

    /// IDs among these items, other than the items' own, that only one customer may have.
    fn exclusive_ids<'a>(&'a self, _items: &'a [Item<'a>], _arena: &'a Bump) -> &'a [&'a str] {
        &[]
    }
}

pub(super) fn exclusive_key(id: &str) -> Key {
    Key::within(EXCLUSIVE_IDS, id.as_bytes())
}

/// An item's key under several customers is an error for each, unless one has its newest version.
pub fn settle_item_claims(
    context: &Context,
    layouts: &[Layout],
    mut claims: Store,
    rows: &Store,
    resources: &Resources,
) -> Result<()> {
    let settle = |item: Key, claims: &[&[u8]], notes: &mut Pending| {
        let version = |row: &[u8]| {
            let row = (!row.is_empty()).then(|| Row::decode(row, layouts))?;
            Version::of(&row, &context.mapping.tables[row.table()])
        };
        let claims: Vec<_> = claims
            .iter()
            .map(|claim| Key::read(claim))
            .map(|(customer, row)| (customer, version(row)))
            .collect();
        let newest = claims.iter().filter_map(|(_, version)| *version).max();
        let stands = |version: Option<Version>| {
            version.is_none_or(|version| version.current && Some(version) == newest)
        };
        let mut holders: Vec<_> = claims
            .iter()
            .filter(|(_, version)| stands(*version))
            .map(|(customer, _)| *customer)
            .collect();
        holders.sort_unstable();
        holders.dedup();
        for (customer, _) in claims {
            match holders.binary_search(&customer) {
                Err(_) => Record::Superseded(item).push(customer, notes),
                Ok(_) if holders.len() > 1 => Record::Contested(item).push(customer, notes),
                Ok(_) => {}
            }
        }
    };
    settle_shared(&mut claims, rows, resources, settle)
}

/// Marks the customers who have a cell in common, and says whether there are any.
pub fn settle_screening(mut cells: Store, rows: &Store, resources: &Resources) -> Result<bool> {
    let found = AtomicBool::new(false);
    settle_shared(&mut cells, rows, resources, |_, claims, notes| {
        found.store(true, Ordering::Relaxed);
        claims.iter().for_each(|claim| Record::Resembles.push(Key::read(claim).0, notes));
    })?;
    Ok(found.into_inner())
}

impl Export {
    /// Marks the customers who are to be merged, and those who share an email or an exclusive ID.
    pub fn survey(
        &mut self,
        context: &Context,
        target: &impl Identify,
        resources: &Resources,
    ) -> Result<()> {
        if self.any_resemble == Some(false) {
            return Ok(());
        }
        let is_screened = self.any_resemble.is_some();
        let resembles = |record: &&[u8]| matches!(Record::decode(record), Record::Resembles);
        let mut claims = Share::Aside.store(resources.memory, 1);
        let loader = Loader::new(context, &self.layouts, target.identity_tables());
        let claim = |partition: &Partition| {
            let (mut arena, mut pending) = (Bump::new(), Pending::default());
            for (customer, records) in partition.groups().iter() {
                if is_screened && !records.iter().any(resembles) {
                    continue;
                }
                arena.reset();
                let items = loader.load(&[records], &arena).items;
                let Some((id, email)) = target.identify(items, &arena) else { continue };
                let user = Key::within(USER_IDS, id.as_bytes());
                pending.push(user, |out| customer.write(out));
                let email =
                    (!email.is_empty()).then(|| (EMAILS, Key::within(EMAILS, email.as_bytes())));
                let ids = target.exclusive_ids(items, &arena).iter();
                for (kind, key) in ids.map(|id| (EXCLUSIVE_IDS, exclusive_key(id))).chain(email) {
                    pending.push(key, |out| {
                        [customer, user].iter().for_each(|key| key.write(out));
                        out.push(kind as u8);
                    });
                }
            }
            claims.add(&mut pending)
        };
        each_partition(self.rows.sorted(), "Comparing", resources, claim, |()| Ok(()))?;
        settle_shared(&mut claims, &self.rows, resources, |key, claims, notes| {
            let first_user = Key::read(claims[0]).1;
            let users_differ = claims.iter().any(|claim| Key::read(claim).1 != first_user);
            for (customer, user) in claims.iter().map(|claim| Key::read(claim)) {
                match user {
                    [] => Record::Merges(key).push(customer, notes),
                    _ if !users_differ => {}
                    [.., kind] if *kind == EMAILS as u8 => {
                        Record::SharesEmail.push(customer, notes)
                    }
                    _ => Record::SharesId(key).push(customer, notes),
                }
            }
        })
    }
}

/// Calls `settle` for each key that several customers claim. A claim starts with its customer's key.
fn settle_shared(
    claims: &mut Store,
    rows: &Store,
    resources: &Resources,
    settle: impl Fn(Key, &[&[u8]], &mut Pending) + Sync,
) -> Result<()> {
    let work = |partition: &Partition| {
        let mut notes = Pending::default();
        for (key, claims) in partition.groups().iter() {
            if claims[1..].iter().any(|claim| claim[..Key::SIZE] != claims[0][..Key::SIZE]) {
                settle(key, claims, &mut notes);
            }
        }
        rows.add(&mut notes)
    };
    each_partition(claims.sorted(), "Comparing", resources, work, |()| Ok(()))
}
