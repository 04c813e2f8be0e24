//! The TOML parser's messages, in words for someone who has never heard of a struct or a sequence.

use toml::de::Error;

use super::{Fault, Span};

/// How serde names a kind of value, and how the docs do. The first that fits is taken.
const KINDS: [(&str, &str); 11] = [
    ("a string", "text in quotes"),
    ("string", "text"),
    ("a boolean", "true or false, without quotes"),
    ("boolean", "true or false"),
    ("u32", "a whole number, without quotes"),
    ("integer", "a number"),
    ("a character", "one character in quotes"),
    ("a sequence", "a list"),
    ("sequence", "a list"),
    ("a map", "a table of keys"),
    ("map", "a table of keys"),
];

/// The text is no TOML.
pub fn of_syntax(error: &Error, text: &str) -> Fault {
    let (span, message) = (error.span().unwrap_or_default(), error.message().trim());
    let at = text.floor_char_boundary(span.start);
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    let hint = if line.contains(['“', '”', '„', '‘', '’']) && !line.contains('"') {
        "use straight quotes (\"), and a plain text editor: a word processor curls them"
    } else if message.contains("escape") || message.contains("unicode") {
        "a \\ in double quotes starts an escape; write a path with /, or in single quotes"
    } else if message.contains("duplicate key") || message.contains("cannot extend") {
        "a key or a [heading] may stand only once; join the two"
    } else if !line.contains(['=', '[', ']']) && line.contains([',', ';', '\t']) && start == 0 {
        "this looks like an export: --mapping takes a TOML file, which `regroove init` drafts"
    } else if line.matches('"').count() % 2 == 1 {
        "a quote is not closed"
    } else if message.contains("must be quoted")
        || message.contains("invalid")
        || message.contains("zero")
    {
        "write text in quotes, as in city = \"Ship City\", and true and false in lower case"
    } else if message.contains("key") {
        "write key = value; a key with a space or a sign needs quotes, as in \"On Hold\" = \"paused\""
    } else {
        "check the quotes, commas and brackets here and on the line before"
    };
    Fault::new(span, format!("this is not valid TOML: {message}")).with_hint(hint)
}

/// The text is TOML, but no mapping. `start` is the place for an error that has none.
pub fn of_shape(error: &Error, start: Span) -> Fault {
    let (span, message) = (error.span().unwrap_or(start), error.message().trim());
    let mut quoted = message.split('`').skip(1).step_by(2);
    let name = quoted.next().unwrap_or_default();
    match message.split(" `").next() {
        Some("unknown field") => unknown_key(span, name, quoted.collect()),
        Some("unknown variant") => {
            Fault::new(span, format!("unknown value `{name}`")).among(name, quoted)
        }
        Some("missing field") => Fault::new(span, format!("`{name}` is missing here"))
            .with_hint(format!("add {name} = …")),
        _ => wrong_kind(span.clone(), message).unwrap_or_else(|| Fault::new(span, message)),
    }
}

fn unknown_key(span: Span, name: &str, known: Vec<&str>) -> Fault {
    let is_top = known.contains(&"mapping_version");
    let fault = Fault::new(span, format!("unknown key `{name}`"));
    if is_top && crate::problem::nearest(name, known.iter().copied()).is_none() {
        return fault.with_hint(format!(
            "a setting goes under [settings], and a rule under its section. The top takes: {}",
            known.join(", ")
        ));
    }
    match misplaced(name).filter(|_| !is_top) {
        Some(hint) => fault.with_hint(hint),
        None => fault.among(name, known),
    }
}

/// The remedy for a key that stands beneath a heading, and belongs above all of them.
pub fn misplaced(key: &str) -> Option<&'static str> {
    ["extends", "mapping_version", "target"]
        .contains(&key)
        .then_some("move this line to the top of the file, above the first [heading]")
}

/// Rewords "invalid type: integer `3`, expected a string".
fn wrong_kind(span: Span, message: &str) -> Option<Fault> {
    if message.starts_with("wanted ") {
        return Some(Fault::new(span, "this should be one word in quotes"));
    }
    if message.contains("overflow")
        || message.starts_with("invalid type: integer") && message.contains("128")
    {
        return Some(Fault::new(span, "this number is too long").with_hint("put it in quotes"));
    }
    let (kind, rest) = message.strip_prefix("invalid ")?.split_once([':', ' '])?;
    let (found, expected) = rest.trim_start().rsplit_once(", expected ")?;
    let plain = |name: &str| KINDS.iter().find(|(own, _)| name.starts_with(own)).map(|kind| kind.1);
    let wanted = match KINDS.iter().find(|(own, _)| expected == *own) {
        Some((_, plain)) => plain,
        None if expected.starts_with("struct ") => "a table of keys",
        None => expected,
    };
    let fault = match plain(found).filter(|_| kind == "type") {
        Some(found) => Fault::new(span, format!("this should be {wanted}, not {found}")),
        None => Fault::new(span, format!("this should be {wanted}")),
    };
    Some(match (wanted, found) {
        ("a list", "map") => fault.with_hint("write [[…]] for a heading, or [{ … }] on one line"),
        ("a list", _) => fault.with_hint("put square brackets round it"),
        ("a table of keys", "sequence") => fault.with_hint("use single brackets in its heading"),
        ("a table of keys", _) => fault.with_hint("write { key = value }, or give it a [heading]"),
        _ => fault,
    })
}
