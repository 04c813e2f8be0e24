//! Each case is a cell and what becomes of it: the value, then the code of any flaw in brackets.

mod cards;
mod dates;
mod numbers;
mod places;
mod properties;
mod texts;

use std::fmt::Display;

use super::Outcome;

#[track_caller]
pub fn check<'a, T: Display>(read: impl Fn(&'a str) -> Outcome<T>, cases: &[(&'a str, &str)]) {
    for (text, expected) in cases {
        let Outcome { value, flaw } = read(text);
        let value = value.map(|value| value.to_string()).unwrap_or_default();
        let flaw = flaw.map(|flaw| format!(" [{}]", flaw.code.name)).unwrap_or_default();
        assert_eq!(format!("{value}{flaw}").trim_start(), *expected, "{text:?}");
    }
}

/// Checks that all of `texts` have the same outcome.
#[track_caller]
fn check_all<'a, T: Display>(
    read: impl Fn(&'a str) -> Outcome<T>,
    expected: &str,
    texts: &[&'a str],
) {
    check(read, &texts.iter().map(|text| (*text, expected)).collect::<Vec<_>>());
}

fn shown<T, U>(outcome: Outcome<T>, show: impl Fn(T) -> U) -> Outcome<U> {
    Outcome { value: outcome.value.map(show), flaw: outcome.flaw }
}

fn day(text: &str) -> chrono::NaiveDate {
    text.parse().unwrap()
}
