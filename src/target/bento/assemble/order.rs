//! What the lines of an order share: whether it is history, how it was billed, and its dates.

use bumpalo::collections::Vec as ArenaVec;
use chrono::NaiveDate;
use rust_decimal::{Decimal, RoundingStrategy};

use super::cells::{amount, needed, word};
use super::fields::OrderFields;
use super::select::Line;
use super::{Assembler, Job};
use crate::json::Json;
use crate::mapping::rows::{Item, match_key};
use crate::mapping::{Field, Located, Read, Reader};
use crate::normalize::date;
use crate::problem::Flaw;
use crate::target::bento::codes;
use crate::target::bento::record::{self, Order};
use crate::target::values::optional;

/// Stands between the order's ID and the contract's in the ID of a part. No order may have it in
/// its own ID, so no part can ever be taken for another order.
pub const PART_MARK: char = '~';

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Paid,
    /// With its billing status.
    Refunded(&'static str),
    /// With its billing status, and the reason to give if the source has none.
    Unpaid(&'static str, &'static str),
    Queued,
}

pub const STATUSES: [(&str, Status); 7] = [
    ("paid", Status::Paid),
    ("refunded", Status::Refunded(record::REFUNDED)),
    ("partially_refunded", Status::Refunded(record::PARTIALLY_REFUNDED)),
    ("failed", Status::Unpaid(record::FAILED, "Payment failed")),
    ("cancelled", Status::Unpaid(record::NOT_BILLED, "Cancelled")),
    ("skipped", Status::Unpaid(record::NOT_BILLED, "Skipped")),
    ("queued", Status::Queued),
];
pub const KINDS: [(&str, &str); 2] =
    [("recurring", record::SUCCEEDED), ("checkout", record::DELEGATED)];

/// An order that is not queued and not in the future, as far as its cells can be read.
struct Past<'a> {
    status: Read<'a, Status>,
    processed: Read<'a, NaiveDate>,
    scheduled: Read<'a, NaiveDate>,
}

/// What all parts of an order start from.
pub struct Whole<'a> {
    pub record: Order<'a>,
    pub day: Option<NaiveDate>,
    pub cents: Read<'a, u64>,
}

impl<'a> Job<'a> {
    /// The problems from `start` on are the order's already. With any, its rows are at odds, and it
    /// is not skipped on the word of one of them.
    pub(super) fn take_order(
        &mut self,
        lead: &'a Item<'a>,
        lines: &mut ArenaVec<'a, Line<'a>>,
        start: usize,
    ) {
        let is_sure = self.out.problems.len() == start && !lead.row.is_faulty();
        let past = match self.screen(lead, lines, is_sure) {
            Ok(past) => past,
            Err(reason) => {
                self.out.problems.truncate(start);
                return self.skip(*reason);
            }
        };
        let (assembler, customer) = (self.assembler, self.out.customer);
        let whole = past.read_rest(&mut self.reader(lead), &assembler.order, customer);
        for line in lines.iter() {
            let reader = &mut self.reader(line.item);
            reader.check_links();
            reader.apply_checks(whole.record.is_committed());
        }
        self.out.orders += 1;
        self.split(&whole, lines, start);
    }

    /// Fails with the reason to skip the order. Drops the lines that are skipped alone.
    fn screen(
        &mut self,
        lead: &'a Item<'a>,
        lines: &mut ArenaVec<'a, Line<'a>>,
        is_sure: bool,
    ) -> Result<Past<'a>, Box<Located<'a>>> {
        let assembler = self.assembler;
        if !is_sure {
            return Ok(Past::read(&mut self.reader(lead), &assembler.order));
        }
        self.drop_skipped(lines)?;
        let reader = &mut self.reader(lead);
        let past = Past::read(reader, &assembler.order);
        if let Some(reason) = past.reason_to_skip(reader, assembler) {
            return Err(Box::new(reason));
        }
        if lines.iter().all(|line| self.is_one_time(line.item)) {
            let at = self.reader(lines[0].item).peek(&assembler.line.kind).at;
            let flaw = Flaw::new(codes::ONE_TIME, "the order has no line of a subscription");
            return Err(Box::new(Located::new(
                flaw,
                at.or(lead.scope.whole_row(assembler.context)),
            )));
        }
        Ok(past)
    }

