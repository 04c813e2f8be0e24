//! One customer's rows of the tables other than the main one, ready to be found by key.

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;

use super::scope::{Linked, Miss};
use super::versions::{deletion, instant, superseded};
use super::{Located, Row, Scope, match_key};
use crate::mapping::Table;
use crate::mapping::table::Choice;

/// The rows of one table that have one key.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    key: &'a str,
    pub linked: Linked<'a>,
    /// The distinct rows that are not deleted, in order of content.
    pub rows: &'a [&'a Row<'a>],
}

/// The entries of one table, in key order.
#[derive(Clone, Copy, Default)]
pub(super) struct Index<'a>(&'a [Entry<'a>]);

#[inline(always)]
pub(super) fn key_in<'a>(text: &'a str, arena: &'a Bump) -> &'a str {
    match match_key(text) {
        std::borrow::Cow::Borrowed(key) => key,
        std::borrow::Cow::Owned(key) => arena.alloc_str(&key),
    }
}

impl<'a> Index<'a> {
    pub fn new(
        rows: &'a [&'a Row<'a>],
        table: &Table,
        arena: &'a Bump,
        log: &mut Vec<Located<'a>>,
    ) -> Self {
        let key_of =
            |row: &Row<'a>| table.key.map_or("", |column| key_in(row.value(column), arena));
        if let [row] = rows
            && !row.layout.versioned
            && matches!(deletion(row, table), Ok(None))
        {
            let entry = Entry { key: key_of(row), linked: Linked::Row(row), rows };
            return Self(std::slice::from_ref(arena.alloc(entry)));
        }
        let outdated = rows.iter().any(|row| row.layout.versioned).then(|| superseded(rows, table));
        let standing = rows
            .iter()
            .enumerate()
            .filter(|(index, _)| outdated.as_ref().is_none_or(|o| !o[*index]));
        let mut keyed = ArenaVec::from_iter_in(standing.map(|(_, row)| (key_of(row), *row)), arena);
        keyed.sort_unstable_by(|a, b| {
            a.0.cmp(b.0).then_with(|| a.1.compare(b.1)).then_with(|| a.1.compare_typed(b.1))
        });
        keyed.dedup_by(|b, a| a.0 == b.0 && a.1.difference(b.1).is_none());
        let entries =
            keyed.chunk_by(|a, b| a.0 == b.0).map(|run| Entry::new(run, table, arena, log));
        Self(ArenaVec::from_iter_in(entries, arena).into_bump_slice())
    }

    #[inline]
    pub fn find(self, key: &str) -> Option<&'a Entry<'a>> {
        self.0.binary_search_by(|entry| entry.key.cmp(key)).ok().map(|index| &self.0[index])
    }

    /// The row to take when there is no key to go by.
    pub fn preferred(
        self,
        table: &Table,
        arena: &'a Bump,
        log: &mut Vec<Located<'a>>,
    ) -> Entry<'a> {
        let all = ArenaVec::from_iter_in(
            self.0.iter().flat_map(|entry| entry.rows.iter().copied()),
            arena,
        );
        let mut fitting = ArenaVec::new_in(arena);
        for row in &all {
            match table.link.prefer.as_ref().map(|when| when.holds(&Scope::of(row), "")) {
                Some(Ok(true)) => fitting.push(*row),
                Some(Err(flaw)) => log.push(*flaw),
                _ => {}
            }
        }
        let rows = if fitting.is_empty() { all } else { fitting }.into_bump_slice();
        let linked = match choose(rows, table.link.choice) {
            Linked::Miss(_) if table.optional => Linked::Miss(Miss::BlankKey),
            Linked::Miss(_) => Linked::Miss(Miss::NotFound),
            Linked::Conflict(..) if table.link.prefer.is_some() => Linked::Miss(Miss::Undecided),
            linked => linked,
        };
        Entry { key: "", linked, rows }
    }
}

impl<'a> Entry<'a> {
    fn new(
        run: &[(&'a str, &'a Row<'a>)],
        table: &Table,
        arena: &'a Bump,
        log: &mut Vec<Located<'a>>,
    ) -> Self {
        let mut stands = |row: &&'a Row<'a>| {
            deletion(row, table).map_err(|flaw| log.push(*flaw)).is_ok_and(|at| at.is_none())
        };
        let rows =
            ArenaVec::from_iter_in(run.iter().map(|(_, row)| *row).filter(&mut stands), arena);
        let rows = rows.into_bump_slice();
        let linked = match (table.link.choice, run) {
            // Whether the deleted row or the other is the newer one, nothing says.
            (Choice::Refuse, [(_, one), (_, other), ..]) if !rows.is_empty() => {
                Linked::Conflict(one, other)
            }
            (choice, _) => choose(rows, choice),
        };
        Self { key: run[0].0, linked, rows }
    }
}

fn choose<'a>(rows: &[&'a Row<'a>], choice: Choice) -> Linked<'a> {
    let by_date = |column, latest: bool| {
        // A date that cannot be read is chosen, so that it is reported and not passed over.
        let unreadable = rows.iter().find(|row| instant(row, column).is_err());
        let dated = rows.iter().filter_map(|row| Some((instant(row, column).ok()??, row)));
        let chosen =
            if latest { dated.max_by_key(|(at, _)| *at) } else { dated.min_by_key(|(at, _)| *at) };
        Linked::Row(unreadable.or(chosen.map(|(_, row)| row)).unwrap_or(&rows[0]))
    };
    match (rows, choice) {
        ([], _) => Linked::Miss(Miss::Deleted),
        ([row], _) | ([row, ..], Choice::Each) => Linked::Row(row),
        (_, Choice::Earliest(column)) => by_date(column, false),
        (_, Choice::Latest(column)) => by_date(column, true),
        ([one, other, ..], Choice::Refuse) => Linked::Conflict(one, other),
    }
}
