//! Turns the roles of columns into a rule for each field, or a to-do where none is safe.

mod address;
mod customer;
mod doubts;
mod interval;
mod payment;
mod price;
mod status;
mod subscription;

use std::collections::HashSet;

use chrono::NaiveDate;

use super::guess::{Basis, Guess, Role, Side};
use super::holds::{Holds, MOST_WORDS, has_card_number, is_email};
use super::rule::Rule;
use super::tables::{Pick, Table, Tables};

pub const SECTIONS: [&str; 5] =
    ["customer", "shipping_address", "billing_address", "payment", "subscription"];

#[derive(Default)]
pub struct Rules {
    /// Section, field and rule, in the order of the file.
    entries: Vec<(&'static str, &'static str, Rule)>,
    /// The main table's column that says whose a row is.
    pub grouped_by: String,
    /// What the user should know, and need not settle.
    pub remarks: Vec<String>,
    read: HashSet<String>,
}

struct Drafter<'t> {
    tables: &'t Tables<'t>,
    today: NaiveDate,
    rules: Rules,
}

pub fn rules(tables: &Tables, today: NaiveDate) -> Rules {
    let mut drafter = Drafter { tables, today, rules: Rules::default() };
    for (table, link) in tables.linked.iter().filter_map(|table| Some((table, table.link?))) {
        drafter
            .rules
            .read
            .extend([table.column_name(link.key), tables.main().column_name(link.found_by)]);
    }
    drafter.customer();
    drafter.addresses();
    drafter.payment();
    drafter.subscription();
    drafter.doubts();
    drafter.rules
}

impl Rules {
    pub fn of(&self, section: &str) -> impl Iterator<Item = (&'static str, &Rule)> {
        let entries = self.entries.iter().filter(move |(known, _, _)| *known == section);
        entries.map(|(_, field, rule)| (*field, rule))
    }

    pub fn has(&self, section: &str, field: &str) -> bool {
        self.of(section).any(|(known, _)| known == field)
    }

    pub fn reads(&self, table: &Table, place: usize) -> bool {
        self.read.contains(&table.column_name(place))
    }

    pub fn todos(&self) -> usize {
        self.entries.iter().map(|(_, _, rule)| rule.questions().len()).sum()
    }
}

impl<'t> Drafter<'t> {
    fn set(&mut self, section: &'static str, field: &'static str, rule: impl Into<Option<Rule>>) {
        if let Some(rule) = rule.into() {
            self.rules.read.extend(rule.columns.iter().cloned());
            self.rules.entries.push((section, field, rule));
        }
    }

    fn column(&self, role: Role) -> Option<Rule> {
        self.tables.get(role).map(Rule::column)
    }

    /// The main table's columns that have no role, and hold this.
    fn spare(&self, holds: Holds) -> Vec<String> {
        const NAMED: usize = 4;
        let sheet = self.tables.main().sheet;
        let columns = sheet.profile.columns.iter().enumerate();
        let spare = columns.filter(|(place, column)| {
            sheet.guess_at(*place).is_none_or(|guess| guess.role == Role::OwnId)
                && !has_card_number(&column.header)
                && holds.suits(column, self.today)
        });
        spare.take(NAMED).map(|(_, column)| format!("{:?}", column.header)).collect()
    }

    /// The main table's unread IDs whose header does not say, in known words, what they identify.
    fn unnamed_ids(&self) -> impl Iterator<Item = Pick<'t>> {
        let table = self.tables.main();
        let is_unnamed = move |place: &usize| {
            let (sheet, words) = (table.sheet, &table.sheet.words[*place]);
            words.has("id")
                && words.is_within(&["id"])
                && sheet.guess_at(*place).is_none_or(|guess| guess.role == Role::OwnId)
                && !self.rules.reads(table, *place)
                && Holds::Id.suits(&sheet.profile.columns[*place], self.today)
        };
        (0..table.sheet.words.len()).filter(is_unnamed).map(move |place| {
            let (role, side, basis) = (Role::OwnId, Side::Plain, Basis::PartOfHeader);
            Pick { table, guess: Guess { place, role, side, basis, rank: usize::MAX } }
        })
    }

    /// A to-do that names the columns which could be the answer.
    fn ask(&self, question: &str, holds: Holds) -> Rule {
        match self.spare(holds).as_slice() {
            [] => Rule::todo(question),
            spare => Rule::todo(format!("{question} Perhaps it is {}.", spare.join(" or "))),
        }
    }
}

/// A rule that lists each value of the column with its meaning, or else with `question`.
fn listing(pick: Pick, meaning: impl Fn(&str) -> Option<String>, question: &str) -> Rule {
    const LONGEST_WORD: usize = 60;
    let (column, mut rule) = (pick.column(), Rule::column(pick));
    let is_word = |text: &&str| {
        text.len() <= LONGEST_WORD && !has_card_number(text) && !text.split(' ').any(is_email)
    };
    let mut seen = HashSet::new();
    // A lookup does not tell these spellings apart.
    let is_new = |text: &&str| seen.insert(text.to_lowercase().replace([' ', '-'], "_"));
    let words = column.values().take(MOST_WORDS).filter(is_word).filter(is_new);
    rule.lookup =
        words.map(|word| (word.into(), meaning(word).ok_or_else(|| question.into()))).collect();
    if column.has_more
        || column.values().len() > MOST_WORDS
        || !column.values().all(|text| is_word(&text))
    {
        return rule.asking("The column has values that are too many, too long or too private to list. Mend or add them, then delete this line.");
    }
    rule
}
