//! Links the rows of one source customer into a scope for each row of the main table.

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;

use super::index::{Entry, Index, key_in};
use super::scope::{Linked, MOST_TABLES, Miss};
use super::versions::{deletion, superseded};
use super::{At, Located, Row, Scope};
use crate::mapping::file::IfDeleted;
use crate::mapping::{Context, Table, codes};
use crate::problem::Flaw;

/// A subscription, or a line of an order.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub scope: Scope<'a>,
    /// Its row of the main table.
    pub row: &'a Row<'a>,
    /// A newer version of the row stands in its place.
    pub superseded: bool,
    /// The reference to a deleted row that takes this one with it.
    orphaned: Option<(usize, Option<At<'a>>)>,
}

/// One customer of the source.
pub struct Account<'a, 'r> {
    context: &'a Context<'a>,
    arena: &'a Bump,
    log: &'r mut Vec<Located<'a>>,
    /// A bit for each table to link.
    wanted: u32,
    indexes: [Index<'a>; MOST_TABLES],
    preferred: [Option<&'a Entry<'a>>; MOST_TABLES],
}

impl<'a, 'r> Account<'a, 'r> {
    /// Appends the items of these rows, with the tables in `wanted` linked. Cells that decide a link
    /// and cannot be read are logged.
    pub fn link(
        rows: &'a [Row<'a>],
        wanted: u32,
        context: &'a Context<'a>,
        arena: &'a Bump,
        items: &mut ArenaVec<'a, Item<'a>>,
        log: &'r mut Vec<Located<'a>>,
    ) {
        let mapping = context.mapping;
        let by_table = arena.alloc_slice_fill_iter(rows.iter());
        by_table.sort_unstable_by_key(|row| (row.table(), row.place()));
        let mut account = Self {
            context,
            arena,
            log,
            wanted,
            indexes: Default::default(),
            preferred: Default::default(),
        };
        let mut main_rows: &[&Row] = &[];
        for rows in by_table.chunk_by(|a, b| a.table() == b.table()) {
            match rows[0].table() {
                table if table == mapping.main => main_rows = rows,
                table => {
                    account.indexes[table] =
                        Index::new(rows, &mapping.tables[table], arena, account.log)
                }
            }
        }
        account.link_all(main_rows, items);
    }

    fn link_all(&mut self, rows: &[&'a Row<'a>], items: &mut ArenaVec<'a, Item<'a>>) {
        let main = &self.context.mapping.tables[self.context.mapping.main];
        let outdated = rows.iter().any(|row| row.layout.versioned).then(|| superseded(rows, main));
        let heads = if main.continues { self.heads(rows, main) } else { Vec::new() };
        for (index, row) in rows.iter().enumerate() {
            let superseded = outdated.as_ref().is_some_and(|outdated| outdated[index]);
            let mut item = Item { scope: Scope::of(row), row, superseded, orphaned: None };
            if main.continues && row.first_value(&main.customer).is_empty() {
                self.continue_row(&mut item, &heads, main);
            }
            self.link_from(0, item, items);
        }
    }

    /// The rows that others may continue, by key and content.
    fn heads(&self, rows: &[&'a Row<'a>], main: &Table) -> Vec<(&'a str, &'a Row<'a>)> {
        let heads = rows.iter().filter(|row| !row.first_value(&main.customer).is_empty());
        let mut heads: Vec<_> = heads.map(|row| (self.key_of(row, main), *row)).collect();
        heads.sort_by(|a, b| a.0.cmp(b.0).then_with(|| a.1.compare_shared(b.1)));
        heads.dedup_by(|b, a| a.0 == b.0 && a.1.compare_shared(b.1).is_eq());
        heads
    }

