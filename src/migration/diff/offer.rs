//! Decides which new subscriptions are safe to import, and writes them as a line of their own.

use anyhow::Result;
use bumpalo::Bump;
use chrono::NaiveDate;
use foldhash::HashSet;

use super::fields::Changes;
use super::listing::{Difference, Entries, Kind};
use super::traces::Losses;
use super::{Diff, Options};
use crate::json::Json;
use crate::migration::codes;
use crate::migration::index::problem;
use crate::migration::objects::{
    Linked, customer_id, has_public_id, map_items, map_members, origin_id,
};
use crate::migration::returned::is_marked_rejected;
use crate::problem::{Class, Flaw, Severity};
use crate::report::Causes;
use crate::target::ordergroove::platform::Platform;
use crate::target::ordergroove::record::Part;
use crate::target::ordergroove::rules::{Required, Rules, is_created};

#[derive(Default)]
pub struct Batch {
    pub entries: Entries,
    pub lines: Vec<u8>,
    pub customers: u64,
    pub causes: Causes,
}

pub struct Offer<'d> {
    diff: &'d Diff,
    options: &'d Options,
    losses: Losses,
    allowed_customers: HashSet<&'d str>,
    rules: Rules,
}

impl<'d> Offer<'d> {
    pub fn new(diff: &'d Diff, options: &'d Options, losses: Losses) -> Self {
        // The day and the store of the import are not known here: `validate` judges by those.
        let rules = Rules {
            as_of: NaiveDate::MIN,
            platform: Platform::Other,
            products: None,
            required: Required::default(),
            normalised: false,
        };
        let allowed_customers = options.allowed_customers.iter().map(|id| id.trim()).collect();
        Self { diff, options, losses, allowed_customers, rules }
    }

    /// Lists the new subscriptions of a customer of NEW, and offers either all of them or none.
    pub fn customer(&self, customer: usize, arena: &Bump, batch: &mut Batch) -> Result<()> {
        let Diff { old, new, .. } = self.diff;
        let before = old.find(new.key(customer)).map(|known| old.record(known, arena));
        let before = Linked::new(before.transpose()?.unwrap_or_default(), arena);
        let after = Linked::new(new.record(customer, arena)?, arena);
        let is_new = |each| before.subscriptions.get(id_of(each, arena)) == Json::Absent;
        let line = after.narrowed(is_new, |_| false);
        let gained = line.get("subscriptions").items();
        if gained.is_empty() {
            return Ok(());
        }
        let reason = self.reason_to_hold(&before, &after, line, arena);
        let kind = if reason.is_some() { Kind::Held } else { Kind::New };
        for &subscription in gained {
            let (customer, reason) = (after.customer(), reason.as_ref());
            let difference = Difference { kind, customer, subscription, changes: &[], reason };
            batch.entries.add(self.options.format, &difference);
        }
        if let Some(flaw) = reason {
            let position = new.places(customer).map(|place| new.position(place)).next();
            let id = customer_id(line, arena).unwrap_or_default();
            batch.causes.add(&problem(Severity::Error, flaw, position.unwrap_or_default(), id));
        } else if self.options.offers {
            with_created_objects(line, &before, arena).write(&mut batch.lines);
            batch.lines.push(b'\n');
            batch.customers += 1;
        }
        Ok(())
    }

    fn reason_to_hold<'a>(
        &self,
        before: &Linked<'a>,
        after: &Linked<'a>,
        line: Json<'a>,
        arena: &'a Bump,
    ) -> Option<Flaw> {
        let is_allowed = self.options.allow_maybe_imported
            || customer_id(line, arena).is_some_and(|id| self.allowed_customers.contains(id));
        let doubt = (!is_allowed)
            .then(|| {
                lost_by_the_customer(before, after).or_else(|| self.moved(line, after.line, arena))
            })
            .flatten();
        let doubt = doubt.map(|message| Flaw::new(codes::MAYBE_IMPORTED, message));
        doubt.or_else(|| self.options.offers.then(|| self.unfit(line, arena)).flatten())
    }

    fn moved<'a>(&self, gained: Json<'a>, whole: Json<'a>, arena: &'a Bump) -> Option<String> {
        let loser = self.losses.loser(gained, whole, arena)?;
        let position = self.diff.old.position(self.diff.old.places(loser).next()?);
        Some(format!(
            "the customer on line {} of OLD has lost a subscription with the same origin ID, or the same email address and product",
            position.line?
        ))
    }

    /// Why the line would not be a valid import.
    fn unfit<'a>(&self, line: Json<'a>, arena: &'a Bump) -> Option<Flaw> {
        if is_marked_rejected(line) {
            return Some(Flaw::new(codes::LINE_HAS_ERRORS, "the line is marked with errors"));
        }
        let subscriptions = line.get("subscriptions").items();
        if let Some(created) = subscriptions.iter().find(|each| has_public_id(**each)) {
            let message = format!("subscription {} has a public_id", id_of(*created, arena));
            return Some(Flaw::new(codes::IMPORT_UNRECORDED, message));
        }
        let mut findings = Vec::new();
        self.rules.check_line(line, arena, &mut findings);
        let mut breach =
            findings.into_iter().find(|found| found.flaw.code.class == Class::Error)?;
        breach.flaw.message = format!("{}: {}", breach.field, breach.flaw.message);
        Some(breach.flaw)
    }
}

fn id_of<'a>(object: Json<'a>, arena: &'a Bump) -> &'a str {
    origin_id(object, arena).unwrap_or_default()
}

fn lost_by_the_customer<'a>(before: &Linked<'a>, after: &Linked<'a>) -> Option<String> {
    let (lost, _) = before.subscriptions.not_in(after.subscriptions).next()?;
    Some(format!("the customer has lost subscription {lost}, and a new one may be the same"))
}

/// Puts in the objects as Ordergroove returned them, so that it does not create them again. An
/// address or payment that has changed since goes as a new one: the old one would ship to the wrong
/// house, or charge the wrong card.
fn with_created_objects<'a>(line: Json<'a>, before: &Linked<'a>, arena: &'a Bump) -> Json<'a> {
    let reusing = |old, new, compare: fn(&mut Changes<'a>, [Json<'a>; 2])| {
        if !has_public_id(old) {
            return new;
        }
        let mut changes = Changes::default();
        compare(&mut changes, [old, new]);
        if changes.0.is_empty() { with_origin_of(new, old, arena) } else { new }
    };
    map_members(line, arena, |key, value| match key {
        "customer" if is_created(before.line, Part::Customer) => before.customer(),
        "addresses" => map_items(value, arena, |address| {
            let old = before.addresses.get(id_of(address, arena));
            reusing(old, address, |changes, pair| changes.address("", pair))
        }),
        "payments" => map_items(value, arena, |payment| {
            reusing(before.payments.get(id_of(payment, arena)), payment, Changes::payment)
        }),
        _ => value,
    })
}

/// The created object, but with the references that hold on the new line.
fn with_origin_of<'a>(new: Json<'a>, created: Json<'a>, arena: &'a Bump) -> Json<'a> {
    let origin = |old| {
        map_members(old, arena, |key, value| match key {
            "id" | "billing_address" => new.get("origin").get(key),
            _ => value,
        })
    };
    map_members(created, arena, |key, value| if key == "origin" { origin(value) } else { value })
}
