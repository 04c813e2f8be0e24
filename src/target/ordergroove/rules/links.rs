//! Rules between the objects of a line: their customer, origin IDs, references and duplicates.

use std::cell::OnceCell;

use foldhash::HashMap;

use super::address::{BILLING, SHIPPING};
use super::codes;
use super::index::Index;
use super::judge::{Judge, is_blank};
use crate::json::Json;
use crate::problem::Flaw;
use crate::target::ordergroove::record::{Address, Part, Payment, Record, Subscription};

/// Ends the duplicate message, to tell it from Ordergroove's answer about an earlier import.
pub const SAME_LINE: &str = "(on the same line)";

/// The fields by which Ordergroove knows a duplicate.
type Likeness<'a> = [Json<'a>; 6];

pub struct Links<'r, 'a> {
    record: &'r Record<'a>,
    created: &'r dyn Fn(Part) -> bool,
    addresses: Index<'r, Address<'a>, Json<'a>>,
    payments: Index<'r, Payment<'a>, Json<'a>>,
    subscriptions: Index<'r, Subscription<'a>, Json<'a>>,
    alike: Index<'r, Subscription<'a>, Likeness<'a>>,
    /// The origin IDs of created subscriptions. These make a duplicate even of an earlier one.
    imported: HashMap<Likeness<'a>, Json<'a>>,
    /// Whether an address or payment is reported for its ID: a broken link may well mean that one.
    nameless_address: OnceCell<bool>,
    nameless_payment: OnceCell<bool>,
}

impl<'r, 'a> Links<'r, 'a> {
    pub fn new(record: &'r Record<'a>, created: &'r dyn Fn(Part) -> bool) -> Self {
        let imported = (record.subscriptions.iter().enumerate())
            .filter(|(at, _)| created(Part::Subscription(*at)))
            .map(|(_, subscription)| (likeness(subscription), subscription.origin.get("id")));
        Self {
            record,
            created,
            addresses: Index::new(record.addresses, |address| address.origin.get("id")),
            payments: Index::new(record.payments, |payment| payment.origin.get("id")),
            subscriptions: Index::new(record.subscriptions, |each| each.origin.get("id")),
            alike: Index::new(record.subscriptions, likeness),
            imported: imported.collect(),
            nameless_address: OnceCell::new(),
            nameless_payment: OnceCell::new(),
        }
    }

    pub fn check_address(&self, at: usize, judge: &mut Judge<'_, 'a>) {
        self.owner(self.record.addresses[at].customer, judge);
        if let Some(twin) = self.addresses.earlier_twin(at) {
            repeated(twin.origin, "address", judge);
        }
    }

    pub fn check_payment(&self, at: usize, judge: &mut Judge<'_, 'a>) {
        let payment = &self.record.payments[at];
        self.owner(payment.customer, judge);
        if let Some(twin) = self.payments.earlier_twin(at) {
            repeated(twin.origin, "payment", judge);
        }
        let field = "origin.billing_address";
        if let Some(id) = judge.optional(field, payment.origin.get(BILLING)) {
            self.address(field, id, SHIPPING, "Billing address does not exist", judge);
        }
    }

    pub fn check_subscription(&self, at: usize, judge: &mut Judge<'_, 'a>) {
        let subscription = &self.record.subscriptions[at];
        let origin = subscription.origin;
        self.owner(subscription.customer, judge);
        if !matches!(origin, Json::Object(_)) {
            return;
        }
        let (field, absent) = ("origin.shipping_address", "Shipping address does not exist");
        if let Some(id) = reference(field, origin.get(SHIPPING), absent, judge) {
            self.address(field, id, BILLING, absent, judge);
        }
        let (field, absent) = ("origin.payment", "Payment does not exist");
        if let Some(id) = reference(field, origin.get("payment"), absent, judge)
            && self.payments.find(&Json::Text(id)).is_none()
            && !self.has_nameless_payment()
        {
            judge.report(field, codes::LINK_BROKEN, absent);
        }
        if !self.duplicate(at, judge)
            && let Some(twin) = self.subscriptions.earlier_twin(at)
        {
            repeated(twin.origin, "subscription", judge);
        }
    }

