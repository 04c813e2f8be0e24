use serde_json::{Value, json};

use crate::records::{customer, ids, imported, ndjson, with};
use crate::support::{AS_OF, Run, Sandbox};

fn files(old: &[Value], new: &[Value]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("old.ndjson", ndjson(old)).write("new.ndjson", ndjson(new));
    sandbox
}

fn diff(sandbox: &Sandbox, flags: &[&str]) -> Run {
    sandbox.run(&[&["diff", "old.ndjson", "new.ndjson"], flags].concat())
}

/// The report of a run that finds differences, and writes `offer.ndjson`.
fn report(sandbox: &Sandbox, flags: &[&str]) -> Value {
    let run = diff(sandbox, &[&["--json", "-o", "offer.ndjson"], flags].concat()).exits(1);
    run.json()
}

fn listed(report: &Value, kind: &str) -> Vec<String> {
    let entries = report[kind].as_array().unwrap();
    assert_eq!(report["counts"][kind], entries.len());
    let name = |entry: &Value| format!("{}/{}", entry["customer"], entry["subscription"]);
    entries.iter().map(|entry| name(entry).replace('"', "")).collect()
}

fn offered(sandbox: &Sandbox) -> Vec<String> {
    ids(&sandbox.records("offer.ndjson"), "subscriptions")
}

#[test]
fn order_is_no_difference_and_a_stale_offer_is_emptied() {
    let sandbox = files(
        &[customer("1", &["a", "b"]), customer("2", &["c"])],
        &[customer("2", &["c"]), customer("1", &["b", "a"])],
    );
    sandbox.write("offer.ndjson", "last night's");
    let run = diff(&sandbox, &["-q", "-o", "offer.ndjson"]).exits(0);
    assert_eq!(run.stdout + &run.stderr + &sandbox.read("offer.ndjson"), "");
}

#[test]
fn the_listing_gives_each_field_and_puts_cancellations_first() {
    let changed = with(
        customer("1", &["a"]),
        &[
            ("/customer/last_name", json!("Ex\u{1b}ample")),
            ("/subscriptions/0/quantity", json!(2)),
            ("/addresses/0/address2", json!("Flat 2")),
            ("/addresses/1/zip_postal_code", json!("02111")),
            ("/payments/0/token_id", json!("cus_Replacement")),
        ],
    );
    let cancelled = with(
        customer("3", &["c"]),
        &[
            ("/subscriptions/0/live", json!(false)),
            ("/subscriptions/0/next_order_date", Value::Null),
        ],
    );
    let sandbox = files(
        &[customer("1", &["a"]), customer("2", &["b"]), customer("3", &["c"])],
        &[customer("4", &["d"]), changed, cancelled],
    );
    let run = diff(&sandbox, &[]).exits(1);
    assert_eq!(run.stderr, "Subscriptions that differ: 1 cancelled, 1 gone, 1 changed, 1 new.\n");
    let expected = r"cancelled (1): no longer live; unless you stopped them for the move, stop them in Ordergroove
  customer 3 <ada3@example.org>: subscription c, product coffee
      live: true -> false
      next_order_date: 2027-01-15 -> (blank)

gone (1): not in NEW; find out why, and cancel those that have ended by hand
  customer 2 <ada2@example.org>: subscription b, product coffee

changed (1): an import cannot update, so change these in Ordergroove by hand
  customer 1 <ada1@example.org>: subscription a, product coffee
      quantity: 1 -> 2
      shipping_address.address2: (blank) -> Flat 2
      payment.token_id: …s_T1 -> …ment
      payment.billing_address.zip_postal_code: 02110 -> 02111
      customer.last_name: Sample -> Ex\u{1b}ample

new (1): not in OLD
  customer 4 <ada4@example.org>: subscription d, product coffee

";
    assert_eq!(run.stdout, expected);
    let report = report(&sandbox, &[]);
    assert_eq!(
        report["changed"][0]["changes"][0],
        json!({"field": "quantity", "old": "1", "new": "2"})
    );
    assert_eq!(report["offered"], json!({"customers": 1, "subscriptions": 1}));
    assert_eq!(offered(&sandbox), ["4/d"]);
}

