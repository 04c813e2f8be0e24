//! Each rule, by one fault in an otherwise valid line.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::record::{causes, changed, record, validate};
use crate::records::ndjson;
use crate::support::{Sandbox, project_path};

/// The path to spoil, its new value, the code, and the message.
type Fault = (&'static str, Value, &'static str, &'static str);

const PREPAID: &str = "subscriptions/0/prepaid_subscription_context";
const BUNDLE: &str = "subscriptions/0/multi_item_bundle_components";

fn prepaid(per_billing: i32, remaining: i32, renewal: &str) -> Value {
    json!({"prepaid_orders_per_billing": per_billing, "prepaid_orders_remaining": remaining,
        "renewal_behavior": renewal})
}

#[rustfmt::skip]
fn faults_in_the_vendors_words() -> Vec<Fault> {
    vec![
        ("customer/merchant_user_id", json!(41), "field-type", "Expecting string"),
        ("subscriptions/0/offer", json!("ab\u{a0}"), "field-whitespace", "Whitespaces are not allowed"),
        ("customer/email", json!("tess"), "email-invalid", "Missing @ sign"),
        ("customer/email", json!("t@e@example.com"), "email-invalid", "Multiple @ signs"),
        ("customer/email", json!("@example.com"), "email-invalid", "Missing username"),
        ("customer/email", json!("tess@example"), "email-invalid", "Domain needs to have a . sign in it"),
        ("customer/email", json!("tess@.com"), "email-invalid", r#"Empty string before "." in domain"#),
        ("customer/email", json!("tess@example."), "email-invalid", r#"Empty string after "." in domain"#),
        ("addresses/0/address_type", json!("home"), "field-value", r#"Unsupported value. Expecting "shipping_address" or "billing_address""#),
        ("addresses/0/country_code", json!("us"), "country-unsupported", "Given country code is not supported"),
        ("addresses/1/state_province_code", json!("QC"), "state-unsupported", "Given state/province code for given country is not supported"),
        ("addresses/1/phone", json!("503-555-0123"), "phone-format", "phone_number_validation_error - format is incorrect"),
        ("payments/0/token_id", json!(""), "token-missing", "This field is required"),
        ("payments/0/token_id", json!(5), "field-type", "Expecting a string"),
        ("payments/0/cc_exp_date", json!(112031), "expiry-format", "Expecting string or null"),
        ("payments/0/cc_exp_date", json!("13/2031"), "expiry-format", "Expecting MM/YYYY date format"),
        ("payments/0/origin/payment_processor/data", json!("-"), "token-missing", "Missing stripe customer token"),
        ("payments/0/origin/payment_processor/type", json!(null), "processor-unsupported", "unknown origin.payment_processor.type; expected stripe, paypal or authorize"),
        ("payments/0/origin/billing_address", json!("home"), "link-broken", "Billing address does not exist"),
        ("subscriptions/0/price", json!("12,50"), "price-format", "Expecting string representing a decimal number"),
        ("subscriptions/1/next_order_date", json!("-"), "next-date-missing", "This is a required field for live subscriptions"),
        ("subscriptions/0/next_order_date", json!("2026-12-20"), "past-date", "Date is in the past"),
        ("subscriptions/0/next_order_date", json!("2027-02-03 00:00:00"), "date-format", "Expecting date string with format YYYY-MM-DD"),
        ("subscriptions/0/start_date", json!("2025-02-30"), "date-format", "Expecting date string with format YYYY-MM-DD"),
        ("subscriptions/0/cancelled", json!("2025-03-01T10:00:00Z"), "date-format", "Expecting date-time string with format YYYY-MM-DDThh:mm:ss"),
        ("subscriptions/0/origin/shipping_address", json!("office"), "link-broken", "Shipping address does not exist"),
        ("subscriptions/0/origin/payment", json!("-"), "link-broken", "Payment does not exist"),
        ("subscriptions/1/product", json!("tea"), "subscription-duplicate", "already exists with this information"),
        (PREPAID, prepaid(1, 0, "cancel"), "prepaid-format", "Prepaid orders per billing should be an integer greater than 1"),
        (PREPAID, prepaid(2, -1, "downgrade"), "prepaid-format", "Prepaid orders remaining should be a non-negative integer"),
        (PREPAID, prepaid(2, 0, "stop"), "prepaid-format", "Renewal behavior should be one of: autorenew, cancel, downgrade"),
        (BUNDLE, json!([{"product": "a"}]), "component-format", "Quantity is required"),
        (BUNDLE, json!([{"product": "a", "quantity": 0}]), "component-format", "Quantity should be a positive integer"),
        (BUNDLE, json!([{"product": 8, "quantity": 1}]), "component-format", "Product should be a string"),
    ]
}

#[rustfmt::skip]
fn faults_in_our_words() -> Vec<Fault> {
    vec![
        ("customer/merchant", json!("abc"), "merchant-length", "32 character"),
        ("customer/email", json!(null), "email-blank", "no email"),
        ("customer/email", json!("tess @example.com"), "field-whitespace", "Whitespaces"),
        ("customer/last_name", json!("é".repeat(129)), "field-length", "128"),
        ("customer/live", json!("true"), "field-type", "Expecting boolean"),
        ("customer/created", json!("2025-02-03T08:30:00"), "date-format", "YYYY-MM-DD HH:MM:SS"),
        ("customer/extra_data", json!("{"), "extra-data-not-json", "JSON"),
        ("customer/origin", json!("-"), "field-missing", "required"),
        ("addresses/0/origin/id", json!(3), "field-type", "id: Expecting string"),
        ("addresses/0/customer", json!("42"), "customer-mismatch", "merchant_user_id"),
        ("addresses/0/address", json!(" "), "street-missing", "required"),
        ("addresses/0/city", json!(null), "city-missing", "required"),
        ("addresses/0/zip_postal_code", json!("-"), "postcode-missing", "required"),
        ("addresses/0/zip_postal_code", json!(97205), "field-type", "Expecting string"),
        ("addresses/0/state_province_code", json!(""), "state-missing", "required"),
        ("addresses/0/country_code", json!(null), "country-missing", "required"),
        ("payments/0/origin/id", json!("-"), "field-missing", "id: This field is required"),
        ("payments/0/cc_type", json!(7), "field-value", "1 to 6"),
        ("payments/0/payment_method", json!("cheque"), "field-value", "credit card"),
        ("payments/0/token_id", json!("card_1"), "token-kind", "payment method ID"),
        ("payments/0/origin/payment_processor/data/token", json!("pm_1"), "token-kind", "payment method ID"),
        ("payments/0/origin/payment_processor/data/token", json!("12345"), "token-prefix", "cus_"),
        ("payments/0/origin/payment_processor/type", json!("braintree"), "method-token-missing", "payment method token"),
        ("subscriptions/0/product", json!(null), "product-missing", "required"),
        ("subscriptions/0/product", json!("9".repeat(65)), "field-length", "64"),
        ("subscriptions/0/every", json!(0), "field-value", "positive"),
        ("subscriptions/0/every", json!(null), "interval-missing", "required"),
        ("subscriptions/0/every_period", json!("year"), "field-value", "month"),
        ("subscriptions/0/quantity", json!(1.5), "field-type", "Expecting integer"),
        ("subscriptions/0/quantity", json!("-"), "quantity-missing", "required"),
        ("subscriptions/0/price", json!("-"), "field-missing", "required"),
        ("subscriptions/0/currency_code", json!("usd"), "field-value", "ISO 4217"),
        ("subscriptions/0/next_order_date", json!("2026-12-21"), "due-today", "day of the import"),
        ("subscriptions/0/cancelled", json!("2025-03-01 10:00:00"), "cancelled-format", "Thh"),
        ("subscriptions/0/rotation_ordinal", json!(-1), "field-value", "non-negative"),
        ("subscriptions/0/components", json!(["a", 7]), "component-format", "Product 7:"),
        ("subscriptions/1/origin/id", json!("s1"), "origin-id-repeated", "s1"),
        (BUNDLE, json!([{"product": "a", "quantity": 1}, {"product": "a", "quantity": 2}]), "component-format", "Product a: Product is in more than one"),
    ]
}

#[test]
fn each_fault_is_reported_once_under_its_own_field() {
    let sandbox = Sandbox::new();
    for (path, value, code, message) in
        [faults_in_the_vendors_words(), faults_in_our_words()].concat()
    {
        sandbox.write("in.ndjson", ndjson(&[changed(record("41"), json!({path: value}))]));
        let run = validate(&sandbox, &["--strict", "--json"]).exits(1);
        assert_eq!(causes(&run), [format!("error[{code}]")], "{path}");
        assert_eq!(run.json()["problems"]["errors"], 1, "{path}");

        let steps: Vec<&str> = path.split('/').collect();
        let (object, within) = steps.split_at(if steps[0] == "customer" { 1 } else { 2 });
        let field = if code == "subscription-duplicate" { "merchant_order_id" } else { within[0] };
        let line = &sandbox.records("v.errors.ndjson")[0];
        let said = line.pointer(&format!("/{}/error/{field}/0", object.join("/")));
        assert!(said.and_then(Value::as_str).is_some_and(|said| said.contains(message)), "{line}");
        assert_eq!(sandbox.read("v.ndjson"), "");
    }
}

#[test]
fn the_docs_list_exactly_the_vendors_messages_that_are_found() {
    let docs = std::fs::read_to_string(project_path("docs/validate.md")).unwrap();
    let section = docs.split("\n## ").find(|section| section.starts_with("Ordergroove's messages"));
    let row = |line: &'_ str| {
        let cells: Vec<&str> =
            line.split(" | ").map(|cell| cell.trim_matches(['`', '|', ' '])).collect();
        (cells[2].to_owned(), cells[1].to_owned())
    };
    let listed: BTreeSet<_> =
        section.unwrap().lines().filter(|line| line.ends_with("` |")).map(row).collect();
    let found = faults_in_the_vendors_words().into_iter();
    assert_eq!(listed, found.map(|(_, _, code, message)| (code.into(), message.into())).collect());
}

#[test]
fn every_documented_form_passes_strictly() {
    let processor = "payments/0/origin/payment_processor";
    let forms = [
        json!({}),
        json!({"customer/session_id": "a.b", "addresses/0/fax": null, "note": [1], "customer/id": null}),
        json!({"payments/0/origin/billing_address": null, processor: "-", "payments/0/cc_number": "XXXX-1111"}),
        json!({processor: {"type": "authnet", "data": {"token": "1"}}}),
        json!({processor: {"type": "paypal", "data": {"token": "B-1"}}}),
        json!({processor: {"type": "braintree", "data": {"token": "1", "payment_method_token": "t"}}}),
        json!({"subscriptions/0/live": false, "subscriptions/0/next_order_date": "2020-01-01"}),
        json!({"subscriptions/0/price": null, "subscriptions/0/extra_data": "{\"a\":1}"}),
        json!({"subscriptions/0/components": ["a", "a", {"product": "b"}], PREPAID: prepaid(2, 0, "autorenew")}),
        json!({"subscriptions/1/product": "tea", "subscriptions/1/merchant_order_id": "901"}),
        json!({"addresses/0/country_code": "JP", "addresses/0/state_province_code": "JP-13"}),
        json!({"addresses/0/country_code": "GB", "addresses/0/state_province_code": null}),
        json!({"addresses/0/country_code": "AE", "addresses/0/state_province_code": "DU",
            "addresses/0/city": null, "addresses/0/zip_postal_code": null}),
    ];
    let records: Vec<_> = forms
        .into_iter()
        .zip(1..)
        .map(|(form, id)| changed(record(&id.to_string()), form))
        .collect();
    let sandbox = Sandbox::new();
    validate(sandbox.write("in.ndjson", ndjson(&records)), &["--strict"]).exits(0);
    assert_eq!(sandbox.read("v.ndjson"), ndjson(&records));
}

#[test]
fn the_platform_decides_on_prices_and_tokens() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "in.ndjson",
        ndjson(&[changed(record("41"), json!({"subscriptions/0/price": null}))]),
    );
    let on = |platform| causes(&validate(&sandbox, &["--json", "--platform", platform]));
    assert_eq!(on("shopify"), ["error[price-missing]"]);
    assert_eq!(on("bigcommerce"), ["warning[token-not-customer]"]);
    assert!(on("other").is_empty());
}

#[test]
fn a_policy_can_be_allowed_but_a_breach_of_the_format_cannot() {
    let sandbox = Sandbox::new();
    let late = changed(record("41"), json!({"subscriptions/0/next_order_date": "2026-01-01"}));
    sandbox.write("in.ndjson", ndjson(&[late]));
    validate(&sandbox, &["--allow", "past-date", "--strict"]).exits(0).says("warning[past-date]");
    validate(&sandbox, &["--allow", "date-format"]).exits(2).says("cannot be allowed");
}

#[test]
fn required_fields_are_errors_and_a_misspelt_one_is_refused() {
    let sandbox = Sandbox::new();
    let blanks = json!({"customer/email": "", "addresses/1/phone": null});
    sandbox.write("in.ndjson", ndjson(&[changed(record("41"), blanks)]));
    validate(&sandbox, &["--require", "shipping.phone,payment.cc_exp_date"]).exits(0);
    let run = validate(&sandbox, &["--json", "--require", "customer.email,address.phone"]).exits(1);
    assert_eq!(causes(&run), ["error[field-required]"]);
    let line = &sandbox.records("v.errors.ndjson")[0];
    assert_eq!(line["customer"]["error"], json!({"email": ["This field is required"]}));
    assert_eq!(line["errors"], json!(["Customer validation errors", "Address validation errors"]));
    validate(&sandbox, &["--require", "customer.emial"])
        .exits(2)
        .says("did you mean customer.email?");
    validate(&sandbox, &["--require", "cc_holder"])
        .exits(2)
        .says("did you mean payment.cc_holder?");
}

#[test]
fn a_whole_card_number_is_an_error_and_reaches_no_output() {
    let sandbox = Sandbox::new();
    for number in [json!("4111 1111 1111 1234"), json!(4_111_111_111_111_234_u64)] {
        sandbox.write(
            "in.ndjson",
            ndjson(&[changed(record("41"), json!({"payments/0/cc_number": number}))]),
        );
        let run = validate(&sandbox, &[]).exits(1).says("error[card-number-full]");
        let written = sandbox.read("v.errors.ndjson") + &run.stderr;
        assert!(!written.contains("4111") && written.contains("1234"), "{written}");
    }
}

#[test]
fn links_and_duplicates_hold_in_a_long_line() {
    let mut line = record("41");
    let (address, subscription) = (line["addresses"][0].clone(), line["subscriptions"][0].clone());
    for n in 0..200 {
        let id = format!("a{n}");
        let origin = json!({"origin/id": format!("n{n}"), "origin/shipping_address": id});
        line["addresses"]
            .as_array_mut()
            .unwrap()
            .push(changed(address.clone(), json!({"origin/id": id})));
        line["subscriptions"].as_array_mut().unwrap().push(changed(subscription.clone(), origin));
    }
    let faults = json!({"subscriptions/150/origin/shipping_address": "a3", "subscriptions/160/origin/shipping_address": "a200"});
    let sandbox = Sandbox::new();
    let run = validate(sandbox.write("in.ndjson", ndjson(&[changed(line, faults)])), &["--json"]);
    assert_eq!(causes(&run), ["error[link-broken]", "error[subscription-duplicate]"]);
    assert_eq!(run.json()["problems"]["errors"], 2);
    run.says("Subscription n3 already exists");
}