    fn owner(&self, customer: Json<'a>, judge: &mut Judge<'_, 'a>) {
        let owner = self.record.customer.merchant_user_id;
        // Whatever is wrong with a copy of the customer's ID is reported on the customer.
        if customer != owner
            && judge.needed("customer", customer, codes::FIELD_MISSING).is_some()
            && self.owner_is_usable()
        {
            let message = "Expecting the merchant_user_id of this line's customer";
            judge.report("customer", codes::CUSTOMER_MISMATCH, message);
        }
    }

    fn owner_is_usable(&self) -> bool {
        is_usable(self.record.customer.merchant_user_id) || (self.created)(Part::Customer)
    }

    fn address(
        &self,
        field: &'static str,
        id: &'a str,
        wrong_type: &str,
        absent: &str,
        judge: &mut Judge,
    ) {
        match self.addresses.find(&Json::Text(id)) {
            Some(address) if address.address_type.text() == Some(wrong_type) => {
                let hint = format!(
                    "the address with this ID is a {wrong_type}: add one of the other type, with its own ID"
                );
                judge.add(field, Flaw::new(codes::LINK_BROKEN, absent).with_hint(hint));
            }
            None if !self.has_nameless_address() => judge.report(field, codes::LINK_BROKEN, absent),
            _ => {}
        }
    }

    fn has_nameless_address(&self) -> bool {
        let origins = self.record.addresses.iter().map(|address| address.origin);
        *self.nameless_address.get_or_init(|| self.any_nameless(origins, Part::Address))
    }

    fn has_nameless_payment(&self) -> bool {
        let origins = self.record.payments.iter().map(|payment| payment.origin);
        *self.nameless_payment.get_or_init(|| self.any_nameless(origins, Part::Payment))
    }

    fn any_nameless(
        &self,
        origins: impl Iterator<Item = Json<'a>>,
        part: fn(usize) -> Part,
    ) -> bool {
        origins
            .enumerate()
            .any(|(at, origin)| !is_usable(origin.get("id")) && !(self.created)(part(at)))
    }

    /// Reports a subscription that Ordergroove would take for another, and says whether it did.
    fn duplicate(&self, at: usize, judge: &mut Judge) -> bool {
        let subscription = &self.record.subscriptions[at];
        let twin = match self.alike.earlier_twin(at) {
            Some(twin) => Some(twin.origin.get("id")),
            None if self.imported.is_empty() => None,
            None => self.imported.get(&likeness(subscription)).copied(),
        };
        let known = |value: &Json| matches!(value, Json::Text(_) | Json::Int(_));
        let Some(twin) = twin.filter(|_| likeness(subscription).iter().all(known)) else {
            return false;
        };
        let id = twin.text().unwrap_or("without an ID");
        let message = format!("Subscription {id} already exists with this information {SAME_LINE}");
        judge.report("merchant_order_id", codes::SUBSCRIPTION_DUPLICATE, &message);
        true
    }
}

fn likeness<'a>(subscription: &Subscription<'a>) -> Likeness<'a> {
    let Subscription { merchant_order_id, product, every, every_period, origin, .. } =
        *subscription;
    [merchant_order_id, product, every, every_period, origin.get(SHIPPING), origin.get("payment")]
}

fn is_usable(id: Json) -> bool {
    id.text().is_some_and(|id| !id.is_empty() && !super::forms::has_whitespace(id))
}

/// The ID in a reference that must be there.
fn reference<'a>(
    field: &'static str,
    value: Json<'a>,
    absent: &str,
    judge: &mut Judge<'_, 'a>,
) -> Option<&'a str> {
    if is_blank(value) {
        judge.report(field, codes::LINK_BROKEN, absent);
    }
    judge.optional(field, value)
}

fn repeated(origin: Json, kind: &str, judge: &mut Judge) {
    let id = origin.get("id");
    if let Some(id) = id.text().filter(|_| is_usable(id)) {
        let message = format!("Another {kind} has the origin ID {id}");
        judge.report("origin.id", codes::ORIGIN_ID_REPEATED, &message);
    }
}
