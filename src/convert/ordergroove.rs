//! Converts customers into the lines of an Ordergroove migration file.

use anyhow::{Result, ensure};
use bumpalo::Bump;

use super::gather::{Customer, Identify};
use super::{Converter, Fate, Summary, problems};
use crate::bytes::Buffer;
use crate::json::Json;
use crate::mapping::rows::Item;
use crate::mapping::{ColumnRef, Context};
use crate::problem::{Flaw, Policy, Position};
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

    fn identity_columns(&self) -> Option<Vec<ColumnRef>> {
        self.assembler.identity_columns()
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
    /// Each customer's record, with all of their problems.
    pub fn assemble<'a>(
        &'a self,
        customers: &mut [Customer<'a>],
        arena: &'a Bump,
    ) -> Result<(Vec<Assembled<'a>>, Vec<Fate>)> {
        customers.iter().try_for_each(|customer| self.check_limit(customer, arena))?;
        let given = customers.iter().map(|customer| {
            (
                customer.items,
                Relations { merged: customer.merged, shares_email: customer.shares_email },
            )
        });
        let mut all = self.assembler.assemble(given, arena);
        let fates = all
            .iter_mut()
            .zip(customers)
            .map(|(assembled, customer)| self.decide(assembled, customer))
            .collect();
        Ok((all, fates))
    }

    fn check_limit<'a>(&'a self, customer: &Customer<'a>, arena: &'a Bump) -> Result<()> {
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
        Ok(())
    }

    fn decide<'a>(&self, assembled: &mut Assembled<'a>, customer: &mut Customer<'a>) -> Fate {
        let count = assembled.record.subscriptions.len();
        assembled
            .problems
            .extend(customer.errors.drain(..).map(|located| Logged { part: Part::Line, located }));
        assembled.problems.retain(|logged| !problems::is_noise(&logged.located));
        let has_error = assembled.problems.iter().any(|logged| self.is_error(logged));
        Fate::of(has_error, count == 0)
    }

    fn is_error(&self, logged: &Logged) -> bool {
        self.policy.is_error(logged.located.flaw.code)
    }

    fn account_for(
        &self,
        assembled: &Assembled,
        customer: &Customer,
        fate: Fate,
        batch: &mut Batch,
    ) {
        if !assembled.problems.is_empty() {
            let id = assembled.record.customer.merchant_user_id.text();
            let label = id.unwrap_or_else(|| customer.label(self.context));
            let found = assembled.problems.iter().map(|logged| &logged.located);
            problems::report(found, label, self.policy, batch);
        }
        tally(assembled, customer.items.len(), fate, &mut batch.tally);
        if fate == Fate::Rejected {
            self.write_rejected(assembled, customer, &mut batch.errors);
        }
    }

    fn add_to_totals<'a>(
        &'a self,
        assembled: &Assembled<'a>,
        totals: &mut Totals,
        arena: &'a Bump,
    ) {
        if let Some(products) = &self.assembler.rules.products {
            for subscription in assembled.record.subscriptions {
                totals.price_changes.add(products, subscription);
            }
        }
        if totals.method_id_left_out.is_none() {
            let at = self.assembler.method_id_left_out(&assembled.sources, arena);
            totals.method_id_left_out = at.map(|at| at.position());
        }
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
        customers: &mut [Customer<'a>],
        arena: &'a Bump,
        batch: &mut Batch,
        totals: &mut Totals,
    ) -> Result<Vec<Fate>> {
        let (all, fates) = self.assemble(customers, arena)?;
        for ((assembled, customer), fate) in all.iter().zip(&*customers).zip(&fates) {
            self.account_for(assembled, customer, *fate, batch);
            if *fate == Fate::Written {
                self.add_to_totals(assembled, totals, arena);
            }
        }
        Buffer::onto(&mut batch.written, |out| {
            for (assembled, _) in all.iter().zip(&fates).filter(|(_, fate)| **fate == Fate::Written)
            {
                assembled.record.write_line(out);
            }
        });
        Ok(fates)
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
