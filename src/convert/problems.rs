//! Turns what was found at cells into problems, each once.

use super::gather::Customer;
use super::{Fate, codes};
use crate::mapping::{At, Context, Located, Row};
use crate::normalize::card_number;
use crate::problem::{Flaw, Policy, Problem};
use crate::report::Batch;
use crate::source;

/// The cells of a faulty row may be in the wrong columns, so its fault is all that is said of it.
pub fn is_noise(located: &Located) -> bool {
    let is_row_fault = || {
        let code = located.flaw.code;
        source::codes::ALL.contains(&code) || code == crate::mapping::codes::HEADER_TWICE
    };
    located.at.is_some_and(|at| at.row.is_faulty()) && !is_row_fault()
}

/// A row that is faulty as a whole is an error even here, as it may be someone else's. A line
/// that nobody asked for is no customer, unless it is rejected.
pub fn without_items<'a>(
    customer: &Customer<'a>,
    context: &Context,
    policy: &Policy,
) -> (Vec<Located<'a>>, Option<Fate>) {
    let faults: Vec<_> = customer.rows.iter().filter_map(|row| row.fault()).collect();
    if !faults.is_empty() {
        return (faults, Some(Fate::Rejected));
    }
    let Some(row) = customer.first_row() else { return (Vec::new(), None) };
    let (tables, main) = (&context.mapping.tables, context.mapping.main);
    let table = &tables[row.table()];
    let message = format!("no row of {} belongs with this one", tables[main].label());
    let (code, column, fate) = match table.has_lines() && table.is_joined() {
        true => (codes::ROW_ORPHANED, table.key, None),
        false => (codes::NO_SUBSCRIPTION, None, Some(Fate::Skipped)),
    };
    let problem = Located::new(Flaw::new(code, message), At::new(row, column));
    (vec![problem], if policy.is_error(code) { Some(Fate::Rejected) } else { fate })
}

/// In the order of the files. Several fields may read one cell, and several items one row.
pub fn distinct<'l, 'a: 'l>(
    found: impl Iterator<Item = &'l Located<'a>>,
    customer: &str,
    policy: &Policy,
) -> Vec<Problem> {
    let problem = |located: &Located| Problem {
        severity: policy.severity(located.flaw.code),
        flaw: located.flaw.clone(),
        position: located.at.map(At::position).unwrap_or_default(),
        value: located.at.map_or("", At::typed).to_owned(),
        customer: customer.to_owned(),
    };
    let mut problems: Vec<_> = found.map(problem).collect();
    problems.sort_by(|a, b| {
        (&a.position, a.flaw.code.name, &a.flaw.message).cmp(&(
            &b.position,
            b.flaw.code.name,
            &b.flaw.message,
        ))
    });
    problems.dedup_by(|b, a| {
        a.position == b.position && a.flaw.code == b.flaw.code && a.flaw.message == b.flaw.message
    });
    problems
}

pub fn report<'l, 'a: 'l>(
    found: impl Iterator<Item = &'l Located<'a>>,
    customer: &str,
    policy: &Policy,
    batch: &mut Batch,
) {
    for problem in distinct(found, customer, policy) {
        batch.problem(&problem);
    }
}

/// Ends the line of an errors file that begins at `start`, and was made from these rows.
pub fn end_rejected_line(rows: &[Row], start: usize, out: &mut Vec<u8>) {
    // In a faulty row, a card number may have slid into a column that is read as an ID.
    if rows.iter().any(|row| row.is_faulty()) {
        let line = out.split_off(start);
        out.extend_from_slice(card_number::mask(&String::from_utf8_lossy(&line)).as_bytes());
    }
    out.push(b'\n');
}
