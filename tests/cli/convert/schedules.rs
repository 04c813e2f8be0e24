//! Next order dates, prepaid subscriptions and bundles. The import is on 2026-12-21.

use serde_json::{Value, json};

use super::export::{and, flat, related};
use super::outcome::{ABSENT, check_row};

const DERIVED: &str = "warning prepaid-derived 2 next_charge_date";

#[test]
fn no_next_order_date_is_ever_made_up() {
    for flags in ["", "--past-dates tomorrow", "--past-dates roll"] {
        flat(&["next_charge_date="])
            .convert(flags)
            .check(json!([]), &["error next-date-missing 2 next_charge_date"]);
    }
}

#[test]
fn one_due_on_the_day_gets_a_warning_and_is_not_moved() {
    flat(&["next_charge_date=2026-12-21"]).convert("--past-dates roll").check(
        json!([{"next_order_date": "2026-12-21"}]),
        &["warning due-today 2 next_charge_date"],
    );
}

#[test]
fn past_dates_says_what_becomes_of_an_overdue_one() {
    let overdue = flat(&["next_charge_date=2026-12-20"]);
    overdue.convert("").check(json!([]), &["error past-date 2 next_charge_date"]);
    for (flags, day, code) in [
        ("--past-dates keep", "2026-12-20", "past-date"),
        ("--allow past-date", "2026-12-20", "past-date"),
        ("--past-dates tomorrow", "2026-12-22", "date-moved"),
        ("--past-dates roll --strict", "2027-01-20", "date-moved"),
    ] {
        let warning = format!("warning {code} 2 next_charge_date");
        overdue.convert(flags).check(json!([{"next_order_date": day}]), &[&warning]);
    }
}

#[test]
fn rolling_adds_whole_intervals_to_the_original_date() {
    for (due, every, unit, rolled) in [
        ("2026-10-31", 1, "month", "2026-12-31"),
        ("2026-11-21", 1, "month", "2027-01-21"),
        ("2024-02-29", 1, "year", "2027-02-28"),
        ("2026-12-07", 2, "week", "2027-01-04"),
        ("1990-01-01", 1, "day", "2026-12-22"),
    ] {
        let interval = format!("order_interval_frequency={every} | order_interval_unit={unit}");
        related(&[format!(
            "next_charge_scheduled_at={due} | {interval} | charge_interval_frequency="
        )])
        .convert("--past-dates roll")
        .check(
            json!([{"next_order_date": rolled}]),
            &["warning date-moved 2 next_charge_scheduled_at"],
        );
    }
}

#[test]
fn an_instant_shifts_to_the_stores_zone_and_a_calendar_day_does_not() {
    let export = related(&[
        "next_charge_scheduled_at=2027-01-15T05:00:00Z | created_at=2025-06-02T03:00:00Z",
    ]);
    let days = |start: &str| json!([{"next_order_date": "2027-01-15", "start_date": start}]);
    export.convert("").check(days("2025-06-02"), &[]);
    export.convert("--timezone America/Los_Angeles").check(days("2025-06-01"), &[]);
}

#[test]
fn the_earliest_queued_charge_gives_a_missing_date() {
    let charges = ["charge date=2027-02-14", "", "subscription id=599 | charge date=2027-01-02"];
    let portal = related(&[""]).without("next_charge_scheduled_at");
    portal
        .clone()
        .with("queued_charges", &charges)
        .convert_both_ways("")
        .check(json!([{"next_order_date": "2027-01-20"}]), &[]);
    portal
        .clone()
        .with(
            "queued_charges",
            &["charge date=12/28/2027", "charge date=2/1/2027", "charge date=1/5/2028"],
        )
        .convert("")
        .check(json!([{"next_order_date": "2027-02-01"}]), &[]);
    portal
        .with("queued_charges", &["", "charge date=2027-01-32"])
        .convert("")
        .check(json!([]), &["error date-invalid queued_charges:3 charge date"]);
    related(&[""])
        .with("queued_charges", &["charge date=2027-01-02"])
        .convert("")
        .check(json!([{"next_order_date": "2027-01-15"}]), &[]);
}

#[test]
fn with_no_date_from_either_table_only_the_live_ones_fail() {
    let portal = related(&["", "id=502 | status=CANCELLED"]).without("next_charge_scheduled_at");
    portal.convert("").check(json!([]), &["error next-date-missing 2 id"]).says("queued");
}

fn prepaid(price: &str, next: impl Into<Value>, remaining: u32, of: u32, renewal: &str) -> Value {
    json!({"price": price, "next_order_date": next.into(), "prepaid_subscription_context": {
        "prepaid_orders_remaining": remaining, "prepaid_orders_per_billing": of,
        "renewal_behavior": renewal,
    }})
}

