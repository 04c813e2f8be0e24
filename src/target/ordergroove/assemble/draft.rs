//! A subscription with its address and payment, read but not yet linked into a line.

use std::ops::Range;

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

/// How far back to look for a draft with the same rows. One that is missed is only read again.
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

impl<'a> Job<'a> {
    pub(super) fn drafts(&mut self, chosen: &[Chosen<'a>], user: User<'a>) -> Vec<Draft<'a>> {
        let mut drafts = Vec::with_capacity(chosen.len());
        for one in chosen {
            let draft = self.draft(one, user.id, &drafts[drafts.len().saturating_sub(RECENT)..]);
            drafts.push(draft);
        }
        drafts
    }

    fn draft(&mut self, chosen: &Chosen<'a>, user: Json<'a>, recent: &[Draft<'a>]) -> Draft<'a> {
        let (scope, arena, tables) =
            (&chosen.item.scope, self.arena, &self.assembler.fields.tables);
        let shipping = match sharing(recent, scope, tables.shipping) {
            Some(other) => other.shipping,
            None => arena.alloc(self.shipping_address(scope, user)),
        };
        let payment = match sharing(recent, scope, tables.payment) {
            Some(other) => other.payment,
            None => arena.alloc(self.payment(scope, user)),
        };
        let start = self.log.len();
        let subscription = arena.alloc(self.subscription(scope, chosen.status, user));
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

/// A draft whose object would be read from the same rows.
fn sharing<'d, 'a>(
    recent: &'d [Draft<'a>],
    scope: &Scope<'a>,
    tables: u32,
) -> Option<&'d Draft<'a>> {
    recent.iter().rev().find(|other| scope.shares_rows(&other.item.scope, tables))
}
