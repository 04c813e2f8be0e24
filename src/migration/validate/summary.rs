//! What `validate` and `retry` found, for people and for programs.

use serde::Serialize;

use crate::migration::returned::Returned;
use crate::output::terminal::escaped;
use crate::problem::Severity;
use crate::report::{Causes, counted, grouped};
use crate::target::ordergroove::products::PriceChanges;

const LINES_LISTED: usize = 20;

#[derive(Debug, Default, Serialize)]
pub struct Summary {
    customers: Counts,
    subscriptions: Counts,
    /// Subscriptions on valid lines that an import has created, and that were not judged.
    already_created: u64,
    first_rejected_lines: Vec<u64>,
    pub problems: Causes,
    pub returned: Returned,
    pub price_changes: PriceChanges,
}

#[derive(Debug, Default, Serialize)]
pub struct Counts {
    read: u64,
    valid: u64,
    rejected: u64,
}

impl Counts {
    pub fn add(&mut self, valid: u64, rejected: u64) {
        self.read += valid + rejected;
        self.valid += valid;
        self.rejected += rejected;
    }

    pub fn render(&self, name: &str) -> String {
        let [read, valid, rejected] = [self.read, self.valid, self.rejected].map(grouped);
        format!("{name:<15}{read} read, {valid} valid, {rejected} rejected\n")
    }
}

impl Summary {
    pub(super) fn accept(&mut self, subscriptions: usize, created: u64) {
        self.customers.add(1, 0);
        self.subscriptions.add(subscriptions as u64, 0);
        self.already_created += created;
    }

    pub(super) fn reject(&mut self, line: u64, subscriptions: usize) {
        self.customers.add(0, 1);
        self.subscriptions.add(0, subscriptions as u64);
        self.first_rejected_lines.push(line);
        self.first_rejected_lines.truncate(LINES_LISTED);
    }

    /// `later` must cover later lines.
    pub(super) fn merge(&mut self, later: Self) {
        self.customers.add(later.customers.valid, later.customers.rejected);
        self.subscriptions.add(later.subscriptions.valid, later.subscriptions.rejected);
        self.already_created += later.already_created;
        self.first_rejected_lines.extend(later.first_rejected_lines);
        self.first_rejected_lines.truncate(LINES_LISTED);
        self.problems.merge(later.problems);
        self.returned.merge(later.returned);
        self.price_changes.merge(later.price_changes);
    }

    pub(super) fn lines(&self) -> u64 {
        self.customers.read
    }

    /// Every rejection has an error, and so has a broken line of a `--from` file.
    pub fn has_errors(&self) -> bool {
        self.problems.count(Severity::Error) > 0
    }

    pub fn render(&self) -> String {
        let mut text = self.returned.render() + &self.problems.render();
        if !text.is_empty() && !text.ends_with("\n\n") {
            text.push('\n');
        }
        text += &self.customers.render("Customers");
        text += &self.subscriptions.render("Subscriptions");
        if self.customers.rejected > 0 {
            let lines: Vec<String> = self.first_rejected_lines.iter().map(u64::to_string).collect();
            let more = if self.customers.rejected > lines.len() as u64 { ", …" } else { "" };
            let noun = if lines.len() == 1 { "line" } else { "lines" };
            text += &format!("{:<15}{noun} {}{more}\n", "Rejected", lines.join(", "));
        }
        let created = (self.already_created > 0).then(|| {
            let count = counted(self.already_created, "subscription");
            format!("Ordergroove has created {count} already; created objects are not checked")
        });
        for note in created.into_iter().chain(self.price_changes.notes()) {
            text += &format!("note: {}\n", escaped(&note));
        }
        text
    }
}