    fn key_of(&self, row: &Row<'a>, table: &Table) -> &'a str {
        table.key.map_or("", |column| key_in(row.value(column), self.arena))
    }

    fn continue_row(
        &mut self,
        item: &mut Item<'a>,
        heads: &[(&'a str, &'a Row<'a>)],
        main: &Table,
    ) {
        let key = self.key_of(item.row, main);
        let from = heads.partition_point(|(other, _)| *other < key);
        let mut found =
            heads[from..].iter().take_while(|(other, _)| *other == key && !key.is_empty());
        if let Some((_, head)) = found.next() {
            item.scope.continue_from(head);
            if let Some((_, other)) = found.next() {
                self.log.extend(super::conflict(head, other));
            }
        }
    }

    /// Links the tables from `first` on. One with `each` forks the item.
    fn link_from(&mut self, first: usize, mut item: Item<'a>, items: &mut ArenaVec<'a, Item<'a>>) {
        let mapping = self.context.mapping;
        for (index, table) in mapping.tables.iter().enumerate().skip(first) {
            if index == mapping.main || self.wanted & 1 << index == 0 {
                continue;
            }
            let entry = self.find(index, table, &item.scope);
            let linked = match entry {
                Ok(entry) => entry.linked,
                Err(_) if self.can_lack(table, &item.scope) => Linked::Miss(Miss::Unasked),
                Err(miss) => Linked::Miss(miss),
            };
            if table.has_lines()
                && let Ok(entry) = entry
                && (entry.rows.len() > 1 || table.link.keeps_finder)
            {
                if table.link.keeps_finder {
                    self.link_from(index + 1, item, items);
                }
                for row in entry.rows {
                    item.scope.set(index, Linked::Row(row), table);
                    self.link_from(index + 1, item, items);
                }
                return;
            }
            if matches!(linked, Linked::Miss(Miss::Deleted))
                && table.link.if_deleted == IfDeleted::Skip
            {
                item.orphaned = Some((index, item.scope.reference(table).at));
            }
            item.scope.set(index, linked, table);
        }
        items.push(item);
    }

    /// Whether the table's `needed_when` excuses a missing row.
    fn can_lack(&self, table: &Table, scope: &Scope<'a>) -> bool {
        let when = table.link.needed_when.as_ref();
        when.is_some_and(|when| matches!(when.holds(scope, ""), Ok(false)))
    }

    #[inline]
    fn find(
        &mut self,
        index: usize,
        table: &Table,
        scope: &Scope<'a>,
    ) -> Result<&'a Entry<'a>, Miss> {
        let link = &table.link;
        if link.found_by.first().is_some_and(|parent| scope.row(parent.table).is_none()) {
            return Err(Miss::Unasked);
        }
        let key = scope.reference(table).text;
        if !key.is_empty() {
            return self.indexes[index].find(key_in(key, self.arena)).ok_or(Miss::NotFound);
        }
        if !link.found_by.is_empty() && link.prefer.is_none() {
            return Err(Miss::BlankKey);
        }
        let (rows, arena) = (self.indexes[index], self.arena);
        Ok(self.preferred[index]
            .get_or_insert_with(|| arena.alloc(rows.preferred(table, arena, self.log))))
    }
}

impl<'a> Item<'a> {
    /// Why the source or the mapping leaves it out, if it does. Fails on a cell that cannot be read.
    #[inline]
    pub fn skip(&self, context: &'a Context<'a>) -> Result<Option<Located<'a>>, Box<Located<'a>>> {
        let mapping = context.mapping;
        if self.superseded {
            let flaw = Flaw::new(codes::OLD_VERSION, "this version of the row is out of date");
            return Ok(Some(Located::new(flaw, At::new(self.row, None))));
        }
        if let Some(at) = deletion(self.row, &mapping.tables[mapping.main])? {
            return Ok(Some(Located::new(Flaw::new(codes::DELETED, "the row is deleted"), at)));
        }
        if let Some((table, at)) = self.orphaned {
            let message = format!("its row of {} is deleted", mapping.tables[table].label());
            return Ok(Some(Located::new(Flaw::new(codes::DELETED, message), at)));
        }
        for check in &mapping.skips {
            if let Some(located) = check.apply(&self.scope, context)? {
                return Ok(Some(located));
            }
        }
        Ok(None)
    }
}
