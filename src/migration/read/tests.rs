use bumpalo::Bump;

use super::*;

fn blocks_of(text: impl Read + Send + 'static) -> Blocks {
    Blocks::new("m.ndjson".into(), Box::new(text), None)
}

#[test]
fn lines_keep_their_physical_numbers_and_fail_alone() {
    let text = b"\xEF\xBB\xBF{}\r\n\r\n \t\n{\"a\":\"\xC3\xA9\xFF\"}\n{\"a\"\n7\n\xEF\xBB\xBF{}";
    let block = blocks_of(&text[..]).next().unwrap().unwrap();
    let verdict = |line: Line| {
        let flaw = line.parse(&Bump::new()).err();
        (line.number, line.offset, flaw.map_or(String::new(), |flaw| flaw.message))
    };
    let expected = [
        (1, 3, ""),
        (4, 12, "not UTF-8 text at column 8"),
        (5, 24, "not valid JSON: the text ends too early at column 5"),
        (6, 29, "the line is not a JSON object"),
        (7, 34, ""),
    ];
    let expected = expected.map(|(number, offset, message)| (number, offset, message.to_owned()));
    assert_eq!(block.lines().map(verdict).collect::<Vec<_>>(), expected);
}

#[test]
fn lines_of_any_length_cross_blocks_and_can_be_fetched_again() {
    let lengths = [10, BLOCK_SIZE - 12, 1, 3 * BLOCK_SIZE, 700_000, 700_000, 5];
    let lines = lengths.iter().zip('a'..).map(|(length, c)| c.to_string().repeat(*length));
    let lines: Vec<String> = lines.collect();
    let mut blocks = blocks_of(Cursor::new(lines.join("\n")));
    let store = blocks.store().unwrap();
    let mut spans = Vec::new();
    for block in blocks {
        spans.extend(block.unwrap().lines().map(|line| (line.number, line.span())));
    }
    assert_eq!(spans.len(), lines.len());
    for (number, span) in spans {
        assert!(store.bytes(span, &Bump::new()).unwrap() == lines[number as usize - 1].as_bytes());
    }
}

#[test]
fn an_endless_line_is_refused_at_the_limit() {
    let mut blocks = blocks_of(b"{}\n".chain(std::io::repeat(b'x')));
    assert!(blocks.next().unwrap().is_ok());
    let error = blocks.next().unwrap().err().unwrap().to_string();
    assert!(error.starts_with("m.ndjson, line 2: longer than the limit of 64 MiB"), "{error}");
    assert!(blocks.next().is_none());
}

#[test]
fn a_file_is_known_by_its_shape() {
    for (head, shape) in [
        ("", Shape::Lines),
        ("RECORD\nRECORD\n", Shape::Lines),
        ("{\nRECORD\n", Shape::Lines),
        ("{\"customer\":\n\"stray\"\nRECORD\n", Shape::Lines),
        ("[1,2]\nRECORD\n", Shape::Lines),
        (r#"{"orders":[],"customer":{}}"#, Shape::Lines),
        (r#"{"note":"\",\"orders\":","a":{"orders":1}}"#, Shape::Lines),
        ("[RECORD,RECORD]", Shape::Array),
        ("[\nRECORD,\nRECORD\n]\n", Shape::Array),
        ("[\n  {\n    \"customer\": {\"li", Shape::Array),
        ("{\r\n  \"customer\": {}\r\n}\r\n{\r\n", Shape::Pretty),
        ("{\"customer\": {\n\"live\": true}}", Shape::Pretty),
        (r#"{"orders":[{"delegateId":"1"},{"dele"#, Shape::Bento),
        ("\n{\n \"note\": {\"customer\": 1},\n \"orders\" : [\n", Shape::Bento),
    ] {
        let head = head.replace("RECORD", r#"{"customer":{}}"#);
        assert_eq!(Shape::of(head.as_bytes()), shape, "{head}");
    }
}
