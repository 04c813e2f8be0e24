//! How inputs are matched to tables, and where settings come from.

use std::fs::File;

use serde_json::json;

use super::export::{BEN, flat, related};
use super::outcome::{OUTPUT, Outcome};
use crate::support::{ACCOUNT, AS_OF, MERCHANT, OFFER, Run, Sandbox};

#[test]
fn tables_are_known_by_their_headers_and_not_their_names() {
    let (export, sandbox) = (related(&[""]), Sandbox::new());
    for (table, name) in export.0.keys().zip(export.0.keys().rev()) {
        sandbox.write(&format!("in/{name}.txt"), export.text(table));
    }
    let outcome = Outcome::of(sandbox, "in").check(json!([{"billing.city": "Austin"}]), &[]);
    assert_eq!(outcome.report()["mapping"], "recharge");
}

#[test]
fn a_table_that_also_names_the_customer_is_not_taken_for_the_customers() {
    let named = ["shopify_customer_id=7001 | email=ada@example.com"];
    related(&named)
        .with("addresses", &named)
        .with("payment_methods", &named)
        .convert("")
        .check(json!([{}]), &[]);
}

#[test]
fn other_spellings_give_the_same_file() {
    let spellings = [
        ("id", "subscription_id"),
        ("external_variant_id", "shopify_variant_id"),
        ("price", "recurring_price"),
        ("next_charge_scheduled_at", "Next Charge Date"),
        ("customers.id", "customer_id"),
        ("customers.external_customer_id", "external_customer_id_ecommerce"),
        ("customers.email", "customer_email"),
        ("customers.phone", "Ｐｈｏｎｅ"),
        ("addresses.id", "ADDRESS-ID"),
        ("addresses.first_name", "customer_first_name"),
        ("addresses.address1", "address_1"),
        ("addresses.province", "state"),
        ("addresses.country", "country_code"),
        ("payment_methods.default", "default_payment_method"),
        ("payment_methods.last4", "payment_details_last_4"),
        ("payment_methods.exp_year", "payment_details_exp_year"),
        ("payment_methods.billing_address1", "billing_address_address_1"),
        ("payment_methods.billing_country", "billing_address_country_code"),
    ];
    let respelt =
        spellings.iter().fold(related(&[""]), |export, (old, new)| export.respelt(old, new));
    assert_eq!(respelt.convert("").migration_file(), related(&[""]).convert("").migration_file());
}

#[test]
fn of_two_spellings_the_first_that_is_filled_counts() {
    related(&["recurring_price=5", "id=502 | price= | recurring_price=5"])
        .convert("")
        .check(json!([{"price": "18.99"}, {"price": "5.00"}]), &[]);
    related(&["price= | recurring_price=free"])
        .convert("")
        .check(json!([]), &["error money-invalid 2 recurring_price"]);
}

#[test]
fn several_files_of_a_table_are_read_as_one() {
    let sandbox = related(&["", "id=502"]).save();
    let other = related(&["id=502 | note=again", "id=503"]).respelt("id", "Subscription ID");
    sandbox.write("more.csv", other.text("subscriptions"));
    Outcome::of(sandbox, "in more.csv in/subscriptions.csv")
        .check(json!([{}, {}, {}]), &[])
        .counts([3, 0, 0, 1]);
}

#[test]
fn each_file_has_its_own_date_order() {
    let sandbox = flat(&["next_charge_date=02/03/2027 | last_charge_date=12/15/2026"]).save();
    let british =
        flat(&[format!("{BEN} | next_charge_date=02/03/2027 | last_charge_date=15/12/2026")]);
    sandbox.write("in/british.csv", british.text("subscriptions"));
    Outcome::of(sandbox, "in")
        .check(json!([{"next_order_date": "2027-02-03"}, {"next_order_date": "2027-03-02"}]), &[]);
}

#[test]
fn a_file_of_no_table_is_a_warning_in_a_folder_and_an_error_by_name() {
    let export = flat(&[""]).with("notes", &["who=Ada | what=called"]);
    export.convert("").check(json!([{}]), &["warning file-unmatched notes:"]);
    Outcome::of(export.save(), "in/subscriptions.csv in/notes.csv").refused(&["notes.csv"]);
    export.convert("in/notes.csv").refused(&["notes.csv"]);
}

