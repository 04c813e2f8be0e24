//! A full card number reaches no output, from whichever column.

use std::fs;
use std::path::Path;

use serde_json::json;

use super::export::{Export, flat, related};
use super::outcome::check_row;

const CARD: &str = "4242424242424242";

fn files_with_the_card(folder: &Path) -> Vec<String> {
    let leaks = |path: &Path| match fs::read_to_string(path) {
        Ok(text) => {
            Vec::from_iter(text.lines().filter(|line| line.contains(CARD)).map(String::from))
        }
        Err(_) => files_with_the_card(path),
    };
    fs::read_dir(folder).unwrap().flat_map(|entry| leaks(&entry.unwrap().path())).collect()
}

#[track_caller]
fn check_masked(export: &Export, flags: &str) {
    let outcome = export.convert(flags);
    assert_eq!(files_with_the_card(&outcome.sandbox.path("out")), [""; 0]);
    assert!(!outcome.run.stderr.contains(CARD), "{}", outcome.run.stderr);
}

#[test]
fn in_any_column_that_is_not_an_id() {
    let others = ["card_last4", "card_holder", "card_exp_date", "card_brand", "extra_data", "note"];
    let header = flat(&[""]).0["subscriptions"][0].clone();
    let columns =
        header.iter().map(String::as_str).chain(others).filter(|name| !name.ends_with("_id"));
    let rows = Vec::from_iter(columns.enumerate().map(|(n, column)| {
        format!("subscription_id={n} | shopify_customer_id={n} | shipping_email={n}@example.com | {column}={CARD}")
    }));
    check_masked(&flat(&rows), "");
    // With every customer rejected, each row is copied and each record annotated.
    check_masked(&flat(&rows), "--require shipping.company_name");
}

#[test]
fn in_a_message_about_another_row() {
    let card = format!("shipping_last_name={CARD}");
    check_masked(&flat(&["", &card]), "");
    check_masked(&flat(&[&card, "subscription_id=502"]), "");
    check_masked(&related(&[""]).with("customers", &["", &format!("phone={CARD}")]), "");
    check_masked(&flat(&[format!("shopify_customer_id= | shipping_email={CARD}")]), "");
}

#[test]
fn the_last_four_digits_stay() {
    let cut = ["warning card-number-cut 2 card_last4"];
    check_row("card_last4=4242 4242 4242 4242", json!({"payment.cc_number": "4242"}), &cut);
    check_row(
        &format!("shipping_address_2=card {CARD}"),
        json!({"shipping.address2": "card ****4242"}),
        &["warning card-number-cut 2 shipping_address_2"],
    );
}

#[test]
fn an_id_or_a_number_that_is_no_card_is_never_masked() {
    let written =
        json!({"product": CARD, "origin.id": CARD, "shipping.address2": "4242424242424241"});
    let row = format!(
        "external_variant_id={CARD} | subscription_id={CARD} | shipping_address_2=4242424242424241"
    );
    check_row(&row, written, &[]);
    let rejected = flat(&[format!("{row} | quantity=0 | legacy_id={CARD}")]).convert("");
    assert_eq!(rejected.sandbox.read("out/m.rejected/subscriptions.csv").matches(CARD).count(), 3);
}

#[test]
fn one_in_place_of_a_token_rejects_its_customer() {
    let column = "braintree_payment_token";
    let export =
        flat(&[format!("customer_stripe_id= | braintree_customer_id=800100 | {column}={CARD}")]);
    export.convert("").check(json!([]), &[&format!("error token-is-card 2 {column}")]);
    check_masked(&export, "");
}
