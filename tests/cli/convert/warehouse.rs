//! Warehouse tables, which keep old versions and deleted rows.

use serde_json::json;

use super::export::{and, related};

/// A version of a row, last changed in this month of 2026.
fn version(month: u32, changes: &str) -> String {
    let synced = format!("_fivetran_synced=2026-{month:02}-09 01:00:00");
    format!("{synced} | updated_at=2026-{month:02}-05 09:00:00 | {changes}")
}

#[test]
fn the_newest_version_stands_and_only_then_is_judged() {
    related(&[version(9, "status=CANCELLED"), version(1, "quantity=0")])
        .convert_both_ways("")
        .check(json!([{"live": false}]), &["skip old-version 3"])
        .counts([1, 0, 1, 0]);
    related(&[version(9, "status=CANCELLED"), version(1, "")])
        .convert("--inactive none")
        .counts([0, 0, 2, 0]);
    related(&[version(9, "_fivetran_deleted=true"), version(1, "")])
        .convert("")
        .check(json!([]), &["skip deleted 2 _fivetran_deleted", "skip old-version 3"]);
    related(&[version(9, ""), version(1, "_fivetran_deleted=true")])
        .convert("")
        .counts([1, 0, 1, 0]);
}

#[test]
fn versions_are_compared_as_instants() {
    let at =
        |time: &str, quantity: u32| version(1, &format!("updated_at={time} | quantity={quantity}"));
    related(&[at("2026-03-01T23:00:00-05:00", 2), at("2026-03-02 01:00:00 UTC", 3)])
        .convert("")
        .check(json!([{"quantity": 2}]), &["skip old-version 3"]);
}

#[test]
fn on_a_tie_a_deleted_version_stands_and_others_conflict() {
    related(&[version(9, ""), version(9, "_fivetran_deleted=TRUE")])
        .convert_both_ways("")
        .counts([0, 0, 2, 0]);
    related(&[version(9, ""), version(9, "quantity=2")]).convert("").counts([0, 2, 0, 0]);
    related(&[version(9, ""), version(9, "_fivetran_synced=2026-12-20")])
        .convert("")
        .counts([1, 0, 0, 1]);
}

#[test]
fn a_row_that_is_not_active_is_skipped() {
    related(&[
        version(9, "_fivetran_active=false | quantity=2"),
        version(1, "_fivetran_active=true"),
    ])
    .convert("")
    .check(json!([{"quantity": 1}]), &["skip old-version 2"]);
    related(&[version(9, "_fivetran_active=false")]).convert("").counts([0, 0, 1, 0]);
}

#[test]
fn outside_a_warehouse_a_later_row_is_no_version() {
    related(&["updated_at=2026-01-05", "updated_at=2026-09-05 | quantity=2"])
        .convert("")
        .counts([0, 2, 0, 0]);
}

#[test]
fn a_subscription_that_moved_to_another_customer_is_written_once() {
    related(&[version(1, ""), version(9, "customer_id=92 | address_id=32")])
        .with("customers", &["", "id=92 | external_customer_id=7002 | email=ben@example.com"])
        .with("addresses", &["", "id=32 | customer_id=92 | payment_method_id=72"])
        .with("payment_methods", &["", "id=72 | customer_id=92"])
        .convert_both_ways("")
        .check(json!([{"customer.merchant_user_id": "7002"}]), &["skip old-version 2"]);
}

#[test]
fn every_table_may_have_versions() {
    let written = json!([{"customer.email": "new@example.com", "shipping.city": "Salem", "payment.token_id": "cus_T2"}]);
    related(&[""])
        .with("customers", &[version(1, ""), version(9, "email=new@example.com")])
        .with("addresses", &[version(9, "city=Salem"), version(1, "")])
        .with("payment_methods", &[version(1, ""), version(9, "processor_customer_token=cus_T2")])
        .convert_both_ways("")
        .check(written, &[]);
}

#[test]
fn an_old_version_of_a_payment_method_is_not_the_default() {
    let second = "id=72 | processor_customer_token=cus_T2";
    related(&[""])
        .with("addresses", &["payment_method_id="])
        .with("payment_methods", &[version(1, ""), version(9, "default=false"), version(9, second)])
        .convert("")
        .check(json!([{"payment.token_id": "cus_T2"}]), &[]);
}

#[test]
fn a_card_that_moved_to_another_customer_is_not_charged_for_the_old_one() {
    let methods = [version(1, ""), version(9, "customer_id=92")];
    related(&[""]).with("payment_methods", &methods).convert_both_ways("").counts([0, 1, 0, 0]);
}

#[test]
fn a_deleted_customer_takes_their_subscriptions_along() {
    related(&["", "id=502"])
        .with("customers", &[version(1, ""), version(9, "_fivetran_deleted=true")])
        .convert("")
        .check(json!([]), &["skip deleted 2 customer_id", "skip deleted 3 customer_id"]);
}

#[test]
fn a_reference_to_a_deleted_row_is_an_error() {
    let deleted = [version(1, ""), version(9, "_fivetran_deleted=true")];
    related(&[""])
        .with("addresses", &deleted)
        .convert("")
        .check(json!([]), &["error reference-missing 2 address_id"])
        .says("deleted");
    related(&[""])
        .with("payment_methods", &deleted)
        .convert("")
        .check(json!([]), &["error reference-missing addresses:2 payment_method_id"]);
}

#[test]
fn a_deleted_queued_charge_gives_no_date() {
    let deleted = and("charge date=2027-01-02", "_fivetran_deleted=true");
    related(&["next_charge_scheduled_at="])
        .with("queued_charges", &["", &deleted])
        .convert("")
        .check(json!([{"next_order_date": "2027-01-20"}]), &[]);
}
