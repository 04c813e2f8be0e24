//! Which payment a subscription uses, and its form on each platform.

use serde_json::json;

use super::export::{BEN, Export, and, flat, related};
use super::outcome::{ABSENT, check_row};

#[test]
fn each_gateway_on_each_platform() {
    let gateways = [
        (
            "customer_stripe_id=cus_T1",
            "stripe_payment_method_id",
            "stripe",
            "stripe_payment_method_id",
        ),
        (
            "authorizedotnet_customer_profile_id=9001",
            "authorizedotnet_customer_payment_profile_id",
            "authorize",
            "customer_payment_profile_id",
        ),
        (
            "braintree_customer_id=8001",
            "braintree_payment_token",
            "braintree",
            "payment_method_token",
        ),
    ];
    for (customer, column, gateway, key) in gateways {
        let export = flat(&[format!("customer_stripe_id= | {customer} | {column}=pm_2")]);
        let token = customer.split_once('=').unwrap().1;
        let processor = json!({"type": gateway, "data": {"token": token, key: "pm_2"}});
        let left_out = format!("warning method-id-left-out 2 {column}");
        for (platform, token_id, processor, problems) in [
            ("shopify", token, processor, vec![]),
            ("other", token, ABSENT.into(), vec![left_out.as_str()]),
            ("bigcommerce", "7001", ABSENT.into(), vec![left_out.as_str()]),
        ] {
            let written = json!([{"payment.token_id": token_id, "payment.origin.payment_processor": processor}]);
            export.convert(&format!("--platform {platform}")).check(written, &problems);
        }
    }
}

#[test]
fn paypal_has_only_its_billing_agreement() {
    let written = json!({
        "payment.token_id": "B-T1", "payment.payment_method": "paypal",
        "payment.origin.payment_processor": {"type": "paypal", "data": {"token": "B-T1"}},
    });
    check_row("customer_stripe_id= | paypal_billing_agreement_id=B-T1", written, &[]);
}

#[test]
fn shopify_payments_has_the_payment_method_id_and_no_processor() {
    let row = "processor_name=shopify_payments | payment_type=SHOP_PAY \
        | processor_customer_token=7001 | processor_payment_method_token=0f1e2d3c";
    related(&[""]).with("payment_methods", &[row]).convert("").check(
        json!([{"payment.token_id": "0f1e2d3c", "payment.origin.payment_processor": ABSENT}]),
        &[],
    );
}

#[test]
fn leaving_out_method_ids_is_said_once_a_run() {
    let ben = and(BEN, "stripe_payment_method_id=pm_2");
    let outcome = flat(&["stripe_payment_method_id=pm_1", &ben]).convert("--platform other");
    assert_eq!(outcome.problems().len(), 1);
}

#[test]
fn a_token_must_be_there_and_of_the_right_kind() {
    check_row("customer_stripe_id=", json!(null), &["error token-missing 2 customer_stripe_id"]);
    for (token, platform) in [("pm_T1", "shopify"), ("card_T1", "other"), ("src_T1", "shopify")] {
        flat(&[format!("customer_stripe_id={token}")])
            .convert(&format!("--platform {platform}"))
            .check(json!([]), &["error token-kind 2 customer_stripe_id"]);
    }
    check_row(
        "customer_stripe_id= | braintree_customer_id=8001 | braintree_payment_token=",
        json!(null),
        &["error method-token-missing 2 braintree_payment_token"],
    );
    check_row(
        "paypal_billing_agreement_id=B-T1",
        json!(null),
        &["error processor-unclear 2 paypal_billing_agreement_id"],
    );
    related(&[""])
        .with("payment_methods", &["processor_name=mollie"])
        .convert("")
        .check(json!([]), &["error processor-unsupported payment_methods:2 processor_name"]);
}

#[test]
fn bigcommerce_needs_no_gateway_token() {
    flat(&["customer_stripe_id="])
        .convert("--platform bigcommerce")
        .check(json!([{"payment.token_id": "7001"}]), &[]);
}

#[test]
fn only_shopify_needs_a_price() {
    let unpriced = flat(&["recurring_price="]);
    unpriced.convert("").check(json!([]), &["error price-missing 2 recurring_price"]);
    unpriced.convert("--platform other").check(json!([{"price": null}]), &[]);
}

const SECOND: &str = "id=72 | default=false | processor_customer_token=cus_T2";

fn paying(address: &str, methods: &[&str]) -> Export {
    related(&[""])
        .with("addresses", &[format!("payment_method_id={address}")])
        .with("payment_methods", methods)
}

#[test]
fn the_addresss_method_pays_else_the_default_else_the_only_one() {
    for (export, token) in [
        (paying("72", &["", SECOND]), "cus_T2"),
        (paying("", &["", SECOND]), "cus_T1"),
        (paying("", &[SECOND]), "cus_T2"),
        (paying("", &["deleted_at=2026-11-02", SECOND]), "cus_T2"),
        (paying("", &["", SECOND]).without("payment_methods.id"), "cus_T1"),
    ] {
        export.convert_both_ways("").check(json!([{"payment.token_id": token}]), &[]);
    }
}

#[test]
fn of_several_methods_none_is_guessed() {
    for methods in [["default=false", SECOND], ["", &and(SECOND, "default=true")]] {
        paying("", &methods)
            .convert("")
            .check(json!([]), &["error token-missing addresses:2 payment_method_id"])
            .says("default");
    }
}

#[test]
fn older_exports_keep_the_token_and_billing_address_on_the_customer() {
    let customer = ["stripe_customer_token=cus_OLD | billing_address_1=1 Old St \
        | billing_city=Reno | billing_province=Nevada | billing_zip=89501 | billing_country=US"];
    let old = json!([{
        "payment.origin.payment_processor": {"type": "stripe", "data": {"token": "cus_OLD"}},
        "billing.address": "1 Old St", "billing.state_province_code": "NV",
    }]);
    let no_methods = paying("", &[]).with("customers", &customer);
    no_methods.convert("").check(old.clone(), &[]);
    no_methods
        .without("payment_methods")
        .without("addresses.payment_method_id")
        .convert("")
        .check(old, &[]);

    paying("", &[""])
        .with("customers", &customer)
        .convert("")
        .check(json!([{"payment.token_id": "cus_T1", "billing.city": "Austin"}]), &[]);
    paying("79", &[""])
        .with("customers", &customer)
        .convert("")
        .check(json!([]), &["error reference-missing addresses:2 payment_method_id"]);
    paying("71", &["processor_customer_token="])
        .with("customers", &customer)
        .convert("")
        .check(json!([]), &["error token-missing payment_methods:2 processor_customer_token"]);
}

#[test]
fn card_details() {
    check_row(
        "card_brand=American Express | card_exp_date=Mar-28 | card_last4=42 | card_holder=A Novak",
        json!({"payment.cc_type": 3, "payment.cc_exp_date": "03/2028", "payment.cc_number": "0042", "payment.cc_holder": "A Novak"}),
        &[],
    );
    check_row(
        "card_brand=Elo | card_exp_date=28-Mar",
        json!({"payment.cc_type": null, "payment.cc_exp_date": null}),
        &["warning card-brand-unknown 2 card_brand", "warning card-expiry-invalid 2 card_exp_date"],
    );
    check_row("card_exp_date=12/26", json!({"payment.cc_exp_date": "12/2026"}), &[]);
    check_row(
        "card_exp_date=2026-11",
        json!({"payment.cc_exp_date": "11/2026"}),
        &["warning card-expired 2 card_exp_date"],
    );
}
