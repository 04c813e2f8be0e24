//! The fields that a mapping can fill.

use super::order::{KINDS as ORDER_KINDS, STATUSES};
use super::parts::KINDS as LINE_KINDS;
use crate::mapping::{SectionSpec, TargetSpec, section};

section!(OrderFields {
    id: Id "The order's ID on the old platform",
    customer_id: Id "The customer's ID, as Bento has it",
    status: Other "paid, refunded, partially_refunded, failed, cancelled, skipped or queued" => STATUSES,
    kind: Other "For a paid order: checkout or recurring" => ORDER_KINDS,
    total: Money "What the customer paid, or would have paid, for the whole order",
    processed: Date "When it was charged",
    scheduled: Date "The day that it was due",
    shipped: Date "When it was shipped",
    promo_code: Id "The discount code",
    cancellation_reason: Other "Why it was cancelled. The default says what the status does",
});

section!(LineFields {
    id: Id "The line's number within its order",
    kind: Other "subscription or one_time. With no rule, every line is a subscription's" => LINE_KINDS,
    contract_id: Id "The subscription's ID, as Bento has it",
    product: Id "The product's ID, as Bento has it",
    sku: Id "The product's SKU, for a side file that turns SKUs into product IDs",
    quantity: Other "The number of units",
    total: Money "The line's total, by which the total of a split order is shared out",
    subscription_type: Id "The subscription type's ID in Bento. The default is --subscription-type",
    subscription_phase: Id "The phase's ID in Bento. The default is --subscription-phase",
});

pub const ORDER: &str = "order";
pub const LINE: &str = "order_line";

pub const SPEC: TargetSpec = TargetSpec {
    name: "bento",
    keys: &["id"],
    platforms: Vec::new,
    sections: &[
        SectionSpec {
            name: ORDER,
            fields: OrderFields::FIELDS,
            required: &[
                &["id"],
                &["customer_id"],
                &["status"],
                &["kind"],
                &["total"],
                &["processed", "scheduled"],
            ],
        },
        SectionSpec {
            name: LINE,
            fields: LineFields::FIELDS,
            required: &[&["contract_id"], &["product", "sku"], &["quantity"]],
        },
    ],
};
