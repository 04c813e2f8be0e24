//! `validate`: whole files here, and single rules in the submodules.

mod products;
pub mod record;
mod rules;

use serde_json::{Value, json};

use crate::records::ndjson;
use crate::support::{AS_OF, Sandbox};
use record::{causes, changed, record, validate};

#[test]
fn valid_lines_pass_byte_for_byte_and_a_broken_one_costs_only_itself() {
    let spaced = record("1").to_string().replacen(
        '{',
        r#"{ "big": 9007199254740993, "f": 1.10, "u": "\u00e9", "#,
        1,
    );
    let last = record("2").to_string();
    let sandbox = Sandbox::new();
    sandbox.write(
        "in.ndjson",
        format!("\u{feff}{spaced}\r\n\r\n{{\"customer\": \"4242424242424242\r\n7\r\n{last}"),
    );
    validate(&sandbox, &[])
        .exits(1)
        .says("in.ndjson, line 3")
        .says("lines 3, 4")
        .says("4 read, 2 valid, 2 rejected");
    assert_eq!(sandbox.read("v.ndjson"), format!("{spaced}\n{last}\n"));
    let rejected = sandbox.records("v.errors.ndjson");
    assert_eq!(
        [&rejected[0]["line"], &rejected[1]["line"], &rejected[1]["text"]],
        [&json!(3), &json!(4), &json!("7")]
    );
    assert!(!sandbox.read("v.errors.ndjson").contains("4242424242424242"));
}

#[test]
fn a_rejected_line_gains_annotations_and_loses_nothing() {
    let faulty = changed(
        record("1"),
        json!({"subscriptions/1/every": 0, "subscriptions/1/own": [1], "batch": 7}),
    );
    let sandbox = Sandbox::new();
    validate(sandbox.write("in.ndjson", ndjson(std::slice::from_ref(&faulty))), &[])
        .exits(1)
        .says("Expecting a positive integer (found 0)")
        .says("subscriptions[1].every\" (customer 1)");
    let annotations = json!({"subscriptions/1/error": {"every": ["Expecting a positive integer"]},
        "errors": ["Subscriptions validation errors"]});
    assert_eq!(sandbox.read("v.errors.ndjson"), ndjson(&[changed(faulty, annotations)]));
}

#[test]
fn a_line_of_the_wrong_shape_is_named_as_such() {
    let records = [
        json!({"customer": null}),
        json!({"payments": {}}),
        json!({"addresses": [1]}),
        json!({"subscriptions": "-"}),
    ];
    let records: Vec<_> = records
        .into_iter()
        .zip(1..)
        .map(|(shape, id)| changed(record(&id.to_string()), shape))
        .collect();
    let sandbox = Sandbox::new();
    let run = validate(sandbox.write("in.ndjson", ndjson(&records)), &["--json"]).exits(1);
    assert_eq!(causes(&run), ["error[record-shape]"]);
    let rejected = sandbox.records("v.errors.ndjson");
    assert_eq!(rejected[1]["errors"], json!(["payments: Expecting a list of objects"]));
    let plain: Vec<_> =
        rejected.into_iter().map(|line| changed(line, json!({"errors": "-"}))).collect();
    assert_eq!(plain, records);
}

#[test]
fn a_customer_on_two_lines_is_found_however_far_apart() {
    let mut records: Vec<_> = (1..=2000).map(|id| record(&id.to_string())).collect();
    let valid = ndjson(&records);
    records.insert(2, record("1"));
    records.push(record("2"));
    let sandbox = Sandbox::new();
    let run = validate(sandbox.write("in.ndjson", ndjson(&records)), &["--json"]).exits(1);
    assert_eq!(run.json()["first_rejected_lines"], json!([3, 2002]));
    assert_eq!(run.json()["subscriptions"], json!({"read": 4004, "valid": 4000, "rejected": 4}));
    let said = &sandbox.records("v.errors.ndjson")[1]["customer"]["error"];
    assert_eq!(said, &json!({"merchant_user_id": ["This customer is on line 2 too"]}));
    assert!(sandbox.read("v.ndjson") == valid);
}

