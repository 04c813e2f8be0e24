//! Searches for bytes that lie close together, where a call to `memchr` for each would cost more.

/// How many bytes [`matches_at`] looks at.
pub const STEP: usize = 64;

/// A bit for each of the bytes from `at` on that is wanted. Zero bytes pad the end of the text.
#[inline]
pub fn matches_at(text: &[u8], at: usize, is_wanted: impl Fn(u8) -> bool) -> u64 {
    match text[at..].first_chunk::<STEP>() {
        Some(chunk) => matches(chunk, is_wanted),
        None => {
            let mut padded = [0; STEP];
            padded[..text.len() - at].copy_from_slice(&text[at..]);
            matches(&padded, is_wanted)
        }
    }
}

/// The compiler compares many bytes at once, and a multiplication gathers eight results into
/// eight bits.
#[inline]
fn matches<const N: usize>(chunk: &[u8; N], is_wanted: impl Fn(u8) -> bool) -> u64 {
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let flags: [u8; N] = std::array::from_fn(|index| u8::from(is_wanted(chunk[index])));
    let words = flags.as_chunks::<8>().0.iter().map(|word| u64::from_le_bytes(*word));
    words
        .enumerate()
        .fold(0, |bits, (index, word)| bits | (word.wrapping_mul(GATHER) >> 56) << (8 * index))
}

/// The end of the text if there is neither.
#[inline]
pub fn next_quote_or_line_end(text: &[u8], at: usize) -> usize {
    let is_wanted = |byte| (byte == b'"') | (byte == b'\n') | (byte == b'\r');
    match text[at..].first_chunk::<16>().map_or(0, |near| matches(near, is_wanted)) {
        0 => memchr::memchr3(b'"', b'\n', b'\r', &text[at..]).map_or(text.len(), |n| at + n),
        found => at + found.trailing_zeros() as usize,
    }
}
