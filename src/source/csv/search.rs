//! Searches for bytes that lie close together, where a call to `memchr` for each would cost more.

use crate::bytes::{Bytes, Passed};

/// How many bytes [`matches_at`] looks at.
pub const STEP: usize = 64;

/// A bit for each of the bytes from `at` on that is wanted. Zero bytes pad the end of the text.
#[inline(always)]
pub fn matches_at(text: &[u8], at: usize, is_wanted: impl Fn(Bytes) -> Passed) -> u64 {
    let chunk = text[at..].first_chunk().copied().unwrap_or_else(|| padded(&text[at..]));
    let blocks = chunk.as_chunks().0.iter().map(|block| is_wanted(Bytes::new(*block)).bits());
    blocks.enumerate().fold(0, |bits, (index, block)| bits | block << (16 * index))
}

#[cold]
fn padded(rest: &[u8]) -> [u8; STEP] {
    let mut padded = [0; STEP];
    padded[..rest.len()].copy_from_slice(rest);
    padded
}

#[inline(always)]
pub fn quotes_or_line_ends(bytes: Bytes) -> Passed {
    bytes.are(b'"') | bytes.are(b'\n') | bytes.are(b'\r')
}

/// The end of the text if there is neither.
#[inline]
pub fn next_quote_or_line_end(text: &[u8], at: usize) -> usize {
    match text[at..].first_chunk().map_or(0, |near| quotes_or_line_ends(Bytes::new(*near)).bits()) {
        0 => memchr::memchr3(b'"', b'\n', b'\r', &text[at..]).map_or(text.len(), |n| at + n),
        found => at + found.trailing_zeros() as usize,
    }
}
