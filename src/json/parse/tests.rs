use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use super::*;

fn rewritten(text: &str) -> Result<String, SyntaxError> {
    let mut out = Vec::new();
    parse(text, &Bump::new())?.write(&mut out);
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn numbers_and_the_order_of_keys_survive() {
    let text =
        r#"{"z":9007199254740993,"a":[123456789012345678901234567890,1.10,-0,1E+400],"":{}}"#;
    assert_eq!(rewritten(text).unwrap(), text);
    assert_eq!(parse("-12", &Bump::new()), Ok(Json::Int(-12)));
}

#[test]
fn escapes_are_decoded() {
    let text = r#""caf\u00e9 \ud83d\ude00 \"\\\/\b\f\n\r\t end""#;
    assert_eq!(parse(text, &Bump::new()), Ok(Json::Text("café 😀 \"\\/\u{8}\u{c}\n\r\t end")));
}

#[test]
fn a_fault_has_its_column_in_characters() {
    for (text, fault, column) in [
        ("", Fault::CutOff, 1),
        (r#"{"a":tru"#, Fault::CutOff, 9),
        (r#"{"a":"b"#, Fault::CutOff, 8),
        (r#"{"éé":NaN}"#, Fault::NoValue, 7),
        (r#"{"a":1,}"#, Fault::NoKey, 8),
        (r#"{"a" 1}"#, Fault::NoColon, 6),
        (r#"{"a":1 "b":2}"#, Fault::OpenObject, 8),
        ("[1 2]", Fault::OpenList, 4),
        ("[02110]", Fault::BadNumber, 3),
        ("[1.]", Fault::BadNumber, 4),
        (r#"["\x"]"#, Fault::BadEscape, 4),
        (r#"["\ud83d"]"#, Fault::BadEscape, 9),
        ("[\"a\tb\"]", Fault::ControlCharacter, 4),
        (r#"[{"a":1,"b":2,"\u0061":3}]"#, Fault::RepeatedKey, 2),
        ("{} {}", Fault::TrailingText, 4),
    ] {
        assert_eq!(rewritten(text), Err(SyntaxError { fault, column }), "{text}");
    }
}

#[test]
fn a_repeated_key_is_found_among_many() {
    let keys: String = (0..500).map(|n| format!("\"k{n}\":0,")).collect();
    assert!(rewritten(&format!("{{{keys}\"k500\":0}}")).is_ok());
    assert_eq!(rewritten(&format!("{{{keys}\"k7\":0}}")).unwrap_err().fault, Fault::RepeatedKey);
}

#[test]
fn nesting_stops_at_64_levels() {
    let nested = |depth| format!("{}{}", "[".repeat(depth), "]".repeat(depth));
    assert!(rewritten(&nested(64)).is_ok());
    for depth in [65, 1_000_000] {
        let error = rewritten(&nested(depth)).unwrap_err();
        assert_eq!(error.to_string(), "nested deeper than the limit of 64 levels at column 65");
    }
}

fn any_value() -> impl Strategy<Value = Value> {
    let text = || prop::collection::vec(any::<char>(), 0..20).prop_map(String::from_iter);
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<u64>().prop_map(Value::from),
        (-1e9..1e9).prop_map(|number: f64| Value::from(number)),
        text().prop_map(Value::from),
    ];
    leaf.prop_recursive(4, 24, 5, move |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..5).prop_map(Value::from),
            prop::collection::vec((text(), inner), 0..5).prop_map(Value::from_iter),
        ]
    })
}

const SPLINTERS: &[&str] = &[
    "", "\"", "\\", "\\u", "\\ud83d", "\\ude00", "\\u00e9", "{", "}", "[", "]", ",", ":", "0", "-",
    "+", ".", "e", " ", "\t", "\n", "\u{c}", "\u{0}", "\u{7f}", "null", "é",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_serde_json_writes_is_read_exactly(value in any_value()) {
        prop_assert_eq!(rewritten(&format!("{value:#}")), Ok(value.to_string()));
    }

    #[test]
    fn damaged_text_gets_the_verdict_of_serde_json(
        value in any_value(),
        place in any::<prop::sample::Index>(),
        removed in 0..3usize,
        splinter in prop::sample::select(SPLINTERS),
    ) {
        let mut characters: Vec<char> = value.to_string().chars().collect();
        let start = place.index(characters.len());
        characters.splice(start..characters.len().min(start + removed), splinter.chars());
        let text = String::from_iter(characters);
        match (rewritten(&text), serde_json::from_str::<Value>(&text)) {
            (Ok(ours), Ok(theirs)) => {
                prop_assert_eq!(serde_json::from_str::<Value>(&ours).unwrap(), theirs);
            }
            // The two deliberate differences: numbers of any size, and no repeated keys.
            (Ok(_), Err(theirs)) => prop_assert!(theirs.to_string().contains("out of range")),
            (Err(ours), Ok(_)) => prop_assert_eq!(ours.fault, Fault::RepeatedKey),
            (Err(_), Err(_)) => {}
        }
    }
}
