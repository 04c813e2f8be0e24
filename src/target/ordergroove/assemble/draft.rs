//! A subscription with its address and payment, read but not yet linked into a line.

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;

use super::address::Drafted;
use super::customer::User;
use super::payment::DraftedPayment;
use super::select::Chosen;
use super::status::Status;
use super::{Job, ids};
use crate::json::Json;
use crate::mapping::rows::Item;
use crate::mapping::{Read, Scope};
use crate::target::ordergroove::record::Subscription;

/// How far back to look for a subscription with the same rows. One that is missed is only read again.
const RECENT: usize = 8;

pub struct Draft<'a> {
    pub item: &'a Item<'a>,
    pub status: Read<'a, Status>,
    /// All but `origin`, and `merchant_order_id` only if the source has one.
    pub subscription: &'a mut Subscription<'a>,
    pub id: Json<'a>,
    pub has_source_id: bool,
    pub is_inactive: bool,
    /// Its place among look-alikes, from 1.
    pub number: usize,
    pub shipping: &'a Drafted<'a>,
    pub payment: &'a DraftedPayment<'a>,
    /// Its shares of the job's log: from being chosen, read, and told from its twins.
    pub logs: [Range<usize>; 3],
}

impl Draft<'_> {
    pub fn is_live(&self) -> bool {
        self.status == Read::Value(Status::Live)
    }
}

/// What is read of a customer before their subscriptions are.
pub struct Pieces<'a> {
    pub chosen: &'a [Chosen<'a>],
    pub user: User<'a>,
    /// One for each that is chosen, like `payments`.
    pub shipping: &'a [&'a Drafted<'a>],
    pub payments: &'a [&'a DraftedPayment<'a>],
}

impl<'a> Job<'a> {
    pub(super) fn read_shipping(&mut self, pieces: &mut Pieces<'a>) {
        let (tables, arena) = (self.assembler.fields.tables.shipping, self.arena);
        pieces.shipping = read_once(pieces.chosen, tables, arena, |scope| {
            self.shipping_address(scope, pieces.user.id)
        });
    }

    pub(super) fn read_payments(&mut self, pieces: &mut Pieces<'a>) {
        let (tables, arena) = (self.assembler.fields.tables.payment, self.arena);
        pieces.payments =
            read_once(pieces.chosen, tables, arena, |scope| self.payment(scope, pieces.user.id));
    }

    pub(super) fn drafts(&mut self, pieces: &Pieces<'a>) -> Vec<Draft<'a>> {
        (0..pieces.chosen.len()).map(|index| self.draft(pieces, index)).collect()
    }

    #[inline]
    fn draft(&mut self, pieces: &Pieces<'a>, index: usize) -> Draft<'a> {
        let (chosen, user, arena) = (&pieces.chosen[index], pieces.user.id, self.arena);
        let (scope, shipping, payment) =
            (&chosen.item.scope, pieces.shipping[index], pieces.payments[index]);
        let start = self.log.len();
        let subscription = arena.alloc_with(|| self.subscription(scope, chosen.status, user));
        let id = chosen.source_id.or_else(|| {
            let parts = [
                user,
                self.source_product(chosen.item),
                subscription.every,
                subscription.every_period,
                shipping.id,
            ];
            Read::Value(ids::generated("sub", &parts, arena))
        });
        Draft {
            item: chosen.item,
            status: chosen.status,
            subscription,
            id: if chosen.in_conflict { Json::Faulty(id.value().unwrap_or("")) } else { id.into() },
            has_source_id: !chosen.source_id.is_blank(),
            is_inactive: chosen.is_inactive,
            number: 1,
            shipping,
            payment,
            logs: [chosen.log.clone(), start..self.log.len(), 0..0],
        }
    }

    /// The product before any side file has changed it.
    fn source_product(&mut self, item: &'a Item<'a>) -> Json<'a> {
        self.quietly(item, |assembler, reader| {
            let fields = &assembler.fields.subscription;
            reader.id(&fields.product).or_else(|| reader.id(&fields.sku)).into()
        })
    }
}

/// An object for each subscription. Those that have the same rows in `tables` share theirs.
#[inline]
fn read_once<'a, T>(
    chosen: &'a [Chosen<'a>],
    tables: u32,
    arena: &'a Bump,
    mut read: impl FnMut(&'a Scope<'a>) -> T,
) -> &'a [&'a T] {
    let mut objects = ArenaVec::with_capacity_in(chosen.len(), arena);
    for (index, scope) in chosen.iter().map(|one| &one.item.scope).enumerate() {
        let shares = |other: &usize| scope.shares_rows(&chosen[*other].item.scope, tables);
        objects.push(match (index.saturating_sub(RECENT)..index).rev().find(shares) {
            Some(other) => objects[other],
            None => &*arena.alloc_with(|| read(scope)),
        });
    }
    objects.into_bump_slice()
}
