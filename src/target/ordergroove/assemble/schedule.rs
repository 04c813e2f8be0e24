//! When a subscription ships and is charged: interval, prepaid orders and the next date.

use chrono::{Days, NaiveDate};

use super::fields::SubscriptionFields;
use super::status::Status;
use super::values::object;
use super::{Assembler, PastDates, codes};
use crate::json::Json;
use crate::mapping::{Field, Read, Reader};
use crate::normalize::interval::{self, Interval, Period};
use crate::normalize::{self, number};
use crate::problem::Flaw;
use crate::target::ordergroove::rules::codes::INTERVAL_MISSING;

/// Months differ in length, and a period may start or end a day off in another zone.
const PERIOD_SLACK_DAYS: u64 = 3;

pub struct Schedule<'a> {
    pub interval: Read<'a, Interval>,
    pub next_order: Read<'a, NaiveDate>,
    /// How many orders the price pays for.
    pub orders_in_price: u32,
    pub prepaid: Json<'a>,
}

struct Scheduler<'a, 'r, 's> {
    assembler: &'a Assembler<'a>,
    fields: &'a SubscriptionFields,
    reader: &'s mut Reader<'a, 'r>,
    live: bool,
    paused: bool,
}

impl<'a> Schedule<'a> {
    pub fn read(
        assembler: &'a Assembler<'a>,
        reader: &mut Reader<'a, '_>,
        status: Option<Status>,
    ) -> Self {
        let (live, paused) = (status == Some(Status::Live), status == Some(Status::Paused));
        Scheduler { assembler, fields: &assembler.fields.subscription, reader, live, paused }
            .schedule()
    }
}

impl<'a> Scheduler<'a, '_, '_> {
    fn schedule(&mut self) -> Schedule<'a> {
        let fields = self.fields;
        let interval = self.interval(&fields.every, &fields.every_period).or_else(|| {
            self.reader.report(&fields.every, Flaw::new(INTERVAL_MISSING, "the interval is blank"));
            Read::Faulty("")
        });
        let next = if self.live { self.day(&fields.next_order_date) } else { Read::Blank };
        let mut schedule =
            Schedule { interval, next_order: next, orders_in_price: 1, prepaid: Json::Absent };
        let Some(interval) = interval.value() else { return schedule };

