//! The fast path: digits and punctuation that make a valid number in an obvious way.
//!
//! It matches libphonenumber's own patterns, from `data/phone-plans.tsv`, and compiles only those
//! that an export needs. It gives the library's answer or none; it never calls a number invalid.

use std::sync::{LazyLock, OnceLock};

use arrayvec::ArrayVec;
use foldhash::HashMap;
use regex::bytes::{Regex, RegexBuilder};

use super::E164;

pub(super) const PLAN_TABLE: &str = include_str!("../../../data/phone-plans.tsv");

static PLANS: LazyLock<Plans> = LazyLock::new(Plans::load);

struct Plans {
    /// The regions that share each calling code, in the order in which the library tries them.
    by_calling_code: HashMap<&'static [u8], Vec<Plan>>,
    /// Each region's calling code, and its place among those that share it.
    by_region: HashMap<&'static str, (&'static [u8], usize)>,
}

/// One region's numbering plan.
struct Plan {
    /// What is dialled there to call abroad.
    exit_prefix: Pattern,
    /// What is dialled before a national number, usually 0.
    trunk_prefix: &'static [u8],
    /// The trunk prefix, and the carrier codes and local forms that the library rewrites.
    any_prefix: Pattern,
    /// What marks a number as this region's, where a calling code is shared.
    leading_digits: Pattern,
    /// The rough shape of a national number.
    general: Pattern,
    /// The ranges in use.
    assigned: Pattern,
}

pub fn read(text: &str, region: Option<&str>) -> Option<E164> {
    let (has_plus, text) = text.strip_prefix('+').map_or((false, text), |rest| (true, rest));
    let mut digits = ArrayVec::<u8, 20>::new();
    for byte in text.bytes() {
        match byte {
            b'0'..=b'9' => digits.try_push(byte).ok()?,
            b' ' | b'(' | b')' | b'-' | b'.' | b'/' => {}
            _ => return None,
        }
    }
    let (code, national) =
        if has_plus { international(&digits)? } else { domestic(&digits, region?)? };
    let mut number = E164::new();
    number.push('+');
    code.iter().chain(national).try_for_each(|digit| number.try_push(char::from(*digit))).ok()?;
    Some(number)
}

/// The calling code and national number of the digits after a plus.
fn international(digits: &[u8]) -> Option<(&[u8], &[u8])> {
    let (code, plans) =
        (1..=3).find_map(|length| PLANS.by_calling_code.get_key_value(digits.get(..length)?))?;
    Some((code, national_number(plans, 0, &digits[code.len()..])?))
}

/// The calling code and national number of digits dialled in `region`.
fn domestic<'a>(digits: &'a [u8], region: &str) -> Option<(&'a [u8], &'a [u8])> {
    let &(code, place) = PLANS.by_region.get(region)?;
    let plans = PLANS.by_calling_code.get(code)?;
    let home = &plans[place];
    if home.exit_prefix.matches(digits) {
        return None;
    }
    match digits.strip_prefix(code) {
        // The region's own calling code, without its plus.
        Some(rest) if !home.general.matches(digits) => {
            let is_obvious = !home.any_prefix.matches(rest) && home.general.matches(rest);
            is_obvious.then(|| international(digits))?
        }
        _ => Some((code, national_number(plans, place, digits)?)),
    }
}

/// `digits` without the trunk prefix of `plans[place]`, if that leaves a valid number.
fn national_number<'a>(plans: &[Plan], place: usize, digits: &'a [u8]) -> Option<&'a [u8]> {
    let plan = &plans[place];
    let national = match plan.any_prefix.matched_length(digits) {
        None => digits,
        Some(length) if digits[..length] == *plan.trunk_prefix => {
            // The library keeps the prefix unless the rest suits this very region.
            Some(&digits[length..]).filter(|rest| plans.len() == 1 || plan.has_number(rest))?
        }
        Some(_) => return None,
    };
    is_valid(plans, national).then_some(national)
}

fn is_valid(plans: &[Plan], national: &[u8]) -> bool {
    for plan in plans {
        if plans.len() == 1 || plan.leading_digits.matches(national) {
            return plan.has_number(national);
        }
        if plan.leading_digits.source.is_empty() && plan.has_number(national) {
            return true;
        }
    }
    false
}

impl Plan {
    fn has_number(&self, national: &[u8]) -> bool {
        self.assigned.matches(national) && self.general.matches(national)
    }
}

impl Plans {
    fn load() -> Self {
        let mut plans = Self { by_calling_code: HashMap::default(), by_region: HashMap::default() };
        for line in PLAN_TABLE.lines().skip(1) {
            let mut cells = line.split('\t');
            let mut cell = || cells.next().unwrap_or_default();
            let (region, code) = (cell(), cell().as_bytes());
            let sharing = plans.by_calling_code.entry(code).or_default();
            plans.by_region.insert(region, (code, sharing.len()));
            sharing.push(Plan {
                exit_prefix: Pattern::start(cell()),
                trunk_prefix: cell().as_bytes(),
                any_prefix: Pattern::start(cell()),
                leading_digits: Pattern::start(cell()),
                general: Pattern::whole(cell()),
                assigned: Pattern::whole(cell()),
            });
        }
        plans
    }
}

/// A pattern that is compiled on first use. An empty one matches nothing.
struct Pattern {
    source: &'static str,
    is_whole: bool,
    /// Most prefixes are just digits, and need no regex.
    is_literal: bool,
    regex: OnceLock<Regex>,
}

impl Pattern {
    fn start(source: &'static str) -> Self {
        let is_literal = source.bytes().all(|byte| byte.is_ascii_digit());
        Self { source, is_whole: false, is_literal, regex: OnceLock::new() }
    }

    fn whole(source: &'static str) -> Self {
        Self { source, is_whole: true, is_literal: false, regex: OnceLock::new() }
    }

    fn matches(&self, digits: &[u8]) -> bool {
        if self.is_literal {
            !self.source.is_empty() && digits.starts_with(self.source.as_bytes())
        } else {
            self.regex().is_match(digits)
        }
    }

    fn matched_length(&self, digits: &[u8]) -> Option<usize> {
        if self.is_literal {
            self.matches(digits).then_some(self.source.len())
        } else {
            self.regex().find(digits).map(|found| found.end())
        }
    }

    fn regex(&self) -> &Regex {
        self.regex.get_or_init(|| {
            let anchored = format!("^(?:{}){}", self.source, if self.is_whole { "$" } else { "" });
            let regex = RegexBuilder::new(&anchored).unicode(false).build();
            regex.expect("libphonenumber's patterns are valid")
        })
    }
}
