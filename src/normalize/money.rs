//! Exact amounts of money, and their currencies.

use std::sync::LazyLock;

use arrayvec::ArrayString;
use foldhash::HashSet;
use rust_decimal::{Decimal, RoundingStrategy};

use super::{Outcome, codes, flaw, is_among, is_digits};

static CURRENCIES: LazyLock<HashSet<&str>> =
    LazyLock::new(|| include_str!("../../data/currencies.txt").lines().collect());

/// Signs that stand beside an amount, other than currency codes and the many dollars.
const SIGNS: &[&str] = &[
    "€", "£", "¥", "￥", "円", "元", "₹", "₩", "₽", "₺", "₪", "₫", "₱", "₴", "₦", "฿", "kr", "kr.",
    "zł", "Kč", "Ft", "lei", "Fr", "Fr.", "R", "RM", "Rp", "Rs", "Rs.", "S/",
];
const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];

/// The character between the units and the cents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    fn character(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Money(Decimal);

/// Room for a `Decimal`'s 29 digits with a sign, a point and padding.
pub type MoneyText = ArrayString<36>;

impl From<Decimal> for Money {
    fn from(amount: Decimal) -> Self {
        Self(amount)
    }
}

impl Money {
    pub fn amount(self) -> Decimal {
        self.0
    }

    /// One of `parts` equal shares, rounded half up to two places. No parts count as one.
    pub fn divided_by(self, parts: u64) -> Self {
        let share = self.0 / Decimal::from(parts.max(1));
        Self(share.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero))
    }

    /// The amount with a decimal point and two places, or more if they are not zero.
    pub fn text(self) -> MoneyText {
        let amount = if self.0.scale() > 2 { self.0.normalize() } else { self.0 };
        let places = amount.scale() as usize;
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(amount.mantissa().unsigned_abs());
        let (units, fraction) = digits.split_at(digits.len().saturating_sub(places));

        let mut text = MoneyText::new();
        if amount.mantissa() < 0 {
            text.push('-');
        }
        text.push_str(if units.is_empty() { "0" } else { units });
        text.push('.');
        (fraction.len()..places).for_each(|_| text.push('0'));
        text.push_str(fraction);
        (places..2).for_each(|_| text.push('0'));
        text
    }
}

/// The decimal mark that this amount proves its column to use, if it proves any.
pub fn mark_evidence(text: &str) -> Option<DecimalMark> {
    let (figure, _) = figure(text)?;
    match marking(figure) {
        Marking::Certain(mark) => read(figure, mark).map(|_| mark),
        Marking::Unmarked | Marking::Doubtful(_) => None,
    }
}

/// Reads an amount. `mark` is its column's, and settles only what the amount leaves open.
pub fn money(text: &str, mark: Option<DecimalMark>) -> Outcome<Money> {
    let invalid = || Outcome::lost(flaw(codes::MONEY_INVALID, text, "is not an amount of money"));
    let Some((figure, is_negative)) = figure(text) else { return invalid() };
    let marking = marking(figure);
    let decimal_mark = match marking {
        Marking::Unmarked => DecimalMark::Point,
        Marking::Certain(own) => own,
        Marking::Doubtful(own) => mark.unwrap_or(own),
    };
    let Some(amount) = read(figure, decimal_mark) else { return invalid() };
    if is_negative && !amount.0.is_zero() {
        return Outcome::lost(flaw(codes::MONEY_NEGATIVE, text, "is below zero"));
    }
    match (marking, mark) {
        (Marking::Doubtful(DecimalMark::Comma), None) => {
            let complaint = format!("could be {} or {}", figure.replace(',', ""), amount.text());
            Outcome::lost(flaw(codes::MONEY_AMBIGUOUS, text, &complaint))
        }
        (Marking::Doubtful(DecimalMark::Point), None) => {
            let complaint = format!("was read as a decimal, not as {}", figure.replace('.', ""));
            Outcome::doubtful(amount, flaw(codes::MONEY_POINT_ASSUMED, text, &complaint))
        }
        _ => Outcome::sound(amount),
    }
}

