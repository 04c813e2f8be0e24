//! One line for each customer of the store, whole or not at all.

use serde_json::json;

use super::export::{BEN, Export, TEA, and, flat, related};
use super::outcome::{ABSENT, check_row};
use crate::support::{MERCHANT, OFFER};

#[test]
fn a_flat_row_fills_the_whole_record() {
    let written = json!({
        "customer.merchant": MERCHANT, "customer.merchant_user_id": "7001",
        "customer.email": "ada@example.com", "customer.first_name": "Ada",
        "customer.last_name": "Novak", "customer.phone_number": "+16175550142",
        "customer.created": "2024-03-18 10:00:00", "customer.live": true,
        "origin.id": "501", "merchant_order_id": "7001_501", "product": "4401", "offer": OFFER,
        "live": true, "every": 1, "every_period": "month", "quantity": 1, "price": "18.99",
        "next_order_date": "2027-01-15", "cancelled": null, "public_id": ABSENT,
        "prepaid_subscription_context": ABSENT,
        "shipping.address_type": "shipping_address", "shipping.customer": "7001",
        "shipping.address": "12 Harbour Way", "shipping.state_province_code": "MA",
        "shipping.zip_postal_code": "02110", "shipping.country_code": "US",
        "billing.address_type": "billing_address", "billing.state_province_code": "TX",
        "payment.customer": "7001", "payment.token_id": "cus_T1", "payment.live": true,
    });
    check_row("", written, &[]);
}

#[test]
fn related_tables_fill_the_whole_record() {
    let written = json!([{
        "customer.merchant_user_id": "7001", "customer.origin.id": "91",
        "merchant_order_id": "7001_501", "every": 30, "every_period": "day",
        "start_date": "2025-06-02", "next_order_date": "2027-01-15", "currency_code": "USD",
        "shipping.origin.id": "31", "payment.origin.id": "71", "payment.cc_type": 1,
        "payment.cc_exp_date": "03/2028", "payment.cc_number": "4242",
        "payment.payment_method": "credit card", "billing.city": "Austin",
    }]);
    related(&[""]).convert("").check(written, &[]);
}

#[test]
fn rows_that_stand_apart_share_a_line_and_its_objects() {
    let other_card = "subscription_id=504 | external_variant_id=4403 | customer_stripe_id=cus_T3";
    let written = json!([
        {"record.addresses": 2, "record.payments": 2, "payment.token_id": "cus_T1"},
        {"payment.token_id": "cus_T1"},
        {"payment.token_id": "cus_T3"},
        {"customer.merchant_user_id": "7002"},
    ]);
    flat(&["", BEN, TEA, other_card]).convert_both_ways("").check(written, &[]);
}

#[test]
fn a_customer_is_rejected_whole_with_all_their_problems() {
    let problems = ["error number-invalid 2 quantity", "error date-invalid 4 next_charge_date"];
    flat(&["quantity=0", BEN, &and(TEA, "next_charge_date=soon"), "subscription_id=504"])
        .convert("")
        .check(json!([{"origin.id": "502"}]), &problems)
        .counts([1, 3, 0, 0]);
}

#[test]
fn one_cause_is_reported_once() {
    related(&["", "id=502", "id=503"])
        .with("addresses", &["country=Atlantis | phone=617-555-0142"])
        .convert("")
        .check(json!([]), &["error country-unknown addresses:2 country"]);
}

#[test]
fn a_customer_without_a_subscription_is_skipped() {
    let outcome = related(&[""])
        .with("customers", &["", "id=92 | external_customer_id=7002 | email=broken"])
        .convert("")
        .check(json!([{}]), &["skip no-subscription customers:3"]);
    assert_eq!(outcome.report()["customers"], json!({"written": 1, "rejected": 0, "skipped": 1}));
}

#[test]
fn the_leading_subscription_speaks_for_the_customer() {
    let rows = [
        "subscription_id=8 | status=cancelled | shipping_email=old@example.com",
        "subscription_id=10 | shipping_first_name=Adele",
        "subscription_id=9",
    ];
    let problems = [
        "warning customer-details-differ 2 shipping_email",
        "warning customer-details-differ 3 shipping_first_name",
    ];
    let written =
        json!([{"customer.email": "ada@example.com", "customer.first_name": "Ada"}, {}, {}]);
    flat(&rows).convert_both_ways("").check(written, &problems);

    let ended =
        ["status=expired", "subscription_id=7 | status=paused | shipping_phone=202-555-0142"];
    flat(&ended).convert_both_ways("").check(
        json!([{"customer.phone_number": "+12025550142"}, {}]),
        &["warning customer-details-differ 2 shipping_phone"],
    );
}

#[test]
fn rows_that_only_spell_the_customer_another_way_agree() {
    let name = "shipping_last_name=van\nDam";
    let other =
        "shopify_customer_id='7001 | shipping_email=ADA@example.com | shipping_phone=+16175550142";
    flat(&[name, &and(&and(TEA, name), other)]).convert_both_ways("").check(
        json!([{"customer.email": "ada@example.com", "customer.last_name": "van Dam"}, {}]),
        &[],
    );
}

