//! What Ordergroove accepts. `convert` and `validate` both judge by these rules.
//!
//! The rules pass over [`Json::Faulty`] values, report each cause once, and allocate nothing for a
//! valid record of ordinary size.

mod address;
mod bundle;
pub mod codes;
mod customer;
mod forms;
mod index;
mod judge;
mod links;
mod payment;
mod required;
mod shape;
mod subscription;
#[cfg(test)]
mod tests;

use bumpalo::Bump;
use chrono::NaiveDate;

pub use address::{BILLING, SHIPPING};
pub use links::SAME_LINE;
pub use payment::{METHODS, last_four, stripe_token_flaw};
pub use required::Required;
pub use shape::{LISTS, is_created, part_of};

use super::platform::Platform;
use super::products::Products;
use super::record::{Part, Record};
use crate::json::Json;
use crate::problem::Flaw;
use judge::Judge;
use links::Links;

/// The limit on one customer's subscriptions.
pub const MOST_SUBSCRIPTIONS: usize = 100_000;

#[derive(Debug)]
pub struct Rules {
    /// The day of the import.
    pub as_of: NaiveDate,
    pub platform: Platform,
    pub products: Option<Products>,
    pub required: Required,
    /// The values came from `convert`'s normalisers, so a phone, a date or a region that they wrote
    /// need not be read again, and a token that stands in two fields came from one cell.
    pub normalised: bool,
}

/// A flaw at its place in a record. The message is in Ordergroove's words, where it has any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub part: Part,
    /// The path within the object, such as `email` or `origin.payment`. May be empty.
    pub field: &'static str,
    pub flaw: Flaw,
}

impl Rules {
    /// Adds all that is wrong with a record to `findings`.
    pub fn check(&self, record: &Record, findings: &mut Vec<Finding>) {
        self.check_new(record, &|_| false, findings);
    }

    /// Checks a line of anyone's file, but not the objects that Ordergroove has created already.
    /// Gives the line's record, unless it has not the shape of one.
    pub fn check_line<'a>(
        &self,
        line: Json<'a>,
        arena: &'a Bump,
        findings: &mut Vec<Finding>,
    ) -> Option<Record<'a>> {
        if !shape::check(line, findings) {
            return None;
        }
        let record = Record::view(line, arena);
        self.check_new(&record, &|part| is_created(line, part), findings);
        Some(record)
    }

    fn check_new(&self, record: &Record, created: &dyn Fn(Part) -> bool, out: &mut Vec<Finding>) {
        let links = Links::new(record, created);
        let mut judge = Judge::new(self, out);
        if !created(Part::Customer) {
            judge.turn_to(Part::Customer).customer(&record.customer);
        }
        for (at, address) in record.addresses.iter().enumerate() {
            if !created(Part::Address(at)) {
                judge.turn_to(Part::Address(at)).address(address);
                links.check_address(at, &mut judge);
            }
        }
        for (at, payment) in record.payments.iter().enumerate() {
            if !created(Part::Payment(at)) {
                judge.turn_to(Part::Payment(at)).payment(payment);
                links.check_payment(at, &mut judge);
            }
        }
        for (at, subscription) in record.subscriptions.iter().enumerate() {
            if !created(Part::Subscription(at)) {
                judge.turn_to(Part::Subscription(at)).subscription(subscription);
                links.check_subscription(at, &mut judge);
            }
        }
    }
}
