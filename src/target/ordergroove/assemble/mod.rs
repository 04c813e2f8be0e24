//! Puts one customer's line together from the mapping's items, and judges it by the rules.
//!
//! `select` drops duplicates and skips, `draft` reads each subscription that is left with its
//! address and payment, `twins` tells look-alikes apart, `line` links the objects, and `locate`
//! traces what the rules find back to a cell.

mod address;
mod bundle;
pub mod codes;
mod customer;
mod distinct;
mod draft;
mod fields;
mod gateway;
mod ids;
mod line;
mod locate;
mod payment;
mod schedule;
mod select;
mod status;
mod subscription;
mod twins;
mod values;

use std::cell::Cell;

use bumpalo::Bump;

use super::record::{Part, Record};
use super::rules::codes::MERCHANT_LENGTH;
use super::rules::{Finding, Rules};
use crate::mapping::rows::Item;
use crate::mapping::{At, Context, Located, Reader, Scope};
use crate::normalize::card_number;
use crate::normalize::place::Place;
use crate::problem::{Flaw, Policy};
use draft::{Draft, Pieces};
use fields::Fields;
pub use fields::SPEC;
pub use locate::Sources;

/// What to do with a live subscription that is due before the day of the import.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum PastDates {
    /// Reject the customer
    #[default]
    Error,
    /// Write the date as it is
    Keep,
    /// Move it to the day after the import
    Tomorrow,
    /// Add whole intervals until it is after the import
    Roll,
}

/// Which subscriptions that are not live to take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Inactive {
    /// All of them; a faulty one holds its customer back
    #[default]
    All,
    /// Those without an error
    Valid,
    /// None
    None,
}

pub struct Options {
    pub merchant: String,
    pub offer: Option<String>,
    pub past_dates: PastDates,
    pub inactive: Inactive,
    pub country: Option<Place>,
    pub currency: Option<&'static str>,
}

pub struct Assembler<'m> {
    context: &'m Context<'m>,
    fields: Fields,
    options: Options,
    pub rules: Rules,
    policy: &'m Policy,
}

/// What is known of a customer from the others.
#[derive(Clone, Copy, Default)]
pub struct Relations {
    /// Their items come from several customers of the source.
    pub merged: bool,
    pub shares_email: bool,
}

/// A problem, with the object that it is about.
pub struct Logged<'a> {
    pub part: Part,
    pub located: Located<'a>,
}

#[derive(Default)]
pub struct Assembled<'a> {
    /// Has no subscription if all were skipped.
    pub record: Record<'a>,
    pub sources: Sources<'a>,
    pub problems: Vec<Logged<'a>>,
    pub skipped: u64,
    pub duplicates: u64,
}

/// The work on one customer.
struct Job<'a> {
    assembler: &'a Assembler<'a>,
    arena: &'a Bump,
    /// What reading found. A piece's share is reported only if the piece ends up in the line.
    log: Vec<Located<'a>>,
    phones: values::LastPhone<'a>,
}

impl<'m> Assembler<'m> {
    pub fn new(
        context: &'m Context<'m>,
        options: Options,
        rules: Rules,
        policy: &'m Policy,
    ) -> Self {
        Self { context, fields: Fields::bind(context.mapping), options, rules, policy }
    }

    /// Whether subscriptions can get an offer, from the options or from these layouts.
    pub fn has_offer(&self, layouts: &[crate::mapping::Layout]) -> bool {
        self.options.offer.is_some() || self.fields.subscription.offer.is_present(layouts)
    }

    /// The merchant's ID is the same on every line, so a run warns of it once.
    pub fn merchant_flaw(&self) -> Option<Flaw> {
        let mut record = Record::default();
        record.customer.merchant = self.options.merchant.as_str().into();
        let mut findings = Vec::new();
        self.rules.check(&record, &mut findings);
        findings.into_iter().map(|finding| finding.flaw).find(|flaw| flaw.code == MERCHANT_LENGTH)
    }