#[test]
fn a_customers_phone_is_read_in_the_country_of_their_leading_subscription() {
    related(&["status=cancelled", "id=502 | address_id=32"])
        .with("customers", &["phone=020 7946 0123"])
        .with("addresses", &["", "id=32 | country=GB | province= | zip=N1 9AP"])
        .convert("")
        .check(json!([{"customer.phone_number": "+442079460123"}, {}]), &[]);
}

fn two_accounts(subscription: &str, customer: &str) -> Export {
    related(&["", &and("id=502 | customer_id=92 | address_id=32", subscription)])
        .with("customers", &["", &and("id=92", customer)])
        .with("addresses", &["", "id=32 | customer_id=92 | payment_method_id=72"])
        .with("payment_methods", &["", "id=72 | customer_id=92 | processor_customer_token=cus_T2"])
}

#[test]
fn accounts_with_one_store_id_are_merged() {
    let written = json!([
        {"customer.origin.id": "91", "payment.token_id": "cus_T1"},
        {"payment.token_id": "cus_T2"},
    ]);
    let problems = [
        "warning customers-merged customers:2 external_customer_id",
        "warning customer-details-differ customers:3 id",
    ];
    for spelling in ["7001", "gid://shopify/Customer/7001"] {
        two_accounts("", &format!("external_customer_id={spelling}"))
            .convert_both_ways("")
            .check(written.clone(), &problems);
    }
}

#[test]
fn a_fault_in_one_merged_account_holds_back_both() {
    two_accounts("quantity=0", "").convert("").counts([0, 2, 0, 0]);
    two_accounts("address_id=31", "").convert("").counts([0, 2, 0, 0]);
}

#[test]
fn customers_with_one_email_stay_apart() {
    two_accounts("", "external_customer_id=7002 | email=ADA@example.com").convert("").check(
        json!([{"customer.email": "ada@example.com"}, {"customer.email": "ADA@example.com"}]),
        &["warning email-shared customers:2 email", "warning email-shared customers:3 email"],
    );
}

#[test]
fn blank_store_ids_are_never_one_customer() {
    let nobody = "shopify_customer_id= | shipping_email=";
    let outcome = flat(&[nobody, &and(TEA, nobody), BEN]).convert("").counts([1, 2, 0, 0]);
    assert_eq!(outcome.report()["customers"]["rejected"], 2);
    check_row(
        "shopify_customer_id=",
        json!(null),
        &["error customer-id-missing 2 shopify_customer_id"],
    );
    related(&[""])
        .with("customers", &["external_customer_id="])
        .convert("")
        .check(json!([]), &["error customer-id-missing customers:2 external_customer_id"]);
}

#[test]
fn the_stores_customers_file_gives_the_id_by_email() {
    let template = flat(&["shipping_email=Ada@Example.com", BEN]).without("shopify_customer_id");
    let ben = "Customer ID=7002 | Email=ben@example.com";
    template.clone().with("store_customers", &["", "", ben]).convert("").check(
        json!([{"customer.merchant_user_id": "7001"}, {"customer.merchant_user_id": "7002"}]),
        &[],
    );
    for no_single_match in [vec![ben], vec!["", "Customer ID=7003", ben]] {
        template.clone().with("store_customers", &no_single_match).convert("").check(
            json!([{"customer.merchant_user_id": "7002"}]),
            &["error customer-id-missing 2 shipping_email"],
        );
    }
}

#[test]
fn a_row_with_the_id_and_one_found_by_email_are_one_customer() {
    let export = flat(&["", &and(TEA, "shopify_customer_id=")]).with("store_customers", &[""]);
    let outcome = export.convert_both_ways("").counts([2, 0, 0, 0]);
    assert_eq!(outcome.report()["customers"]["written"], 1);
}

#[test]
fn a_reference_to_a_missing_row_or_to_anothers_is_an_error() {
    related(&["address_id=99"])
        .convert("")
        .check(json!([]), &["error reference-missing 2 address_id"]);
    related(&["address_id="])
        .convert("")
        .check(json!([]), &["error reference-missing 2 address_id"]);
    related(&[""])
        .with("customers", &[""; 0])
        .convert("")
        .check(json!([]), &["error reference-missing 2 customer_id"]);
    let ben = "external_customer_id=7002 | email=ben@example.com";
    two_accounts("address_id=31", ben)
        .convert("")
        .check(json!([{"origin.id": "501"}]), &["error reference-missing 3 address_id"]);
    two_accounts("", ben)
        .with("addresses", &["", "id=32 | customer_id=92"])
        .convert("")
        .check(json!([{}]), &["error reference-missing addresses:3 payment_method_id"]);
}

#[test]
fn rows_that_no_subscription_uses_are_not_judged() {
    related(&[""])
        .with("addresses", &["", "id=32 | country=Atlantis"])
        .with("payment_methods", &["", "id=72 | default=false | processor_customer_token="])
        .convert("")
        .check(json!([{"record.addresses": 2, "record.payments": 1}]), &[]);
}
