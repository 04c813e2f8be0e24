use super::{check, check_all};
use crate::normalize::{cell, codes, flaw, id, name};

#[test]
fn cleaning_trims_and_knows_nulls() {
    for (raw, expected) in [
        (" ada@example.com\u{A0}", "ada@example.com"),
        ("\u{FEFF}\t7\u{200B}\r\n", "7"),
        ("NULL", ""),
        (" \\N", ""),
        ("NA", "NA"),
        ("Null", "Null"),
        ("'+1617", "+1617"),
        ("'=1+2", "=1+2"),
        ("'t Hooft", "'t Hooft"),
        ("é", "é"),
    ] {
        assert_eq!(cell::clean(raw), expected, "{raw:?}");
    }
    assert_eq!(cell::clean_name(" NULL "), "NULL");
    assert_eq!(cell::clean_name("\\N"), "");
}

#[test]
fn spreadsheet_errors_are_told_from_text() {
    for error in
        ["#REF!", "#N/A", "#DIV/0!", "#NAME?", "#####", "#NV", "#¡VALOR!", "#Н/Д", "Err:502"]
    {
        assert!(cell::spreadsheet_error(error).is_some(), "{error}");
    }
    for text in ["#", "#1001", "#4B", "#NAME", "#yay!", "Err:or", "N/A"] {
        assert_eq!(cell::spreadsheet_error(text), None, "{text}");
    }
}

#[test]
fn a_line_break_becomes_one_space() {
    assert_eq!(cell::text("12 Harbour Way\r\nApt 4\nRear"), "12 Harbour Way Apt 4 Rear");
    assert_eq!(cell::text("Zoë  Müller"), "Zoë  Müller");
}

#[test]
fn ids_lose_only_what_a_spreadsheet_added() {
    check_all(
        id::id,
        "7001",
        &[
            "7001",
            "'7001",
            "7001.0",
            "=\"7001\"",
            "gid://shopify/Customer/7001",
            "gid://shopify/ProductVariant/7001",
        ],
    );
    for kept in
        ["007", "cus_T1", "4E2", "12E45", "v1.0", "1.5", "gid://shopify/Product/1", "a@example.com"]
    {
        check(id::id, &[(kept, kept)]);
    }
}

#[test]
fn a_damaged_id_is_an_error() {
    check_all(
        id::id,
        "[id-digits-lost]",
        &["4.12346E+13", "4,4E+13", "4E+13", "1.2345678901234568e17", "1e16"],
    );
    check_all(id::id, "[id-invalid]", &["70 01", "70\u{A0}01", "70\u{200B}01", "44,000,001", "'"]);
}

#[test]
fn emails_compare_without_case() {
    assert_eq!(id::email_key("Zoë@Example.com"), id::email_key("ZOË@example.COM"));
    assert_eq!(id::email_key("ada@example.com"), "ada@example.com");
}

#[test]
fn a_full_name_splits_before_the_family_name() {
    for (full, first, last) in [
        ("Ada Example", "Ada", "Example"),
        ("Mary Ann  Example", "Mary Ann", "Example"),
        ("Ada", "Ada", ""),
        ("Jan van der Voorbeeld", "Jan", "van der Voorbeeld"),
        ("Van Example", "Van", "Example"),
        ("Ben Example, Jr.", "Ben", "Example, Jr."),
        ("Example, Ada", "Ada", "Example"),
        ("見本\u{3000}花子", "見本", "花子"),
    ] {
        assert_eq!(name::split(full), (first, last));
    }
}

#[test]
fn a_message_quotes_no_card_number_and_no_long_cell() {
    let text = format!("{}4242424242424242{}", "x".repeat(45), "y".repeat(500));
    let expected = format!("\"{}****4242yyyyyyy…\" is odd", "x".repeat(45));
    assert_eq!(flaw(codes::ID_INVALID, &text, "is odd").message, expected);
}