    /// Fails if no line is left.
    fn drop_skipped(&mut self, lines: &mut ArenaVec<'a, Line<'a>>) -> Result<(), Box<Located<'a>>> {
        let problems = &mut self.out.problems;
        lines.retain(|line| {
            let verdict = line.item.skip(self.assembler.context);
            let stays = !matches!(verdict, Ok(Some(_)));
            problems.extend(verdict.unwrap_or_else(|unreadable| Some(*unreadable)));
            stays
        });
        problems.pop_if(|_| lines.is_empty()).map_or(Ok(()), |reason| Err(Box::new(reason)))
    }

    /// Whether a line would put its contract in the file. Its problems are of no use afterwards.
    pub(super) fn is_past_subscription_line(&mut self, item: &'a Item<'a>) -> bool {
        let assembler = self.assembler;
        if matches!(item.skip(assembler.context), Ok(Some(_))) || self.is_one_time(item) {
            return false;
        }
        let reader = &mut self.reader(item);
        Past::read(reader, &assembler.order).reason_to_skip(reader, assembler).is_none()
    }
}

impl<'a> Past<'a> {
    fn read(reader: &mut Reader<'a, '_>, fields: &'a OrderFields) -> Self {
        Self {
            status: needed(reader, &fields.status, "the order's status", |reader, field| {
                word(reader, field, &STATUSES, codes::STATUS_INVALID)
            }),
            processed: day(reader, &fields.processed),
            scheduled: day(reader, &fields.scheduled),
        }
    }

    fn day(&self) -> Read<'a, NaiveDate> {
        self.processed.or_else(|| self.scheduled)
    }

    fn reason_to_skip(
        &self,
        reader: &Reader<'a, '_>,
        assembler: &'a Assembler<'a>,
    ) -> Option<Located<'a>> {
        let (fields, as_of) = (&assembler.order, assembler.rules.as_of);
        let (field, flaw) = if self.status == Read::Value(Status::Queued) {
            (&fields.status, Flaw::new(codes::QUEUED, "the order is still queued"))
        } else if self.day().value()? > as_of {
            let field =
                if self.processed.is_blank() { &fields.scheduled } else { &fields.processed };
            (field, Flaw::new(codes::FUTURE, format!("the order falls after {as_of}")))
        } else {
            return None;
        };
        Some(Located::new(flaw, reader.peek(field).at.or(reader.scope.whole_row(reader.context))))
    }

    fn read_rest(
        &self,
        reader: &mut Reader<'a, '_>,
        fields: &'a OrderFields,
        customer: Json<'a>,
    ) -> Whole<'a> {
        let dated =
            if fields.scheduled.is_mapped() { &fields.scheduled } else { &fields.processed };
        let what = "the day scheduled, like the day processed,";
        let counts_from = needed(reader, dated, what, |_, _| self.day());
        let delivered = day(reader, &fields.shipped).or_else(|| self.scheduled).or_else(|| {
            let message =
                "with no day shipped or scheduled, the day processed is the delivery date";
            assume(reader, &fields.scheduled, counts_from, message)
        });
        let mut record = Order {
            delegate_id: order_id(reader, &fields.id).into(),
            customer_id: customer_id(reader, &fields.customer_id, customer),
            delivery_date: day_text(reader, delivered),
            promo_code: optional(reader.text(&fields.promo_code)),
            ..Order::default()
        };
        self.bill(reader, fields, counts_from, &mut record);
        let total = needed(reader, &fields.total, "the order's total", amount);
        let cents = total.map(|total| cents(reader, &fields.total, total));
        Whole { record, day: counts_from.value(), cents }
    }

    fn bill(
        &self,
        reader: &mut Reader<'a, '_>,
        fields: &'a OrderFields,
        counts_from: Read<'a, NaiveDate>,
        record: &mut Order<'a>,
    ) {
        record.billing_status = match self.status.value() {
            Some(Status::Paid) => {
                needed(reader, &fields.kind, "the kind of order", |reader, field| {
                    word(reader, field, &KINDS, codes::FIELD_INVALID)
                })
                .into()
            }
            Some(Status::Refunded(billing)) => billing.into(),
            Some(Status::Unpaid(billing, reason)) => {
                let reason =
                    reader.text(&fields.cancellation_reason).or_else(|| Read::Value(reason));
                (record.state, record.cancellation_reason) =
                    (record::CANCELLED.into(), reason.into());
                record.billing_status = billing.into();
                return;
            }
            // A queued order gets here only if its rows are at odds.
            Some(Status::Queued) | None => {
                (record.state, record.billing_status) = (Json::Faulty(""), Json::Faulty(""));
                return;
            }
        };
        let committed = self.processed.or_else(|| {
            let message = "with no day processed, the order is committed on the day scheduled";
            assume(reader, &fields.processed, counts_from, message)
        });
        (record.state, record.when_committed) =
            (record::COMMITTED.into(), day_text(reader, committed));
    }
}

