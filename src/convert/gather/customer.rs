//! One customer, from the records under their key.

use std::cell::LazyCell;

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;

use super::record::Record;
use super::route::{history_key, own_key};
use super::survey::exclusive_key;
use crate::convert::codes;
use crate::group::Key;
use crate::mapping::rows::{Account, Item};
use crate::mapping::{At, Context, Layout, Located, Row};
use crate::normalize::card_number;
use crate::problem::Flaw;

pub struct Customer<'a> {
    pub items: &'a [Item<'a>],
    /// Of every table.
    pub rows: &'a [Row<'a>],
    /// What rejects them, whatever becomes of their items.
    pub errors: Vec<Located<'a>>,
    /// They are several customers of the source.
    pub merged: bool,
    pub shares_email: bool,
    /// The keys of their exclusive IDs that others have too, in order.
    shared_ids: Vec<Key>,
}

pub(super) struct Loader<'l> {
    context: &'l Context<'l>,
    layouts: &'l [Layout],
    /// The tables to link, a bit each.
    wanted: u32,
}

impl<'l> Loader<'l> {
    pub fn new(context: &'l Context<'l>, layouts: &'l [Layout], tables: u32) -> Self {
        let mapping = context.mapping;
        Self { context, layouts, wanted: mapping.with_parents(tables) | 1 << mapping.main }
    }

    /// Each account is linked apart, so that a row never refers to another account's.
    pub fn load<'a>(&'a self, accounts: &[&[&'a [u8]]], arena: &'a Bump) -> Customer<'a> {
        let mut customer = Customer {
            items: &[],
            rows: &[],
            errors: Vec::new(),
            merged: accounts.len() > 1,
            shares_email: false,
            shared_ids: Vec::new(),
        };
        let mut rows =
            ArenaVec::with_capacity_in(accounts.iter().map(|records| records.len()).sum(), arena);
        let mut ends = ArenaVec::with_capacity_in(accounts.len(), arena);
        for records in accounts {
            let moved = LazyCell::new(|| superseded_keys(records));
            for record in *records {
                if let Record::Row(bytes) = Record::decode(record)
                    && self.wanted & 1 << Row::table_of(bytes, self.layouts) != 0
                {
                    let row = Row::decode(bytes, self.layouts);
                    // Left out: an old version of an address or card that is now another's.
                    if history_key(&row, self.context.mapping)
                        .is_none_or(|key| moved.binary_search(&key).is_err())
                    {
                        rows.push(row.with_values(arena));
                    }
                }
            }
            ends.push(rows.len());
        }
        customer.rows = rows.into_bump_slice();
        let main_rows =
            customer.rows.iter().filter(|row| row.table() == self.context.mapping.main).count();
        let (mut items, mut start) = (ArenaVec::with_capacity_in(main_rows, arena), 0);
        for (records, end) in accounts.iter().zip(ends) {
            let first = items.len();
            Account::link(
                &customer.rows[start..end],
                self.wanted,
                self.context,
                arena,
                &mut items,
                &mut customer.errors,
            );
            if records.len() > end - start {
                self.apply_notes(records, &mut items[first..], &mut customer, arena);
            }
            start = end;
        }
        customer.items = items.into_bump_slice();
        customer.shared_ids.sort_unstable();
        customer.errors.extend(customer.rows.iter().filter_map(Row::fault));
        customer
    }

    fn apply_notes<'a>(
        &'a self,
        records: &[&'a [u8]],
        items: &mut [Item<'a>],
        customer: &mut Customer<'a>,
        arena: &'a Bump,
    ) {
        let (mut superseded, mut contested) = (Vec::new(), Vec::new());
        for record in records {
            match Record::decode(record) {
                Record::Row(_) | Record::Merges(_) | Record::Resembles => {}
                Record::Stray(_) if items.is_empty() => {}
                Record::Stray(bytes) => {
                    customer.errors.extend(arena.alloc(Row::decode(bytes, self.layouts)).fault())
                }
                Record::Superseded(key) => superseded.push(key),
                Record::Contested(key) => contested.push(key),
                Record::SharesEmail => customer.shares_email = true,
                Record::SharesId(key) => customer.shared_ids.push(key),
            }
        }
        if superseded.is_empty() && contested.is_empty() {
            return;
        }
        let table = &self.context.mapping.tables[self.context.mapping.main];
        [&mut superseded, &mut contested].into_iter().for_each(|keys| keys.sort_unstable());
        for item in items {
            let is_among = |keys: &[Key]| {
                own_key(item.row, table).is_some_and(|key| keys.binary_search(&key).is_ok())
            };
            item.superseded |= is_among(&superseded);
            if !item.superseded && is_among(&contested) {
                let flaw = Flaw::new(codes::ID_SHARED, "a row of another customer has this ID too");
                customer.errors.push(Located::new(flaw, At::new(item.row, table.key)));
            }
        }
    }
}

fn superseded_keys(records: &[&[u8]]) -> Vec<Key> {
    let mut keys =
        Vec::from_iter(records.iter().filter_map(|record| match Record::decode(record) {
            Record::Superseded(key) => Some(key),
            _ => None,
        }));
    keys.sort_unstable();
    keys
}

impl<'a> Customer<'a> {
    /// Whether another customer has this exclusive ID too.
    pub fn shares(&self, id: &str) -> bool {
        !self.shared_ids.is_empty() && self.shared_ids.binary_search(&exclusive_key(id)).is_ok()
    }

    /// The first of their rows in the files.
    pub fn first_row(&self) -> Option<&'a Row<'a>> {
        self.rows.iter().min_by_key(|row| row.place())
    }

    /// What the source calls them.
    pub fn label(&self, context: &Context) -> &'a str {
        let named = |row: &'a Row<'a>| {
            let table = &context.mapping.tables[row.table()];
            let column = *table.customer.iter().find(|column| !row.value(**column).is_empty())?;
            let name = row.value(column);
            let may_show = table.columns[column].holds_ids() || card_number::mask(name) == name;
            may_show.then(|| (row.place(), name))
        };
        self.rows.iter().filter_map(named).min().map_or("", |(_, name)| name)
    }
}
