//! Threads, memory and limits.

use super::export::{Export, flat, related};
use super::outcome::{OUTPUT, Outcome};
use crate::support::{ACCOUNT, Run};

/// Has merged accounts, shared emails, joined rows and rejected customers.
fn shop(customers: usize) -> Export {
    let rows = |row: fn(usize) -> String| Vec::from_iter((0..customers).map(row));
    related(&rows(|n| {
        format!(
            "id={n} | customer_id={n} | address_id={n} | quantity={} | next_charge_scheduled_at=",
            n % 50
        )
    }))
    .with(
        "customers",
        &rows(|n| {
            format!("id={n} | external_customer_id={} | email={}@example.com", n % 550, n % 500)
        }),
    )
    .with("addresses", &rows(|n| format!("id={n} | customer_id={n} | payment_method_id={n}")))
    .with("payment_methods", &rows(|n| format!("id={n} | customer_id={n}")))
    .with("queued_charges", &rows(|n| format!("subscription id={n}")))
}

#[test]
fn threads_and_memory_change_no_byte() {
    let export = shop(600);
    let files = |outcome: Outcome| {
        ["ndjson", "errors.ndjson", "problems.csv", "rejected/addresses.csv"]
            .map(|ending| outcome.sandbox.read(&format!("out/m.{ending}")))
    };
    let usual = files(export.convert("").counts([588, 12, 0, 0]));
    for flags in ["--threads 1", "--threads 7", "--memory 1KiB", "--memory 200KiB --threads 3"] {
        assert!(files(export.convert(flags)) == usual, "{flags}");
    }
}

#[test]
#[cfg(unix)]
fn an_unusable_temporary_folder_matters_only_past_the_budget_and_replaces_nothing() {
    let sandbox = shop(600).save();
    let convert = |flags: &[&str]| {
        let mut command =
            sandbox.command(&[&["convert", "in", "-o", OUTPUT][..], &ACCOUNT, flags].concat());
        Run::of(command.env("TMPDIR", sandbox.path("missing")))
    };
    convert(&[]).exits(1);
    let before = sandbox.read(OUTPUT);
    convert(&["--memory", "1KiB", "--platform", "other"]).exits(2).says("TMPDIR").says("missing");
    assert!(sandbox.read(OUTPUT) == before);
}

#[test]
fn more_than_a_hundred_thousand_subscriptions_of_one_customer_are_refused() {
    let export = related(&[""]);
    let header = "id,customer_id,address_id,status,external_variant_id,quantity,order_interval_unit,order_interval_frequency\n";
    let rows = String::from_iter((0..100_001).map(|id| format!("{id},91,31,paused,1,1,day,1\n")));
    let sandbox = export.save();
    sandbox.write("in/subscriptions.csv", header.to_owned() + &rows);
    Outcome::of(sandbox, "in").refused(&["limit", "100,000", "91"]);
}

#[test]
fn one_id_on_many_rows_of_both_sides_of_a_join_is_refused() {
    let subscriptions = Vec::from_iter((0..101).map(|n| format!("customer_id={n}")));
    let export =
        |charges: usize| related(&subscriptions).with("queued_charges", &vec![""; charges]);
    export(100).convert("").counts([0, 101, 0, 0]);
    export(101).convert("").refused(&["limit of 100", "queued_charges.csv", "\"501\""]);
}

#[test]
fn the_terminal_shows_about_a_screen_however_many_rows_fail() {
    let rows = Vec::from_iter((0..500).map(|n| {
        format!("subscription_id={n} | shopify_customer_id={n} | shipping_country=Land{n}")
    }));
    let outcome = flat(&rows).convert("").counts([0, 500, 0, 0]);
    assert!(outcome.run.stderr.lines().count() < 50, "{}", outcome.run.stderr);
}
