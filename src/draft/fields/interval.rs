//! How often a subscription recurs: a phrase, or a count with its unit.

use super::subscription::SECTION;
use super::{Drafter, listing};
use crate::draft::guess::Role;
use crate::draft::holds::Holds;
use crate::draft::rule::Rule;
use crate::draft::tables::Pick;
use crate::draft::vocabulary::VOCABULARY;
use crate::normalize::interval::interval;

impl Drafter<'_> {
    pub(super) fn interval(&mut self) {
        let count = self.tables.get(Role::Every);
        let phrase = self
            .tables
            .get(Role::Interval)
            .filter(|pick| count.is_none() || pick.column().filled > 0);
        let in_header = count.and_then(|count| count.words().unit());
        let (every, period) = match (count, phrase, in_header) {
            (Some(count), Some(unit), None) if holds_units(unit) => {
                (Rule::column(count), Some(phrases(unit)))
            }
            (None, Some(unit), _) if unit.column().values().any(is_plural_unit) => (
                self.ask(
                    "Which column says how many of these units lie between orders?",
                    Holds::Count,
                ),
                Some(phrases(unit)),
            ),
            (_, Some(phrase), _) => (phrases(phrase), None),
            (Some(count), None, Some(unit)) => {
                (Rule::column(count), Some(Rule::value(unit).because("the header names the unit")))
            }
            (Some(count), None, None) => {
                let question = format!(
                    "Does {:?} count days, weeks or months? Write, say, {{ value = \"week\" }}.",
                    count.name()
                );
                (Rule::column(count), Some(Rule::todo(question)))
            }
            (None, None, _) => {
                let question = "Which column says how often an order is placed? If it is the same for all, write, say, { value = \"1 month\" }.";
                (Rule::todo(question), None)
            }
        };
        self.set(SECTION, "every", every);
        self.set(SECTION, "every_period", period);
    }
}

/// "Weeks" needs a count. "Weekly" takes one only under a header such as "Unit".
fn holds_units(pick: Pick) -> bool {
    let is_unit = |text: &str| {
        let words = VOCABULARY.read(text);
        words.unit().is_some()
            && !words.has_unknown()
            && words.is_within(&["day week month year"])
            && !text.to_lowercase().ends_with("ly")
    };
    ["unit", "period", "frequency type"].iter().any(|ideas| pick.words().contains(ideas))
        || pick.column().mostly(is_unit)
}

fn is_plural_unit(text: &str) -> bool {
    ["days", "weeks", "months", "years"].iter().any(|unit| unit.eq_ignore_ascii_case(text))
}

/// `convert` reads English itself, and rejects the rows of any value that it cannot read.
fn phrases(pick: Pick) -> Rule {
    let is_read = |text: &str| interval(text).value.is_some();
    if pick.column().values().all(|text| is_read(text) || VOCABULARY.interval(text).is_none()) {
        return Rule::column(pick);
    }
    let meaning =
        |text: &str| if is_read(text) { Some(text.into()) } else { VOCABULARY.interval(text) };
    listing(pick, meaning, "How often is this? Write, say, \"2 weeks\".")
}
