//! Groups a customer's lines by order, without old versions and copies, and finds rows at odds.

use std::ptr;

use bumpalo::collections::Vec as ArenaVec;

use super::Job;
use crate::mapping::codes::ROW_CONFLICT;
use crate::mapping::rows::{Item, conflict, match_key};
use crate::mapping::{At, Field, Located, Row, Section};
use crate::normalize::id;
use crate::problem::Flaw;
use crate::target::bento::codes;

/// A line of an order, with its number if it has one.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub item: &'a Item<'a>,
    number: &'a str,
}

impl<'a> Job<'a> {
    /// Takes the orders in the order of their IDs.
    pub(super) fn take_orders(&mut self, items: &'a [Item<'a>]) {
        let (assembler, arena) = (self.assembler, self.arena);
        let mut standing = ArenaVec::with_capacity_in(items.len(), arena);
        for of_row in items.chunk_by(|a, b| ptr::eq(a.row, b.row)) {
            let first = &of_row[0];
            match first.superseded.then(|| first.skip(assembler.context)) {
                Some(Ok(Some(reason))) => self.skip(reason),
                _ => standing.push((self.peek_id(first, &assembler.order.id), of_row)),
            }
        }
        standing.sort_unstable_by(|(a_id, a), (b_id, b)| {
            let by_id = id::compare(a_id.unwrap_or(""), b_id.unwrap_or(""));
            let (a, b) = (a[0].row, b[0].row);
            by_id.then_with(|| a.compare(b)).then_with(|| a.place().cmp(&b.place()))
        });
        let before = standing.len();
        standing.dedup_by(|(_, b), (id, a)| id.is_some() && is_copy(a[0].row, b[0].row));
        self.out.duplicates += (before - standing.len()) as u64;

        self.out.parts.reserve(standing.len());
        let mut lines = ArenaVec::new_in(arena);
        for rows in standing.chunk_by(|a, b| a.0.is_some() && a.0 == b.0) {
            let start = self.out.problems.len();
            let items = rows.iter().map(|(_, of_row)| *of_row);
            lines.clear();
            let lead = self.gather_lines(items, &mut lines);
            self.take_order(lead, &mut lines, start);
        }
    }

    pub(super) fn skip(&mut self, reason: Located<'a>) {
        self.out.skipped += 1;
        self.out.problems.push(reason);
    }

    /// `rows` has the items of each distinct row of the main table that bears the order's ID. Gives
    /// the item that speaks for the order.
    fn gather_lines(
        &mut self,
        rows: impl ExactSizeIterator<Item = &'a [Item<'a>]> + Clone,
        lines: &mut ArenaVec<'a, Line<'a>>,
    ) -> &'a Item<'a> {
        let assembler = self.assembler;
        let is_sheet = assembler.line_table == assembler.context.mapping.main;
        let items = rows.clone().take(if is_sheet { usize::MAX } else { 1 }).flatten();
        lines.extend(items.map(|item| Line { item, number: "" }));
        self.sort_lines(lines);
        let first = lines[0].item;
        if is_sheet && lines.len() > 1 {
            return self.fullest_row(lines);
        }
        for rival in rows.skip(1) {
            self.out.orders += 1;
            self.out.problems.extend(conflict(first.row, rival[0].row));
        }
        first
    }

    /// By number, then by content. One number on two lines is a conflict.
    fn sort_lines(&mut self, lines: &mut [Line<'a>]) {
        let assembler = self.assembler;
        for line in lines.iter_mut() {
            line.number = self.peek_id(line.item, &assembler.line.id).unwrap_or("");
            self.has_unnumbered_lines |= line.number.is_empty();
        }
        lines.sort_by(|a, b| id::compare(a.number, b.number));
        for pair in lines.windows(2) {
            let row = |line: Line<'a>| line.item.scope.row(assembler.line_table);
            if !pair[0].number.is_empty()
                && pair[0].number == pair[1].number
                && let Some((one, other)) = row(pair[0]).zip(row(pair[1]))
            {
                self.out.problems.extend(conflict(one, other));
            }
        }
    }

    /// In a sheet, the other rows of an order may leave its own columns blank, but not differ.
    fn fullest_row(&mut self, lines: &[Line<'a>]) -> &'a Item<'a> {
        let fields = &self.assembler.order;
        let items = lines.iter().map(|line| line.item);
        let filled = |item: &&'a Item<'a>| {
            let reader = self.reader(item);
            fields.all().filter(|field| reader.is_filled(field)).count()
        };
        let lead = items.clone().rev().max_by_key(filled).unwrap_or(lines[0].item);
        for item in items.filter(|item| !ptr::eq(*item, lead)) {
            fields.all().for_each(|field| self.compare_with_lead(field, item, lead));
        }
        lead
    }

    fn compare_with_lead(&mut self, field: &'a Field, item: &'a Item<'a>, lead: &'a Item<'a>) {
        let (own, leading) = (self.reader(item).peek(field), self.reader(lead).peek(field));
        let is_blank = !self.reader(item).is_filled(field);
        if !is_blank && own.text != leading.text && match_key(own.text) != match_key(leading.text) {
            let at = leading.at.unwrap_or(At::new(lead.row, None));
            let message = format!(
                "{} is of the same order, but has {:?} here",
                at.describe_row(),
                at.typed()
            );
            let flaw = Flaw::new(ROW_CONFLICT, message)
                .with_hint("give every row of the order the same value");
            self.reader(item).report(field, flaw);
        }
    }

    /// Rows that are alike count once. Only a line number shows that to be right.
    pub(super) fn warn_of_repeated_lines(&mut self, rows: &'a [Row<'a>]) {
        if !self.has_unnumbered_lines {
            return;
        }
        let lines = rows.iter().filter(|row| row.table() == self.assembler.line_table);
        let mut lines = ArenaVec::from_iter_in(lines, self.arena);
        lines.sort_unstable_by(|a, b| a.compare(b).then_with(|| a.place().cmp(&b.place())));
        for pair in lines.windows(2).filter(|pair| is_copy(pair[0], pair[1])) {
            let message = format!("{} is the same line", At::new(pair[0], None).describe_row());
            let flaw = Flaw::new(codes::LINE_REPEATED, message);
            self.out.problems.push(Located::new(flaw, At::new(pair[1], None)));
        }
    }
}

/// Two equal lines that are packed in one row are two lines.
fn is_copy(one: &Row, other: &Row) -> bool {
    one.difference(other).is_none()
        && one.place() != other.place()
        && !one.is_faulty()
        && !other.is_faulty()
}
