//! `[[examples]]`

use super::{HEADER, ROW};
use crate::support::{Run, Sandbox};

/// With one row, `rest` starts on line 8.
fn mapping(rows: &str, rest: &str) -> String {
    format!(
        "extends = \"recharge-flat\"\n[[examples]]\nname = \"one\"\n\
         rows.subscriptions = \"\"\"\n{HEADER}\n{rows}\n\"\"\"\n{rest}\n"
    )
}

fn check(rows: &str, rest: &str) -> Run {
    Sandbox::new().write("m.toml", mapping(rows, rest)).run(&["mapping", "check", "m.toml"])
}

#[test]
fn values_match_with_or_without_quotes() {
    let expect = "[examples.expect.subscriptions]\n\
        quantity = \"2\"\nproduct = 9001\nprice = 12.50\nlive = true\ncancelled = \"\"\n\
        next_order_date = 2026-01-15";
    check(ROW, expect).exits(0).says("passes 1 example.");
}

#[test]
fn every_wrong_value_is_underlined() {
    check(ROW, "expect.subscriptions.price = \"12.5\"\nexpect.customer.emial = \"\"")
        .exits(2)
        .says("example \"one\": `subscriptions.price` is \"12.50\"")
        .says("m.toml:8:30")
        .says("`customer` has no key `emial`")
        .says("m.toml:9:17")
        .says("did you mean `email`?");
}

#[test]
fn a_list_must_have_the_same_length() {
    let two = format!("{ROW}\n{}", ROW.replace("9001", "9002"));
    check(&two, "expect.subscriptions = [{}, {}]").exits(0);
    for expect in ["expect.subscriptions = [{}]", "expect.subscriptions.live = true"] {
        check(&two, expect).exits(2).says("`subscriptions` is a list of 2");
    }
}

#[test]
fn an_error_passes_only_if_it_is_listed() {
    let row = ROW.replace(",MA,", ",Atlantis,");
    check(&row, "problems = [\"state-unknown\"]").exits(0);
    check(&row, "expect.customer.live = true")
        .exits(2)
        .says("error[state-unknown]")
        .says("(rows.subscriptions, line 2, column \"shipping_province\")");
    check(ROW, "problems = [\"state-unknown\"]").exits(2).says("`state-unknown` is not reported");
    check(ROW, "problems = [\"state-unkown\"]").exits(2).says("did you mean `state-unknown`?");
}

#[test]
fn an_example_that_could_not_fail_is_refused() {
    check(ROW, "").exits(2).says("expects nothing");
    check(&ROW.replace("active", "onetime"), "expect.customer.live = true")
        .exits(2)
        .says("nothing is written")
        .says("skip[mapping-skip]");
}

#[test]
fn an_example_has_one_customer() {
    let two = format!("{ROW}\n{}", ROW.replace("7001,ada", "7002,bo"));
    check(&two, "expect.customer.live = true").exits(2).says("those of 2 customers");
}

#[test]
fn its_own_settings_apply() {
    let settings = "settings = { as_of = 2026-02-01, past_dates = \"roll\" }";
    check(ROW, &format!("{settings}\nexpect.subscriptions.next_order_date = 2026-02-15")).exits(0);
}

#[test]
fn settings_for_the_real_files_do_not_apply() {
    let rest = "expect.subscriptions.live = true\n[settings]\ninputs = \"export\"\n\
        output = \"out/m.ndjson\"\nas_of = 2030-01-01\ndelimiter = \"tab\"\nproducts = \"feed.xml\"";
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", mapping(ROW, rest)).run(&["mapping", "check", "m.toml"]).exits(0);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_side_file_is_given_as_rows() {
    let rest = "rows.products = \"old_product_id,new_product_id\\n9001,77\"\n\
        expect.subscriptions.product = 77";
    check(ROW, rest).exits(0);
}

#[test]
fn rows_that_fit_no_table_are_a_fault() {
    check(ROW, "rows.store_customer = \"a\"\nproblems = \"deleted\"")
        .exits(2)
        .says("did you mean `store_customers`?");
    check(ROW, "rows.store_customers = \"a,b\\n1,2\"\nproblems = \"deleted\"")
        .exits(2)
        .says("rows.store_customers: its header is that of no table");
}
