//! To-dos for columns that no rule reads, and that may change what is charged.

use super::Drafter;
use crate::draft::holds::{amount, has_card_number};
use crate::draft::rule::Rule;
use crate::draft::tables::Table;
use crate::draft::vocabulary::{VOCABULARY, Worry};
use crate::inspect::profile::Column;
use crate::source::header_key;

impl Drafter<'_> {
    pub(super) fn doubts(&mut self) {
        for table in &self.tables.linked {
            let columns = &table.sheet.profile.columns;
            let read: Vec<_> =
                (0..columns.len()).filter(|place| self.rules.reads(table, *place)).collect();
            self.repeated_headers(table, &read);
            for (place, column) in columns.iter().enumerate() {
                let is_copy = read.iter().any(|other| columns[*other].equals(column));
                if is_copy || is_inert(column) || has_card_number(&column.header) {
                    continue;
                }
                if !self.rival(table, place) && table.link.is_none() {
                    self.worry(table, place);
                }
            }
        }
    }

    /// `convert` refuses a row in which the two differ.
    fn repeated_headers(&mut self, table: &Table, read: &[usize]) {
        let columns = &table.sheet.profile.columns;
        for guess in table.sheet.guesses.iter().filter(|guess| read.contains(&guess.place)) {
            let (column, key) = (&columns[guess.place], header_key(&columns[guess.place].header));
            if columns.iter().any(|other| !other.equals(column) && header_key(&other.header) == key)
            {
                let question = format!(
                    "Several columns are headed {:?}. Give each a header of its own, and run init again.",
                    column.header
                );
                self.ask_of_reader(&table.column_name(guess.place), question);
            }
        }
    }

    fn rival(&mut self, table: &Table, place: usize) -> bool {
        let sheet = table.sheet;
        let Some(rival) = sheet.rivals.iter().find(|rival| rival.place == place) else {
            return false;
        };
        let holder =
            sheet.guesses.iter().find(|guess| (guess.role, guess.side) == (rival.role, rival.side));
        let question = format!(
            "{:?} fits here as well. Name the right column, then delete this line.",
            table.column_name(place)
        );
        holder.is_some_and(|holder| self.ask_of_reader(&table.column_name(holder.place), question))
    }

    /// Adds a to-do to the first rule that reads the column, if any does.
    fn ask_of_reader(&mut self, column: &String, question: String) -> bool {
        let reader =
            self.rules.entries.iter_mut().find(|(_, _, rule)| rule.columns.contains(column));
        reader.map(|(_, _, rule)| rule.todos.push(question)).is_some()
    }

    fn worry(&mut self, table: &Table, place: usize) {
        let (words, column) = (&table.sheet.words[place], &table.sheet.profile.columns[place]);
        let applies = |worry: &&Worry| {
            (worry.headers.is_empty()
                || worry.headers.iter().any(|pattern| words.contains(pattern)))
                && !worry.unless.split_whitespace().any(|idea| words.has(idea))
                && worry.holds.is_none_or(|holds| holds.suits(column, self.today))
        };
        let worry = VOCABULARY.worries.iter().find(applies).filter(|_| !words.has("remark"));
        let Some((worry, (section, field))) =
            worry.and_then(|worry| Some((worry, worry.field.split_once('.')?)))
        else {
            return;
        };
        let question = format!(
            "{:?} {}. If so, add a rule for it. Then delete this line.",
            column.header, worry.doubt
        );
        match self.rules.entries.iter_mut().find(|entry| (entry.0, entry.1) == (section, field)) {
            Some((_, _, rule)) => rule.todos.push(question),
            None => self.set(section, field, Rule::todo(question)),
        }
    }
}

/// Whether it says nothing, or only "no". Under "Auto pay", "no" says much.
fn is_inert(column: &Column) -> bool {
    let is_nothing = |text: &str| {
        VOCABULARY.answer(text) == Some(false)
            || amount(text.trim_end_matches('%')).is_some_and(|amount| amount.is_zero())
            || ["-", "none", "n/a"].iter().any(|word| word.eq_ignore_ascii_case(text))
    };
    let is_inverted = VOCABULARY.read(&column.header).has("auto");
    !column.has_more && column.values().all(|text| is_nothing(text) && !is_inverted)
}
