//! Converts customers into the lines of an Ordergroove migration file.

use anyhow::{Result, ensure};
use bumpalo::Bump;

use super::gather::{Customer, Identify};
use super::{Converter, Fate, Summary, problems};
use crate::json::Json;
use crate::mapping::Context;
use crate::mapping::rows::Item;
use crate::problem::{Flaw, Policy, Position, Severity};
use crate::report::{Batch, Delivery, SubscriptionFacts, Tally, grouped};
use crate::source::Note;
use crate::target::ordergroove::annotate;
use crate::target::ordergroove::assemble::{Assembled, Assembler, Logged, Relations, codes};
use crate::target::ordergroove::products::PriceChanges;
use crate::target::ordergroove::record::Part;
use crate::target::ordergroove::rules::MOST_SUBSCRIPTIONS;

pub struct Ordergroove<'c> {
    pub context: &'c Context<'c>,
    pub assembler: Assembler<'c>,
    pub policy: &'c Policy,
}

#[derive(Default)]
pub struct Totals {
    price_changes: PriceChanges,
    /// The first payment method ID that had no place in the file.
    method_id_left_out: Option<Position>,
}

impl Identify for Ordergroove<'_> {
    fn identity_tables(&self) -> u32 {
        self.assembler.identity_tables()
    }

    fn identify<'a>(
        &'a self,
        items: &'a [Item<'a>],
        arena: &'a Bump,
    ) -> Option<(&'a str, &'a str)> {
        self.assembler.identity(items, arena)
    }
}

impl Ordergroove<'_> {
    /// The customer's record, with all of their problems.
    pub fn assemble<'a>(
        &'a self,
        customer: &mut Customer<'a>,
        arena: &'a Bump,
    ) -> Result<(Assembled<'a>, Fate)> {
        let relations = Relations { merged: customer.merged, shares_email: customer.shares_email };
        let count = match customer.items.len() {
            few @ ..=MOST_SUBSCRIPTIONS => few,
            _ => self.assembler.count(customer.items, arena),
        };
        ensure!(
            count <= MOST_SUBSCRIPTIONS,
            "the customer {:?} has {} subscriptions, past the limit of {} for one customer\n\
             hint: check that the mapping's `customer` column tells customers apart",
            customer.label(self.context),
            grouped(count as u64),
            grouped(MOST_SUBSCRIPTIONS as u64),
        );
        let mut assembled = self.assembler.assemble(customer.items, relations, arena);
        let count = assembled.record.subscriptions.len();
        assembled
            .problems
            .extend(customer.errors.drain(..).map(|located| Logged { part: Part::Line, located }));
        assembled.problems.retain(|logged| !problems::is_noise(&logged.located));
        let fate = match (assembled.problems.iter().any(|logged| self.is_error(logged)), count) {
            (true, _) => Fate::Rejected,
            (false, 0) => Fate::Skipped,
            (false, _) => Fate::Written,
        };
        Ok((assembled, fate))
    }

    fn is_error(&self, logged: &Logged) -> bool {
        self.policy.severity(logged.located.flaw.code) == Severity::Error
    }

    fn write_rejected(&self, assembled: &Assembled, customer: &Customer, out: &mut Vec<u8>) {
        let mut errors: Vec<_> = assembled
            .problems
            .iter()
            .filter(|logged| self.is_error(logged))
            .map(Logged::finding)
            .collect();
        errors.sort_by(|a, b| {
            (a.part, a.field, &a.flaw.message).cmp(&(b.part, b.field, &b.flaw.message))
        });
        errors.dedup();
        let start = out.len();
        annotate::write_rejected(&assembled.record, &errors, out);
        problems::end_rejected_line(customer.rows, start, out);
    }
}

impl Converter for Ordergroove<'_> {
    type Totals = Totals;

    fn convert<'a>(
        &'a self,
        mut customer: Customer<'a>,
        arena: &'a Bump,
        batch: &mut Batch,
        totals: &mut Totals,
    ) -> Result<Fate> {
        let (assembled, fate) = self.assemble(&mut customer, arena)?;
        let record = &assembled.record;
        if !assembled.problems.is_empty() {
            let label = record
                .customer
                .merchant_user_id
                .text()
                .unwrap_or_else(|| customer.label(self.context));
            problems::report(
                assembled.problems.iter().map(|logged| &logged.located),
                label,
                self.policy,
                batch,
            );
        }
        tally(&assembled, customer.items.len(), fate, &mut batch.tally);
        match fate {
            Fate::Skipped => {}
            Fate::Rejected => self.write_rejected(&assembled, &customer, &mut batch.errors),
            Fate::Written => {
                record.write(&mut batch.written);
                batch.written.push(b'\n');
                if let Some(products) = &self.assembler.rules.products {
                    record
                        .subscriptions
                        .iter()
                        .for_each(|subscription| totals.price_changes.add(products, subscription));
                }
                if totals.method_id_left_out.is_none() {
                    totals.method_id_left_out = self
                        .assembler
                        .method_id_left_out(&assembled.sources, arena)
                        .map(|at| at.position());
                }
            }
        }
        Ok(fate)
    }

    fn deliver(
        &self,
        batch: Batch,
        totals: Totals,
        so_far: &mut Totals,
        delivery: &mut Delivery,
    ) -> Result<()> {
        so_far.price_changes.merge(totals.price_changes);
        so_far.method_id_left_out = so_far.method_id_left_out.take().or(totals.method_id_left_out);
        delivery.accept(batch)
    }

    fn finish(&self, totals: Totals, _: &mut Delivery, summary: &mut Summary) -> Result<()> {
        summary.warnings.extend(
            self.assembler.merchant_flaw().map(|flaw| Note { flaw, position: Position::default() }),
        );
        if let Some(position) = totals.method_id_left_out {
            let platform = self.assembler.rules.platform.name();
            let message = format!(
                "with --platform {platform}, the gateway's payment method IDs are left out"
            );
            summary
                .warnings
                .push(Note { flaw: Flaw::new(codes::METHOD_ID_LEFT_OUT, message), position });
        }
        if self.assembler.rules.products.is_some() {
            summary.notes.extend(totals.price_changes.notes());
            summary
                .extra
                .insert("price_changes".into(), serde_json::to_value(totals.price_changes)?);
        }
        Ok(())
    }
}

fn tally(assembled: &Assembled, read: usize, fate: Fate, tally: &mut Tally) {
    let (subscriptions, written) = (&assembled.record.subscriptions, fate == Fate::Written);
    let counts = &mut tally.items;
    counts.read += read as u64;
    counts.skipped += assembled.skipped;
    counts.duplicate += assembled.duplicates;
    *if written { &mut counts.written } else { &mut counts.rejected } += subscriptions.len() as u64;
    for (index, subscription) in subscriptions.iter().enumerate() {
        let whole = |value: Json| {
            if let Json::Int(number) = value { u32::try_from(number).ok() } else { None }
        };
        let (country, processor) = assembled.sources.country_and_gateway(index);
        let facts = SubscriptionFacts {
            live: subscription.live == Json::Bool(true),
            product: subscription.product.text(),
            every: whole(subscription.every),
            period: subscription.every_period.text(),
            quantity: whole(subscription.quantity),
            price: subscription.price.text(),
            currency: subscription.currency_code.text(),
            next_order: subscription.next_order_date.text(),
            country,
            processor,
            prepaid: !subscription.prepaid_subscription_context.is_missing(),
            bundle: !subscription.multi_item_bundle_components.is_missing(),
            legacy_bundle: !subscription.components.is_missing(),
        };
        tally.subscription(&facts, written);
    }
}
