//! Origin IDs, duplicates and look-alikes.

use serde_json::json;

use super::export::{BEN, and, flat, related};
use super::outcome::check_row;

// Imports are matched by these for ever. They were worked out apart from the program, with the
// reference implementation of XXH3.
const SUBSCRIPTION: &str = "sub-df959bddb4042d5d";
const SHIPPING: &str = "ship-029fda58b71d305f";
const BILLING: &str = "bill-2b031e33e63f44b3";
const PAYMENT: &str = "pay-8cae13aecf62476f";

#[test]
fn generated_ids_survive_a_new_export() {
    let written = json!({
        "origin.id": SUBSCRIPTION, "merchant_order_id": format!("7001_{SUBSCRIPTION}"),
        "shipping.origin.id": SHIPPING, "billing.origin.id": BILLING, "payment.origin.id": PAYMENT,
    });
    let changes = [
        "",
        "recurring_price=21.00 | quantity=3 | next_charge_date=2027-02-15",
        "status=cancelled | cancelled_at=2026-12-01",
        "shipping_email=new@example.com | shipping_phone=202-555-0142 | card_exp_date=03/2031",
        "shipping_province=MA | shipping_country=usa | shipping_city=BOSTON",
    ];
    for change in changes {
        check_row(&and("subscription_id=", change), written.clone(), &[]);
    }
    flat(&[BEN, "external_variant_id=4402", ""])
        .without("subscription_id")
        .convert_both_ways("")
        .check(json!([written, {}, {}]), &[]);
}

#[test]
fn generated_ids_do_not_depend_on_how_accents_and_spaces_are_saved() {
    for name in ["Zoë", "Zoe\u{308} | shipping_address_1=12\u{a0}Harbour Way"] {
        let written = json!({"shipping.origin.id": "ship-7a1f1beb9fda7db6"});
        check_row(&format!("shipping_first_name={name}"), written, &[]);
    }
}

#[test]
fn a_subscriptions_id_follows_product_interval_and_address_but_not_payment() {
    let weekly = "shipping_interval_unit_type=week | charge_interval_unit_type=week";
    let rows = ["", "external_variant_id=4402", weekly, "shipping_address_1=1 Quay St"];
    flat(&rows)
        .without("subscription_id")
        .convert_both_ways("")
        .check(json!([{}, {}, {}, {}]), &[]);
    check_row(
        "subscription_id= | customer_stripe_id=cus_T2",
        json!({"origin.id": SUBSCRIPTION}),
        &[],
    );
}

#[test]
fn objects_that_differ_outside_their_identity_keep_apart() {
    let rows = ["card_last4=1111", "subscription_id=502 | card_last4=2222"];
    let written = json!([
        {"payment.origin.id": PAYMENT, "payment.cc_number": "1111"},
        {"payment.origin.id": format!("{PAYMENT}-2"), "payment.cc_number": "2222"},
    ]);
    flat(&rows).convert_both_ways("").check(written, &[]);
}

#[test]
fn rows_that_agree_in_every_used_column_are_one_subscription() {
    flat(&["note=first", "note=second", "subscription_id='501 | quantity= 1 "])
        .convert("")
        .check(json!([{}]), &[])
        .counts([1, 0, 0, 2]);
    related(&["", ""])
        .with("addresses", &["", ""])
        .with("customers", &["", ""])
        .convert("")
        .check(json!([{}]), &[])
        .counts([1, 0, 0, 1]);
}

#[test]
fn which_copy_is_kept_does_not_depend_on_the_order() {
    flat(&["", "shipping_email=ADA@example.com"]).convert_both_ways("").counts([1, 0, 0, 1]);
    let null = ["last_name=NULL", "last_name="];
    related(&[""]).with("customers", &null).convert_both_ways("").counts([1, 0, 0, 0]);
}

#[test]
fn one_id_on_rows_that_differ_is_an_error() {
    let both = ["error row-conflict 2 quantity", "error row-conflict 3 quantity"];
    flat(&["", "quantity=2"]).convert("").check(json!([]), &both).counts([0, 2, 0, 0]);
    for flags in ["", "--inactive valid", "--inactive none"] {
        flat(&["", "status=cancelled"]).convert(flags).counts([0, 2, 0, 0]);
    }
    related(&["", "deleted_at=2026-12-01"]).convert("").counts([0, 2, 0, 0]);
    related(&[""]).with("addresses", &["", "city=Salem"]).convert("").check(
        json!([]),
        &["error row-conflict addresses:2 city", "error row-conflict addresses:3 city"],
    );
}

#[test]
fn one_id_under_several_customers_rejects_each() {
    flat(&["", &and(BEN, "subscription_id=501.0")])
        .convert("")
        .check(
            json!([]),
            &["error id-shared 2 subscription_id", "error id-shared 3 subscription_id"],
        )
        .counts([0, 2, 0, 0]);
}

#[test]
fn twins_with_ids_are_both_real() {
    check_row("merchant_order_id=1001", json!({"merchant_order_id": "1001"}), &[]);
    flat(&["", "subscription_id=502"]).convert("").check(json!([{}, {}]), &[]);
    flat(&["merchant_order_id=1001", "merchant_order_id=1001 | subscription_id=502"])
        .convert_both_ways("")
        .check(
            json!([{"merchant_order_id": "1001"}, {"merchant_order_id": "1001-502"}]),
            &["warning merchant-order-id-changed 3 merchant_order_id"],
        );
    flat(&[
        "merchant_order_id=1001",
        "merchant_order_id=1001 | subscription_id=502 | external_variant_id=4402",
    ])
    .convert("")
    .check(json!([{"merchant_order_id": "1001"}, {"merchant_order_id": "1001"}]), &[]);
}

#[test]
fn twins_without_ids_are_a_policy_error() {
    let twins = flat(&["", ""]).without("subscription_id");
    twins.convert("").check(json!([]), &["error look-alike 3"]).counts([0, 2, 0, 0]);
}

#[test]
fn allowed_look_alikes_are_numbered_in_order_of_content() {
    let twin = |quantity: u32, suffix: &str| {
        let id = format!("{SUBSCRIPTION}{suffix}");
        json!({"quantity": quantity, "merchant_order_id": format!("7001_{id}"), "origin.id": id})
    };
    let written = json!([twin(1, ""), twin(2, "-2"), twin(3, "-3")]);
    flat(&["quantity=3", "", "quantity=2"])
        .without("subscription_id")
        .convert_both_ways("--allow look-alike")
        .check(written, &["warning look-alike 2", "warning look-alike 4"]);
    flat(&["merchant_order_id=1001"; 2])
        .without("subscription_id")
        .convert("--allow look-alike")
        .check(
            json!([{"merchant_order_id": "1001"}, {"merchant_order_id": "1001-2"}]),
            &["warning look-alike 3"],
        );
}

#[test]
fn an_ended_twin_of_a_live_subscription_is_a_customer_who_came_back() {
    flat(&["status=cancelled | customer_stripe_id=", "quantity=2", "status=paused"])
        .without("subscription_id")
        .convert_both_ways("")
        .check(
            json!([{"origin.id": SUBSCRIPTION, "live": true, "quantity": 2}]),
            &["skip came-back 2", "skip came-back 4"],
        )
        .counts([1, 0, 2, 0]);
}
