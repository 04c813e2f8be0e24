//! Makes an order for Bento of each contract's lines.

use bumpalo::collections::Vec as ArenaVec;
use rust_decimal::Decimal;

use super::cells::{amount, needed, word};
use super::order::{PART_MARK, Whole};
use super::select::Line;
use super::{Job, Part, share};
use crate::json::Json;
use crate::mapping::rows::Item;
use crate::mapping::{Field, Read, Reader};
use crate::normalize::id;
use crate::normalize::money::Money;
use crate::problem::Flaw;
use crate::target::bento::codes;
use crate::target::bento::record::{Order, PRODUCT_ID, QUANTITY};
use crate::target::product;
use crate::target::values::object;

/// Whether a line of each kind is one-time.
pub const KINDS: [(&str, bool); 2] = [("subscription", false), ("one_time", true)];
/// Line totals are weighed to this many decimals.
const WEIGHT_SCALE: u32 = 4;

/// A line, with the contract of the part that it goes into.
#[derive(Clone, Copy)]
pub struct Assigned<'a> {
    item: &'a Item<'a>,
    contract: Read<'a, &'a str>,
    is_one_time: bool,
}

impl<'a> Assigned<'a> {
    fn key(&self) -> &'a str {
        self.contract.value().unwrap_or("")
    }
}

impl<'a> Part<'a> {
    /// All of its lines.
    pub fn items(&self) -> impl Iterator<Item = &'a Item<'a>> {
        self.lines.iter().map(|line| line.item)
    }
}