        schedule.orders_in_price = self.orders_per_charge(interval);
        let orders = match schedule.orders_in_price {
            1 => self.reader.count(&fields.prepaid_orders_per_billing).value().unwrap_or(1),
            orders => orders,
        };
        let ends_with_cycle = self.check_term(orders > 1, next.value());
        if orders > 1 {
            self.prepaid(&mut schedule, interval, orders, ends_with_cycle);
        } else if self.reader.boolean(&fields.prepaid) == Read::Value(true) {
            let message =
                "the subscription is marked as prepaid, but one charge pays for one order";
            self.reader.report(&fields.prepaid, Flaw::new(codes::PREPAID_UNCLEAR, message));
        }
        if let Some(next) = next.value() {
            self.check_period(interval, orders, next);
        }
        schedule.next_order = schedule.next_order.map(|next| self.out_of_the_past(next, interval));
        schedule
    }

    #[inline]
    fn day(&mut self, field: &'a Field) -> Read<'a, NaiveDate> {
        self.reader.date(field).map(|moment| moment.date())
    }

    /// From a count and a unit, or from whichever of the two is mapped alone.
    fn interval(&mut self, every: &'a Field, period: &'a Field) -> Read<'a, Interval> {
        if !(every.is_mapped() && period.is_mapped()) {
            return self
                .reader
                .parse(if every.is_mapped() { every } else { period }, interval::interval);
        }
        let (count, unit) = (self.reader.count(every), self.reader.cell(period));
        let (count, cell) = match (count, unit) {
            (Read::Value(count), Read::Value(cell)) => (count, cell),
            (Read::Blank, _) => return Read::Blank,
            (Read::Value(_), Read::Blank) => {
                self.reader.report(period, Flaw::new(INTERVAL_MISSING, "the interval has no unit"));
                return Read::Faulty("");
            }
            (_, unit) => {
                return unit
                    .and_then(|cell| self.reader.accept(cell, interval::interval(cell.text)))
                    .and_then(|_| Read::Faulty(""))
                    .or_else(|| Read::Faulty(""));
            }
        };
        self.reader.accept(cell, interval::interval(cell.text)).and_then(|unit| {
            let counted_twice =
                count > 1 && unit.every > 1 && cell.text.contains(|c: char| c.is_ascii_digit());
            match unit.times(count).filter(|_| !counted_twice) {
                Some(interval) => Read::Value(interval),
                None => {
                    let message = format!("{count} times {:?} is not a clear interval", cell.text);
                    self.reader.refuse(cell, Flaw::new(normalize::codes::INTERVAL_INVALID, message))
                }
            }
        })
    }

    fn orders_per_charge(&mut self, order: Interval) -> u32 {
        let fields = self.fields;
        let (every, own_period) = (&fields.charge_every, &fields.charge_every_period);
        let charge = match (every.is_mapped(), self.reader.is_filled(own_period)) {
            (false, false) => return 1,
            (true, false)
                if self.reader.are_equal(every, &fields.every)
                    && fields.every_period.is_mapped() =>
            {
                return 1;
            }
            (true, false) => self.interval(every, &fields.every_period),
            (_, true) => self.interval(every, own_period),
        };
        let Some(charge) = charge.value().filter(|charge| *charge != order) else { return 1 };
        charge.multiple_of(order).unwrap_or_else(|| {
            let message = format!("a charge every {charge} does not pay for a whole number of orders, which ship every {order}");
            self.reader.report(every, Flaw::new(codes::PREPAID_UNEVEN, message));
            1
        })
    }

    /// Whether a prepaid subscription ends with its cycle. Any other end of a live one is reported.
    fn check_term(&mut self, is_prepaid: bool, next_charge: Option<NaiveDate>) -> bool {
        let fields = self.fields;
        let limit = self
            .reader
            .parse(&fields.charge_limit, number::whole)
            .value()
            .filter(|limit| *limit > 0);
        let end = if self.live { self.day(&fields.end_date).value() } else { None };
        let (field, message) = match (limit, end) {
            (None, None) => return false,
            (Some(1), _) if is_prepaid => return true,
            // An end before the charge is the cycle's only if no delivery is cut off.
            (None, Some(_)) if is_prepaid && end == next_charge => return true,
            (Some(limit), _) => {
                (&fields.charge_limit, format!("the subscription ends after charge number {limit}"))
            }
            (None, Some(end)) => (&fields.end_date, format!("the subscription ends on {end}")),
        };
        if self.live {
            self.reader.report(field, Flaw::new(codes::FIXED_TERM, message));
        }
        false
    }

    /// Where the price is a whole charge's, so is the date: the paid orders lie before it.
    fn prepaid(
        &mut self,
        schedule: &mut Schedule<'a>,
        interval: Interval,
        orders: u32,
        ends_with_cycle: bool,
    ) {
        let fields = self.fields;
        let charge = schedule.next_order.value().filter(|_| schedule.orders_in_price > 1);
        let remaining =
            self.reader.parse(&fields.prepaid_orders_remaining, number::whole).or_else(|| {
                match charge {
                    Some(charge) => Read::Value(self.derive_remaining(charge, interval, orders)),
                    None if self.live && schedule.orders_in_price == 1 => Read::Blank,
                    None if self.paused => {
                        let message =
                            "the subscription is paused, so no prepaid orders are taken to remain";
                        self.reader.report(
                            &fields.next_order_date,
                            Flaw::new(codes::PREPAID_DERIVED, message),
                        );
                        Read::Value(0)
                    }
                    None => Read::Value(0),
                }
            });
        if let (Some(charge), Some(remaining)) = (charge, remaining.value()) {
            // A date that cannot be reached is reported as missing.
            schedule.next_order = interval.shift(charge, -i64::from(remaining)).into();
        }
        let renewal = self.reader.text(&fields.renewal_behavior).map(|text| {
            let letters = text.replace([' ', '-', '_'], "").to_lowercase();
            &*self.reader.arena.alloc_str(&letters)
        });
        let renewal =
            renewal.or_else(|| Read::Value(if ends_with_cycle { "cancel" } else { "autorenew" }));
        let members = [
            ("prepaid_orders_remaining", remaining.into()),
            ("prepaid_orders_per_billing", orders.into()),
            ("renewal_behavior", renewal.into()),
        ];
        schedule.prepaid = object(self.reader.arena, members);
    }

    fn derive_remaining(&mut self, charge: NaiveDate, interval: Interval, orders: u32) -> u32 {
        let as_of = self.assembler.rules.as_of;
        let is_to_come =
            |back: &u32| interval.shift(charge, -i64::from(*back)).is_some_and(|day| day >= as_of);
        let remaining = (1..orders).take_while(is_to_come).last().unwrap_or(0);
        let message = format!(
            "{remaining} of {orders} prepaid orders remain, judging by the next charge on {charge}"
        );
        self.reader
            .report(&self.fields.next_order_date, Flaw::new(codes::PREPAID_DERIVED, message));
        remaining
    }

    fn check_period(&mut self, interval: Interval, orders: u32, next_charge: NaiveDate) {
        let Some(start) = self.day(&self.fields.period_start).value() else { return };
        let slack = if interval.period == Period::Month {
            PERIOD_SLACK_DAYS
        } else {
            u64::from(interval.period == Period::Week)
        };
        let end = interval.shift(start, orders.into());
        if end.is_none_or(|end| (end - next_charge).num_days().unsigned_abs() > slack) {
            let message = format!(
                "the interval is {interval}, but the current period runs from {start} to {next_charge}"
            );
            self.reader
                .report(&self.fields.period_start, Flaw::new(codes::INTERVAL_MISMATCH, message));
        }
    }

    fn out_of_the_past(&mut self, due: NaiveDate, interval: Interval) -> NaiveDate {
        let as_of = self.assembler.rules.as_of;
        let moved = match self.assembler.options.past_dates {
            _ if due >= as_of => None,
            PastDates::Error | PastDates::Keep => None,
            PastDates::Tomorrow => as_of.checked_add_days(Days::new(1)),
            PastDates::Roll => {
                (1..).map_while(|count| interval.shift(due, count)).find(|day| *day > as_of)
            }
        };
        let Some(moved) = moved else { return due };
        let message = format!("the next order was due on {due}, and is moved to {moved}");
        self.reader.report(&self.fields.next_order_date, Flaw::new(codes::DATE_MOVED, message));
        moved
    }
}
