//! Links drafts into one record: each address and payment once, under an ID of its own.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::address::Drafted;
use super::customer::User;
use super::draft::Draft;
use super::locate::Sources;
use super::payment::DraftedPayment;
use super::values::object;
use super::{Job, Logged, Relations, codes, ids};
use crate::json::Json;
use crate::problem::Flaw;
use crate::target::ordergroove::record::{Address, Part, Payment, Record, Subscription};

#[derive(Default)]
pub struct Line<'a> {
    pub record: Record<'a>,
    pub sources: Sources<'a>,
    pub problems: Vec<Logged<'a>>,
}

/// The distinct objects of one array, by the ID that each asked for and its content.
struct Distinct<'a, T> {
    /// Each with its place in the array and the ID that it got. Searched in turn while it is short.
    few: Vec<(Json<'a>, T, Json<'a>)>,
    many: HashMap<(Json<'a>, T), usize>,
    taken: HashMap<Json<'a>, usize>,
}

impl<'a, T: Copy + Eq + std::hash::Hash> Distinct<'a, T> {
    const FEW: usize = 16;

    fn new() -> Self {
        Self { few: Vec::new(), many: HashMap::default(), taken: HashMap::default() }
    }

    /// The object's place and ID, and whether it is new. Objects that ask for one ID and differ
    /// are all kept, the later ones numbered.
    fn place(
        &mut self,
        asked: Json<'a>,
        content: T,
        arena: &'a bumpalo::Bump,
    ) -> (usize, Json<'a>, bool) {
        let head = &self.few[..self.few.len().min(Self::FEW)];
        let known = head.iter().position(|(id, other, _)| *id == asked && *other == content);
        if let Some(index) = known.or_else(|| self.many.get(&(asked, content)).copied()) {
            return (index, self.few[index].2, false);
        }
        let index = self.few.len();
        let mut number = 1 + head.iter().filter(|(id, ..)| *id == asked).count();
        if index >= Self::FEW {
            self.many.insert((asked, content), index);
            let later = self.taken.entry(asked).or_default();
            number += *later;
            *later += 1;
        }
        let id = asked.text().map_or(asked, |id| ids::numbered(id, number, arena).into());
        self.few.push((asked, content, id));
        (index, id, true)
    }
}

struct Linker<'a, 'j> {
    job: &'j mut Job<'a>,
    line: Line<'a>,
    addresses: Distinct<'a, &'a Address<'a>>,
    payments: Distinct<'a, (&'a Payment<'a>, Json<'a>, Json<'a>)>,
    /// What Ordergroove knows a duplicate by, for subscriptions whose order ID is the source's.
    likenesses: HashSet<[Json<'a>; 6]>,
}

impl<'a> Job<'a> {
    /// `drafts` are in the order of their IDs, and not empty.
    pub(super) fn line(
        &mut self,
        drafts: &[Draft<'a>],
        user: User<'a>,
        relations: Relations,
    ) -> Line<'a> {
        let mut linker = Linker {
            job: self,
            line: Line::default(),
            addresses: Distinct::new(),
            payments: Distinct::new(),
            likenesses: HashSet::default(),
        };
        linker.customer(drafts, user, relations);
        for draft in drafts {
            linker.subscription(draft);
        }
        let mut line = linker.line;
        self.judge(&mut line);
        line
    }
}

impl<'a> Linker<'a, '_> {
    #[inline]
    fn report(&mut self, part: Part, log: Range<usize>) {
        if !log.is_empty() {
            self.line.problems.extend(
                self.job.log[log].iter().map(|located| Logged { part, located: located.clone() }),
            );
        }
    }

    fn customer(&mut self, drafts: &[Draft<'a>], user: User<'a>, relations: Relations) {
        let leader = drafts.iter().find(|draft| draft.is_live()).unwrap_or(&drafts[0]);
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
        self.line.record.customer = customer;
        self.line.sources.customer = Some((&leader.item.scope, &user.item.scope));
        self.report(Part::Customer, start..self.job.log.len());
    }

    fn address(&mut self, drafted: &'a Drafted<'a>) -> Json<'a> {
        let (index, id, is_new) =
            self.addresses.place(drafted.id, &drafted.address, self.job.arena);
        if is_new {
            let origin = object(self.job.arena, [("id", id)]);
            self.line.record.addresses.push(Address { origin, ..drafted.address });
            self.line.sources.addresses.push(drafted);
        }
        self.report(Part::Address(index), drafted.log.clone());
        id
    }

    fn payment(&mut self, drafted: &'a DraftedPayment<'a>) -> Json<'a> {
        let billing = drafted.billing.map_or(Json::Absent, |billing| self.address(billing));
        let (index, id, is_new) = self.payments.place(
            drafted.id,
            (&drafted.payment, billing, drafted.processor),
            self.job.arena,
        );
        if is_new {
            let origin = object(
                self.job.arena,
                [
                    ("id", id),
                    ("billing_address", billing),
                    ("payment_processor", drafted.processor),
                ],
            );
            self.line.record.payments.push(Payment { origin, ..drafted.payment });
            self.line.sources.payments.push(drafted);
        }
        self.report(Part::Payment(index), drafted.log.clone());
        id
    }

    fn subscription(&mut self, draft: &Draft<'a>) {
        let (arena, part) =
            (self.job.arena, Part::Subscription(self.line.record.subscriptions.len()));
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
        self.line.record.subscriptions.push(Subscription { merchant_order_id, origin, ..*own });
        self.line.sources.subscriptions.push((&draft.item.scope, draft.shipping, draft.payment));
        for log in draft.logs.iter().cloned().chain([start..self.job.log.len()]) {
            self.report(part, log);
        }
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
