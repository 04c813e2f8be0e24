use serde_json::json;

use super::export::{Cells, Export, Outcome};

const FILE: &str = "contracts";
/// The row of the sample that continues Ben's contract.
const SECOND_LINE: usize = 2;

fn sample() -> Export {
    Export::sample("shopify-subscriptions")
}

fn convert(cells: Cells) -> Outcome {
    sample().rows(FILE, &[cells]).convert(&[])
}

#[test]
fn the_sample_converts() {
    sample().convert(&[]).warns(&[]).writes(json!([
        { "origin.id": "c-501-44000000000001", "customer.merchant_user_id": "7001",
          "customer.email": "ada@example.com", "customer.phone_number": "+16175550142", "price": "50.00",
          "shipping.zip_postal_code": "02110", "billing": null, "start_date": null,
          "payment.token_id": "aa1e2d3c4b5a69788796a5b4c3d2e1f0", "payment.origin.payment_processor": null },
        { "origin.id": "c-502-44000000000001", "quantity": 1 },
        { "origin.id": "c-502-44000000000002", "quantity": 2, "price": "7.50", "every": 6,
          "every_period": "week", "next_order_date": "2027-01-15", "shipping.city": "Toronto" },
        { "origin.id": "c-503-44000000000002", "live": false, "next_order_date": null },
    ]));
}

#[test]
fn a_line_continues_its_handle_and_not_the_row_above() {
    let moved = sample().set(FILE, SECOND_LINE, &[("handle", "c-501")]).convert(&[]);
    moved.writes(
        json!([{}, { "origin.id": "c-501-44000000000002", "shipping.city": "Boston" }, {}, {}]),
    );
    let orphan = sample().set(FILE, SECOND_LINE, &[("handle", "c-999")]).convert(&[]);
    let counts = orphan.explains("reference-missing").report()["subscriptions"].take();
    assert_eq!([&counts["written"], &counts["rejected"]], [3, 1]);
}

#[test]
fn a_line_never_takes_another_lines_price() {
    let export = sample().set(FILE, SECOND_LINE, &[("line_current_price", "")]);
    export.convert(&[]).rejects(&["price-missing at line_current_price"]);
}

#[test]
fn only_an_active_contract_is_live() {
    for status in ["PAUSED", "CANCELLED", "EXPIRED", "FAILED", "STALE"] {
        convert(&[("status", status)])
            .warns(&[])
            .writes(json!([{ "live": false, "cancelled": null }]));
    }
    convert(&[("upcoming_billing_date", "")])
        .rejects(&["next-date-missing at upcoming_billing_date"]);
}

#[test]
fn protective_apostrophes_go_from_ids_and_phones_only() {
    convert(&[
        ("customer_id", "'7001"),
        ("line_variant_id", "'44000000000001"),
        ("delivery_address_phone", "'+16175550142"),
        ("delivery_address_last_name", "'t Hart"),
    ])
    .writes(json!([{ "customer.merchant_user_id": "7001", "product": "44000000000001",
        "shipping.phone": "+16175550142", "shipping.last_name": "'t Hart" }]));
}

#[test]
fn the_customers_export_is_needed_but_its_names_and_email_may_be_blank() {
    sample().without("customers").convert(&[]).refuses("needs its table customers");
    convert(&[("customer_id", "7999")]).rejects(&["reference-missing at customer_id"]);
    let nameless = sample().set("customers", 0, &[("First Name", ""), ("Email", "")]);
    nameless
        .rows(FILE, &[&[]])
        .convert(&[])
        .writes(json!([{ "customer.first_name": null, "customer.email": null }]))
        .warns(&["email-blank at Email"]);
}

#[test]
fn a_pickup_is_not_turned_into_a_shipment() {
    let location = "delivery_pickup_method_location_id";
    convert(&[(location, "55"), ("delivery_method_type", "PICKUP")])
        .rejects(&[&format!("mapping-reject at {location}")]);
    convert(&[("delivery_method_type", "PICK_UP")])
        .rejects(&["mapping-reject at delivery_method_type"]);
    convert(&[(location, "55"), ("status", "PAUSED"), ("delivery_address_address1", "")])
        .rejects(&["street-missing at delivery_address_address1"]);
}

#[test]
fn a_local_delivery_keeps_its_phone_and_is_warned_of() {
    convert(&[
        ("delivery_method_type", "LOCAL_DELIVERY"),
        ("delivery_local_delivery_phone", "617-555-0142"),
    ])
    .writes(json!([{ "shipping.phone": "+16175550142" }]))
    .warns(&["mapping-warning at delivery_method_type"]);
}
