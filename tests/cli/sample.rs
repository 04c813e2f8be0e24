use serde_json::{Value, json};

use crate::records::{customer, imported, ndjson, with};
use crate::support::{AS_OF, Run, Sandbox};

fn sample(sandbox: &Sandbox, size: &str, flags: &[&str]) -> Run {
    sandbox.run(&[&["sample", "in.ndjson", "-n", size, "-o", "out.ndjson"], flags].concat())
}

fn picked(sandbox: &Sandbox) -> Vec<String> {
    let id = |line: &Value| line["customer"]["merchant_user_id"].as_str().unwrap().to_owned();
    let mut ids: Vec<_> = sandbox.records("out.ndjson").iter().map(id).collect();
    ids.sort();
    ids
}

/// Two hundred alike, and among them one for each other kind.
fn crowd() -> Vec<Value> {
    let odd = [
        ("bundle", "/subscriptions/0/multi_item_bundle_components", json!([{"product": "x"}])),
        ("country", "/addresses/0/country_code", json!("CA")),
        ("currency", "/subscriptions/0/currency_code", json!("EUR")),
        ("idle", "/subscriptions/0/live", json!(false)),
        ("legacy", "/subscriptions/0/components", json!(["x"])),
        ("method", "/payments/0/payment_method", json!("applepay")),
        ("period", "/subscriptions/0/every_period", json!("month")),
        (
            "prepaid",
            "/subscriptions/0/prepaid_subscription_context",
            json!({"renewal_behavior": "cancel"}),
        ),
        ("processor", "/payments/0/origin/payment_processor/type", json!("paypal")),
        ("two-homes", "/addresses/1/address_type", json!("shipping_address")),
    ];
    let mut lines: Vec<_> = (0..200).map(|n| customer(&n.to_string(), &["a"])).collect();
    lines.splice(90..90, odd.map(|(id, at, value)| with(customer(id, &["a"]), &[(at, value)])));
    lines
}

#[test]
fn rare_kinds_are_covered_first() {
    let sandbox = Sandbox::new();
    sandbox.write("in.ndjson", ndjson(&crowd()));
    sample(&sandbox, "10", &[]).exits(0).says("Wrote 10 of 210 customers").says(
        "Covered: bundle, country CA, country US, currency EUR, currency USD, legacy bundle, live, \
         not live, payment method applepay, payment method credit card, period month, period week, \
         prepaid, processor paypal, processor stripe, several addresses\nDid not fit: nothing",
    );
    assert!(sandbox.records("out.ndjson") == crowd()[90..100]);
}

#[test]
fn the_kinds_that_do_not_fit_are_named() {
    let changes =
        [("/addresses/0/country_code", json!("CA")), ("/subscriptions/0/components", json!(["x"]))];
    let plain = with(customer("1", &["a"]), &[("/subscriptions/0/every_period", json!("day"))]);
    let sandbox = Sandbox::new();
    sandbox.write("in.ndjson", ndjson(&[plain, with(customer("2", &["a"]), &changes)]));
    sample(&sandbox, "1", &[]).exits(0).says("Did not fit: period day\n");
    assert_eq!(picked(&sandbox), ["2"]);
}

#[test]
fn exactly_n_are_picked_and_the_same_ones_in_any_order() {
    let (sandbox, mut lines) = (Sandbox::new(), crowd());
    for (size, expected) in [("3", 3), ("40", 40), ("999", 210)] {
        let mut picks = Vec::new();
        for _ in 0..2 {
            lines.reverse();
            sandbox.write("in.ndjson", ndjson(&lines));
            assert_eq!(sample(&sandbox, size, &["-q"]).exits(0).stderr, "");
            picks.push(picked(&sandbox));
        }
        picks[0].dedup();
        assert_eq!(picks[0].len(), expected);
        assert_eq!(picks[0], picks[1]);
    }
}

