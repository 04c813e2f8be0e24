//! `m.rejected/`, mended and converted by the command that the summary prints.

use std::fs;

use super::export::{BEN, Export, TEA, and, flat, related};
use super::outcome::Outcome;
use crate::support::Run;

/// Replaces text in every file of the rejected folder, and runs the printed command.
fn mend(outcome: &Outcome, wrong: &str, right: &str) -> Run {
    for entry in outcome.sandbox.path("out/m.rejected").read_dir().unwrap() {
        let path = entry.unwrap().path();
        fs::write(&path, fs::read_to_string(&path).unwrap().replace(wrong, right)).unwrap();
    }
    let mut lines = outcome.run.stderr.lines();
    let command = lines.find_map(|line| line.strip_prefix("  regroove ")).unwrap();
    outcome.sandbox.run(&Vec::from_iter(command.split(' ')))
}

/// The first run and the mended one together give the lines of an export that was never faulty.
#[track_caller]
fn check_mended(export: impl Fn(&str) -> Export, flags: &str) {
    let first = export("Massachusets").convert(flags);
    assert_eq!(first.run.exit, Some(1), "{}", first.run.stderr);
    mend(&first, "Massachusets", "Massachusetts").exits(0);
    let both = first.migration_file() + &first.sandbox.read("out/m-mended.ndjson");
    let sorted = |text: &str| {
        let mut lines = Vec::from_iter(text.lines().map(String::from));
        lines.sort();
        lines
    };
    assert_eq!(sorted(&both), sorted(&export("Massachusetts").convert(flags).migration_file()));
}

#[test]
fn values_come_back_unharmed() {
    let ada = "shipping_phone=+44 20 7946 0123 | shipping_company==Ada, \"Z\" & Zoë | shipping_address_2=-4\nRear";
    check_mended(
        |state| flat(&[&format!("{ada} | shipping_province={state}"), BEN, &and(TEA, ada)]),
        "",
    );
}

#[test]
fn the_command_keeps_the_flags_of_the_first_run() {
    let overdue =
        |state: &str| flat(&[format!("next_charge_date=2026-10-31 | shipping_province={state}")]);
    check_mended(overdue, "--past-dates roll --platform other --currency EUR");
}

#[test]
fn the_command_keeps_what_other_customers_rows_showed() {
    for (unclear, evidence) in [
        ("next_charge_date=02/03/2027", "next_charge_date=15/01/2027"),
        ("recurring_price=1.250", "recurring_price=18,99"),
        ("recurring_price=1,250", "recurring_price=18.99"),
    ] {
        check_mended(
            |state| flat(&[format!("{unclear} | shipping_province={state}"), and(BEN, evidence)]),
            "",
        );
    }
}

#[test]
fn files_with_different_date_orders_are_not_mixed() {
    let american = flat(&[
        "next_charge_date=02/03/2027 | quantity=x",
        &and(BEN, "next_charge_date=1/15/2027"),
    ]);
    let cy = "subscription_id=9 | shopify_customer_id=9 | shipping_email=cy@example.com";
    let british = flat(&[and(cy, "next_charge_date=15/01/2027 | quantity=x")]);
    let sandbox = american.save();
    sandbox.write("in/british.csv", british.text("subscriptions"));
    mend(&Outcome::of(sandbox, "in"), ",x,", ",1,").exits(2).says("--date-order");
}

#[test]
fn every_table_comes_along_with_merged_accounts_and_joined_rows() {
    let tables = |state: &str| {
        related(&["next_charge_scheduled_at=", "id=502 | customer_id=92 | address_id=32"])
            .with("customers", &["", "id=92"])
            .with(
                "addresses",
                &[&format!("province={state}"), "id=32 | customer_id=92 | payment_method_id=72"],
            )
            .with("payment_methods", &["", "id=72 | customer_id=92"])
            .with("queued_charges", &["charge date=2027-03-01", ""])
    };
    check_mended(tables, "");
    let template = |state: &str| {
        flat(&[&format!("shipping_province={state}"), BEN])
            .without("shopify_customer_id")
            .with("store_customers", &["", "Customer ID=7002 | Email=ben@example.com"])
    };
    check_mended(template, "");
}

#[test]
fn the_folder_holds_only_the_rejected_and_fails_again_until_it_is_mended() {
    let first = flat(&["quantity=0 | note=kept", BEN]).convert("");
    let rows = first.sandbox.read("out/m.rejected/subscriptions.csv");
    assert!(rows.contains(",kept") && !rows.contains("ben@"), "{rows}");
    mend(&first, "nothing", "").exits(1).says("number-invalid");
}

#[test]
fn an_old_version_does_not_come_back_to_life_without_the_new_one() {
    let version = |day| format!("_fivetran_synced=2026-12-20 | updated_at=2026-12-{day}");
    let moved = and(&version(12), "customer_id=92 | address_id=32");
    let tables = |state: &str| {
        related(&[&version(11), &moved, "id=502"])
            .with("customers", &["", "id=92 | external_customer_id=7002 | email=ben@example.com"])
            .with(
                "addresses",
                &[&format!("province={state}"), "id=32 | customer_id=92 | payment_method_id=72"],
            )
            .with("payment_methods", &["", "id=72 | customer_id=92"])
    };
    check_mended(tables, "");
}
