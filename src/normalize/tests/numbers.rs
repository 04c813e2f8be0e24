use super::{check, check_all, day, shown};
use crate::normalize::interval::{Interval, interval};
use crate::normalize::money::DecimalMark::{self, Comma, Point};
use crate::normalize::money::{Money, MoneyText, currency, mark_evidence, money};
use crate::normalize::{Outcome, number};

fn amount(mark: Option<DecimalMark>) -> impl Fn(&str) -> Outcome<MoneyText> {
    move |text| shown(money(text, mark), Money::text)
}

fn every(text: &str) -> Interval {
    interval(text).value.unwrap()
}

#[test]
fn amounts_that_explain_themselves_read_the_same_in_any_column() {
    for mark in [None, Some(Point), Some(Comma)] {
        check_all(
            amount(mark),
            "1234.50",
            &[
                "1234.5",
                "$1,234.50",
                "1.234,50 €",
                "1 234,50",
                "CHF 1'234.50",
                "US$ 1234.50",
                "1234.500000000",
                "R$1.234,50",
            ],
        );
        check(
            amount(mark),
            &[
                ("50", "50.00"),
                ("0", "0.00"),
                ("18,99", "18.99"),
                ("$.05", "0.05"),
                ("Rs.99", "99.00"),
                ("0.125", "0.125"),
                ("18,-", "18.00"),
                ("1,234,567", "1234567.00"),
                ("₹1,23,456.00", "123456.00"),
            ],
        );
        check_all(
            amount(mark),
            "[money-negative]",
            &["-5", "-$5.00", "$-5", "(5.00)", "5.00-", "−5"],
        );
        check_all(
            amount(mark),
            "[money-invalid]",
            &[
                "free",
                "10k",
                "15%",
                "5-10",
                "1.2.3",
                "12,34.50",
                "1 2",
                "1E+3",
                "99999999999999999999",
            ],
        );
    }
}

#[test]
fn three_digits_after_one_separator_need_the_column() {
    check(
        amount(None),
        &[("1,234", "[money-ambiguous]"), ("1.234", "1.234 [money-point-assumed]")],
    );
    check(amount(Some(Point)), &[("1,234", "1234.00"), ("1.234", "1.234")]);
    check(amount(Some(Comma)), &[("1,234", "1.234"), ("1.234", "1234.00")]);
    for (text, expected) in [
        ("18.99", Some(Point)),
        ("€18,99", Some(Comma)),
        ("1.234.567", Some(Comma)),
        ("1,234", None),
        ("18", None),
        ("15.01.2027", None),
    ] {
        assert_eq!(mark_evidence(text), expected, "{text}");
    }
}

#[test]
fn a_share_is_rounded_half_up() {
    for (total, parts, share) in
        [("120", 6, "20.00"), ("10", 3, "3.33"), ("0.05", 2, "0.03"), ("20", 3, "6.67")]
    {
        assert_eq!(money(total, None).value.unwrap().divided_by(parts).text().as_str(), share);
    }
}

#[test]
fn currencies_are_iso_codes() {
    check(currency, &[("usd", "USD"), ("EUR", "EUR")]);
    check_all(currency, "[currency-unknown]", &["$", "dollars", "ABC", "XXX"]);
}

#[test]
fn counts_are_whole() {
    check_all(number::count, "2", &["2", "2.0", "2,00", "02", "'2"]);
    check_all(
        number::count,
        "[number-invalid]",
        &["0", "-1", "1.5", "2,000", "2.000", "two", "4294967296"],
    );
    check(number::whole, &[("0", "0"), ("-1", "[number-invalid]")]);
}

#[test]
fn booleans_have_several_spellings() {
    check_all(number::boolean, "true", &["TRUE", "Yes", "y", "1", "WAHR"]);
    check_all(number::boolean, "false", &["False", "NO", "n", "0"]);
    check_all(number::boolean, "[boolean-invalid]", &["2", "maybe"]);
}

#[test]
fn intervals_are_units_or_phrases() {
    check_all(interval, "1 month", &["months", "MONTH", "Monthly", "month(s)", "once a month"]);
    check_all(
        interval,
        "2 weeks",
        &[
            "Every 2 weeks",
            "2wk",
            "every other week",
            "two weeks",
            "fortnightly",
            "Deliver every 2 Week(s)",
        ],
    );
    check(
        interval,
        &[
            ("Year", "12 months"),
            ("2 years", "24 months"),
            ("30 days", "30 days"),
            ("30-day", "30 days"),
            ("quarterly", "3 months"),
            ("Semi-annually", "6 months"),
            ("biweekly", "2 weeks [interval-assumed]"),
        ],
    );
    check_all(interval, "[interval-ambiguous]", &["bimonthly", "Bi-Monthly", "biannual"]);
    check_all(
        interval,
        "[interval-invalid]",
        &[
            "30",
            "0 days",
            "-1 day",
            "1.5 months",
            "2 per month",
            "twice a week",
            "semi-monthly",
            "hour",
            "999999999 years",
        ],
    );
}

#[test]
fn months_are_multiples_only_of_months() {
    for (whole, part, expected) in [
        ("year", "3 months", Some(4)),
        ("4 weeks", "14 days", Some(2)),
        ("3 months", "2 months", None),
        ("90 days", "month", None),
        ("week", "2 weeks", None),
    ] {
        assert_eq!(every(whole).multiple_of(every(part)), expected, "{whole} / {part}");
    }
}

#[test]
fn a_shift_counts_from_the_original_day() {
    for (step, count, expected) in [
        ("month", 1, "2026-11-30"),
        ("month", 2, "2026-12-31"),
        ("2 months", -4, "2026-02-28"),
        ("2 weeks", -1, "2026-10-17"),
    ] {
        assert_eq!(every(step).shift(day("2026-10-31"), count), Some(day(expected)));
    }
    for step in ["day", "year"] {
        for count in [i64::MAX, i64::MIN, 5_000_000] {
            assert_eq!(every(step).shift(day("2026-10-31"), count), None);
        }
    }
}
