//! The exact forms of text that Ordergroove takes. Unlike the normalisers, these forgive nothing.

use chrono::NaiveDate;

use crate::bytes;

#[inline]
pub fn is_blank(text: &str) -> bool {
    !text.as_bytes().first().is_some_and(u8::is_ascii_graphic) && text.trim_start().is_empty()
}

#[inline]
pub fn has_whitespace(text: &str) -> bool {
    let plain = bytes::all(text, |bytes| bytes.within(b'!'..=b'~'));
    !plain && text.contains(char::is_whitespace)
}

fn number(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |sum, d| d.is_ascii_digit().then(|| sum * 10 + u32::from(d - b'0')))
}

/// `YYYY-MM-DD`, and a day that exists.
pub fn date(text: &str) -> Option<NaiveDate> {
    let &[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = text.as_bytes() else { return None };
    let year = number(&[y1, y2, y3, y4]).filter(|year| *year > 0)?;
    NaiveDate::from_ymd_opt(year.cast_signed(), number(&[m1, m2])?, number(&[d1, d2])?)
}

/// The character between the halves of `YYYY-MM-DD?hh:mm:ss`, if both are sound.
pub fn time_separator(text: &str) -> Option<u8> {
    let (day, time) = text.split_at_checked(10)?;
    let &[separator, h1, h2, b':', m1, m2, b':', s1, s2] = time.as_bytes() else { return None };
    date(day)?;
    let sound = number(&[h1, h2])? < 24 && number(&[m1, m2])? < 60 && number(&[s1, s2])? < 60;
    sound.then_some(separator)
}

/// `MM/YYYY`.
pub fn is_expiry(text: &str) -> bool {
    let &[m1, m2, b'/', y1, y2, y3, y4] = text.as_bytes() else { return false };
    matches!(number(&[m1, m2]), Some(1..=12)) && matches!(number(&[y1, y2, y3, y4]), Some(1000..))
}

/// Digits, with or without a fraction.
pub fn is_decimal(text: &str) -> bool {
    let digits = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
    text.as_bytes().splitn(2, |byte| *byte == b'.').all(digits)
}

/// Ordergroove's complaint about an email address, if it has one.
pub fn email_fault(email: &str) -> Option<&'static str> {
    let Some(sign) = memchr::memchr(b'@', email.as_bytes()) else { return Some("Missing @ sign") };
    let (user, domain) = (&email[..sign], &email.as_bytes()[sign + 1..]);
    Some(if domain.contains(&b'@') {
        "Multiple @ signs"
    } else if user.is_empty() {
        "Missing username"
    } else if !domain.contains(&b'.') {
        "Domain needs to have a . sign in it"
    } else if domain.starts_with(b".") {
        "Empty string before \".\" in domain"
    } else if domain.ends_with(b".") || domain.windows(2).any(|pair| pair == b"..") {
        "Empty string after \".\" in domain"
    } else {
        return None;
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_must_be_exact_and_exist() {
        assert_eq!(date("2028-02-29"), NaiveDate::from_ymd_opt(2028, 2, 29));
        for text in [
            "2027-02-29",
            "2027-1-15",
            "2027-13-01",
            "0000-01-01",
            "2027-01-15 ",
            "+027-01-15",
            "２７-01-1",
        ] {
            assert_eq!(date(text), None, "{text}");
        }
    }

    #[test]
    fn a_time_has_seconds_and_no_zone() {
        assert_eq!(time_separator("2026-09-21T23:59:59"), Some(b'T'));
        assert_eq!(time_separator("2026-09-21 00:00:00"), Some(b' '));
        for text in [
            "2026-09-21T24:00:00",
            "2026-09-21T10:21",
            "2026-09-21T10:21:56Z",
            "2026-09-2é10:21:56",
            "",
        ] {
            assert_eq!(time_separator(text), None, "{text}");
        }
    }

    #[test]
    fn a_decimal_is_plain_digits() {
        assert!(["0", "18.99", "1200.5"].into_iter().all(is_decimal));
        for text in ["", ".5", "5.", "-1", "1e3", "1,50", "1.2.3", "$5", " 5", "NaN"] {
            assert!(!is_decimal(text), "{text}");
        }
    }

    #[test]
    fn white_space_includes_the_invisible_kinds() {
        assert!(["a b", "a\t", "\u{a0}a", "a\u{3000}"].into_iter().all(has_whitespace));
        assert!(!has_whitespace("café_1"));
        assert!(is_blank("\u{a0} ") && is_blank("") && !is_blank(" é"));
    }
}
