//! Origin IDs for objects that have none in the source.
//!
//! Imports are matched by these, so the same parts must give the same ID in every release.

use bumpalo::Bump;
use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use crate::json::Json;

const SEPARATOR: u8 = 0x1f;

/// `<prefix>-` and 16 hex digits: the XXH3 hash of the parts, each in lower case and ended by 0x1f.
/// They are in NFKC, as programs differ in how they save an accent or a space.
pub fn generated<'a>(prefix: &str, parts: &[Json], arena: &'a Bump) -> &'a str {
    let mut bytes = bumpalo::collections::Vec::with_capacity_in(256, arena);
    for part in parts {
        match *part {
            Json::Text(text) | Json::Faulty(text) if text.is_ascii() => {
                bytes.extend_from_slice_copy(text.as_bytes())
            }
            Json::Text(text) | Json::Faulty(text) => {
                bytes.extend_from_slice_copy(String::from_iter(text.nfkc()).as_bytes())
            }
            Json::Int(number) => {
                bytes.extend_from_slice_copy(itoa::Buffer::new().format(number).as_bytes())
            }
            _ => {}
        }
        bytes.push(SEPARATOR);
    }
    // ASCII only, as the Unicode case tables change from one version to the next.
    bytes.make_ascii_lowercase();
    let hash = xxh3_64(&bytes);
    drop(bytes);
    let digits: [u8; 16] =
        std::array::from_fn(|at| b"0123456789abcdef"[(hash >> (60 - 4 * at)) as usize & 15]);
    joined(prefix, '-', str::from_utf8(&digits).expect("hex digits are text"), arena)
}

pub fn joined<'a>(first: &str, separator: char, second: &str, arena: &'a Bump) -> &'a str {
    let mut text =
        bumpalo::collections::String::with_capacity_in(first.len() + 1 + second.len(), arena);
    text.push_str(first);
    text.push(separator);
    text.push_str(second);
    text.into_bump_str()
}

/// `id-2`, `id-3` and so on, for the later ones of objects that share an ID.
pub fn numbered<'a>(id: &'a str, number: usize, arena: &'a Bump) -> &'a str {
    if number == 1 { id } else { joined(id, '-', itoa::Buffer::new().format(number), arena) }
}
