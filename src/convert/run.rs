//! One conversion, from the gathered rows to the delivery.

use anyhow::{Result, bail};
use serde_json::{Map, Value};

use super::gather::{Customer, Export};
use super::plan::{Inputs, Plan};
use super::rejected::{RejectedRows, places_to_copy};
use super::{Converter, Fate, Resources, problems};
use crate::mapping::Context;
use crate::problem::{Policy, Problem, Severity};
use crate::report::{Batch, Delivery, InputFacts};
use crate::source::Note;

/// An export's JSON is seldom more than this many times the size of its kept rows.
const OUTPUT_GROWTH: usize = 4;

pub struct Run<'r> {
    pub context: &'r Context<'r>,
    pub plan: &'r Plan,
    pub inputs: &'r Inputs,
    pub policy: &'r Policy,
    pub resources: &'r Resources,
}

/// What a run has to say besides its tally.
#[derive(Default)]
pub struct Summary {
    /// Warnings that are about a file or the whole run, and no one customer.
    pub warnings: Vec<Note>,
    pub notes: Vec<String>,
    /// More keys for the report.
    pub extra: Map<String, Value>,
}

impl Run<'_> {
    pub fn convert<C: Converter>(
        &self,
        converter: &C,
        export: &mut Export,
        delivery: &mut Delivery,
    ) -> Result<Summary> {
        let of_grids = self.inputs.grids.iter().flat_map(|grid| grid.notes());
        self.warn(self.inputs.notes.iter().cloned().chain(of_grids), delivery)?;
        export.survey(self.context, converter, self.resources)?;

        let (mut rejected, mut totals) = (RejectedRows::default(), C::Totals::default());
        let start = |size| {
            (
                Batch { written: Vec::with_capacity(OUTPUT_GROWTH * size), ..Batch::default() },
                C::Totals::default(),
                Vec::new(),
            )
        };
        export.for_all_customers(
            self.context,
            self.resources,
            start,
            |customers, arena, (batch, totals, rejected)| {
                let mut customers: Vec<Customer> = customers;
                let without_items =
                    Vec::from_iter(customers.extract_if(.., |customer| customer.items.is_empty()));
                let mut fates = Vec::from_iter(
                    converter.convert(&mut customers, arena, batch, totals)?.into_iter().map(Some),
                );
                fates.extend(
                    without_items.iter().map(|customer| self.without_items(customer, batch)),
                );
                for (customer, fate) in customers.iter().chain(&without_items).zip(fates) {
                    self.count(customer, fate, batch, rejected);
                }
                Ok(())
            },
            |(batch, more, places)| {
                places.into_iter().for_each(|place| rejected.add(place));
                converter.deliver(batch, more, &mut totals, delivery)
            },
        )?;

        let mut summary = Summary::default();
        converter.finish(totals, delivery, &mut summary)?;
        self.warn(summary.warnings.drain(..), delivery)?;
        rejected.write(self, &export.sources, delivery)?;
        Ok(summary)
    }

    /// Adds the places of a rejected customer's rows to `rejected`.
    fn count(
        &self,
        customer: &Customer,
        fate: Option<Fate>,
        batch: &mut Batch,
        rejected: &mut Vec<(usize, u64)>,
    ) {
        let counts = &mut batch.tally.customers;
        match fate {
            None => {}
            Some(Fate::Written) => counts.written += 1,
            Some(Fate::Skipped) => counts.skipped += 1,
            Some(Fate::Rejected) => {
                counts.rejected += 1;
                rejected.extend(places_to_copy(
                    customer.rows,
                    customer.items,
                    self.context.mapping,
                ));
            }
        }
    }

    fn without_items(&self, customer: &Customer, batch: &mut Batch) -> Option<Fate> {
        let (found, fate) = problems::without_items(customer, self.context, self.policy);
        problems::report(found.iter(), customer.label(self.context), self.policy, batch);
        fate
    }

    /// No customer can be rejected for one of these, so as an error it ends the run.
    fn warn(&self, warnings: impl Iterator<Item = Note>, delivery: &mut Delivery) -> Result<()> {
        let mut batch = Batch::default();
        for Note { flaw, position } in warnings {
            let severity = self.policy.severity(flaw.code);
            if severity == Severity::Error {
                let (file, code) = (
                    position.file.map(|file| format!("{file}: ")).unwrap_or_default(),
                    flaw.code.name,
                );
                bail!(
                    "{file}{} [{code}]\nhint: {}\nhint: --strict or --deny made this an error; --allow {code} lets it pass",
                    flaw.message,
                    flaw.hint()
                );
            }
            batch.problem(&Problem {
                severity,
                flaw,
                position,
                value: String::new(),
                customer: String::new(),
            });
        }
        delivery.accept(batch)
    }

    pub fn input_facts(&self, export: &Export) -> Vec<InputFacts> {
        let facts = |(feed, source): (&super::plan::Feed, &super::gather::SourceFacts)| {
            let grid = &self.inputs.grids[feed.grid];
            let table = self.context.mapping.tables[feed.target].name.clone();
            InputFacts {
                file: grid.file.to_string(),
                sheet: grid.sheet.as_deref().map(String::from),
                table,
                rows: source.rows,
            }
        };
        self.plan.tables.iter().zip(&export.sources).map(facts).collect()
    }
}
