//! Cells as spreadsheets and databases leave them.

use serde_json::json;

use super::export::{BEN, and, flat, related};
use super::outcome::check_row;

#[test]
fn padding_and_words_for_null_go() {
    check_row(
        "shipping_email= Ada@example.com\u{a0} | status= Active  | shipping_last_name=NULL \
            | shipping_company=NULL | shipping_address_2=\\N | shipping_address_1=12 Harbour Way\r\nRear",
        json!({
            "customer.email": "Ada@example.com", "customer.last_name": "NULL",
            "shipping.company_name": null, "shipping.address2": null,
            "shipping.address": "12 Harbour Way Rear",
        }),
        &[],
    );
}

#[test]
fn the_marks_of_a_spreadsheet_go() {
    check_row(
        "shopify_customer_id='007001 | external_variant_id=44000000000001.0 | quantity=2.0 \
            | shipping_zip='02110 | shipping_phone='+16175550142 | shipping_company='@home",
        json!({
            "customer.merchant_user_id": "007001", "product": "44000000000001", "quantity": 2,
            "shipping.zip_postal_code": "02110", "shipping.phone": "+16175550142",
            "shipping.company_name": "@home",
        }),
        &[],
    );
    related(&["customer_id=91.0 | address_id='31"]).convert("").check(json!([{}]), &[]);
}

#[test]
fn a_cell_that_cannot_be_read_is_named_with_its_value() {
    for (column, value, code) in [
        ("external_variant_id", "4.4E+13", "id-digits-lost"),
        ("shopify_customer_id", "7.00123E+12", "id-digits-lost"),
        ("subscription_id", "50 1", "id-invalid"),
        ("external_variant_id", "#N/A", "spreadsheet-error"),
        ("external_variant_id", "Err:502", "spreadsheet-error"),
        ("shipping_city", "#REF!", "spreadsheet-error"),
        ("quantity", "1.5", "number-invalid"),
        ("quantity", "", "quantity-missing"),
        ("recurring_price", "(18.99)", "money-negative"),
        ("recurring_price", "1,234", "money-ambiguous"),
        ("presentment_currency", "dollars", "currency-unknown"),
        ("shipping_interval_unit_type", "bimonthly", "interval-ambiguous"),
        ("shipping_interval_frequency", "0", "number-invalid"),
        ("next_charge_date", "2027-02-30", "date-invalid"),
        ("next_charge_date", "2101-01-01", "date-invalid"),
        ("is_prepaid", "perhaps", "boolean-invalid"),
        ("shipping_email", "ada@example", "email-invalid"),
    ] {
        let outcome = flat(&[format!("{column}={value}")])
            .convert("")
            .check(json!([]), &[&format!("error {code} 2 {column}")]);
        let problem = &outcome.problems()[0];
        assert_eq!(problem["value"], value);
        assert!(!problem["hint"].is_empty() && !problem["customer"].is_empty());
    }
}

#[test]
fn rounded_ids_do_not_join_rows() {
    let rounded = "customer_id=9.1E+12";
    related(&[rounded])
        .with("customers", &["id=9.1E+12"])
        .with("addresses", &[rounded])
        .with("payment_methods", &[rounded])
        .convert("")
        .counts([0, 1, 0, 0]);
    let rounded = "subscription id=5.01E+12";
    related(&["id=5.01E+12 | next_charge_scheduled_at="])
        .with("queued_charges", &[rounded])
        .convert("")
        .counts([0, 1, 0, 0]);
}

#[test]
fn a_rounded_id_that_became_a_number_again_gets_a_warning() {
    let warning = ["warning id-looks-rounded 2 external_variant_id"];
    for (id, problems) in
        [("44123500000000", &warning[..]), ("44123510000000", &[]), ("44000000000000", &[])]
    {
        check_row(&format!("external_variant_id={id}"), json!({"product": id}), problems);
    }
    flat(&["shopify_customer_id=7001230000000"])
        .convert("")
        .check(json!([{}]), &["warning id-looks-rounded 2 shopify_customer_id"]);
}

