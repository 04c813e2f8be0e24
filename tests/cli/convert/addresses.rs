//! Countries, regions, postcodes and phones, as Ordergroove lists them.

use serde_json::json;

use super::export::{and, flat};
use super::outcome::{ABSENT, check_row};

fn place(country: &str, state: &str, postcode: &str) -> String {
    format!(
        "shipping_country={country} | shipping_province={state} | shipping_zip={postcode} | shipping_phone="
    )
}

#[test]
fn places_are_written_in_ordergrooves_codes() {
    for ([country, state, postcode], codes) in [
        (["U.S.", "us-ny", "10001"], json!(["US", "NY"])),
        (["USA", "Armed Forces Europe", "09012"], json!(["US", "AE"])),
        (["VI", "", "00802"], json!(["US", "VI"])),
        (["US", "Puerto Rico", "00901"], json!(["US", "PR"])),
        (["PR", "", "00901"], json!(["PR", null])),
        (["UK", "England", "N1 9AP"], json!(["GB", null])),
        (["NA", "", "10005"], json!(["NA", null])),
        (["XK", "", "10000"], json!(["XK", null])),
        (["canada", "Québec", "H2X 1B1"], json!(["CA", "QC"])),
        (["Japan", "Tokyo", "100-0001"], json!(["JP", "JP-13"])),
        (["China", "Beijing", "100000"], json!(["CN", "11"])),
        (["India", "Odisha", "751001"], json!(["IN", "OR"])),
        (["Australia", "WA", "6000"], json!(["AU", "WA"])),
        (["Italia", "Milano", "20121"], json!(["IT", "MI"])),
    ] {
        let written = json!({
            "shipping.country_code": codes[0], "shipping.state_province_code": codes[1],
            "shipping.zip_postal_code": postcode,
        });
        check_row(&place(country, state, postcode), written, &[]);
    }
}

#[test]
fn a_misspelt_state_is_suggested_and_never_taken() {
    flat(&["shipping_province=Massachusets"])
        .convert("")
        .check(json!([]), &["error state-unknown 2 shipping_province"])
        .says("did you mean \"Massachusetts\" (MA)?");
    let dropped = json!({"shipping.state_province_code": null});
    check_row(
        &place("FR", "Nowhere", "75001"),
        dropped,
        &["warning state-dropped 2 shipping_province"],
    );
}

#[test]
fn a_shipping_address_needs_its_parts() {
    for (column, code) in [
        ("shipping_address_1", "street-missing"),
        ("shipping_city", "city-missing"),
        ("shipping_province", "state-missing"),
        ("shipping_zip", "postcode-missing"),
        ("shipping_country", "country-missing"),
    ] {
        check_row(
            &format!("shipping_phone= | {column}="),
            json!(null),
            &[&format!("error {code} 2 {column}")],
        );
    }
    check_row(&place("Hong Kong", "Kowloon", ""), json!({"shipping.zip_postal_code": null}), &[]);
}

#[test]
fn flags_fill_blank_cells_and_absent_columns_only() {
    let flags = "--country us --currency cad";
    let written = json!([{"shipping.country_code": "US", "currency_code": "CAD"}]);
    flat(&["shipping_country="]).convert(flags).check(written.clone(), &[]);
    flat(&[""]).without("shipping_country").convert(flags).check(written, &[]);
    flat(&[and(&place("GB", "", "N1 9AP"), "presentment_currency=gbp")])
        .convert(flags)
        .check(json!([{"shipping.country_code": "GB", "currency_code": "GBP"}]), &[]);
}

#[test]
fn a_billing_address_that_is_blank_or_partial_is_left_out() {
    let only_zip = "billing_first_name= | billing_last_name= | billing_address_1= | billing_city= \
        | billing_province_state= | billing_country=";
    let none = json!({"payment.origin.billing_address": ABSENT});
    check_row(only_zip, none.clone(), &["warning billing-incomplete 2 billing_address_1"]);
    check_row(
        "billing_postalcode=",
        none.clone(),
        &["warning billing-incomplete 2 billing_postalcode"],
    );
    flat(&[and(only_zip, "billing_postalcode=")]).convert("--country US").check(json!([none]), &[]);
    check_row(
        "billing_province_state=Texs",
        json!(null),
        &["error state-unknown 2 billing_province_state"],
    );
}

#[test]
fn a_zip_gets_its_zeros_back_only_if_it_then_fits_the_state() {
    let zip = |zip: &str| json!({"shipping.zip_postal_code": zip});
    check_row("shipping_zip=2110", zip("02110"), &["warning zip-zeros-restored 2 shipping_zip"]);
    check_row(&place("US", "TX", "7870"), json!(null), &["error zip-too-short 2 shipping_zip"]);
    check_row(
        &place("GB", "", "12345"),
        zip("12345"),
        &["warning postcode-unusual 2 shipping_zip"],
    );
}

#[test]
fn phones_are_read_in_the_country_of_their_address() {
    for (place, typed, e164) in [
        (place("GB", "", "N1 9AP"), "020 7946 0123", "+442079460123"),
        (place("IT", "MI", "20121"), "02 1234 5678", "+390212345678"),
        (place("MX", "PUE", "72000"), "+52 1 222 123 4567", "+522221234567"),
        (place("US", "MA", "02110"), "0044 20 7946 0123", "+442079460123"),
    ] {
        let written = json!({"shipping.phone": e164, "customer.phone_number": e164, "billing.phone": "+15125550142"});
        check_row(
            &format!("{place} | shipping_phone={typed} | billing_phone=512-555-0142"),
            written,
            &[],
        );
    }
}

#[test]
fn a_phone_holds_no_customer_back() {
    let phone = |value| json!({"shipping.phone": value, "customer.phone_number": value});
    let dropped = ["warning phone-extension-dropped 2 shipping_phone"];
    check_row("shipping_phone=202-555-0142 x12", phone(Some("+12025550142")), &dropped);
    check_row("shipping_phone=555-1234", phone(None), &["warning phone-invalid 2 shipping_phone"]);
}
