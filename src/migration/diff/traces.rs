//! Knows a subscription again when its customer has a new ID, as after a store merges two accounts.

use bumpalo::Bump;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::fields::plain;
use crate::json::Json;
use crate::migration::objects::origin_id;

/// A hash of something that a subscription keeps under another customer ID.
pub type Trace = u64;

/// Its origin ID, and its customer's email address together with its product.
pub fn of<'a>(
    customer: Json<'a>,
    subscription: Json<'a>,
    arena: &'a Bump,
) -> impl Iterator<Item = Trace> + use<> {
    let by_id = origin_id(subscription, arena).map(|id| xxh3_64(id.as_bytes()));
    let email = customer.get("email").text().filter(|email| !email.is_empty());
    let by_email = email.map(|email| {
        let product = xxh3_64(plain(subscription.get("product")).as_bytes());
        xxh3_64_with_seed(email.to_lowercase().as_bytes(), product)
    });
    [by_id, by_email].into_iter().flatten()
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

/// The traces that several customers have. They tell nobody apart: some files call everyone's
/// first subscription `sub-0`.
pub fn shared<Owner: Ord + Copy>(mut owned: Vec<(Trace, Owner)>) -> foldhash::HashSet<Trace> {
    owned.sort_unstable();
    let is_shared = |pair: &&[(Trace, Owner)]| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1;
    owned.windows(2).filter(is_shared).map(|pair| pair[0].0).collect()
}
