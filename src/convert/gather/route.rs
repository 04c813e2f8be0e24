//! Sends each row towards its customer.

use anyhow::Result;

use super::record::Record;
use crate::group::{Key, Pending, Store};
use crate::mapping::rows::match_key;
use crate::mapping::{Choice, ColumnRef, Context, Mapping, Row, Table};
use crate::normalize::cell;

/// Keys of rows that name no customer, which must meet no customer's key.
const NOBODY: u64 = 1;
/// Keys of versioned rows, from here on one kind for each table.
const HISTORIES: u64 = 100;

/// The kept rows of a block, in bytes, with room to spare.
const USUAL_BATCH: usize = 3 << 19;

/// In a join, a customer's key follows this tag, and a row the other.
pub const REQUEST: u8 = 0;
pub const OFFER: u8 = 1;

#[derive(Clone, Copy)]
pub struct Stores<'s> {
    pub rows: &'s Store,
    /// Under each item's key: its customer's key and, if it is versioned, its row.
    pub claims: &'s Store,
    /// Under the key of each cell of the `screened` columns: its customer's key.
    pub cells: &'s Store,
    pub screened: &'s [ColumnRef],
    /// For each table whose rows wait for a request.
    pub joins: &'s [Option<Store>],
}

/// Gathers one batch's records for the stores.
pub struct Router<'s> {
    context: &'s Context<'s>,
    stores: Stores<'s>,
    rows: Pending,
    claims: Pending,
    cells: Pending,
    joins: Vec<Pending>,
    /// For each table, the joined tables that its rows ask for.
    asks: Vec<Vec<usize>>,
}

#[inline]
pub fn key_of(text: &str) -> Option<Key> {
    (!text.is_empty()).then(|| Key::of(&match_key(text)))
}

/// The key of a row's own ID, or of the value that it is found by. An ID that a spreadsheet has
/// rounded is none: rows that have nothing to do with each other share it.
#[inline]
pub fn own_key(row: &Row, table: &Table) -> Option<Key> {
    Some(row.value(table.key?)).filter(|id| !cell::is_in_exponent_form(id)).and_then(key_of)
}

/// The key that the versions of a row share, for a customer's rows outside the main table.
#[inline]
pub fn history_key(row: &Row, mapping: &Mapping) -> Option<Key> {
    let table = &mapping.tables[row.table()];
    if !row.layout.versioned || row.table() == mapping.main || row.is_faulty() {
        return None;
    }
    let id = row.value(table.key?);
    let has_history =
        !id.is_empty() && !table.customer.is_empty() && table.link.choice == Choice::Refuse;
    has_history.then(|| Key::within(HISTORIES + row.table() as u64, match_key(id).as_bytes()))
}

impl<'s> Router<'s> {
    pub fn new(context: &'s Context<'s>, stores: Stores<'s>) -> Self {
        let tables = &context.mapping.tables;
        let asks = |parent: usize| {
            let is_asked = |child: &usize| {
                stores.joins[*child].is_some()
                    && tables[*child].link.found_by.first().is_some_and(|by| by.table == parent)
            };
            (0..tables.len()).filter(is_asked).collect()
        };
        let (asks, joins) = (
            (0..tables.len()).map(asks).collect(),
            tables.iter().map(|_| Pending::default()).collect(),
        );
        Self {
            context,
            stores,
            rows: Pending::with_capacity(USUAL_BATCH),
            claims: Pending::with_capacity(USUAL_BATCH / 4),
            cells: Pending::with_capacity(USUAL_BATCH / 2),
            joins,
            asks,
        }
    }

    /// Takes a row as it is read.
    #[inline]
    pub fn receive(&mut self, bytes: &[u8], row: &Row) {
        let (index, mapping) = (row.table(), self.context.mapping);
        let table = &mapping.tables[index];
        if !table.takes(row) {
            return;
        }
        let Some(customer) = key_of(row.first_value(&table.customer)) else {
            return match own_key(row, table).filter(|_| self.stores.joins[index].is_some()) {
                Some(key) => self.joins[index].push(key, |out| {
                    [&[OFFER], bytes].into_iter().for_each(|part| out.extend_from_slice(part))
                }),
                None => self.abandon(bytes, row),
            };
        };
        if index == mapping.main
            && let Some(key) = own_key(row, table)
        {
            self.claims.push(key, |out| {
                customer.write(out);
                out.extend_from_slice(if row.layout.versioned { bytes } else { &[] });
            });
            if table.continues {
                self.request(index, key, customer);
            }
        }
        if let Some(key) = history_key(row, mapping) {
            self.claims.push(key, |out| {
                customer.write(out);
                out.extend_from_slice(bytes);
            });
        }
        self.deliver(bytes, row, customer);
    }

    #[inline]
    pub fn deliver(&mut self, bytes: &[u8], row: &Row, customer: Key) {
        Record::Row(bytes).push(customer, &mut self.rows);
        for screened in self.stores.screened.iter().filter(|column| column.table == row.table()) {
            if let Some(key) = key_of(row.value(screened.column)) {
                self.cells.push(key, |out| customer.write(out));
            }
        }
        for ask in 0..self.asks[row.table()].len() {
            let child = self.asks[row.table()][ask];
            let mut references = self.context.mapping.tables[child].link.found_by.iter();
            if let Some(key) = references.find_map(|by| key_of(row.value(by.column))) {
                self.request(child, key, customer);
            }
        }
    }

    /// A row that belongs to nobody becomes a customer of its own, if it must be accounted for.
    pub fn abandon(&mut self, bytes: &[u8], row: &Row) {
        let mapping = self.context.mapping;
        if row.table() == mapping.main || row.is_faulty() || mapping.tables[row.table()].has_lines()
        {
            let (source, line) = row.place();
            let place = [source as u64, line].map(u64::to_le_bytes);
            self.deliver(bytes, row, Key::within(NOBODY, place.as_flattened()));
        }
    }

    pub fn stray(&mut self, bytes: &[u8], customer: Key) {
        Record::Stray(bytes).push(customer, &mut self.rows);
    }

    fn request(&mut self, table: usize, key: Key, customer: Key) {
        self.joins[table].push(key, |out| {
            out.push(REQUEST);
            customer.write(out);
        });
    }

    /// The size of the rows that are not yet flushed.
    pub fn held(&self) -> usize {
        self.rows.size()
    }

    pub fn flush(&mut self) -> Result<()> {
        self.stores.rows.add(&mut self.rows)?;
        self.stores.claims.add(&mut self.claims)?;
        self.stores.cells.add(&mut self.cells)?;
        let mut joins = self.stores.joins.iter().zip(&mut self.joins);
        joins.try_for_each(|(store, pending)| {
            store.as_ref().map_or(Ok(()), |store| store.add(pending))
        })
    }
}
