//! What a column's values are, as evidence of its role.

use chrono::NaiveDate;
use serde::Deserialize;

use super::vocabulary::{GATEWAYS, VOCABULARY};
use crate::inspect::profile::Column;
use crate::normalize::date::{self, DateOrder};
use crate::normalize::{card, card_number, interval, money, number, place};

/// A column with more distinct values than this is no list of statuses or intervals.
pub const MOST_WORDS: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Holds {
    /// One word that is no email or gateway token.
    Id,
    /// An ID with a digit in it.
    Code,
    /// An ID that is not a plain word or a small count.
    ProductCode,
    Email,
    Name,
    /// A name of several words.
    FullName,
    Text,
    Phone,
    HouseNumber,
    /// Several words, a number among them.
    Street,
    Postcode,
    Region,
    Country,
    /// A country that is spelt out, and so cannot be a state's code.
    CountryName,
    Date,
    FutureDate,
    Interval,
    Count,
    Money,
    Currency,
    /// A short list of any values.
    Words,
    /// A short list of known statuses, a live one among them.
    Status,
    UnknownStatus,
    Answer,
    Gateway,
    CustomerToken,
    MethodToken,
    PrefixedCustomer,
    PrefixedMethod,
    CardBrand,
    MonthAndYear,
}

impl Holds {
    pub fn suits(self, column: &Column, today: NaiveDate) -> bool {
        let is_status = |text: &str| VOCABULARY.status(text).is_some();
        let is_live = |text: &str| VOCABULARY.status(text) == Some("live");
        let is_list = column.values().len() <= MOST_WORDS;
        column.mostly(|text| match self {
            Self::Id => is_id(text),
            Self::Code => is_id(text) && has_digit(text) && !is_written_date(text),
            Self::ProductCode => {
                let is_word = text.chars().skip(1).all(char::is_lowercase);
                let is_digits = text.bytes().all(|byte| byte.is_ascii_digit());
                let is_code = if is_digits { text.len() > 2 } else { amount(text).is_none() };
                is_id(text) && !is_word && (is_code || has_letter(text))
            }
            Self::Email => is_email(text),
            Self::Name => is_name(text),
            Self::FullName => is_name(text) && text.contains(' ') && !is_interval(text),
            Self::Text => has_letter(text) && !is_email(text),
            Self::Phone => text.bytes().filter(u8::is_ascii_digit).count() >= 6,
            Self::HouseNumber => has_digit(text) && text.len() <= "Unit 1234".len(),
            Self::Street => {
                has_digit(text) && text.contains(' ') && day(text).is_none() && !is_interval(text)
            }
            Self::Postcode => has_digit(text) && text.len() <= "12345 - 6789".len(),
            Self::Region => !is_status(text),
            Self::Country => place::country(text).value.is_some(),
            Self::CountryName => text.len() > 3 && place::country(text).value.is_some(),
            Self::Date => day(text).is_some(),
            Self::FutureDate => day(text).is_some_and(|day| day >= today),
            Self::Interval => is_interval(text),
            Self::Count => number::whole(text).value.is_some(),
            Self::Money => has_digit(text) && amount(text).is_some(),
            Self::Currency => money::currency(text).value.is_some(),
            Self::Words => is_list && day(text).is_none(),
            Self::Status => is_list && is_status(text) && column.values().any(is_live),
            Self::UnknownStatus => is_status(text) || !says_state(column),
            Self::Answer => VOCABULARY.answer(text).is_some(),
            Self::Gateway => gateway(text).is_some(),
            Self::CustomerToken => is_token(text) && !is_method(text),
            Self::MethodToken => is_token(text) && !is_customer(text),
            Self::PrefixedCustomer => is_customer(text),
            Self::PrefixedMethod => is_method(text),
            Self::CardBrand => has_letter(text) && card::brand(text).value.is_some(),
            Self::MonthAndYear => day(text).is_none() && card::expiry(text).value.is_some(),
        })
    }
}

/// "State" is a status only where its values are.
fn says_state(column: &Column) -> bool {
    VOCABULARY.read(&column.header).has("state")
}

pub fn is_email(text: &str) -> bool {
    let parts = text.split_once('@').filter(|_| !text.contains(' '));
    parts.is_some_and(|(user, host)| !user.is_empty() && host.contains('.'))
}

pub fn is_interval(text: &str) -> bool {
    // "M" is as likely a size.
    text.len() > 1 && interval::interval(text).value.is_some()
        || VOCABULARY.interval(text).is_some()
}

pub fn has_card_number(text: &str) -> bool {
    card_number::mask(text) != text
}

/// The later of its readings, where the order of day and month is open.
pub fn day(text: &str) -> Option<NaiveDate> {
    let read = |order| date::moment(text, Some(order)).value.map(|moment| moment.date);
    read(DateOrder::Mdy).max(read(DateOrder::Dmy))
}

pub fn amount(text: &str) -> Option<rust_decimal::Decimal> {
    money::money(text, Some(money::DecimalMark::Point)).value.map(money::Money::amount)
}

pub fn gateway(text: &str) -> Option<&'static str> {
    let words = VOCABULARY.read(text);
    GATEWAYS
        .into_iter()
        .map(|(name, _, _)| name)
        .find(|name| words.has(name) && !text.contains('_'))
}

/// A bare number can be a spreadsheet's serial date, but is more often an ID.
fn is_written_date(text: &str) -> bool {
    text.contains(['-', '/']) && day(text).is_some()
}

fn is_name(text: &str) -> bool {
    has_letter(text) && !has_digit(text) && !text.contains(['@', '_'])
}

fn is_id(text: &str) -> bool {
    !text.contains([' ', '@']) && !is_customer(text) && !is_method(text)
}

/// A card's own number must never be taken for its token.
fn is_token(text: &str) -> bool {
    let is_plain_word = text.chars().skip(1).all(char::is_lowercase) || gateway(text).is_some();
    text.len() > 4 && !text.contains([' ', '@', '*']) && !is_plain_word && !has_card_number(text)
}

fn is_customer(text: &str) -> bool {
    text.starts_with("cus_")
}

fn is_method(text: &str) -> bool {
    ["pm_", "card_", "src_"].iter().any(|prefix| text.starts_with(prefix))
}

fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

fn has_letter(text: &str) -> bool {
    text.contains(char::is_alphabetic)
}
