//! Links drafts into one record: each address and payment once, under an ID of its own.

use std::ops::Range;

use bumpalo::collections::Vec as ArenaVec;
use foldhash::HashSet;

use super::address::Drafted;
use super::customer::User;
use super::distinct::Distinct;
use super::draft::Draft;
use super::locate::Sources;
use super::payment::DraftedPayment;
use super::values::object;
use super::{Assembled, Job, Logged, Relations, codes, ids};
use crate::json::Json;
use crate::problem::Flaw;
use crate::target::ordergroove::record::{Address, Customer, Part, Payment, Record, Subscription};

struct Linker<'a, 'j> {
    job: &'j mut Job<'a>,
    problems: &'j mut Vec<Logged<'a>>,
    addresses: Distinct<'a, Drafted<'a>, &'a Address<'a>, Address<'a>>,
    payments: Distinct<'a, DraftedPayment<'a>, PaymentContent<'a>, Payment<'a>>,
    subscriptions: ArenaVec<'a, Subscription<'a>>,
    /// What Ordergroove knows a duplicate by, for subscriptions whose order ID is the source's.
    likenesses: HashSet<[Json<'a>; 6]>,
}

/// A payment, the ID of its billing address, and its processor.
type PaymentContent<'a> = (&'a Payment<'a>, Json<'a>, Json<'a>);

impl<'a> Job<'a> {
    /// `drafts` are in the order of their IDs.
    pub(super) fn link(
        &mut self,
        drafts: &[Draft<'a>],
        user: User<'a>,
        relations: Relations,
        assembled: &mut Assembled<'a>,
    ) {
        let Some(leader) = drafts.iter().find(|draft| draft.is_live()).or(drafts.first()) else {
            return;
        };
        let arena = self.arena;
        let mut linker = Linker {
            job: self,
            problems: &mut assembled.problems,
            addresses: Distinct::new(arena),
            payments: Distinct::new(arena),
            subscriptions: ArenaVec::with_capacity_in(drafts.len(), arena),
            likenesses: HashSet::default(),
        };
        let customer = linker.customer(leader, drafts, user, relations);
        drafts.iter().for_each(|draft| linker.subscription(draft));
        let (addresses, address_sources) = linker.addresses.finish();
        let (payments, payment_sources) = linker.payments.finish();
        assembled.sources = Sources {
            customer: Some((&leader.item.scope, &user.item.scope)),
            addresses: address_sources,
            payments: payment_sources,
            subscriptions: arena.alloc_slice_fill_iter(
                drafts.iter().map(|draft| (&draft.item.scope, draft.shipping, draft.payment)),
            ),
        };
        let subscriptions = linker.subscriptions.into_bump_slice();
        assembled.record = Record { customer, addresses, payments, subscriptions };
    }
}

impl<'a> Linker<'a, '_> {
    #[inline]
    fn report(&mut self, part: Part, log: Range<usize>) {
        if !log.is_empty() {
            self.problems.extend(
                self.job.log[log].iter().map(|located| Logged { part, located: located.clone() }),
            );
        }
    }

    fn customer(
        &mut self,
        leader: &Draft<'a>,
        drafts: &[Draft<'a>],
        user: User<'a>,
        relations: Relations,
    ) -> Customer<'a> {
        let (start, tables) = (self.job.log.len(), self.job.assembler.fields.tables.customer);
        let (mut customer, id) = self.job.customer(leader, user, relations);
        for other in drafts {
            if !std::ptr::eq(other, leader)
                && !other.item.scope.shares_rows(&leader.item.scope, tables)
            {
                self.job.compare_customer(&customer, id, other);
            }
        }
        customer.origin = object(self.job.arena, [("id", id)]);
        self.report(Part::Customer, start..self.job.log.len());
        customer
    }

    fn address(&mut self, drafted: &'a Drafted<'a>) -> Json<'a> {
        if let Some(id) = self.addresses.id_of(drafted) {
            return id;
        }
        let arena = self.job.arena;
        let finished = |id| Address { origin: object(arena, [("id", id)]), ..drafted.address };
        let (index, id) = self.addresses.place(drafted, drafted.id, &drafted.address, finished);
        self.report(Part::Address(index), drafted.log.clone());
        id
    }

    fn payment(&mut self, drafted: &'a DraftedPayment<'a>) -> Json<'a> {
        if let Some(id) = self.payments.id_of(drafted) {
            return id;
        }
        let (arena, processor) = (self.job.arena, drafted.processor);
        let billing = drafted.billing.map_or(Json::Absent, |billing| self.address(billing));
        let finished = |id| {
            let origin =
                [("id", id), ("billing_address", billing), ("payment_processor", processor)];
            Payment { origin: object(arena, origin), ..drafted.payment }
        };
        let (index, id) = self.payments.place(
            drafted,
            drafted.id,
            (&drafted.payment, billing, processor),
            finished,
        );
        self.report(Part::Payment(index), drafted.log.clone());
        id
    }

    fn subscription(&mut self, draft: &Draft<'a>) {
        let (arena, part) = (self.job.arena, Part::Subscription(self.subscriptions.len()));
        let (shipping, payment) = (self.address(draft.shipping), self.payment(draft.payment));
        let numbered =
            |id: Json<'a>| id.text().map_or(id, |id| ids::numbered(id, draft.number, arena).into());
        let (own, id, start) = (&*draft.subscription, numbered(draft.id), self.job.log.len());
        let merchant_order_id = match (numbered(own.merchant_order_id), own.customer, id) {
            (Json::Null, Json::Text(user), Json::Text(id)) => {
                ids::joined(user, '_', id, arena).into()
            }
            (Json::Text(order), _, Json::Text(id)) => {
                let likeness =
                    [own.product, own.every, own.every_period, shipping, payment, order.into()];
                self.distinct_order_id(draft, likeness, order, id).into()
            }
            _ => Json::Faulty(""),
        };
        let origin =
            object(arena, [("id", id), ("payment", payment), ("shipping_address", shipping)]);
        self.subscriptions.extend_from_slice_copy(std::slice::from_ref(own));
        if let Some(written) = self.subscriptions.last_mut() {
            (written.merchant_order_id, written.origin) = (merchant_order_id, origin);
        }
        for log in &draft.logs {
            self.report(part, log.clone());
        }
        self.report(part, start..self.job.log.len());
    }

    fn distinct_order_id(
        &mut self,
        draft: &Draft<'a>,
        likeness: [Json<'a>; 6],
        order: &'a str,
        id: &str,
    ) -> &'a str {
        if self.likenesses.insert(likeness) {
            return order;
        }
        let distinct = ids::joined(order, '-', id, self.job.arena);
        let message = format!(
            "another subscription agrees with this one in all that Ordergroove compares, so its order ID is now {distinct}"
        );
        let field = &self.job.assembler.fields.subscription.merchant_order_id;
        self.job
            .reader(&draft.item.scope)
            .report(field, Flaw::new(codes::ORDER_ID_CHANGED, message));
        distinct
    }
}