#[test]
fn no_nul_is_written() {
    check_row("shipping_city=New\0Salem\0\0", json!({"shipping.city": "New Salem"}), &[]);
}

#[test]
fn a_blank_email_is_a_warning() {
    check_row(
        "shipping_email=",
        json!({"customer.email": null}),
        &["warning email-blank 2 shipping_email"],
    );
}

#[test]
fn dates_in_their_usual_forms() {
    let day = json!({"next_order_date": "2027-01-15"});
    for typed in ["2027/01/15", "1/15/27 11:30 PM", "15.01.2027", "15 Jan 2027", "Jan 15, 2027"] {
        check_row(&format!("next_charge_date={typed}"), day.clone(), &[]);
    }
    check_row("next_charge_date=46402", day, &["warning date-from-serial 2 next_charge_date"]);
    check_row("next_charge_date=02.03.2027", json!({"next_order_date": "2027-03-02"}), &[]);
}

#[test]
fn any_date_of_a_file_settles_its_order() {
    let unclear = "next_charge_date=02/03/2027";
    for (evidence, day) in [
        ("next_charge_date=1/15/2027", "2027-02-03"),
        ("customer_created_at=18/03/2024", "2027-03-02"),
        ("last_charge_date=15/12/2026", "2027-03-02"),
    ] {
        flat(&[unclear, &and(BEN, evidence)])
            .convert_both_ways("")
            .check(json!([{"next_order_date": day}, {}]), &[]);
    }
}

#[test]
fn an_order_that_the_file_does_not_settle_must_be_stated() {
    let unclear = flat(&["next_charge_date=02/03/2027"]);
    unclear.convert("").refused(&["--date-order", "line 2", "02/03/2027"]);
    unclear.convert("--date-order dmy").check(json!([{"next_order_date": "2027-03-02"}]), &[]);

    let mixed = flat(&["next_charge_date=1/15/2027", &and(BEN, "next_charge_date=15/1/2027")]);
    mixed.convert("").refused(&["--date-order", "line 2", "line 3"]);
    mixed
        .convert("--date-order mdy")
        .check(json!([{}]), &["error date-invalid 3 next_charge_date"]);

    related(&["next_charge_scheduled_at=02/03/2027"])
        .with("customers", &["created_at=18/03/2024"])
        .convert("")
        .refused(&["subscriptions.csv", "--date-order"]);
}

#[test]
fn amounts_are_exact() {
    for (typed, price) in [
        ("$1,234.50", "1234.50"),
        ("1.234,50 €", "1234.50"),
        ("18,99", "18.99"),
        ("0", "0.00"),
        ("0.1250", "0.125"),
    ] {
        check_row(&format!("recurring_price={typed}"), json!({"price": price}), &[]);
    }
}

#[test]
fn a_columns_other_amounts_settle_its_decimal_mark() {
    for (unclear, other, price) in
        [("1,234", "18.99", "1234.00"), ("1,234", "18,99", "1.234"), ("1.234", "18,99", "1234.00")]
    {
        flat(&[format!("recurring_price={unclear}"), format!("{BEN} | recurring_price={other}")])
            .convert_both_ways("")
            .check(json!([{"price": price}, {"price": "18.99"}]), &[]);
    }
}

#[test]
fn a_year_is_twelve_months_and_thirty_days_stay_days() {
    for (count, unit, every, period) in
        [(2, "Years", 24, "month"), (30, "Days", 30, "day"), (1, "quarterly", 3, "month")]
    {
        let interval =
            |of| format!("{of}_interval_frequency={count} | {of}_interval_unit_type={unit}");
        check_row(
            &and(&interval("shipping"), &interval("charge")),
            json!({"every": every, "every_period": period}),
            &[],
        );
    }
}
