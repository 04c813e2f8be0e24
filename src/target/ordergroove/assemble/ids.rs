//! Origin IDs for objects that have none in the source.
//!
//! Imports are matched by these, so the same parts must give the same ID in every release.

use std::cell::RefCell;

use bumpalo::Bump;
use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use crate::bytes::{self, Buffer};
use crate::json::Json;

const SEPARATOR: u8 = 0x1f;

/// `<prefix>-` and 16 hex digits: the XXH3 hash of the parts, each in lower case and ended by 0x1f.
/// They are in NFKC, as programs differ in how they save an accent or a space.
pub fn generated<'a>(prefix: &str, parts: &[Json], arena: &'a Bump) -> &'a str {
    thread_local!(static SCRATCH: RefCell<Buffer> = RefCell::default());
    let hash = SCRATCH.with_borrow_mut(|bytes| hash(parts, bytes));
    let digits: [u8; 16] =
        std::array::from_fn(|at| b"0123456789abcdef"[(hash >> (60 - 4 * at)) as usize & 15]);
    joined(prefix, '-', str::from_utf8(&digits).expect("hex digits are text"), arena)
}

fn hash(parts: &[Json], bytes: &mut Buffer) -> u64 {
    bytes.clear();
    for part in parts {
        match *part {
            Json::Text(text) | Json::Faulty(text) if is_surely_nfkc(text) => {
                bytes.push(text.as_bytes())
            }
            Json::Text(text) | Json::Faulty(text) => {
                bytes.push(String::from_iter(text.nfkc()).as_bytes())
            }
            Json::Int(number) => bytes.push(itoa::Buffer::new().format(number).as_bytes()),
            _ => {}
        }
        bytes.push_fixed(&[SEPARATOR]);
    }
    // ASCII only, as the Unicode case tables change from one version to the next.
    bytes.as_mut_slice().make_ascii_lowercase();
    xxh3_64(bytes.as_slice())
}

/// ASCII, and the accented letters from À to ÿ, whose UTF-8 starts with 0xc3.
#[inline]
fn is_surely_nfkc(text: &str) -> bool {
    bytes::all(text, |bytes| bytes.within(0..=0xbf) | bytes.are(0xc3))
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
