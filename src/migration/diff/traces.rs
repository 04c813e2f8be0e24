//! Knows a subscription again when its customer has a new ID, as after a store merges two accounts.

use bumpalo::Bump;
use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::fields::plain;
use crate::json::Json;
use crate::migration::objects::origin_id;

/// A hash of something that a subscription keeps under another customer ID.
pub type Trace = u64;

pub fn by_id<'a>(subscription: Json<'a>, arena: &'a Bump) -> Option<Trace> {
    origin_id(subscription, arena).map(|id| xxh3_64(id.as_bytes()))
}

/// Its origin ID, and its customer's email address together with its product.
pub fn of<'a>(
    customer: Json<'a>,
    subscription: Json<'a>,
    arena: &'a Bump,
) -> impl Iterator<Item = Trace> + use<> {
    let email = customer.get("email").text().filter(|email| !email.is_empty());
    let by_email = email.map(|email| {
        let product = xxh3_64(plain(subscription.get("product")).as_bytes());
        xxh3_64_with_seed(email.to_lowercase().as_bytes(), product)
    });
    [by_id(subscription, arena), by_email].into_iter().flatten()
}

/// The traces of one line, each once.
pub fn of_line<'a>(line: Json<'a>, arena: &'a Bump) -> Vec<Trace> {
    let subscriptions = line.get("subscriptions").items().iter();
    let mut traces: Vec<_> =
        subscriptions.flat_map(|each| of(line.get("customer"), *each, arena)).collect();
    traces.sort_unstable();
    traces.dedup();
    traces
}

/// What the customers of OLD have lost, each known by their number there.
#[derive(Default)]
pub struct Losses {
    pub lost: HashMap<Trace, usize>,
    /// The origin IDs that those customers still have.
    pub kept: HashSet<(Trace, usize)>,
}

impl Losses {
    pub fn extend(&mut self, other: Self) {
        self.lost.extend(other.lost);
        self.kept.extend(other.kept);
    }

    /// Who has lost one of the subscriptions in `gained`, which is a part of the line `whole`.
    /// Two customers who hold one origin ID at once only number their subscriptions alike.
    pub fn loser<'a>(&self, gained: Json<'a>, whole: Json<'a>, arena: &'a Bump) -> Option<usize> {
        if self.lost.is_empty() {
            return None;
        }
        let loser = *of_line(gained, arena).iter().find_map(|trace| self.lost.get(trace))?;
        let mut ids = whole.get("subscriptions").items().iter().filter_map(|it| by_id(*it, arena));
        (!ids.any(|id| self.kept.contains(&(id, loser)))).then_some(loser)
    }
}

/// The traces that several customers have. They tell nobody apart: some files call everyone's
/// first subscription `sub-0`.
pub fn shared<Owner: Ord + Copy>(mut owned: Vec<(Trace, Owner)>) -> HashSet<Trace> {
    owned.sort_unstable();
    let is_shared = |pair: &&[(Trace, Owner)]| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1;
    owned.windows(2).filter(is_shared).map(|pair| pair[0].0).collect()
}