fn day<'a>(reader: &mut Reader<'a, '_>, field: &'a Field) -> Read<'a, NaiveDate> {
    reader.date(field).map(|moment| moment.date())
}

fn day_text<'a>(reader: &Reader<'a, '_>, day: Read<'a, NaiveDate>) -> Json<'a> {
    day.map(|day| &*reader.arena.alloc_str(&date::day_text(day))).into()
}

/// Takes `day` for a blank one. A mapping that has no rule for the field has settled that already.
fn assume<'a>(
    reader: &mut Reader<'a, '_>,
    field: &'a Field,
    day: Read<'a, NaiveDate>,
    message: &str,
) -> Read<'a, NaiveDate> {
    if day.value().is_some() && field.is_mapped() {
        reader.report(field, Flaw::new(codes::DATE_ASSUMED, message));
    }
    day
}

fn order_id<'a>(reader: &mut Reader<'a, '_>, field: &'a Field) -> Read<'a, &'a str> {
    needed(reader, field, "the order's ID", Reader::id).and_then(|id| {
        if !id.contains(PART_MARK) {
            return Read::Value(id);
        }
        let message = format!("the ID has a {PART_MARK}, which marks the parts of a split order");
        let flaw = Flaw::new(codes::FIELD_INVALID, message).with_hint("replace it by another sign");
        reader.refuse(reader.peek(field), flaw)
    })
}

/// `customer` is the ID that all of their orders are written under.
fn customer_id<'a>(reader: &mut Reader<'a, '_>, field: &'a Field, customer: Json<'a>) -> Json<'a> {
    let own = needed(reader, field, "the customer's ID", Reader::id);
    let agreed = own.and_then(|own| match customer.text() {
        Some(taken) if taken != own && match_key(taken) != match_key(own) => {
            let message = format!("another order of this customer has the ID {taken:?}");
            let flaw = Flaw::new(codes::FIELD_INVALID, message)
                .with_hint("give all of a customer's orders the same ID");
            reader.refuse(reader.peek(field), flaw)
        }
        taken => Read::Value(taken.unwrap_or(own)),
    });
    agreed.into()
}

fn cents<'a>(reader: &mut Reader<'a, '_>, field: &'a Field, total: Decimal) -> u64 {
    let rounded = total.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero);
    if total.scale() > 2 && rounded != total {
        reader.report(
            field,
            Flaw::new(codes::TOTAL_ROUNDED, format!("{total} is written as {rounded}")),
        );
    }
    rounded.mantissa().unsigned_abs() as u64 * 10_u64.pow(2 - rounded.scale())
}