#[test]
fn a_refusal_names_the_missing_table_or_column() {
    related(&[""]).without("addresses").convert("").refused(&["addresses", "address1"]);
    related(&[""])
        .respelt("addresses.city", "town")
        .convert("")
        .refused(&["addresses.csv", "\"city\""]);
    related(&[""]).without("address_id").convert("").refused(&["recharge", "\"address_id\""]);
    flat(&[""])
        .without("external_variant_id")
        .convert("-m recharge-flat")
        .refused(&["external_variant_id"]);
    flat(&[""]).convert("-m recharge").refused(&["subscriptions", "address_id"]);
    flat(&[""]).convert("-m recharge-flot").refused(&["recharge-flat"]);
    Outcome::of(Sandbox::new(), "export.csv").refused(&["export.csv", "no such file"]);
}

#[test]
fn two_layouts_in_one_folder_are_a_tie() {
    let sandbox = related(&[""]).save();
    sandbox.write("in/template.csv", flat(&[BEN]).text("subscriptions"));
    Outcome::of(sandbox, "in").refused(&["recharge (", "recharge-flat (", "--mapping"]);
}

#[test]
fn table_names_a_file_whose_header_does_not_identify_it() {
    let export = related(&[""]).without("customers.email");
    export.convert("").refused(&["customers", "email"]);
    export
        .convert("--table customers=in/customers.csv")
        .check(json!([{"customer.email": null}]), &["warning email-blank customers:2 email"]);
    export.convert("--table custmers=in/customers.csv").refused(&["did you mean customers?"]);
}

#[test]
fn only_the_main_table_needs_rows() {
    flat(&[""; 0]).convert("").refused(&["no data rows"]);
    let sandbox = related(&[""]).with("queued_charges", &[""; 0]).save();
    sandbox.write("in/blank.csv", "");
    Outcome::of(sandbox, "in").check(json!([{}]), &["warning file-unmatched blank:"]).says("empty");
}

#[test]
fn standard_input_to_standard_output_leaves_no_files() {
    let export = flat(&["quantity=0", BEN]);
    let sandbox = export.save();
    let input = File::open(sandbox.path("in/subscriptions.csv")).unwrap();
    let mut command = sandbox.command(&[&["convert", "-"][..], &ACCOUNT].concat());
    let run = Run::of(command.stdin(input)).exits(1).says("number-invalid");
    assert_eq!(run.stdout, export.convert("").migration_file());
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn flags_beat_the_environment_which_beats_the_file() {
    let sandbox = flat(&["next_charge_date=2026-12-01"]).save();
    let settings = format!(
        "merchant = \"file\"\noffer = \"file\"\nas_of = \"{AS_OF}\"\npast_dates = \"roll\""
    );
    sandbox.write(
        "shop.toml",
        format!("mapping_version = 1\nextends = \"recharge-flat\"\n[settings]\n{settings}"),
    );
    let mut command =
        sandbox.command(&["convert", "in", "-o", OUTPUT, "-m", "shop.toml", "--offer", OFFER]);
    let run =
        Run::of(command.env("REGROOVE_MERCHANT", MERCHANT).env("REGROOVE_OFFER", "environment"));
    Outcome { sandbox, run }.check(
        json!([{"customer.merchant": MERCHANT, "offer": OFFER, "next_order_date": "2027-01-01"}]),
        &["warning date-moved 2 next_charge_date"],
    );
}

#[test]
fn merchant_and_offer_are_required() {
    let sandbox = flat(&[""]).save();
    sandbox.run(&["convert", "in", "--offer", OFFER]).exits(2).says("--merchant");
    sandbox.run(&["convert", "in", "--merchant", MERCHANT]).exits(2).says("--offer");
    let short = ["convert", "in", "--merchant", "acme", "--offer", OFFER, "--as-of", AS_OF];
    sandbox.run(&short).exits(0).says("merchant-length").says("\"merchant\":\"acme\"");
    flat(&["offer=own", BEN]).convert("").check(json!([{"offer": "own"}, {"offer": OFFER}]), &[]);
}
