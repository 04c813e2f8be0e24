use serde_json::json;

use super::export::{Cells, Export, Outcome};

const FILE: &str = "subscriptions";
const PERIOD_END: &str = "Current Period End (UTC)";

fn ada(cells: Cells, details: Cells) -> Export {
    Export::sample("stripe").rows(FILE, &[cells]).rows("details", &[details])
}

fn convert(cells: Cells, details: Cells) -> Outcome {
    ada(cells, details).convert(&[])
}

#[test]
fn the_sample_converts() {
    Export::sample("stripe").convert(&[]).warns(&[]).writes(json!([
        { "origin.id": "sub_501", "customer.merchant_user_id": "7001", "customer.origin.id": "cus_Ada",
          "customer.created": "2024-03-18 10:00:00", "product": "11", "price": "49.00", "currency_code": "USD",
          "every": 1, "next_order_date": "2027-01-15", "payment.token_id": "cus_Ada", "shipping.city": "Boston" },
        { "product": "12", "every": 3, "quantity": 2, "price": "7.50", "customer.last_name": "van Test" },
        { "live": false, "cancelled": "2026-12-18T09:30:00" },
    ]));
}

#[test]
fn what_the_export_lacks_is_asked_for() {
    ada(&[], &[])
        .without("details")
        .convert(&[])
        .rejects(&["reference-missing at id"])
        .explains("add the details file");
    ada(&[], &[])
        .without("products")
        .convert(&[])
        .rejects(&["lookup-missing at Plan"])
        .explains("new_product_id");
    convert(&[], &[("store_customer_id", "")])
        .rejects(&["customer-id-missing at store_customer_id"]);
}

#[test]
fn the_stores_id_may_come_by_email() {
    let export = ada(&[], &[("store_customer_id", "")]).with_shopify_customers();
    export.convert(&[]).writes(json!([{ "customer.merchant_user_id": "8001" }]));
}

#[test]
fn one_customer_cannot_have_two_ids_in_the_details() {
    let export = Export::sample("stripe").set(FILE, 1, &[("Customer ID", "cus_Ada")]);
    export.convert(&[]).rejects(&["customer-id-conflict at store_customer_id"]);
}

#[test]
fn every_three_months_is_not_taken_for_monthly() {
    let mismatch = "interval-mismatch at Current Period Start (UTC)";
    convert(&[(PERIOD_END, "2027-03-15 19:28:05")], &[]).rejects(&[mismatch]);
    convert(&[("Current Period Start (UTC)", "")], &[])
        .rejects(&["mapping-reject at Current Period Start (UTC)"]);
    convert(&[("Status", "trialing")], &[]).rejects(&["mapping-reject at Status"]);
    convert(&[("Status", "trialing")], &[("interval_count", "3")])
        .writes(json!([{ "live": true, "every": 3 }]));
    convert(&[("Status", "paused")], &[]).warns(&["mapping-warning at Interval"]);
    convert(&[("Interval", "year"), (PERIOD_END, "2027-12-15 19:28")], &[])
        .writes(json!([{ "every": 12 }]));
}

#[test]
fn the_amount_is_a_unit_price_only_for_one_unit() {
    convert(&[("Quantity", "2")], &[])
        .rejects(&["mapping-reject at Quantity"])
        .explains("unit_price");
    convert(&[("Quantity", "2"), ("Status", "canceled")], &[]).writes(json!([{ "price": null }]));
    convert(&[("Coupon", "TEN")], &[]).warns(&["mapping-warning at Coupon"]);
}

#[test]
fn only_what_will_renew_is_live() {
    let counted = [("interval_count", "1")];
    for status in ["past_due", "unpaid", "incomplete"] {
        convert(&[("Status", status)], &counted)
            .writes(json!([{ "live": false }]))
            .warns(&["not-renewing at Status"]);
    }
    for status in ["paused", "incomplete_expired", "canceled"] {
        convert(&[("Status", status)], &counted).writes(json!([{ "live": false }])).warns(&[]);
    }
    convert(&[("Cancel At Period End", "true")], &[])
        .writes(json!([{ "live": false }]))
        .warns(&["not-renewing at Cancel At Period End"]);
    convert(&[("Canceled At (UTC)", "2026-12-18 09:30")], &[])
        .rejects(&["mapping-reject at Canceled At (UTC)"]);
}

#[test]
fn the_customers_card_is_not_taken_for_the_subscriptions() {
    let data = |details| {
        let outcome = ada(&[], details).convert(&["--platform", "shopify"]);
        outcome.subscriptions()[0]["payment"]["origin"]["payment_processor"]["data"].take()
    };
    assert_eq!(data(&[]), json!({ "token": "cus_Ada" }));
    assert_eq!(
        data(&[("gateway_payment_method_id", "pm_Ada")]),
        json!({ "token": "cus_Ada", "stripe_payment_method_id": "pm_Ada" })
    );
}

#[test]
fn several_items_under_one_id_are_not_guessed_at() {
    let export = Export::sample("stripe").rows(FILE, &[&[], &[("Plan", "price_Mug")]]);
    export.convert(&[]).rejects(&["row-conflict at Plan"; 2]);
}