/// The digits and separators of an amount without its currency, and whether it is negative.
fn figure(text: &str) -> Option<(&str, bool)> {
    let first_digit = text.bytes().position(|byte| byte.is_ascii_digit())?;
    let end = text.bytes().rposition(|byte| byte.is_ascii_digit())? + 1;
    if first_digit == 0 && end == text.len() {
        return Some((text, false));
    }
    // The point of ".99" is the figure's, and that of "Rs.99" the sign's.
    let start = match text[..first_digit].strip_suffix(['.', ',']) {
        Some(before) if !before.ends_with(char::is_alphabetic) => before.len(),
        _ => first_digit,
    };
    let (before, after) = (&text[..start], &text[end..]);
    let is_bracketed = before.contains('(') && after.contains(')');
    let is_negative = is_bracketed || before.contains(MINUS_SIGNS) || after.contains(MINUS_SIGNS);
    let is_padding = |character: char| {
        character.is_whitespace()
            || MINUS_SIGNS.contains(&character)
            || matches!(character, '+' | '\'')
            || (is_bracketed && matches!(character, '(' | ')'))
    };
    // "18,-" is a whole amount in much of Europe.
    if matches!(after, ",-" | ".-") && is_currency_sign(before.trim()) {
        return Some((&text[start..end], false));
    }
    let is_amount =
        [before, after].iter().all(|side| is_currency_sign(side.trim_matches(is_padding)));
    (is_amount && !after.contains('+')).then(|| (&text[start..end], is_negative))
}

fn is_currency_sign(text: &str) -> bool {
    let is_dollar = |country: &str| {
        country.len() <= 3 && country.trim().bytes().all(|byte| byte.is_ascii_uppercase())
    };
    text.is_empty()
        || text.strip_suffix('$').or_else(|| text.strip_prefix('$')).is_some_and(is_dollar)
        || is_among(text, SIGNS)
        || currency_code(text).is_some()
}

#[derive(Clone, Copy)]
enum Marking {
    Unmarked,
    Certain(DecimalMark),
    /// The one separator stands where that of thousands would: `1,234`.
    Doubtful(DecimalMark),
}

fn marking(figure: &str) -> Marking {
    let Some(at) = figure.bytes().rposition(|byte| matches!(byte, b'.' | b',')) else {
        return Marking::Unmarked;
    };
    let last = if figure.as_bytes()[at] == b'.' { DecimalMark::Point } else { DecimalMark::Comma };
    let (before, after) = (&figure[..at], &figure[at + 1..]);
    if after.len() != 3 {
        Marking::Certain(last)
    } else if before.contains(last.character()) {
        Marking::Certain(last.other())
    } else if before.len() <= 3 && is_digits(before) && !before.starts_with('0') {
        Marking::Doubtful(last)
    } else {
        Marking::Certain(last)
    }
}

fn read(figure: &str, mark: DecimalMark) -> Option<Money> {
    let at = figure.bytes().position(|byte| char::from(byte) == mark.character());
    let (units, fraction) = at.map_or((figure, ""), |at| (&figure[..at], &figure[at + 1..]));
    let is_well_formed = (units.is_empty() || is_digits(units) || is_grouped(units))
        && (fraction.is_empty() || is_digits(fraction));
    if !is_well_formed {
        return None;
    }
    let fraction = fraction.trim_end_matches('0');
    let mut digits = units.bytes().filter(u8::is_ascii_digit).chain(fraction.bytes());
    let mantissa = digits
        .try_fold(0_i64, |sum, digit| sum.checked_mul(10)?.checked_add(i64::from(digit - b'0')))?;
    Decimal::try_new(mantissa, u32::try_from(fraction.len()).ok()?).ok().map(Money)
}

/// Whether one separator parts the digits in threes, or in India's twos and a last three.
fn is_grouped(units: &str) -> bool {
    let separator = units.chars().find(|character| !character.is_ascii_digit());
    let Some(separator @ ('.' | ',' | ' ' | '\'' | '’' | '\u{A0}' | '\u{202F}')) = separator
    else {
        return false;
    };
    let mut groups = units.split(separator);
    let (Some(first), Some(last)) = (groups.next(), groups.next_back()) else { return false };
    let all_of = |length| groups.clone().all(|group| group.len() == length && is_digits(group));
    matches!(first.len(), 1..=3)
        && !first.starts_with('0')
        && (last.len() == 3 && is_digits(last))
        && (all_of(3) || (separator == ',' && all_of(2)))
}

pub fn currency(text: &str) -> Outcome<&'static str> {
    match currency_code(text) {
        Some(code) => Outcome::sound(code),
        None => Outcome::lost(flaw(codes::CURRENCY_UNKNOWN, text, "is not a currency code")),
    }
}

fn currency_code(text: &str) -> Option<&'static str> {
    let mut code = ArrayString::<3>::from(text).ok()?;
    code.make_ascii_uppercase();
    CURRENCIES.get(code.as_str()).copied()
}