impl<'a> Job<'a> {
    /// Adds the parts in the order of their contracts. The order's problems begin at `start`.
    pub(super) fn split(&mut self, whole: &Whole<'a>, lines: &[Line<'a>], mut start: usize) {
        let lines = self.assign(lines);
        let parts = lines.chunk_by(|a, b| a.key() == b.key());
        let is_split = lines[0].key() != lines[lines.len() - 1].key();
        let total = whole.cents.value().unwrap_or(0);
        let shares: &[u64] = if is_split {
            let arena = self.arena;
            let weights =
                ArenaVec::from_iter_in(parts.clone().map(|lines| self.weight(lines)), arena);
            share::divide(total, &weights, arena)
        } else {
            &[total]
        };
        for (lines, cents) in parts.zip(shares) {
            let mut record = self.record(whole, lines);
            record.price = self.price(whole.cents.map(|_| *cents));
            if let (true, Json::Text(order)) = (is_split, record.delegate_id) {
                let id =
                    bumpalo::format!(in self.arena, "{}{}{}", order, PART_MARK, lines[0].key());
                record.delegate_id = id.into_bump_str().into();
            }
            let end = self.out.problems.len();
            let problems = std::mem::replace(&mut start, end)..end;
            let part = Part { record, item: lines[0].item, lines, day: whole.day, problems };
            self.out.parts.push(self.arena.alloc(part));
        }
    }

    /// Without logging anything.
    pub(super) fn is_one_time(&mut self, item: &'a Item<'a>) -> bool {
        let field = &self.assembler.line.kind;
        let kind = self.reader(item).peek(field).text;
        KINDS.iter().any(|(word, is_one_time)| *is_one_time && word.eq_ignore_ascii_case(kind))
    }

    /// The lines by contract. Those that have none come last in the first part.
    fn assign(&mut self, lines: &[Line<'a>]) -> &'a [Assigned<'a>] {
        let (fields, arena) = (&self.assembler.line, self.arena);
        let lines = arena.alloc_slice_fill_iter(lines.iter().map(|&Line { item, .. }| {
            let reader = &mut self.reader(item);
            let is_one_time = match fields.kind.is_mapped() {
                true => needed(reader, &fields.kind, "the kind of line", |reader, field| {
                    word(reader, field, &KINDS, codes::FIELD_INVALID)
                }),
                false => Read::Value(false),
            };
            let contract = is_one_time.and_then(|is_one_time| match is_one_time {
                true => Read::Faulty(""),
                false => needed(reader, &fields.contract_id, "the subscription's ID", Reader::id),
            });
            Assigned { item, contract, is_one_time: is_one_time == Read::Value(true) }
        }));
        let contracts = lines.iter().filter_map(|line| line.contract.value());
        if let Some(first) = contracts.min_by(|a, b| id::compare(a, b)).filter(|_| lines.len() > 1)
        {
            for line in lines.iter_mut().filter(|line| line.contract.value().is_none()) {
                line.contract = Read::Value(first);
            }
            lines.sort_by(|a, b| {
                id::compare(a.key(), b.key()).then(a.is_one_time.cmp(&b.is_one_time))
            });
        }
        lines
    }

    fn weight(&mut self, lines: &[Assigned<'a>]) -> u128 {
        let field = &self.assembler.line.total;
        let weigh = |line: &Assigned<'a>| {
            let what = "the order has several subscriptions, and this line's total";
            let mut total = needed(&mut self.reader(line.item), field, what, amount).value()?;
            total.rescale(WEIGHT_SCALE);
            Some(total.mantissa().unsigned_abs())
        };
        lines.iter().filter_map(weigh).sum()
    }

    fn price(&self, cents: Read<'a, u64>) -> Json<'a> {
        let text = |cents: u64| Money::from(Decimal::new(cents.cast_signed(), 2)).text();
        cents.map(|cents| Json::Number(self.arena.alloc_str(&text(cents)))).into()
    }

    fn record(&mut self, whole: &Whole<'a>, lines: &[Assigned<'a>]) -> Order<'a> {
        let (fields, options) = (&self.assembler.line, &self.assembler.options);
        Order {
            contract_id: lines[0].contract.into(),
            product_choices: self.choices(lines),
            type_id: self.setting(lines, &fields.subscription_type, &options.subscription_type),
            phase_id: self.setting(lines, &fields.subscription_phase, &options.subscription_phase),
            ..whole.record
        }
    }

    /// The type or phase that a contract's lines agree on, else that of the options.
    fn setting(
        &mut self,
        lines: &[Assigned<'a>],
        field: &'a Field,
        option: &'a Option<String>,
    ) -> Json<'a> {
        let mut agreed = Read::Blank;
        for line in lines.iter().filter(|line| field.is_mapped() && !line.is_one_time) {
            let reader = &mut self.reader(line.item);
            match (agreed, reader.id(field)) {
                (Read::Value(first), Read::Value(own)) if first != own => {
                    let message = format!("another line of this order and contract has {first:?}");
                    let flaw = Flaw::new(codes::FIELD_INVALID, message);
                    reader.report(field, flaw.with_hint("give both lines the same value"));
                }
                (_, own) => agreed = agreed.or_else(|| own),
            }
        }
        let setting = agreed.or_else(|| option.as_deref().into()).or_else(|| {
            let name = field.name.replace('_', "-");
            let flaw =
                Flaw::new(codes::FIELD_MISSING, format!("the {} is blank", name.replace('-', " ")))
                    .with_hint(format!("fill it in, or pass --{name} ID for all blank cells"));
            self.reader(lines[0].item).report(field, flaw);
            Read::Faulty("")
        });
        setting.into()
    }

    /// Each product once, where it first stands, with its quantities added up.
    fn choices(&mut self, lines: &[Assigned<'a>]) -> Json<'a> {
        let (fields, arena) = (&self.assembler.line, self.arena);
        let mut choices = ArenaVec::with_capacity_in(lines.len(), arena);
        for (rank, line) in lines.iter().enumerate() {
            let reader = &mut self.reader(line.item);
            let product = needed(reader, &fields.product, "the product's ID", |reader, field| {
                product::read(reader, field, &fields.sku)
            });
            let quantity = needed(reader, &fields.quantity, "the quantity", Reader::count);
            choices.push((Json::from(product), rank, Json::from(quantity)));
        }
        choices.sort_unstable();
        choices.dedup_by(|later, first| match (later, first) {
            ((Json::Text(again), _, Json::Int(more)), (Json::Text(product), _, Json::Int(sum))) => {
                *sum += if again == product { *more } else { 0 };
                again == product
            }
            _ => false,
        });
        choices.sort_unstable_by_key(|(_, rank, _)| *rank);
        Json::List(arena.alloc_slice_fill_iter(choices.iter().map(|&(product, _, quantity)| {
            object(arena, [(PRODUCT_ID, product), (QUANTITY, quantity)])
        })))
    }
}