#[test]
fn what_ordergroove_adds_or_rewrites_is_no_change() {
    let forms = [
        ("/customer/phone_number", json!("+16175550142"), json!("16175550142")),
        ("/customer/email", json!("Ada@example.org"), json!("ada@example.org")),
        ("/addresses/0/phone", json!("+16175550142"), json!("617-555-0142")),
        ("/addresses/0/address2", Value::Null, json!("")),
        ("/payments/0/token_id", json!("77"), json!("gid://shopify/CustomerPaymentMethod/9")),
        ("/payments/0/cc_number", Value::Null, json!("1111")),
        ("/payments/0/origin/payment_processor/type", json!("authorize"), json!("authnet")),
        ("/subscriptions/0/price", json!("18.90"), json!("18.9")),
        ("/subscriptions/0/cancelled", json!("2026-09-21T10:21:56"), json!("2026-09-21 10:21:56")),
        ("/subscriptions/0/next_order_date", json!("2027-01-15"), json!("2027-01-15 00:00:00")),
        ("/subscriptions/0/components", json!(["x"]), json!([{"product": "x", "public_id": "p"}])),
        ("/subscriptions/0/extra_data", json!(r#"{"a":1,"b":2}"#), json!({"b": 2, "a": 1})),
        ("/subscriptions/0/shipping_address", Value::Null, json!("og-home")),
    ];
    let (ours, theirs): (Vec<_>, Vec<_>) =
        forms.into_iter().map(|(at, ours, theirs)| ((at, ours), (at, theirs))).unzip();
    let line = customer("1", &["a"]);
    let sandbox = files(&[with(imported(line.clone()), &theirs)], &[with(line, &ours)]);
    diff(&sandbox, &[]).exits(0).says("No subscription differs");
    sandbox.run(&["diff", "new.ndjson", "old.ndjson"]).exits(0);
}

#[test]
fn real_changes_in_those_fields_are_seen_after_an_import() {
    let prepaid = json!({"prepaid_orders_remaining": 1});
    for (pointer, value, field) in [
        ("/addresses/0/phone", Value::Null, "shipping_address.phone"),
        ("/payments/0/cc_exp_date", json!("04/2031"), "payment.cc_exp_date"),
        (
            "/payments/0/origin/payment_processor/data/token",
            json!("cus_X"),
            "payment.processor.token",
        ),
        ("/subscriptions/0/price", json!("189"), "price"),
        ("/subscriptions/0/next_order_date", json!("2027-01-16"), "next_order_date"),
        ("/subscriptions/0/components", json!(["x"]), "components"),
        (
            "/subscriptions/0/prepaid_subscription_context",
            prepaid,
            "prepaid_subscription_context.prepaid_orders_remaining",
        ),
    ] {
        let line = customer("1", &["a"]);
        let sandbox = files(&[imported(line.clone())], &[with(line, &[(pointer, value)])]);
        assert_eq!(report(&sandbox, &[])["changed"][0]["changes"][0]["field"], field);
        assert_eq!(sandbox.read("offer.ndjson"), "");
    }
}

#[test]
fn an_offer_holds_only_what_its_subscriptions_use_and_validates() {
    let mut line = customer("1", &["a", "b"]);
    let office = with(line["addresses"][0].clone(), &[("/origin/id", json!("office"))]);
    line["addresses"].as_array_mut().unwrap().push(office);
    line["subscriptions"][1]["origin"]["shipping_address"] = json!("office");
    let sandbox = files(&[imported(customer("1", &["a"]))], &[line]);
    assert_eq!(listed(&report(&sandbox, &[]), "new"), ["1/b"]);
    let offer = sandbox.records("offer.ndjson");
    assert_eq!(ids(&offer, "subscriptions"), ["1/b"]);
    assert_eq!(ids(&offer, "addresses"), ["1/bill", "1/office"]);
    assert_eq!(offer[0]["customer"]["id"], "og-1");
    assert_eq!(offer[0]["payments"][0]["public_id"], "og-card");
    assert_eq!(offer[0]["addresses"][0]["public_id"], "og-bill");
    assert_eq!(offer[0]["addresses"][1].get("public_id"), None);
    sandbox.run(&["validate", "offer.ndjson", "--strict", "--as-of", AS_OF]).exits(0);
}

#[test]
fn an_address_that_has_changed_is_not_offered_as_the_created_one() {
    let moved = with(customer("1", &["a", "b"]), &[("/addresses/0/address", json!("9 New Road"))]);
    let sandbox = files(&[imported(customer("1", &["a"]))], std::slice::from_ref(&moved));
    assert_eq!(listed(&report(&sandbox, &[]), "changed"), ["1/a"]);
    assert_eq!(sandbox.records("offer.ndjson")[0]["addresses"][0], moved["addresses"][0]);
}

#[test]
fn a_gain_beside_a_loss_is_held_back_until_it_is_allowed() {
    let sandbox = files(
        &[customer("1", &["a"]), customer("2", &["b"])],
        &[customer("1", &["c"]), customer("2", &["d"])],
    );
    let held = report(&sandbox, &[]);
    assert_eq!(listed(&held, "held"), ["1/c", "2/d"]);
    assert_eq!(listed(&held, "gone"), ["1/a", "2/b"]);
    assert_eq!(held["held"][0]["code"], "maybe-imported");
    assert_eq!(sandbox.read("offer.ndjson"), "");
    diff(&sandbox, &[]).says("--allow maybe-imported");
    report(&sandbox, &["--allow-customer", "2"]);
    assert_eq!(offered(&sandbox), ["2/d"]);
    report(&sandbox, &["--allow", "maybe-imported"]);
    assert_eq!(offered(&sandbox), ["1/c", "2/d"]);
}

#[test]
fn a_subscription_is_known_again_under_a_new_customer_id() {
    let same_email =
        with(customer("12", &["x"]), &[("/customer/email", json!("ADA2@example.org"))]);
    let sandbox = files(
        &[
            customer("1", &["a"]),
            customer("2", &["b"]),
            customer("3", &["0"]),
            customer("4", &["0"]),
        ],
        &[customer("11", &["a"]), same_email, customer("4", &["0"]), customer("13", &["0"])],
    );
    assert_eq!(listed(&report(&sandbox, &[]), "held"), ["11/a", "12/x"]);
    // An ID that many customers use says nothing about who has moved.
    assert_eq!(offered(&sandbox), ["13/0"]);
}

#[test]
fn a_customer_in_the_errors_file_is_rejected_and_not_gone() {
    let mark = [("/rejected_by", json!("regroove")), ("/errors", json!(["Address errors"]))];
    let nameless = with(customer("2", &["b"]), &[("/customer/merchant_user_id", Value::Null)]);
    let sandbox =
        files(&[customer("1", &["a"]), customer("2", &["b"]), customer("3", &["c"])], &[]);
    let errors = [customer("1", &["a", "d"]), nameless].map(|line| with(line, &mark));
    sandbox.write("new.errors.ndjson", ndjson(&errors));
    let report = report(&sandbox, &[]);
    assert_eq!(listed(&report, "rejected"), ["1/a", "2/b"]);
    assert_eq!(listed(&report, "gone"), ["3/c"]);
    assert_eq!(sandbox.read("offer.ndjson"), "");
    diff(&sandbox, &["-o", "new.errors.ndjson"]).exits(2).says("would overwrite the input");
}

#[test]
fn a_broken_line_in_old_stops_the_offer() {
    let sandbox = files(&[], &[customer("1", &["a"]), customer("2", &["b"])]);
    sandbox.write("offer.ndjson", "before");
    let no_id = with(customer("2", &["b"]), &[("/subscriptions/0/origin/id", Value::Null)]);
    for broken in [&customer("2", &["b"]).to_string()[..300], &no_id.to_string(), "{}"] {
        sandbox.write("old.ndjson", format!("{}\n{broken}\n", customer("1", &["a"])));
        diff(&sandbox, &["-o", "offer.ndjson"]).exits(2).says("old.ndjson: line 2");
        assert_eq!(sandbox.read("offer.ndjson"), "before");
        diff(&sandbox, &[]).exits(1).says("old.ndjson, line 2");
    }
}

#[test]
fn a_broken_line_in_new_costs_that_line_only() {
    let sandbox = files(&[customer("1", &["a"])], &[]);
    let cut = &customer("1", &["a"]).to_string()[..300];
    sandbox.write("new.ndjson", format!("{cut}\n{}\n", customer("2", &["b"])));
    let report = report(&sandbox, &[]);
    assert_eq!(listed(&report, "rejected"), ["1/a"]);
    assert_eq!(report["problems"]["causes"][0]["examples"][0]["line"], 1);
    assert_eq!(offered(&sandbox), ["2/b"]);
}

#[test]
fn a_customer_on_several_lines_counts_once() {
    let numbered = with(customer("1", &["b"]), &[("/customer/merchant_user_id", json!(1))]);
    let sandbox = files(
        &[customer("1", &["a"]), numbered],
        &[customer("1", &["a", "b"]), customer("2", &["c"]), customer("2", &["c", "d"])],
    );
    assert_eq!(listed(&report(&sandbox, &[]), "new"), ["2/c", "2/d"]);
    assert_eq!(offered(&sandbox), ["2/c", "2/d"]);
    assert_eq!(sandbox.records("offer.ndjson").len(), 1);
}

#[test]
fn lines_that_are_not_fit_to_import_are_held_back() {
    let sandbox = files(
        &[],
        &[
            with(customer("1", &["a"]), &[("/subscriptions/0/origin/payment", json!("lost"))]),
            imported(customer("2", &["b"])),
            with(customer("3", &["c"]), &[("/rejected_by", json!("regroove"))]),
        ],
    );
    let report = report(&sandbox, &["--allow", "maybe-imported"]);
    let codes: Vec<_> =
        report["held"].as_array().unwrap().iter().map(|held| &held["code"]).collect();
    assert_eq!(codes, ["link-broken", "import-unrecorded", "line-has-errors"]);
    assert_eq!(sandbox.read("offer.ndjson"), "");
}

#[test]
fn files_of_many_batches_keep_their_order() {
    let line = |n: usize| customer(&n.to_string(), &[&format!("s{n}")]);
    let old: Vec<_> = (0..2000).rev().map(|n| imported(line(n))).collect();
    let sandbox = files(&old, &(10..3000).map(line).collect::<Vec<_>>());
    let report = report(&sandbox, &[]);
    assert_eq!(listed(&report, "gone").len(), 10);
    let new: Vec<_> = (2000..3000).map(|n| format!("{n}/s{n}")).collect();
    assert_eq!(listed(&report, "new"), new);
    assert_eq!(offered(&sandbox), new);
}

#[test]
fn an_offer_on_standard_output_is_not_mixed_with_the_listing() {
    let line = customer("1", &["a"]);
    let sandbox = files(&[], std::slice::from_ref(&line));
    assert_eq!(diff(&sandbox, &["-o", "-"]).exits(1).says("new (1)").stdout, ndjson(&[line]));
    diff(&sandbox, &["-o", "-", "--json"]).exits(2);
}

#[test]
fn a_loss_does_not_hold_back_a_customer_who_is_only_alike() {
    let namesake =
        |ids| with(customer("2", ids), &[("/customer/email", json!("ada1@example.org"))]);
    let (old, stays) = ([customer("1", &["a", "b"])], customer("1", &["a"]));
    for (ids, expected) in [(&["a", "b"], ["2/a", "2/b"]), (&["c", "d"], ["2/c", "2/d"])] {
        let sandbox = files(&old, &[stays.clone(), namesake(ids)]);
        assert_eq!(listed(&report(&sandbox, &[]), "gone"), ["1/b"]);
        assert_eq!(offered(&sandbox), expected);
    }
    let sandbox = files(&old, &[namesake(&["a", "b"])]);
    sandbox.write("new.errors.ndjson", ndjson(&old));
    assert_eq!(listed(&report(&sandbox, &[]), "rejected"), ["1/a", "1/b"]);
    assert_eq!(offered(&sandbox), ["2/a", "2/b"]);
}
