//! Countries and their regions, in Ordergroove's own codes. `data/README.md` describes the tables.

mod names;

use std::sync::{LazyLock, OnceLock};

use foldhash::HashSet;

use super::{Outcome, codes, flaw};
use crate::problem::Flaw;
use names::Names;

const COUNTRY_LIST: &str = include_str!("../../../data/countries.tsv");
const COUNTRY_ALIASES: &str = include_str!("../../../data/country-aliases.tsv");
const REGION_LIST: &str = include_str!("../../../data/regions.tsv");
const REGION_ALIASES: &str = include_str!("../../../data/region-aliases.tsv");
const POSTCODE_SHAPES: &str = include_str!("../../../data/postcodes.tsv");

/// ISO counts these as countries, and Ordergroove as states of the US.
const US_TERRITORIES: [&str; 4] = ["AS", "MH", "MP", "VI"];

/// Every country, at the place that `slot` gives its code.
static COUNTRIES: LazyLock<Vec<Option<Box<Country>>>> = LazyLock::new(load_countries);
static COUNTRY_NAMES: LazyLock<Names> = LazyLock::new(|| {
    let listed = rows(COUNTRY_LIST).map(|row| row.take(2));
    Names::new(listed.chain(rows(COUNTRY_ALIASES).map(|row| row.take(usize::MAX))))
});

#[derive(Debug)]
pub struct Country {
    pub code: &'static str,
    pub name: &'static str,
    pub state_required: bool,
    pub postcode_required: bool,
    pub city_required: bool,
    pub(super) postcode_shapes: Vec<&'static str>,
    regions: OnceLock<Regions>,
}

#[derive(Debug)]
struct Regions {
    codes: HashSet<&'static str>,
    names: Names,
}

impl PartialEq for Country {
    fn eq(&self, other: &Self) -> bool {
        self.code == other.code
    }
}

impl Eq for Country {}

impl Country {
    /// The country with exactly this code on Ordergroove's list.
    #[inline]
    pub fn by_code(code: &str) -> Option<&'static Self> {
        COUNTRIES[slot(code)?].as_deref()
    }

    pub fn has_region_list(&self) -> bool {
        !self.regions().codes.is_empty()
    }

    /// Whether exactly this code is on the country's list.
    pub fn lists_region(&self, code: &str) -> bool {
        self.regions().codes.contains(code)
    }

    pub(super) fn name_in_a_sentence(&self) -> String {
        let takes_article = self.name.starts_with("United ")
            || self.name.ends_with(" Islands")
            || matches!(self.code, "BS" | "NL" | "PH" | "RU");
        format!("{}{}", if takes_article { "the " } else { "" }, self.name)
    }

    fn regions(&self) -> &Regions {
        self.regions.get_or_init(|| {
            let own = |table| {
                rows(table).filter_map(|mut row| (row.next() == Some(self.code)).then_some(row))
            };
            Regions {
                codes: own(REGION_LIST).filter_map(|mut row| row.next()).collect(),
                names: Names::new(own(REGION_LIST).chain(own(REGION_ALIASES))),
            }
        })
    }

    /// The code of a region given by name or code, which may have the country's in front.
    fn region(&self, text: &str) -> Option<&'static str> {
        let names = &self.regions().names;
        names.code_of(text).or_else(|| {
            let (prefix, rest) = text.split_once(['-', '_'])?;
            prefix.eq_ignore_ascii_case(self.code).then(|| names.code_of(rest))?
        })
    }
}

#[inline]
fn slot(code: &str) -> Option<usize> {
    let [first @ b'A'..=b'Z', second @ b'A'..=b'Z'] = *code.as_bytes() else { return None };
    Some(usize::from(first - b'A') * 26 + usize::from(second - b'A'))
}

/// The cells of each line below a table's header.
fn rows(table: &'static str) -> impl Iterator<Item = std::str::Split<'static, char>> {
    table.lines().skip(1).map(|line| line.split('\t'))
}

fn load_countries() -> Vec<Option<Box<Country>>> {
    let mut countries: Vec<_> = std::iter::repeat_with(|| None).take(26 * 26).collect();
    for mut row in rows(COUNTRY_LIST) {
        let mut cell = || row.next().unwrap_or_default();
        let country = Country {
            code: cell(),
            name: cell(),
            state_required: cell() == "yes",
            postcode_required: cell() == "yes",
            city_required: cell() == "yes",
            postcode_shapes: Vec::new(),
            regions: OnceLock::new(),
        };
        if let Some(slot) = slot(country.code) {
            countries[slot] = Some(Box::new(country));
        }
    }
    for mut row in rows(POSTCODE_SHAPES) {
        if let Some(country) = row.next().and_then(slot).and_then(|slot| countries[slot].as_mut()) {
            country.postcode_shapes = row.collect();
        }
    }
    countries
}

/// What a country cell stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub country: &'static Country,
    /// Set when the cell names a US territory. It then overrides the address's own state.
    pub state: Option<&'static str>,
}

#[inline]
pub fn country(text: &str) -> Outcome<Place> {
    match Country::by_code(text) {
        Some(country) => Outcome::sound(Place { country, state: None }),
        None => named_country(text),
    }
}

fn named_country(text: &str) -> Outcome<Place> {
    let Some(code) = COUNTRY_NAMES.code_of(text) else {
        let flaw = flaw(codes::COUNTRY_UNKNOWN, text, "is not a country that Ordergroove lists");
        return Outcome::lost(with_suggestion(flaw, &COUNTRY_NAMES, text));
    };
    let state = US_TERRITORIES.contains(&code).then_some(code);
    match Country::by_code(if state.is_some() { "US" } else { code }) {
        Some(country) => Outcome::sound(Place { country, state }),
        None => Outcome::lost(
            flaw(codes::COUNTRY_UNKNOWN, text, "is a real place, but not on Ordergroove's list")
                .with_hint("ask Ordergroove which country code to use for it"),
        ),
    }
}

/// The state as Ordergroove wants it for this country. A blank one is null, even where it is needed.
pub fn state<'a>(country: &Country, text: &'a str) -> Outcome<&'a str> {
    if text.is_empty() {
        return Outcome::NULL;
    }
    if !country.has_region_list() {
        return if country.state_required { Outcome::sound(text) } else { Outcome::NULL };
    }
    match country.region(text) {
        Some(code) => Outcome::sound(code),
        None => Outcome::lost(unknown_state(country, text)),
    }
}

#[cold]
fn unknown_state(country: &Country, text: &str) -> Flaw {
    let kind = match country.code {
        "US" | "AU" | "BR" | "IN" | "MX" => "state",
        "CA" | "CN" | "ES" | "IT" => "province",
        _ => "listed region",
    };
    let complaint = format!("is not a {kind} of {}", country.name_in_a_sentence());
    let flaw = if country.state_required {
        flaw(codes::STATE_UNKNOWN, text, &complaint)
    } else {
        flaw(codes::STATE_DROPPED, text, &format!("{complaint}, and is left out"))
    };
    with_suggestion(flaw, &country.regions().names, text)
}

fn with_suggestion(flaw: Flaw, names: &Names, text: &str) -> Flaw {
    match names.nearest(text) {
        Some((name, code)) => flaw.with_hint(format!("did you mean \"{name}\" ({code})?")),
        None => flaw,
    }
}
