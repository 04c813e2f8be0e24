use serde_json::json;

use super::export::{Cells, Export, Outcome};

const FILE: &str = "subscriptions";

fn convert(cells: Cells) -> Outcome {
    Export::sample("appstle").rows(FILE, &[cells]).convert(&[])
}

fn wide(rows: &[Cells]) -> Export {
    Export::sample("appstle-wide").rows(FILE, rows)
}

#[test]
fn the_sample_converts() {
    Export::sample("appstle").convert(&[]).warns(&[]).writes(json!([
        { "origin.id": "501-44000000000001", "customer.merchant_user_id": "7001", "price": "18.99",
          "start_date": "2025-06-02", "next_order_date": "2027-01-15", "billing.last_name": "Example",
          "payment.token_id": "aa1e2d3c4b5a69788796a5b4c3d2e1f0", "payment.payment_method": "credit card",
          "payment.cc_type": 1, "payment.cc_exp_date": "03/2028", "payment.cc_number": "4242" },
        { "origin.id": "502-44000000000001", "quantity": 2, "price": "18.99", "customer.first_name": "Ben",
          "customer.last_name": "van Test", "payment.payment_method": "paypal", "payment.cc_holder": null },
        { "origin.id": "502-44000000000002", "price": "7.50" },
        { "live": false, "next_order_date": null, "cancelled": "2026-09-21T10:21:56" },
    ]));
}

#[test]
fn the_wide_sample_converts() {
    Export::sample("appstle-wide").convert(&[]).warns(&[]).writes(json!([
        { "origin.id": "501-44000000000001", "customer.merchant_user_id": "7001", "payment.cc_holder": "Ada Example" },
        { "origin.id": "502-44000000000001", "customer.merchant_user_id": "7002", "quantity": 2, "price": "18.99" },
        { "origin.id": "502-44000000000002", "quantity": 1, "price": "7.50" },
    ]));
}

#[test]
fn a_wide_row_may_have_any_line_numbers_and_a_repeated_id() {
    let twelfth =
        [("Line 12 variant ID", "9"), ("Line 12 quantity", "3"), ("Line 12 price amount", "2")];
    wide(&[&twelfth, &[("Line 0 variant ID", "8")]]).convert(&[]).writes(json!([
        { "product": "44000000000001" },
        { "product": "8" },
        { "product": "9", "quantity": 3, "price": "2.00" },
    ]));
    wide(&[&[("Line 1 quantity", "1"), ("Line 1 price amount", "2")]])
        .convert(&[])
        .rejects(&["product-missing at Line 1 variant ID"]);
}

#[test]
fn an_email_never_stands_in_for_the_customer_id() {
    wide(&[&[]])
        .without("store_customers")
        .convert(&[])
        .rejects(&["customer-id-missing at Customer email"]);
}

#[test]
fn the_wide_variant_with_ids_has_no_billing_address() {
    let lacking = [
        "Payment method",
        "Billing address",
        "Billing country",
        "Billing country code",
        "Billing city",
        "Billing province code",
        "Billing zip",
    ];
    let export = wide(&[&[("Customer ID", "7009")]])
        .without("store_customers")
        .without_columns(FILE, &lacking);
    export.convert(&[]).warns(&[]).writes(json!([
        { "customer.merchant_user_id": "7009", "billing": null, "payment.payment_method": "credit card" },
    ]));
}

#[test]
fn a_next_order_date_does_not_make_it_live() {
    for status in ["paused", "Cancelled", "EXPIRED", "failed", "stale"] {
        convert(&[("Status", status)]).writes(json!([{ "live": false, "next_order_date": null }]));
    }
}

#[test]
fn a_longer_billing_interval_is_prepaid() {
    let quarterly = [
        ("Billing interval count", "3"),
        ("Line variant price", "60"),
        ("Next order date", "2027-03-15T15:00:00Z"),
    ];
    let context = |renewal| json!({ "prepaid_orders_remaining": 2, "prepaid_orders_per_billing": 3, "renewal_behavior": renewal });
    convert(&quarterly).warns(&["prepaid-derived at Next order date"]).writes(json!([
        { "every": 1, "price": "20.00", "next_order_date": "2027-01-15", "prepaid_subscription_context": context("autorenew") },
    ]));
    convert(&[&quarterly[..], &[("Billing max cycles", "1")]].concat())
        .writes(json!([{ "prepaid_subscription_context": context("cancel") }]));
    convert(&[("Billing interval type", "YEAR")])
        .writes(json!([{ "prepaid_subscription_context.prepaid_orders_per_billing": 12 }]));
    convert(&[("Delivery interval count", "2")])
        .rejects(&["prepaid-uneven at Billing interval count"]);
}

#[test]
fn max_cycles_are_a_fixed_term_and_min_cycles_are_not() {
    convert(&[("Billing max cycles", "6")]).rejects(&["fixed-term at Billing max cycles"]);
    convert(&[("Billing max cycles", "0"), ("Billing min cycles", "3")])
        .writes(json!([{ "live": true }]));
}

#[test]
fn a_blank_variant_needs_the_sku_file() {
    let export = Export::sample("appstle").rows(FILE, &[&[("Line variant ID", "")]]);
    export.convert(&[]).rejects(&["product-missing at Line variant ID"]);
    export
        .with("skus", "sku,new_product_id\nTEA-250,91")
        .convert(&[])
        .writes(json!([{ "product": "91", "origin.id": "501-TEA-250" }]));
}

#[test]
fn what_would_change_the_charge_or_the_delivery_is_reported() {
    convert(&[("Discount applied", "TEN")]).warns(&["mapping-warning at Discount applied"]);
    convert(&[("Delivery Method", "PICK_UP")]).rejects(&["mapping-reject at Delivery Method"]);
    convert(&[("Payment ID", "")]).rejects(&["token-missing at Payment ID"]);
}

#[test]
fn lines_that_differ_only_in_attributes_are_not_taken_for_copies() {
    let (fine, coarse) = (
        [("Line Attributes", r#"{"grind": "fine"}"#)],
        [("Line Attributes", r#"{"grind": "coarse"}"#)],
    );
    convert(&fine).warns(&["mapping-warning at Line Attributes"]);
    let both = Export::sample("appstle").rows(FILE, &[&fine, &coarse]);
    both.convert(&[]).rejects(&["row-conflict at Line Attributes"; 2]);
}

#[test]
fn a_new_kind_of_payment_holds_nobody_back() {
    convert(&[("Payment method", "CustomerShopPayAgreement")])
        .writes(json!([{ "payment.payment_method": "shoppay" }]));
    convert(&[("Payment method", "BankAccount")])
        .writes(json!([{ "payment.payment_method": null }]))
        .warns(&["payment-method-unknown at Payment method"]);
}