#[test]
fn prepaid_orders_are_counted_back_from_the_next_charge() {
    for (charge, next, remaining) in [
        ("2027-01-15", "2027-01-15", 0),
        ("2027-02-15", "2027-01-15", 1),
        ("2027-03-15", "2027-01-15", 2),
        ("2027-06-15", "2027-04-15", 2),
        ("2027-02-28", "2026-12-28", 2),
    ] {
        let row =
            format!("charge_interval_frequency=3 | recurring_price=50 | next_charge_date={charge}");
        check_row(&row, prepaid("16.67", next, remaining, 3, "autorenew"), &[DERIVED]);
    }
    check_row(
        "charge_interval_frequency=2 | recurring_price=0.05 | next_charge_date=2027-01-21",
        prepaid("0.03", "2026-12-21", 1, 2, "autorenew"),
        &[DERIVED, "warning due-today 2 next_charge_date"],
    );
}

#[test]
fn prepaid_intervals_may_be_in_other_units() {
    let yearly =
        "charge_interval_unit_type=year | shipping_interval_frequency=3 | recurring_price=100";
    check_row(yearly, prepaid("25.00", "2027-01-15", 0, 4, "autorenew"), &[DERIVED]);
    let weekly = "charge_interval_unit_type=day | charge_interval_frequency=28 \
        | shipping_interval_unit_type=week | recurring_price=40";
    check_row(weekly, prepaid("10.00", "2026-12-25", 3, 4, "autorenew"), &[DERIVED]);
    let same = "charge_interval_unit_type=day | charge_interval_frequency=7 | shipping_interval_unit_type=week";
    check_row(same, json!({"every_period": "week", "prepaid_subscription_context": ABSENT}), &[]);
}

#[test]
fn a_stated_number_of_prepaid_orders_is_taken_without_a_warning() {
    let row = "charge_interval_frequency=6 | recurring_price=120 | next_charge_date=2027-04-15";
    let stated = and(row, "prepaid_orders_remaining=1 | renewal_behavior=Downgrade");
    check_row(&stated, prepaid("20.00", "2027-03-15", 1, 6, "downgrade"), &[]);
    check_row(
        &and(row, "prepaid_orders_remaining=0"),
        prepaid("20.00", "2027-04-15", 0, 6, "autorenew"),
        &[],
    );
    check_row(
        &and(row, "prepaid_orders_remaining=5"),
        json!(null),
        &["error past-date 2 next_charge_date"],
    );
}

#[test]
fn a_prepaid_subscription_of_one_charge_ends_with_its_cycle() {
    let row = "charge_interval_frequency=90 | price=30 | expire_after_specific_number_of_charges=1";
    related(&[and(row, "next_charge_scheduled_at=2027-02-14")]).convert("").check(
        json!([prepaid("10.00", "2027-01-15", 1, 3, "cancel")]),
        &["warning prepaid-derived 2 next_charge_scheduled_at"],
    );
}

#[test]
fn a_prepaid_subscription_that_is_not_live_has_the_price_of_one_order() {
    let row = "charge_interval_frequency=3 | recurring_price=60 | next_charge_date=";
    let none_left = prepaid("20.00", (), 0, 3, "autorenew");
    check_row(&and(row, "status=cancelled"), none_left.clone(), &[]);
    // It may be resumed, and its customer may have paid for orders that never came.
    check_row(&and(row, "status=paused"), none_left, &[DERIVED]);
    let stated = and(row, "status=paused | prepaid_orders_remaining=2");
    check_row(&stated, prepaid("20.00", (), 2, 3, "autorenew"), &[]);
}

#[test]
fn a_charge_pays_for_a_whole_number_of_orders() {
    for uneven in [
        "shipping_interval_frequency=2 | charge_interval_frequency=3",
        "shipping_interval_frequency=2",
        "shipping_interval_unit_type=day | shipping_interval_frequency=30",
    ] {
        check_row(uneven, json!(null), &["error prepaid-uneven 2 charge_interval_frequency"]);
    }
    check_row(
        "is_prepaid=yes",
        json!({"price": "18.99"}),
        &["warning prepaid-unclear 2 is_prepaid"],
    );
}

#[test]
fn bundles_and_rotations() {
    let components = json!([{"product": "111", "quantity": 2}, {"product": "222", "quantity": 1}]);
    check_row(
        "bundle_components=111:2; gid://shopify/ProductVariant/222:1; | rotation_ordinal=0",
        json!({"multi_item_bundle_components": components, "rotation_ordinal": 0, "components": ABSENT}),
        &[],
    );
    check_row("legacy_components=111;222", json!({"components": ["111", "222"]}), &[]);
    check_row(
        "bundle_components=111:0",
        json!(null),
        &["error number-invalid 2 bundle_components"],
    );
    for malformed in ["111", "111:1;111:2"] {
        let row = format!("bundle_components={malformed}");
        check_row(&row, json!(null), &["error component-format 2 bundle_components"]);
    }
}
