use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::PARTITION_BITS;

/// Stands for a text of any length. At 128 bits, two texts do not share one by chance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key([u64; 2]);

impl Key {
    pub const SIZE: usize = 16;

    pub fn of(text: &str) -> Self {
        Self::within(0, text.as_bytes())
    }

    /// A key in a space of its own, so that equal texts of different kinds stay apart.
    pub fn within(space: u64, bytes: &[u8]) -> Self {
        let hash = xxh3_128_with_seed(bytes, space);
        Self([(hash >> 64) as u64, hash as u64])
    }

    /// The bits that count most in the order of keys.
    pub(super) fn head(self) -> u64 {
        self.0[0]
    }

    pub(super) fn partition(self) -> usize {
        (self.head() >> (u64::BITS - PARTITION_BITS)) as usize
    }

    pub fn write(self, out: &mut Vec<u8>) {
        out.extend_from_slice(&(u128::from(self.0[0]) << 64 | u128::from(self.0[1])).to_le_bytes());
    }

    /// Splits off the key that [`Key::write`] put at the start of `bytes`.
    pub fn read(bytes: &[u8]) -> (Self, &[u8]) {
        let (key, rest) = bytes.split_first_chunk().expect("the record starts with a key");
        let key = u128::from_le_bytes(*key);
        (Self([(key >> 64) as u64, key as u64]), rest)
    }
}