    /// How many of the items are subscriptions. It takes far less memory than assembling them.
    pub fn count<'a>(&'a self, items: &'a [Item<'a>], arena: &'a Bump) -> usize {
        self.job(arena).select(items, &mut Assembled::default()).len()
    }

    /// Gives one result for each customer.
    ///
    /// The code for a whole customer is several times larger than a processor's instruction cache,
    /// so each step is done for all of them before the next.
    pub fn assemble<'a>(
        &'a self,
        customers: impl ExactSizeIterator<Item = (&'a [Item<'a>], Relations)>,
        arena: &'a Bump,
    ) -> Vec<Assembled<'a>> {
        let mut results = Vec::from_iter((0..customers.len()).map(|_| Assembled::default()));
        let mut open = Vec::with_capacity(results.len());
        for ((items, relations), assembled) in customers.zip(&mut results) {
            let mut job = self.job(arena);
            let chosen = job.select(items, assembled);
            if !chosen.is_empty() {
                let pieces =
                    Pieces { chosen, user: job.user_id(items), shipping: &[], payments: &[] };
                open.push((job, pieces, Vec::new(), relations, assembled));
            }
        }
        open.iter_mut().for_each(|(job, pieces, ..)| job.read_shipping(pieces));
        open.iter_mut().for_each(|(job, pieces, ..)| job.read_payments(pieces));
        open.iter_mut().for_each(|(job, pieces, drafts, ..)| *drafts = job.drafts(pieces));
        for (job, pieces, drafts, relations, assembled) in &mut open {
            job.settle_twins(drafts, assembled);
            if self.options.inactive == Inactive::Valid {
                job.skip_faulty_inactive(drafts, pieces.user, assembled);
            }
            job.link(drafts, pieces.user, *relations, assembled);
        }
        open.iter_mut().for_each(|(job, .., assembled)| job.judge(assembled));
        drop(open);
        results
    }

    fn job<'a>(&'a self, arena: &'a Bump) -> Job<'a> {
        Job { assembler: self, arena, log: Vec::new(), phones: Cell::default() }
    }

    fn is_error(&self, flaw: &Flaw) -> bool {
        self.policy.is_error(flaw.code)
    }
}

impl<'a> Job<'a> {
    fn reader<'r>(&'r mut self, scope: &'r Scope<'a>) -> Reader<'a, 'r> {
        Reader::new(self.assembler.context, scope, self.arena, &mut self.log)
    }

    /// Each is tried as the customer's only subscription, so that it answers for its own faults.
    fn skip_faulty_inactive(
        &mut self,
        drafts: &mut Vec<Draft<'a>>,
        user: customer::User<'a>,
        assembled: &mut Assembled<'a>,
    ) {
        drafts.retain(|draft| {
            if !draft.is_inactive {
                return true;
            }
            let mut alone = Assembled::default();
            self.link(std::slice::from_ref(draft), user, Relations::default(), &mut alone);
            self.judge(&mut alone);
            let mut errors = alone.problems.into_iter().map(|logged| logged.located);
            let Some(error) = errors.find(|located| self.assembler.is_error(&located.flaw)) else {
                return true;
            };
            let message = format!(
                "not live, and has the error {}: {}",
                error.flaw.code.name, error.flaw.message
            );
            assembled.skip(Located::new(Flaw::new(codes::INACTIVE_FAULTY, message), error.at));
            false
        });
    }
}

impl<'a> Assembled<'a> {
    fn skip(&mut self, located: Located<'a>) {
        self.skipped += 1;
        self.problems.push(Logged { part: Part::Line, located });
    }
}

impl Logged<'_> {
    /// The problem as an errors file states it. A message may quote a cell, and so a card number.
    pub fn finding(&self) -> Finding {
        let mut flaw = self.located.flaw.clone();
        if !self.located.at.is_some_and(At::is_id) {
            flaw.message = card_number::mask(&flaw.message).into_owned();
        }
        Finding {
            part: self.part,
            field: locate::written_field(self.part, self.located.field),
            flaw,
        }
    }
}
