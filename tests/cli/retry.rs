//! `retry`, and the loop that it belongs to.

use serde_json::{Value, json};

use crate::records::ndjson;
use crate::support::{AS_OF, Run, Sandbox};
use crate::validate::record::{causes, changed, record, validate};

const EXISTS: &str =
    "400 Client Error: Bad Request - Subscription 5c1e already exists with this information";

/// Writes `again.ndjson` and `again.errors.ndjson`.
fn retry(sandbox: &Sandbox, errors: &[Value], from: Option<&[Value]>, flags: &[&str]) -> Run {
    sandbox.write("errors.ndjson", ndjson(errors));
    let mut args = vec!["retry", "errors.ndjson", "-o", "again.ndjson", "--as-of", AS_OF, "--json"];
    if let Some(from) = from {
        sandbox.write("from.ndjson", ndjson(from));
        args.extend(["--from", "from.ndjson"]);
    }
    sandbox.run(&[&args, flags].concat())
}

/// Ordergroove has created all but the second subscription, and the first has come due since.
fn half_imported(id: &str) -> Value {
    let created = json!({"customer/id": 9_007_199_254_740_993_u64, "customer/session_id": "a.b",
        "addresses/0/public_id": "A0", "addresses/1/public_id": "A1", "payments/0/public_id": "P0",
        "payments/0/token_id": "gid://shopify/CustomerPaymentMethod/1",
        "subscriptions/0/public_id": "S0", "subscriptions/0/next_order_date": "2026-12-01",
        "subscriptions/1/public_id": null});
    changed(record(id), created)
}

fn failed(line: Value, error: &str) -> Value {
    changed(
        line,
        json!({"subscriptions/1/error": error, "errors": ["Subscriptions validation errors"]}),
    )
}

/// The record as `convert` writes it once the shipping address is mended, with new generated IDs.
fn moved(id: &str) -> Value {
    let new = json!({"addresses/0/address": "2 Sample Street", "addresses/0/origin/id": "home2",
        "subscriptions/0/origin": {"id": "s1b", "payment": "card", "shipping_address": "home2"},
        "subscriptions/1/origin": {"id": "s2b", "payment": "card", "shipping_address": "home2"}});
    changed(record(id), new)
}

fn origin_ids(line: &Value, list: &str) -> Value {
    line[list].as_array().unwrap().iter().map(|object| object["origin"]["id"].clone()).collect()
}

#[test]
fn annotations_go_and_created_objects_stay_unjudged() {
    let nested = |data| changed(record("2"), json!({"payments/0/origin/data": data}));
    let errors = [
        failed(half_imported("1"), "Timeout"),
        nested(json!({"token": "t", "error": {"errorMessage": "x"}})),
    ];
    let sandbox = Sandbox::new();
    retry(&sandbox, &errors, None, &["--strict"]).exits(0);
    assert_eq!(
        sandbox.read("again.ndjson"),
        ndjson(&[half_imported("1"), nested(json!({"token": "t"}))])
    );
    sandbox
        .run(&["validate", "again.ndjson", "--as-of", AS_OF])
        .exits(0)
        .says("created 1 subscription");
}

#[test]
fn a_line_that_is_still_faulty_is_annotated_afresh() {
    let faulty = failed(changed(record("1"), json!({"customer/email": "tess"})), "Timeout");
    let sandbox = Sandbox::new();
    retry(&sandbox, &[faulty, record("2")], None, &[]).exits(1);
    assert_eq!(sandbox.records("again.ndjson"), [record("2")]);
    let rejected = &sandbox.records("again.errors.ndjson")[0];
    assert_eq!(rejected["errors"], json!(["Customer validation errors"]));
    assert_eq!(rejected["subscriptions"], record("1")["subscriptions"]);
}

#[test]
fn from_supplies_all_that_is_not_created_for_the_failed_customers_only() {
    let mended = json!({"customer/first_name": "New", "subscriptions/0/quantity": 9, "subscriptions/1/quantity": 8});
    let from = [record("3"), changed(record("1"), mended), record("2")];
    let errors = [
        failed(half_imported("1"), "x"),
        changed(record("2"), json!({"customer/merchant_user_id": 2})),
    ];
    let sandbox = Sandbox::new();
    retry(&sandbox, &errors, Some(&from), &["--strict"]).exits(0);
    let expected = changed(
        half_imported("1"),
        json!({"subscriptions/1/quantity": 8, "subscriptions/1/public_id": "-"}),
    );
    assert_eq!(sandbox.records("again.ndjson"), [expected, record("2")]);
}

#[test]
fn a_mended_address_brings_its_new_ids_and_the_old_ones_go() {
    let created = json!({"customer/id": 5, "addresses/1/public_id": "A1", "addresses/0/error": {"city": ["x"]}});
    let sandbox = Sandbox::new();
    let run = retry(&sandbox, &[changed(record("1"), created)], Some(&[moved("1")]), &["--strict"])
        .exits(0);
    assert_eq!(causes(&run), ["skip[from-lacks-subscription]"]);
    let line = &sandbox.records("again.ndjson")[0];
    assert_eq!(origin_ids(line, "addresses"), json!(["office", "home2"]));
    assert_eq!(origin_ids(line, "subscriptions"), json!(["s1b", "s2b"]));
    assert_eq!(
        [&line["customer"]["id"], &line["addresses"][0]["public_id"]],
        [&json!(5), &json!("A1")]
    );
}

