//! `validate` on Bento files that others wrote.

use serde_json::{Value, json};

use super::independent::{check_schema, python_has};
use crate::support::{AS_OF, Run, Sandbox};

/// An order as text, so that numbers keep their digits. A change to "" removes the key.
fn order(changes: &[(&str, &str)]) -> String {
    let sound = [
        ("delegateId", r#""1""#),
        ("customerId", r#""ada \"}]\\""#),
        ("productChoices", r#"[{"productId": "tea", "quantity": 2}]"#),
        ("boxNumber", "5"),
        ("subscriptionTypeBoxNumber", "5"),
        ("contractId", r#""c""#),
        ("deliveryDate", r#""2026-07-31""#),
        ("price", "69.99"),
        ("subscriptionTypeId", r#""t""#),
        ("subscriptionPhaseId", r#""p""#),
        ("state", r#""committed""#),
        ("whenCommitted", r#""2026-07-28""#),
        ("billingStatus", r#""SUCCEEDED""#),
    ];
    let kept = sound.iter().filter(|(key, _)| changes.iter().all(|(changed, _)| changed != key));
    let members = kept.chain(changes).filter(|(_, value)| !value.is_empty());
    format!(
        "{{{}}}",
        Vec::from_iter(members.map(|(key, value)| format!("{key:?}: {value}"))).join(", ")
    )
}

fn document(orders: &[String]) -> String {
    format!("{{\"orders\": [{}]}}", orders.join(", "))
}

fn validate(text: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("o.json", text).run(&[&["validate", "o.json", "--as-of", AS_OF], flags].concat())
}

/// The report's counts, and each cause as `code path`.
fn findings(text: impl AsRef<[u8]>) -> (Value, Vec<String>) {
    let run = validate(text, &["--json"]);
    let report = run.json();
    run.exits(i32::from(report["problems"]["errors"] != 0));
    let show = |cause: &Value| {
        let path = cause["examples"][0]["column"].as_str().unwrap_or("-");
        format!("{} {path}", cause["code"].as_str().unwrap())
    };
    (
        report["orders"].clone(),
        report["problems"]["causes"].as_array().unwrap().iter().map(show).collect(),
    )
}

/// A key, a value, and the end of the code that it earns, if any.
const SCHEMA_CASES: [(&str, &str, &str); 28] = [
    ("price", "0", ""),
    ("price", "1.1e1", ""),
    ("price", "0.070", ""),
    ("price", "69.991", "invalid"),
    ("price", "69.99000000000000000001", "invalid"),
    ("price", "-0.01", "invalid"),
    ("price", r#""69.99""#, "invalid"),
    ("price", "", "missing"),
    ("boxNumber", "1.0", ""),
    ("boxNumber", "0", "invalid"),
    ("subscriptionTypeBoxNumber", "true", "invalid"),
    ("delegateId", "1", "invalid"),
    ("customerId", r#""""#, "invalid"),
    ("contractId", "null", "invalid"),
    ("subscriptionPhaseId", "", "missing"),
    ("deliveryDate", r#""2026-02-30""#, "invalid"),
    ("whenCommitted", r#""2026-07-28T10:00:00Z""#, "invalid"),
    ("promoCode", "null", ""),
    ("promoCode", "10", "invalid"),
    ("cancellationReason", "null", "invalid"),
    ("state", r#""Committed""#, "invalid"),
    ("billingStatus", r#""NOT_BILLED""#, "invalid"),
    ("note", "1", "unknown"),
    ("productChoices", "[]", "invalid"),
    ("productChoices", r#"["tea"]"#, "invalid"),
    ("productChoices", r#"[{"productId": "tea"}]"#, "missing"),
    ("productChoices", r#"[{"productId": "tea", "quantity": 0.5}]"#, "invalid"),
    ("productChoices", r#"[{"productId": "tea", "quantity": 1, "sku": "T"}]"#, "unknown"),
];

#[test]
fn each_breach_of_the_schema_is_found_at_its_key() {
    for (key, value, fault) in SCHEMA_CASES {
        let (_, found) = findings(document(&[order(&[(key, value)])]));
        let expected = format!("order-field-{fault} orders[0].{key}");
        assert_eq!(found.len(), usize::from(!fault.is_empty()), "{key}: {value}: {found:?}");
        assert!(found.iter().all(|found| found.starts_with(&expected)), "{value}: {found:?}");
    }
}

#[test]
fn a_json_schema_validator_agrees_on_those_cases() {
    if !python_has("jsonschema") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("o.json", document(&SCHEMA_CASES.map(|(key, value, _)| order(&[(key, value)]))));
    let breaches = check_schema(&sandbox, &["o.json"]).exits(1).stdout;
    for (index, (key, value, fault)) in SCHEMA_CASES.iter().enumerate() {
        assert_eq!(
            breaches.contains(&format!("orders[{index}]")),
            !fault.is_empty(),
            "{key}: {value}"
        );
    }
}

#[test]
fn the_state_decides_which_field_is_needed() {
    let cancelled = ("state", r#""cancelled""#);
    for (changes, expected) in [
        (&[("whenCommitted", "")][..], "order-field-missing orders[0].whenCommitted"),
        (&[cancelled], "order-field-missing orders[0].cancellationReason"),
        (&[("whenCommitted", r#""2026-12-22""#)], "committed-in-future orders[0].whenCommitted"),
        (&[cancelled, ("whenCommitted", ""), ("cancellationReason", r#""Moved""#)], ""),
    ] {
        assert_eq!(findings(document(&[order(changes)])).1.concat(), expected);
    }
}

#[test]
fn ids_and_committed_boxes_must_not_repeat() {
    let orders = [
        order(&[]),
        order(&[("delegateId", r#""2""#), ("contractId", r#""other""#)]),
        order(&[
            ("delegateId", r#""3""#),
            ("state", r#""cancelled""#),
            ("cancellationReason", r#""x""#),
        ]),
        order(&[("delegateId", r#""4""#), ("boxNumber", "5.0")]),
        order(&[("delegateId", r#""\u0031""#), ("boxNumber", "6")]),
    ];
    let (counts, found) = findings(document(&orders));
    assert_eq!(counts, json!({"read": 5, "valid": 3, "rejected": 2}));
    assert_eq!(
        found,
        ["box-number-repeated orders[3].boxNumber", "delegate-id-repeated orders[4].delegateId"]
    );
}

#[test]
fn a_long_file_is_read_on_one_line_or_pretty_printed() {
    let numbered =
        |n: u32| order(&[("delegateId", &format!("\"{n}\"")), ("boxNumber", &n.to_string())]);
    let one_line = document(&Vec::from_iter((1..=4000).chain([0]).map(numbered)));
    let pretty =
        serde_json::to_string_pretty(&serde_json::from_str::<Value>(&one_line).unwrap()).unwrap();
    // Two lines open the file, and an order takes twenty.
    for (text, line) in [(one_line, "line 1,"), (format!("\u{feff}{pretty}"), "line 80003,")] {
        let run = validate(text, &[]).exits(1).says("4,001 read, 4,000 valid, 1 rejected");
        run.says(line).says("orders[4000].boxNumber");
    }
}

#[test]
fn a_document_of_another_shape_is_an_error() {
    let sound = order(&[]);
    for (text, message) in [
        (r#"{"orders": []}"#.to_owned(), "the list of orders is empty"),
        (r#"{"orders": {"a": [1]}}"#.to_owned(), "orders is not a list"),
        (r#"{"orders": [7]}"#.to_owned(), "not an object"),
        (format!(r#"{{"version": 1, "orders": [{sound}]}}"#), "no key \"version\""),
        (format!(r#"{{"orders": [{sound}], "orders": [{sound}]}}"#), "a second list"),
        (format!(r#"{{"orders": [{sound},]}}"#), "expected a value"),
        (format!(r#"{{"orders": [{sound} {sound}]}}"#), "expected a comma or ]"),
        (format!(r#"{{"orders": [{sound}]}} x"#), "more text follows"),
        (format!(r#"{{"orders": [{sound}]"#), "ends too early"),
        (format!(r#"{{"orders": [{}"#, &sound[..40]), "ends too early"),
        (format!(r#"{{"orders": [{}"#, "[".repeat(100_000)), "nested deeper"),
        ("{\"orders\": [\n{\n\"é\" 1}]}".to_owned(), "expected a colon at column 5"),
    ] {
        validate(text, &[]).exits(1).says("error[orders-shape]").says(message);
    }
}

#[test]
fn checking_goes_on_after_an_order_with_a_repeated_key_or_a_bad_byte() {
    let text = document(&[
        order(&[("price", "1, \"price\": 2")]),
        order(&[("promoCode", "\"?\"")]),
        order(&[]),
    ]);
    let bytes = Vec::from_iter(text.bytes().map(|byte| if byte == b'?' { 0xE9 } else { byte }));
    assert_eq!(findings(bytes).0, json!({"read": 3, "valid": 1, "rejected": 2}));
}

#[test]
fn flags_for_ordergroove_files_are_refused() {
    let text = document(&[order(&[])]);
    validate(&text, &["-o", "v.json"]).exits(2).says("-o cannot split a Bento file");
    for flag in
        [["--platform", "shopify"], ["--require", "customer.email"], ["--products", "none.xml"]]
    {
        validate(&text, &flag).exits(2).says(&format!("{} only suits Ordergroove", flag[0]));
    }
}
