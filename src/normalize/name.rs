//! A person's name in one cell.

use super::is_among;

/// Words that begin a family name, as in "van der Berg".
const PARTICLES: &[&str] = &[
    "da", "das", "de", "del", "della", "den", "der", "di", "dos", "du", "la", "le", "los", "st",
    "st.", "ten", "ter", "van", "von", "zu",
];

/// Words that follow a family name, or a firm's.
const SUFFIXES: &[&str] = &["jr", "sr", "ii", "iii", "iv", "md", "phd", "esq", "inc", "llc", "ltd"];

/// The first and the last name. The last is the final word with its particles and suffixes, or
/// what stands before a comma; a single word is a first name.
pub fn split(text: &str) -> (&str, &str) {
    if let Some((last, first)) = text.split_once(',') {
        let (first, last) = (first.trim(), last.trim());
        if !first.is_empty() && !last.is_empty() && !first.contains(',') && !is_suffix(first) {
            return (first, last);
        }
    }
    let mut first = text;
    let mut has_family_name = false;
    while let Some((before, word)) = first.rsplit_once(char::is_whitespace) {
        if has_family_name && !is_among(word, PARTICLES) {
            break;
        }
        has_family_name |= !is_suffix(word);
        first = before.trim_end();
    }
    (first, text[first.len()..].trim_start())
}

fn is_suffix(word: &str) -> bool {
    is_among(word.trim_end_matches(['.', ',']), SUFFIXES)
}