#[test]
fn what_from_cannot_supply_is_reported() {
    let errors = [failed(half_imported("1"), "x"), record("2"), record("3")];
    let from =
        [changed(record("1"), json!({"addresses/0/city": "Salem"})), record("3"), record("3")];
    let sandbox = Sandbox::new();
    let run = retry(&sandbox, &errors, Some(&from), &[]).exits(1);
    assert_eq!(
        causes(&run),
        [
            "error[customer-repeated]",
            "warning[created-address-differs]",
            "warning[from-lacks-customer]"
        ]
    );
    let written = sandbox.records("again.ndjson");
    assert_eq!(written[0]["addresses"][0]["city"], "Portland");
    assert_eq!(written[1..], [record("2")]);
}

/// The customer is held, stays held when the new errors file is retried, and goes once allowed.
#[track_caller]
fn assert_held(code: &str, line: Value, from: Option<&[Value]>) {
    let sandbox = Sandbox::new();
    let run = retry(&sandbox, &[line], from, &[]).exits(1);
    assert_eq!(causes(&run)[0], format!("error[{code}]"));
    assert_eq!(sandbox.read("again.ndjson"), "");

    let held = sandbox.records("again.errors.ndjson");
    for from in [None, from] {
        let run = retry(&sandbox, &held, from, &[]).exits(1);
        assert_eq!(causes(&run)[0], format!("error[{code}]"));
    }
    let run = retry(&sandbox, &held, None, &["--allow", code]).exits(0);
    assert_eq!(causes(&run), [format!("warning[{code}]")]);
    let offered = sandbox.read("again.ndjson");
    assert!(
        offered.contains("s2") && !offered.contains("error") && !offered.contains("rejected_by")
    );
}

#[test]
fn a_subscription_that_exists_already_is_held_under_any_id() {
    assert_held("already-exists", failed(record("1"), EXISTS), None);
    assert_held("already-exists", failed(record("1"), EXISTS), Some(&[record("1")]));
    assert_held("already-exists", failed(record("1"), EXISTS), Some(&[moved("1")]));
}

#[test]
fn a_new_subscription_is_held_when_a_created_one_is_missing_from_the_new_file() {
    assert_held("maybe-imported", failed(half_imported("1"), "x"), Some(&[moved("1")]));
}

#[test]
fn a_line_that_convert_rejected_is_held_unless_from_replaces_it() {
    let rejected =
        changed(failed(record("1"), "it has an end date"), json!({"rejected_by": "regroove"}));
    assert_held("rejected-by-convert", rejected.clone(), None);
    assert_held("rejected-by-convert", rejected.clone(), Some(&[record("2")]));
    assert_held("rejected-by-convert", rejected.clone(), Some(std::slice::from_ref(&rejected)));
    let sandbox = Sandbox::new();
    validate(sandbox.write("in.ndjson", ndjson(std::slice::from_ref(&rejected))), &[])
        .exits(1)
        .says("rejected-by-convert");
    retry(&sandbox, &[rejected], Some(&[record("1")]), &["--strict"]).exits(0);
    assert_eq!(sandbox.records("again.ndjson"), [record("1")]);
}

#[test]
fn a_twin_of_a_created_subscription_is_a_duplicate_wherever_it_stands() {
    let twins = json!({"subscriptions/1/product": "tea", "subscriptions/1/public_id": "S1"});
    let run = retry(&Sandbox::new(), &[changed(record("1"), twins)], None, &[]).exits(1);
    assert_eq!(causes(&run), ["error[subscription-duplicate]"]);
}

#[test]
fn no_input_is_overwritten() {
    let sandbox = Sandbox::new();
    let content = ndjson(&[record("1")]);
    sandbox.write("m.ndjson", &content).write("m.errors.ndjson", &content);
    sandbox
        .run(&["retry", "m.errors.ndjson", "-o", "m.ndjson"])
        .exits(2)
        .says("overwrite the input");
    assert_eq!(
        [sandbox.read("m.ndjson"), sandbox.read("m.errors.ndjson")],
        [content.clone(), content]
    );
}

#[test]
fn the_loop_ends_with_every_subscription_exactly_once() {
    let twin = changed(record("2"), json!({"subscriptions/1/product": "tea"}));
    let lost = changed(record("3"), json!({"addresses/0/state_province_code": "Oregon"}));
    let sandbox = Sandbox::new();
    validate(sandbox.write("in.ndjson", ndjson(&[record("1"), twin, lost])), &[]).exits(1);
    let mended = [record("1"), record("2"), moved("3")];
    retry(&sandbox, &sandbox.records("v.errors.ndjson"), Some(&mended), &[]).exits(0);
    sandbox.run(&["merge", "v.ndjson", "again.ndjson", "-o", "all.ndjson"]).exits(0);
    assert_eq!(sandbox.records("all.ndjson"), mended);
}
