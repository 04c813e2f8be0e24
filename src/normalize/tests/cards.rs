use super::{check, check_all, day, shown};
use crate::normalize::card::{self, Expiry};
use crate::normalize::card_number::mask;

#[test]
fn brands_have_ordergroove_numbers() {
    check(
        card::brand,
        &[
            ("VISA", "1"),
            ("Visa Debit", "1"),
            ("MasterCard", "2"),
            ("master", "2"),
            ("american_express", "3"),
            ("Amex", "3"),
            ("Discover Card", "4"),
            ("Diners Club", "5"),
            ("jcb", "6"),
            ("UnionPay", "[card-brand-unknown]"),
        ],
    );
}

#[test]
fn an_expiry_is_a_month_and_a_year() {
    let expiry = |text| shown(card::expiry(text), Expiry::text);
    check_all(
        expiry,
        "03/2028",
        &[
            "3/28",
            "03/2028",
            "03 / 28",
            "2028-03",
            "Mar-28",
            "March 2028",
            "0328",
            "'03/28",
            "2028-03-01",
            "2028-03-01 00:00:00",
        ],
    );
    check_all(
        expiry,
        "[card-expiry-invalid]",
        &["28-Mar", "2026-03-28", "1930-03-01", "46813", "13/28", "3/8", "2028", "soon"],
    );
    let parts = |text: &str| {
        let (month, year) = text.split_once('|').unwrap();
        shown(card::expiry_parts(month, year), Expiry::text)
    };
    check_all(parts, "03/2028", &["3|28", "03|2028", "3.0|2028.0", "Mar|2028"]);
    check_all(parts, "[card-expiry-invalid]", &["0|2028", "3|", "3|228"]);
}

#[test]
fn a_card_is_good_through_its_last_month() {
    let expiry = card::expiry("03/2028").value.unwrap();
    assert!(!expiry.ends_before(day("2028-03-31")));
    assert!(expiry.ends_before(day("2028-04-01")));
}

#[test]
fn last_four_digits_come_from_any_form() {
    check_all(
        card::last_four,
        "0042",
        &["0042", "42", "42.0", "'0042", "****0042", "xxxx-xxxx-xxxx-0042", "•••• 0042"],
    );
    check_all(
        card::last_four,
        "4242 [card-number-cut]",
        &["4242424242424242", "4242 4242 4242 4242"],
    );
    check_all(
        card::last_four,
        "[card-digits-invalid]",
        &["4.24242E+15", "4242424242424240", "424242******", "424242", "n/a"],
    );
}

#[test]
fn card_numbers_are_masked_wherever_they_stand() {
    for (text, expected) in [
        ("4242424242424242", "****4242"),
        ("pay with 5555 5555 5555 4444, or 3782-822463-10005.", "pay with ****4444, or ****0005."),
        ("2027 4242 4242 4242 4242 123", "2027 ****4242 123"),
        ("é6011111111111117é", "é****1117é"),
        ("30569309025904;3566002020360505;2223003122003222", "****5904;****0505;****3222"),
        ("4.24242424242424E+15", "****"),
    ] {
        assert_eq!(mask(text), expected);
    }
}

#[test]
fn other_long_numbers_are_left_alone() {
    // The first fails the check digit. The rest pass it, but have no brand's prefix and length.
    for text in [
        "4242424242424241",
        "1234567812345670",
        "4222222222222",
        "44000000000002",
        "42424242424242424242",
        "+36227206271667",
    ] {
        assert_eq!(mask(text), text);
    }
}
