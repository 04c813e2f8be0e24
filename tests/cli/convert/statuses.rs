//! What is live, and what becomes of the rest.

use serde_json::json;

use super::export::{BEN, TEA, and, flat, related};
use super::outcome::{Outcome, check_row};

#[test]
fn what_is_not_live_has_no_next_order() {
    let on = "cancelled_at=2026-09-21 10:21:56";
    for status in ["CANCELLED", "canceled", "Expired"] {
        let written =
            json!({"live": false, "cancelled": "2026-09-21T10:21:56", "next_order_date": null});
        check_row(&format!("status={status} | {on}"), written, &[]);
    }
    let paused = json!({"live": false, "cancelled": null, "next_order_date": null});
    check_row(&and(on, "status=paused | next_charge_date=2020-01-01"), paused, &[]);
    check_row(on, json!({"live": true, "cancelled": null}), &[]);
}

#[test]
fn an_unknown_status_is_never_live_and_never_skipped() {
    for flags in ["", "--inactive valid", "--inactive none"] {
        flat(&["status=frozen", &and(TEA, "status=")])
            .convert(flags)
            .check(json!([]), &["error value-unknown 2 status", "error status-invalid 3 status"]);
    }
}

#[test]
fn one_that_recharge_gave_up_charging_is_not_live() {
    related(&["max_retries_reached=1", "id=502 | max_retries_reached=false"]).convert("").check(
        json!([{"live": false, "next_order_date": null}, {"live": true}]),
        &["warning not-renewing 2 max_retries_reached"],
    );
}

#[test]
fn one_time_products_and_deleted_rows_are_skipped_unjudged() {
    let one_time = "id=502 | status=ONETIME | order_interval_unit= | address_id=99";
    related(&["", one_time, "id=503 | deleted_at=2026-11-02 08:00:00 | quantity=0"])
        .convert("")
        .check(json!([{}]), &["skip mapping-skip 3 status", "skip deleted 4 deleted_at"])
        .counts([1, 0, 2, 0]);
    check_row(
        "status=ONETIME | shipping_email=broken",
        json!(null),
        &["skip mapping-skip 2 status"],
    );
}

#[test]
fn a_spreadsheet_error_does_not_pass_for_a_deletion() {
    related(&["deleted_at=#REF!"])
        .convert("")
        .check(json!([]), &["error spreadsheet-error 2 deleted_at"]);
}

#[test]
fn inactive_says_which_of_the_others_to_take() {
    let no_token = and(TEA, "status=cancelled | customer_stripe_id=");
    let export = flat(&["", "subscription_id=502 | status=paused", &no_token]);
    export
        .convert("")
        .check(json!([]), &["error token-missing 4 customer_stripe_id"])
        .says("--inactive valid");
    export
        .convert_both_ways("--inactive valid")
        .check(
            json!([{"live": true, "record.payments": 1}, {"live": false}]),
            &["skip inactive-faulty 4 customer_stripe_id"],
        )
        .counts([2, 0, 1, 0]);
    export
        .convert("--inactive none")
        .check(json!([{"live": true}]), &["skip inactive 3 status", "skip inactive 4 status"]);
}

#[test]
fn a_renewal_by_hand_is_a_policy_error_while_it_is_live() {
    let mapping = "mapping_version = 1\nextends = \"recharge-flat\"\n[subscription]\nmanual_renewal = \"manual\"";
    let sandbox = flat(&["manual=Y", &and(BEN, "manual=Y | status=paused")]).save();
    sandbox.write("shop.toml", mapping);
    Outcome::of(sandbox, "in -m shop.toml")
        .check(json!([{"live": false}]), &["error manual-renewal 2 manual"]);
}

#[test]
fn inactive_valid_never_drops_a_live_subscription() {
    flat(&["quantity=0", &and(TEA, "status=paused")])
        .convert("--inactive valid")
        .counts([0, 2, 0, 0]);
}

#[test]
fn a_customer_whose_subscriptions_are_all_skipped_is_skipped() {
    let outcome = related(&["status=cancelled | address_id=99"])
        .convert("--inactive valid")
        .check(json!([]), &["skip inactive-faulty 2 address_id"]);
    assert_eq!(outcome.report()["customers"], json!({"written": 0, "rejected": 0, "skipped": 1}));
}

#[test]
fn a_live_subscription_cannot_have_a_fixed_term() {
    let column = "expire_after_specific_number_of_charges";
    for charges in ["1", "6"] {
        related(&[format!("{column}={charges}")])
            .convert("")
            .check(json!([]), &[&format!("error fixed-term 2 {column}")]);
    }
    related(&[format!("{column}=6")])
        .convert("--allow fixed-term")
        .check(json!([{"live": true}]), &[&format!("warning fixed-term 2 {column}")]);
    related(&[format!("{column}=6 | status=EXPIRED")]).convert("").check(json!([{}]), &[]);
}
