//! Makes one line of a customer's several. For each object, the later line wins.

use bumpalo::Bump;
use indexmap::IndexMap;

use super::objects::{has_public_id, origin_id};
use crate::json::Json;

/// What later lines replaced.
#[derive(Debug, Default)]
pub struct Overlap {
    pub replaced: Replaced,
    /// The origin IDs of subscriptions that came back from Ordergroove under two public IDs.
    pub created_twice: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Replaced {
    pub customers: u64,
    pub addresses: u64,
    pub payments: u64,
    pub subscriptions: u64,
}

impl Replaced {
    pub fn add(&mut self, other: Self) {
        self.customers += other.customers;
        self.addresses += other.addresses;
        self.payments += other.payments;
        self.subscriptions += other.subscriptions;
    }

    pub fn total(self) -> u64 {
        self.customers + self.addresses + self.payments + self.subscriptions
    }
}

/// The lines must have passed [`identify`](super::objects::identify).
pub fn unite<'a>(lines: &[Json<'a>], arena: &'a Bump, overlap: &mut Overlap) -> Json<'a> {
    if let [only] = lines {
        return *only;
    }
    let mut members = IndexMap::new();
    for line in lines {
        if let Json::Object(theirs) = line {
            members.extend(theirs.iter().copied().filter(|(_, value)| *value != Json::Absent));
        }
    }
    let Overlap { replaced, created_twice } = overlap;
    replaced.customers += lines.len().saturating_sub(1) as u64;
    let addresses = unite_list(lines, "addresses", arena, |_, _, _| replaced.addresses += 1);
    let payments = unite_list(lines, "payments", arena, |_, _, _| replaced.payments += 1);
    let subscriptions = unite_list(lines, "subscriptions", arena, |id, earlier, later| {
        replaced.subscriptions += 1;
        let both_created = has_public_id(earlier) && has_public_id(later);
        if both_created && earlier.get("public_id") != later.get("public_id") {
            created_twice.push(id.to_owned());
        }
    });
    members.extend([addresses, payments, subscriptions]);
    Json::Object(arena.alloc_slice_fill_iter(members))
}

fn unite_list<'a>(
    lines: &[Json<'a>],
    key: &'a str,
    arena: &'a Bump,
    mut on_replace: impl FnMut(&str, Json, Json),
) -> (&'a str, Json<'a>) {
    let mut objects = IndexMap::new();
    for &object in lines.iter().flat_map(|line| line.get(key).items()) {
        let id = origin_id(object, arena).unwrap_or_default();
        if let Some(earlier) = objects.insert(id, object) {
            on_replace(id, earlier, object);
        }
    }
    (key, Json::List(arena.alloc_slice_fill_iter(objects.into_values())))
}
