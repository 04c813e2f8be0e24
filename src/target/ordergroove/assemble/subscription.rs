//! A subscription's own fields.

use chrono::NaiveDate;

use super::schedule::Schedule;
use super::status::Status;
use super::values::{self, optional};
use super::{Job, bundle, codes};
use crate::json::Json;
use crate::mapping::{Read, Reader, Scope};
use crate::normalize::{date, money, number};
use crate::problem::Flaw;
use crate::target::ordergroove::record::Subscription;
use crate::target::product;

impl<'a> Job<'a> {
    #[inline]
    pub(super) fn subscription(
        &mut self,
        scope: &'a Scope<'a>,
        status: Read<'a, Status>,
        user: Json<'a>,
    ) -> Subscription<'a> {
        let (assembler, arena) = (self.assembler, self.arena);
        let (fields, options) = (&assembler.fields.subscription, &assembler.options);
        let live = status == Read::Value(Status::Live);
        let day = |day: NaiveDate| &*arena.alloc_str(&date::day_text(day));

        let reader = &mut self.reader(scope);
        reader.check_links();
        reader.apply_checks(live);
        if let Some(doubt) = status.value().and_then(Status::doubt) {
            reader.report(&fields.status, doubt);
        }
        if live && reader.boolean(&fields.manual_renewal) == Read::Value(true) {
            reader.report(
                &fields.manual_renewal,
                Flaw::new(codes::MANUAL_RENEWAL, "the customer renews this subscription by hand"),
            );
        }
        let schedule = Schedule::read(assembler, reader, status.value());
        Subscription {
            customer: user,
            product: product::read(reader, &fields.product, &fields.sku).into(),
            offer: reader.id(&fields.offer).or_else(|| options.offer.as_deref().into()).into(),
            merchant_order_id: reader.id(&fields.merchant_order_id).into(),
            live: status.map(|_| live).into(),
            every: schedule.interval.map(|interval| interval.every).into(),
            every_period: schedule.interval.map(|interval| interval.period.name()).into(),
            quantity: reader.count(&fields.quantity).into(),
            price: reader
                .money(&fields.price, schedule.orders_in_price)
                .map(|price| &*arena.alloc_str(&price.text()))
                .into(),
            currency_code: optional(
                reader
                    .parse(&fields.currency_code, money::currency)
                    .or_else(|| options.currency.into()),
            ),
            start_date: reader.date(&fields.start_date).map(|start| day(start.date())).into(),
            cancelled: cancelled(reader, fields, status).into(),
            next_order_date: schedule.next_order.map(day).into(),
            extra_data: optional(reader.text(&fields.extra_data)),
            components: optional(bundle::legacy_components(reader, &fields.components)),
            multi_item_bundle_components: optional(bundle::components(
                reader,
                &fields.multi_item_bundle_components,
            )),
            rotation_ordinal: optional(reader.parse(&fields.rotation_ordinal, number::whole)),
            prepaid_subscription_context: schedule.prepaid,
            origin: Json::Absent,
        }
    }
}

/// A subscription that was taken up again may still have the date in its row.
fn cancelled<'a>(
    reader: &mut Reader<'a, '_>,
    fields: &'a super::fields::SubscriptionFields,
    status: Read<Status>,
) -> Read<'a, &'a str> {
    match status {
        Read::Value(Status::Ended | Status::Ending) => {
            values::timestamp(reader, &fields.cancelled, b'T')
        }
        _ => Read::Blank,
    }
}