#[test]
fn a_run_that_is_refused_replaces_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("v.ndjson", "earlier");
    let crowd = changed(record("1"), json!({"subscriptions": vec![json!({}); 100_001]}));
    for (content, complaint) in [
        (format!("{:#}", record("1")), "pretty-printed"),
        (json!([record("1")]).to_string(), "JSON array"),
        ("\n\n".to_owned(), "holds no customers"),
        (ndjson(&[record("2"), crowd]), "line 2: more than the limit of 100,000 subscriptions"),
    ] {
        validate(sandbox.write("in.ndjson", content), &[]).exits(2).says(complaint).says("hint:");
    }
    sandbox.run(&["validate", "v.ndjson", "-o", "v.ndjson"]).exits(2).says("overwrite the input");
    sandbox.run(&["validate", "in.ndjson", "--as-of", "27-03-01"]).exits(2).says("YYYY-MM-DD");
    assert_eq!(sandbox.read("v.ndjson"), "earlier");
}

#[test]
fn quiet_speaks_only_of_errors() {
    let sandbox = Sandbox::new();
    sandbox.write("in.ndjson", ndjson(&[record("1")]));
    let run = sandbox.run(&["validate", "in.ndjson", "-q", "--as-of", AS_OF]).exits(0);
    assert_eq!(run.stdout + &run.stderr, "");
    sandbox
        .run(&["validate", "in.ndjson", "-q", "--as-of", "2030-01-01"])
        .exits(1)
        .says("past-date");
}

#[test]
fn a_returned_file_is_summed_up_by_cause_with_what_to_do() {
    let exists = |id| {
        format!(
            "400 Client Error: Bad Request - Subscription {id} already exists with this information"
        )
    };
    let shopify = json!({"error": {"errorMessage": "[{\"message\":\"has already been taken\"}]",
        "getExistingPaymentError": "More than one payment already exist for customer. Cannot pick one"}});
    let timeout = "Timeout occurred while making a request";
    let returned = [
        json!({"subscriptions/0/error": timeout, "errors": ["Subscriptions validation errors"]}),
        json!({"subscriptions/0/error": [timeout], "subscriptions/1/error": {"detail": timeout}}),
        json!({"subscriptions/0/error": exists("abc")}),
        json!({"subscriptions/1/error": exists("9f2")}),
        json!({"payments/0/origin/data": shopify}),
        json!({"addresses/0/error": {"phone": ["phone_number_validation_error - format is incorrect"]}}),
        json!({"errors": ["Internal server error"]}),
        json!({}),
    ];
    let records: Vec<_> = returned
        .into_iter()
        .zip(1..)
        .map(|(notes, id)| changed(record(&id.to_string()), notes))
        .collect();
    let sandbox = Sandbox::new();
    let run = validate(sandbox.write("in.ndjson", ndjson(&records)), &["--json"]).exits(1);
    assert_eq!(causes(&run), ["error[already-exists]"]);
    let returned = &run.json()["returned"];
    let brief = |cause: &Value| json!([cause["action"], cause["count"], cause["first_line"]]);
    let briefs: Value = returned["causes"].as_array().unwrap().iter().map(brief).collect();
    let expected = json!([
        ["upload-again", 3, 1],
        ["check-by-hand", 2, 3],
        ["ask-ordergroove", 1, 5],
        ["mend-source", 1, 6],
        ["upload-again", 1, 7]
    ]);
    assert_eq!((&returned["lines"], briefs), (&json!(7), expected));
    validate(&sandbox, &[])
        .says("3 × Timeout occurred")
        .says("upload again")
        .says("More than one payment");
}

#[test]
fn the_empty_result_of_a_finished_run_is_valid() {
    let sandbox = Sandbox::new();
    sandbox.write("in.ndjson", ndjson(&[changed(record("1"), json!({"payments": []}))]));
    sandbox.run(&["validate", "in.ndjson", "-o", "v.ndjson"]).exits(1);
    sandbox.run(&["validate", "v.ndjson"]).exits(0).says("0 read");
}
