//! JSON numbers as exact decimals of any size. In floats, 69.99 is no multiple of 0.01.

use std::hash::{Hash, Hasher};

/// Hashes alike however it is written: `5`, `5.0` or `0.5e1`.
#[derive(Clone, Copy)]
pub struct Number<'a> {
    is_negative: bool,
    /// From the first digit that is not zero to the last, with any point between. Empty for zero.
    digits: &'a str,
    /// The powers of ten of these two digits.
    highest: i64,
    lowest: i64,
}

impl<'a> Number<'a> {
    /// `text` must be a well-formed JSON number.
    pub fn of(text: &'a str) -> Self {
        let (figure, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let beyond_range = if exponent.starts_with('-') { i32::MIN } else { i32::MAX };
        let exponent = i64::from(exponent.parse().unwrap_or(beyond_range));
        let counts = |byte: u8| matches!(byte, b'1'..=b'9');
        let (Some(first), Some(last)) =
            (figure.bytes().position(counts), figure.bytes().rposition(counts))
        else {
            return Self { is_negative: false, digits: "", highest: i64::MIN, lowest: 0 };
        };
        let point = figure.bytes().position(|byte| byte == b'.').unwrap_or(figure.len());
        let power = |at: usize| exponent + point as i64 - at as i64 - i64::from(at < point);
        Self {
            is_negative: figure.starts_with('-'),
            digits: &figure[first..=last],
            highest: power(first),
            lowest: power(last),
        }
    }

    pub fn is_one_or_more(self) -> bool {
        !self.is_negative && self.highest >= 0
    }

    /// Zero or more, in whole cents.
    pub fn is_price(self) -> bool {
        !self.is_negative && self.lowest >= -2
    }
}

impl Hash for Number<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.is_negative, self.lowest).hash(state);
        self.digits.bytes().filter(u8::is_ascii_digit).for_each(|digit| state.write_u8(digit));
    }
}

#[cfg(test)]
mod tests {
    use std::hash::{BuildHasher, RandomState};

    use super::Number;

    #[test]
    fn prices_are_whole_cents_however_they_are_written() {
        let huge = "123456789012345678901234567890123456789.10";
        for text in ["69.99", "0", "-0.0", "0.07", "10.300", "6999e-2", "1E+2", "0e-9", huge] {
            assert!(Number::of(text).is_price(), "{text}");
        }
        for text in
            ["69.991", "-0.01", "1e-3", "69.990000000000000000000000000001", "1e-99999999999"]
        {
            assert!(!Number::of(text).is_price(), "{text}");
        }
    }

    #[test]
    fn one_is_the_least() {
        for text in ["1", "1.0", "1.5", "10", "0.1e1", "100e-2", "1e99999999999"] {
            assert!(Number::of(text).is_one_or_more(), "{text}");
        }
        for text in ["0", "0.99999999999999999999", "-1", "99e-2", "0e5"] {
            assert!(!Number::of(text).is_one_or_more(), "{text}");
        }
    }

    #[test]
    fn equal_values_hash_alike() {
        let hasher = RandomState::new();
        let hash = |text| hasher.hash_one(Number::of(text));
        assert_eq!([hash("15.0"), hash("1.5e1"), hash("150e-1")], [hash("15"); 3]);
        assert!(![hash("150"), hash("1.5"), hash("51")].contains(&hash("15")));
    }
}