#[test]
fn a_broken_line_is_passed_over_and_nothing_to_pick_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("in.ndjson", format!("{{\"cust\n{}\n", customer("1", &["a"])));
    sample(&sandbox, "5", &[]).exits(1).says("in.ndjson, line 1");
    sample(&sandbox, "0", &[]).exits(2);
    sandbox.write("in.ndjson", "\n");
    sample(&sandbox, "5", &[]).exits(2).says("no customer");
    assert_eq!(picked(&sandbox), ["1"]);
}

/// Every personal value has the word "secret" in it, or the digits 4817.
fn private_customer(secret: &str) -> Value {
    let id = format!("4817{secret}");
    let mut values = vec![
        ("/customer/phone_number", json!("+16175554817")),
        ("/addresses/0/phone", json!("+16175554817")),
        ("/payments/0/cc_number", json!("4817")),
        ("/payments/0/origin/payment_processor/data/stripe_payment_method_id", json!("pm_secret")),
        ("/subscriptions/0/extra_data", json!(r#"{"gift":"secret"}"#)),
        ("/subscriptions/0/components", json!([{"product": "tea", "note": "secret"}])),
        ("/addresses/0/origin/id", json!(format!("{id}-home"))),
        ("/subscriptions/0/origin/shipping_address", json!(format!("{id}-home"))),
        ("/subscriptions/1/origin/shipping_address", json!(format!("{id}-home"))),
    ];
    let texts = [
        "/secret",
        "/customer/first_name",
        "/customer/last_name",
        "/customer/origin/note",
        "/addresses/0/company_name",
        "/addresses/0/address2",
        "/addresses/1/address",
        "/addresses/1/fax",
        "/payments/0/cc_holder",
        "/payments/0/origin/payment_processor/data/secret",
        "/subscriptions/1/cancel_reason",
    ];
    values.extend(texts.map(|at| (at, json!(format!("secret {secret}")))));
    with(imported(customer(&id, &[&format!("{id}-a"), &format!("{id}-b")])), &values)
}

#[test]
fn an_anonymized_file_validates_and_keeps_nothing_personal() {
    let sandbox = Sandbox::new();
    sandbox.write("in.ndjson", ndjson(&[private_customer("1"), private_customer("2")]));
    sample(&sandbox, "2", &["--anonymize"]).exits(0);
    let text = sandbox.read("out.ndjson");
    for private in ["secret", "4817", "Ada", "Sample", "Harbour", "example.org", "617555", "og-"] {
        assert!(!text.contains(private), "{private} in {text}");
    }
    let strict = ["validate", "out.ndjson", "--strict", "--platform", "shopify", "--as-of", AS_OF];
    sandbox.run(&strict).exits(0);
    let line = &sandbox.records("out.ndjson")[0];
    assert!(line["customer"]["email"].as_str().unwrap().ends_with("@example.com"));
    assert_eq!(line["addresses"][0]["state_province_code"], "MA");
    assert_eq!(line["subscriptions"][0]["next_order_date"], "2027-01-15");
    assert_eq!(line["subscriptions"][0]["product"], "coffee");
    assert_eq!(line["subscriptions"][0]["components"], json!([{"product": "tea"}]));

    // Other people give the same bytes, so the bytes cannot tell who the people were.
    sandbox.write("in.ndjson", ndjson(&[private_customer("88"), private_customer("77")]));
    sample(&sandbox, "2", &["--anonymize"]).exits(0);
    assert_eq!(sandbox.read("out.ndjson"), text);
}

#[test]
fn a_bigcommerce_token_stays_the_customers_id() {
    let values = [
        ("/payments/0/token_id", json!("7001")),
        ("/payments/0/origin/payment_processor", Value::Null),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("in.ndjson", ndjson(&[with(customer("7001", &["a"]), &values)]));
    sample(&sandbox, "1", &["--anonymize"]).exits(0);
    assert!(!sandbox.read("out.ndjson").contains("7001"));
    let strict =
        ["validate", "out.ndjson", "--strict", "--platform", "bigcommerce", "--as-of", AS_OF];
    sandbox.run(&strict).exits(0);
}
