use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;
use crate::normalize::tests::check;

fn shown(country: &str) -> impl Fn(&str) -> Outcome<E164> {
    move |text| phone(text, Country::by_code(country))
}

#[test]
fn reads_a_number_in_its_country() {
    check(
        shown("US"),
        &[
            ("(617) 555-0142", "+16175550142"),
            ("617.555.0142", "+16175550142"),
            ("1 617 555 0142", "+16175550142"),
            ("'+16175550142", "+16175550142"),
            ("6175550142.0", "+16175550142"),
            ("617–555–0142", "+16175550142"),
            ("416-555-0142", "+14165550142"),
            ("011 44 20 7946 0123", "+442079460123"),
            ("0044 20 7946 0123", "+442079460123"),
            ("+44 (0)20 7946 0123", "+442079460123"),
            ("442079460123", "+442079460123 [phone-plus-assumed]"),
            ("202-555-0142 x12", "+12025550142 [phone-extension-dropped]"),
            ("+52 1 222 123 4567", "+522221234567"),
            ("555-1234", "[phone-invalid]"),
            ("6.17556E+09", "[phone-invalid]"),
            ("none", "[phone-invalid]"),
            // With a plus this would be a mobile in Singapore.
            ("6581234567", "[phone-invalid]"),
        ],
    );
    check(shown("GB"), &[("020 7946 0123", "+442079460123"), ("2079460123", "+442079460123")]);
    check(shown("IT"), &[("02 1234 5678", "+390212345678")]);
    check(shown("JP"), &[("090-1234-5678", "+819012345678")]);
    check(shown("AU"), &[("0412 345 678", "+61412345678"), ("61412345678", "+61412345678")]);
    check(shown("MX"), &[("5212221234567", "+522221234567")]);
    check(shown(""), &[("+1 617 555 0142", "+16175550142"), ("617 555 0142", "[phone-invalid]")]);
}

#[test]
fn e164_is_valid_and_canonical() {
    assert!(is_e164("+16175550142"));
    assert!(is_e164("+80012345678"));
    for other in ["16175550142", "+1 617 555 0142", "+4402079460123", "+1555", "+", ""] {
        assert!(!is_e164(other), "{other}");
    }
}

/// An example number with some of its digits redrawn, added or dropped.
fn mutated(example: &str, rng: &mut TestRng) -> String {
    let kept = rng.random_range(0..=example.len());
    let length = example.len() + [1, 1, 1, 1, 0, 2][rng.random_range(0..6)] - 1;
    let redrawn = std::iter::repeat_with(|| char::from(rng.random_range(b'0'..=b'9')));
    example[..kept].chars().chain(redrawn).take(length).collect()
}

fn styles(code: &str, trunk: &str, national: &str) -> [String; 8] {
    let (area, rest) = national.split_at(national.len() / 3);
    [
        national.to_owned(),
        format!("({trunk}{area}) {rest}"),
        format!("{trunk}{trunk}{area}/{rest}"),
        format!("+{code}{national}"),
        format!("+{code} ({trunk}) {area}-{rest}."),
        format!("{code}.{area}.{rest}"),
        format!("{code}{trunk}{national}"),
        format!("00{code} {national}"),
    ]
}

#[test]
fn the_fast_path_agrees_with_the_library_in_every_region() {
    const MUTATIONS: usize = 6;
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let plans: Vec<Vec<&str>> =
        plain::PLAN_TABLE.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(plans.len(), PHONE_NUMBER_UTIL.get_supported_regions().len());
    let (mut valid, mut vouched_for) = (0, 0);
    for plan in &plans {
        let (region, code, trunk, examples) = (plan[0], plan[1], plan[3], plan[8]);
        let neighbours: Vec<_> = plans.iter().filter(|other| other[1] == code).collect();
        for example in examples.split(' ') {
            for round in 0..=MUTATIONS {
                let national = if round == 0 { example.into() } else { mutated(example, &mut rng) };
                let neighbour = neighbours[rng.random_range(0..neighbours.len())][0];
                let from = Some(if round % 2 == 0 { region } else { neighbour });
                for text in styles(code, trunk, &national) {
                    let expected = valid_number(&text, from).and_then(|number| e164(&number));
                    valid += usize::from(expected.is_some());
                    if let Some(found) = plain::read(&text, from) {
                        assert_eq!(Some(found), expected, "{text} in {from:?}");
                        vouched_for += 1;
                    }
                }
            }
        }
    }
    assert!(vouched_for * 4 > valid * 3, "only {vouched_for} of {valid} took the fast path");
}
