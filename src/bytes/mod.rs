//! Tests and copies for the short texts that cells hold.
//!
//! A loop over a dozen bytes spends its time guessing where it ends. These take a text as two
//! pieces of a fixed size that overlap in the middle, so there is no loop to leave.

mod buffer;

use std::ops::{BitOr, Not, RangeInclusive};

use wide::u8x16;

pub use buffer::Buffer;

/// Sixteen bytes that are tested at once.
#[derive(Clone, Copy)]
pub struct Bytes(u8x16);

/// Which of sixteen bytes passed a test.
#[derive(Clone, Copy)]
pub struct Passed(u8x16);

impl Bytes {
    #[inline(always)]
    pub fn new(bytes: [u8; 16]) -> Self {
        Self(u8x16::from_array(bytes))
    }

    #[inline(always)]
    pub fn are(self, byte: u8) -> Passed {
        Passed(self.0.simd_eq(u8x16::splat(byte)))
    }

    #[inline(always)]
    pub fn within(self, range: RangeInclusive<u8>) -> Passed {
        let offsets = self.0 - u8x16::splat(*range.start());
        Passed(offsets.min(u8x16::splat(range.end() - range.start())).simd_eq(offsets))
    }

    #[inline(always)]
    pub fn are_digits(self) -> Passed {
        self.within(b'0'..=b'9')
    }
}

impl Passed {
    /// A bit for each byte, the first lowest.
    #[inline(always)]
    pub fn bits(self) -> u64 {
        self.0.to_bitmask().into()
    }
}

impl BitOr for Passed {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Passed {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// Whether every byte of the text passes.
#[inline(always)]
pub fn all(text: &str, test: impl Fn(Bytes) -> Passed) -> bool {
    let passes = |block: [u8; 16]| test(Bytes::new(block)).0.all();
    let text = text.as_bytes();
    match (text.last_chunk(), text) {
        (_, []) => true,
        (None, _) => passes(spread(text)),
        (Some(last), _) => passes(*last) && text.as_chunks().0.iter().all(|block| passes(*block)),
    }
}

/// Each of 1 to 15 bytes at least once, and no other.
#[inline(always)]
fn spread(text: &[u8]) -> [u8; 16] {
    let (first, last) = if let Some((first, last)) = ends(text) {
        (u64::from_ne_bytes(first), u64::from_ne_bytes(last))
    } else {
        let (first, last) = ends(text).unwrap_or_else(|| {
            let few = [text[0], text[text.len() / 2], text[text.len() - 1], text[0]];
            (few, few)
        });
        let both = u64::from(u32::from_ne_bytes(first)) << 32 | u64::from(u32::from_ne_bytes(last));
        (both, both)
    };
    (u128::from(first) << 64 | u128::from(last)).to_ne_bytes()
}

#[inline(always)]
fn ends<const N: usize>(bytes: &[u8]) -> Option<([u8; N], [u8; N])> {
    Some((*bytes.first_chunk()?, *bytes.last_chunk()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_odd_byte_is_found_at_any_place_and_length() {
        for length in 0..70 {
            assert!(all(&"7".repeat(length), Bytes::are_digits));
            for place in 0..length {
                let text = format!("{}x{}", "7".repeat(place), "7".repeat(length - place - 1));
                assert!(!all(&text, Bytes::are_digits), "{text}");
            }
        }
    }

    #[test]
    fn ranges_hold_both_their_ends_and_nothing_else() {
        for byte in 0..=u8::MAX {
            let passed = Bytes::new([byte; 16]).within(b'a'..=b'z');
            assert_eq!(passed.bits() != 0, byte.is_ascii_lowercase(), "{byte}");
        }
    }
}
