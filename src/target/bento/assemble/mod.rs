//! Turns one customer's items, a line of an order each, into Bento's orders.
//!
//! `select` groups the lines by order and drops copies, `order` reads what the lines share or skips
//! them all, `parts` splits them by contract, `share` divides the total, and `boxes` numbers them.

mod boxes;
mod cells;
mod fields;
mod order;
mod parts;
mod select;
mod share;

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use chrono::NaiveDate;

use super::codes;
use super::record::Order;
use super::rules::Rules;
use crate::json::Json;
use crate::mapping::rows::Item;
use crate::mapping::{ColumnRef, Context, Field, Layout, Located, Reader, Row, Table};
use crate::normalize::id;
use crate::problem::Flaw;
pub use fields::{LINE, ORDER, SPEC};
use fields::{LineFields, OrderFields};

pub struct Options {
    pub subscription_type: Option<String>,
    pub subscription_phase: Option<String>,
}

pub struct Assembler<'m> {
    context: &'m Context<'m>,
    order: OrderFields,
    line: LineFields,
    /// The table whose rows are lines: the main one, unless another has `each`.
    line_table: usize,
    options: Options,
    rules: Rules,
}

/// One order for Bento: a whole order of the source, or one contract's share of it.
pub struct Part<'a> {
    pub record: Order<'a>,
    /// Its first line.
    pub item: &'a Item<'a>,
    lines: &'a [parts::Assigned<'a>],
    /// The day that it counts from.
    day: Option<NaiveDate>,
    /// Its share of the problems. The first part has those of the whole order.
    pub problems: Range<usize>,
}

pub struct Assembled<'a> {
    pub customer: Json<'a>,
    /// In the order of their box numbers.
    pub parts: ArenaVec<'a, &'a mut Part<'a>>,
    pub problems: Vec<Located<'a>>,
    /// Orders of the source that are not skipped, however many parts they have.
    pub orders: u64,
    pub skipped: u64,
    pub duplicates: u64,
}

/// The work on one customer.
struct Job<'a> {
    assembler: &'a Assembler<'a>,
    arena: &'a Bump,
    out: Assembled<'a>,
    has_unnumbered_lines: bool,
}

impl<'m> Assembler<'m> {
    pub fn new(context: &'m Context<'m>, options: Options, rules: Rules) -> Self {
        let mapping = context.mapping;
        Self {
            context,
            order: OrderFields::bind(mapping, fields::ORDER),
            line: LineFields::bind(mapping, fields::LINE),
            line_table: mapping.tables.iter().position(Table::has_lines).unwrap_or(mapping.main),
            options,
            rules,
        }
    }

    /// The setting that orders need, and that neither the options nor these layouts give.
    pub fn missing_setting(&self, layouts: &[Layout]) -> Option<&'static str> {
        let (line, options) = (&self.line, &self.options);
        [
            (&line.subscription_type, &options.subscription_type),
            (&line.subscription_phase, &options.subscription_phase),
        ]
        .into_iter()
        .find(|(field, option)| option.is_none() && !field.is_present(layouts))
        .map(|(field, _)| field.name)
    }

    /// `is_shared` tells whether another customer has orders of a contract.
    pub fn assemble<'a>(
        &'a self,
        items: &'a [Item<'a>],
        rows: &'a [Row<'a>],
        is_shared: impl Fn(&str) -> bool,
        arena: &'a Bump,
    ) -> Assembled<'a> {
        let mut job = self.job(arena);
        job.out.customer = self.customer_id(items, arena).map_or(Json::Null, Json::Text);
        job.take_orders(items);
        job.warn_of_repeated_lines(rows);
        boxes::number(&mut job.out.parts, arena);
        job.judge(is_shared);
        job.out
    }

    /// The columns that the IDs of customers and contracts are copied from, if they only ever are.
    pub fn identity_columns(&self) -> Option<Vec<ColumnRef>> {
        Some(
            [self.order.customer_id.copied_columns()?, self.line.contract_id.copied_columns()?]
                .concat(),
        )
    }

    /// The ID that the customer is written under. Of several spellings, always the same one.
    pub fn customer_id<'a>(&'a self, items: &'a [Item<'a>], arena: &'a Bump) -> Option<&'a str> {
        let mut job = self.job(arena);
        let standing = items.iter().filter(|item| !item.superseded);
        standing.filter_map(|item| job.peek_id(item, &self.order.customer_id)).min()
    }

    /// The contracts that these items have past orders of.
    pub fn contracts<'a>(&'a self, items: &'a [Item<'a>], arena: &'a Bump) -> &'a [&'a str] {
        let mut job = self.job(arena);
        let mut lines = ArenaVec::with_capacity_in(items.len(), arena);
        let contract = |item| Some((job.peek_id(item, &self.line.contract_id)?, item));
        lines.extend(items.iter().filter_map(contract));
        lines.sort_unstable_by_key(|(contract, _)| *contract);
        let in_use = lines
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|lines| lines.iter().any(|(_, item)| job.is_past_subscription_line(item)));
        ArenaVec::from_iter_in(in_use.map(|lines| lines[0].0), arena).into_bump_slice()
    }

    fn job<'a>(&'a self, arena: &'a Bump) -> Job<'a> {
        let out = Assembled {
            customer: Json::Null,
            parts: ArenaVec::new_in(arena),
            problems: Vec::new(),
            orders: 0,
            skipped: 0,
            duplicates: 0,
        };
        Job { assembler: self, arena, out, has_unnumbered_lines: false }
    }
}

impl<'a> Job<'a> {
    #[inline]
    fn reader(&mut self, item: &'a Item<'a>) -> Reader<'a, '_> {
        Reader::new(self.assembler.context, &item.scope, self.arena, &mut self.out.problems)
    }

    /// An ID if it is sound, without logging anything.
    #[inline]
    fn peek_id(&mut self, item: &'a Item<'a>, field: &'a Field) -> Option<&'a str> {
        let text = self.reader(item).peek(field).text;
        if text.is_empty() { None } else { id::id(text).value }
    }

    fn judge(&mut self, is_shared: impl Fn(&str) -> bool) {
        let (assembler, mut findings) = (self.assembler, Vec::new());
        for index in 0..self.out.parts.len() {
            let Part { record, item, .. } = &*self.out.parts[index];
            let (item, shared) = (*item, record.contract_id.text().filter(|id| is_shared(id)));
            assembler.rules.check(record, &mut findings);
            if let Some(contract) = shared {
                let message =
                    format!("another customer has orders of the contract {contract:?} too");
                let flaw = Flaw::new(codes::CONTRACT_SHARED, message);
                self.reader(item).report(&assembler.line.contract_id, flaw);
            }
            for finding in findings.drain(..) {
                self.reader(item).log_at(None, finding.flaw);
            }
        }
    }
}
