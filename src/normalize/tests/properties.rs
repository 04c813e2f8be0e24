//! On any text, a normaliser does not panic, and reads its own output back unchanged.

use std::borrow::Cow;
use std::fmt::Debug;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::shown;
use crate::normalize::card::Expiry;
use crate::normalize::money::{DecimalMark, Money};
use crate::normalize::place::Country;
use crate::normalize::{
    Outcome, card, card_number, cell, date, id, interval, money, name, number, phone, place,
    postcode,
};

/// Pieces of real cells, parted by bars. Text made of them gets far deeper than random text does.
const PIECES: &str = "0|1|2|03|12|15|28|00|234|2110|2027|46402|4242|4242424242424242|617|555|0142|\
    44|2027-01-15|1/15/27|10:21|:56|.0|E+15|e16|-|/|.|,|:|+| | |'|=\"|\"|(|)|[|]|#|$|€|\u{A0}|\n|é|日|\
    T|Z|PM|PST|UTC|Jan|Fri|every |week|months|bi|(s)|NULL|\\N|gid://shopify/Customer/|US|uk|ny|van |x";

fn cells() -> impl Strategy<Value = String> {
    let piece = prop::sample::select(PIECES.split('|').collect::<Vec<_>>());
    let pieces = |most| prop::collection::vec(piece.clone(), 1..most).prop_map(|all| all.concat());
    prop_oneof![4 => pieces(4), 4 => pieces(9), 1 => any::<String>()]
}

fn assert_stable<T: ToString + PartialEq + Debug>(text: &str, read: impl Fn(&str) -> Outcome<T>) {
    if let Some(value) = read(text).value {
        assert_eq!(read(&value.to_string()).value, Some(value), "{text:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn text_is_stable(raw in cells()) {
        let text = cell::clean(&raw);
        assert_eq!(cell::clean(text), text);
        assert_eq!(cell::text(&cell::text(text)), cell::text(text));
        assert_eq!(id::email_key(&id::email_key(text)), id::email_key(text));
        assert_stable(text, |text| shown(id::id(text), str::to_owned));
        let (first, last) = name::split(text);
        assert!(text.contains(first) && text.contains(last) && first.is_empty() == text.is_empty());
        assert!(cell::spreadsheet_error(text).is_none() || text.starts_with(['#', 'E']));
    }

    #[test]
    fn numbers_are_stable(text in cells()) {
        assert_stable(&text, number::count);
        assert_stable(&text, number::whole);
        assert_stable(&text, number::boolean);
        assert_stable(&text, interval::interval);
        assert_stable(&text, money::currency);
        for mark in [None, money::mark_evidence(&text), Some(DecimalMark::Comma)] {
            if let Some(amount) = money::money(&text, mark).value {
                let again = money::money(&amount.text(), Some(DecimalMark::Point));
                assert_eq!(again, Outcome::<Money>::sound(amount), "{text:?}");
            }
        }
    }

    #[test]
    fn dates_are_stable(text in cells()) {
        let stamp = |moment: date::Moment| date::time_text(moment.local(None, None), b' ');
        for order in [None, Some(date::DateOrder::Mdy), Some(date::DateOrder::Dmy)] {
            assert_stable(&text, |text| shown(date::moment(text, order), stamp));
        }
        if date::order_evidence(&text) == date::OrderEvidence::Either {
            assert_eq!(date::moment(&text, None).value, None);
        }
    }

    #[test]
    fn cards_are_stable(text in cells()) {
        assert_stable(&text, card::brand);
        assert_stable(&text, card::last_four);
        assert_stable(&text, |text| shown(card::expiry(text), Expiry::text));
        let masked = card_number::mask(&text);
        assert_eq!(card_number::mask(&masked), masked);
    }

    #[test]
    fn places_are_stable(raw in cells(), code in prop::sample::select(&["US", "GB", "JP"][..])) {
        let (text, country) = (cell::clean(&raw), Country::by_code(code).unwrap());
        assert_stable(text, |text| shown(place::country(text), |place| place.country.code));
        assert_stable(text, |text| shown(place::state(country, text), str::to_owned));
        assert_stable(text, |text| shown(postcode::postcode(country, Some("MA"), text), Cow::into_owned));
        assert_stable(text, |text| phone::phone(text, Some(country)));
    }
}
