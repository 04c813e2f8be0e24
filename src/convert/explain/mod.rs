//! Finds one customer in an export, and traces each of their values back to its cell and rule.

mod bento;
mod ordergroove;
mod text;
mod trace;

use anyhow::Result;
use bumpalo::Bump;
use serde::Serialize;

use super::gather::{Customer, Export, Identify};
use super::{Fate, Resources, problems};
use crate::mapping::rows::match_key;
use crate::mapping::{Context, Located, Scope};
use crate::problem::{Policy, Severity};
use trace::{Rules, Tracer};

/// An address such as none@example.com may be that of thousands.
const MOST_SHOWN: usize = 10;

/// What `explain` asks of a target.
pub trait Explain: Identify {
    /// The fields by which a customer can be asked for, each with its section.
    const KNOWN_BY: &[(&str, &str)];

    /// `customer` has items.
    fn explain<'a>(&'a self, customer: Customer<'a>, tracer: &Tracer<'a>) -> Result<Traced<'a>>;
}

pub struct Traced<'a> {
    /// The ID that the customer is written under.
    id: Option<&'a str>,
    fate: Fate,
    duplicates: u64,
    problems: Vec<Located<'a>>,
    objects: Vec<Object>,
}

#[derive(Default, Serialize)]
pub struct Found {
    pub customers: Vec<Explanation>,
    /// Those who fit too, past the most that are shown.
    pub more: u64,
}

/// Card numbers are masked in all of its texts.
#[derive(Serialize)]
pub struct Explanation {
    customer: String,
    pub fate: Fate,
    duplicates: u64,
    problems: Vec<Remark>,
    objects: Vec<Object>,
}

#[derive(Serialize)]
struct Remark {
    severity: Severity,
    code: &'static str,
    message: String,
    hint: String,
    #[serde(flatten)]
    cell: Cell,
}

/// An object of the output, such as one address.
#[derive(Serialize)]
struct Object {
    title: String,
    values: Vec<Value>,
}

#[derive(Serialize)]
struct Value {
    key: String,
    /// As the output has it. None for a field that is read, and has no key of its own there.
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<serde_json::Value>,
    /// The one that gave the value, then the others that the rule reads.
    cells: Vec<Cell>,
    rule: Option<Rule>,
    /// What made the value besides the rule.
    note: Option<String>,
}

#[derive(PartialEq, Serialize)]
struct Cell {
    file: Option<String>,
    sheet: Option<String>,
    line: Option<u64>,
    column: Option<String>,
    /// None if the file has no such column.
    typed: Option<String>,
}

#[derive(Clone, PartialEq, Serialize)]
struct Rule {
    text: String,
    written_in: String,
}

pub struct Search<'s> {
    pub context: &'s Context<'s>,
    pub policy: &'s Policy,
    pub resources: &'s Resources,
    /// An ID in the store or in the source, or an email, in any case.
    pub wanted: &'s str,
}

impl Search<'_> {
    pub fn run<T: Explain>(&self, target: &T, export: &mut Export) -> Result<Found> {
        let (rules, mut found) = (Rules::of(self.context.mapping), Found::default());
        let wanted = match_key(self.wanted.trim()).to_lowercase();
        export.survey(self.context, target, self.resources)?;
        export.for_all_customers(
            self.context,
            self.resources,
            |_| Found::default(),
            |customers, arena, batch| {
                for customer in customers {
                    let tracer = Tracer::new(self.context, &rules, &customer, arena);
                    if !self.fits::<T>(&customer, &tracer, &wanted, arena) {
                        continue;
                    }
                    match batch.customers.len() {
                        MOST_SHOWN => batch.more += 1,
                        _ => batch.customers.push(self.explain(target, customer, &tracer)?),
                    }
                }
                Ok(())
            },
            |batch| {
                found.customers.extend(batch.customers);
                found.more += batch.more + found.customers.len().saturating_sub(MOST_SHOWN) as u64;
                found.customers.truncate(MOST_SHOWN);
                Ok(())
            },
        )?;
        found.customers.sort_by(|a, b| a.customer.cmp(&b.customer));
        Ok(found)
    }

    fn fits<'a, T: Explain>(
        &self,
        customer: &Customer<'a>,
        tracer: &Tracer<'a>,
        wanted: &str,
        arena: &'a Bump,
    ) -> bool {
        let is_wanted = |text: &str| {
            let key = match_key(text);
            key.eq_ignore_ascii_case(wanted) || (!key.is_ascii() && key.to_lowercase() == wanted)
        };
        let tables = &self.context.mapping.tables;
        let mut ties = (customer.rows.iter())
            .flat_map(|row| tables[row.table()].customer.iter().map(|column| row.value(*column)));
        let names_them = |scope: &'a Scope<'a>| {
            T::KNOWN_BY.iter().any(|(section, name)| is_wanted(tracer.text(scope, section, name)))
        };
        // A customer with no items, or only orphans, has rows that no scope holds.
        ties.any(is_wanted)
            || customer.items.iter().any(|item| names_them(&item.scope))
            || customer.rows.iter().any(|row| names_them(arena.alloc(Scope::of(row))))
    }

    fn explain<'a>(
        &self,
        target: &'a impl Explain,
        customer: Customer<'a>,
        tracer: &Tracer<'a>,
    ) -> Result<Explanation> {
        let label = customer.label(self.context);
        let traced = match customer.items {
            [] => {
                let (problems, fate) =
                    problems::without_items(&customer, self.context, self.policy);
                let fate = fate.unwrap_or(Fate::Skipped);
                Traced { id: None, fate, duplicates: 0, problems, objects: Vec::new() }
            }
            _ => target.explain(customer, tracer)?,
        };
        let name = traced.id.unwrap_or(if label.is_empty() { self.wanted.trim() } else { label });
        let mut problems = problems::distinct(traced.problems.iter(), name, self.policy);
        problems.sort_by_key(|problem| problem.severity);
        Ok(Explanation {
            customer: tracer.shown(name, traced.id.is_some()),
            fate: traced.fate,
            duplicates: traced.duplicates,
            problems: problems.iter().map(|problem| tracer.remark(problem)).collect(),
            objects: traced.objects,
        })
    }
}
