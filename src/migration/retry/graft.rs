//! Joins what Ordergroove has created of a customer to the rest of them from a newer conversion.

use bumpalo::Bump;
use foldhash::{HashMap, HashSet};

use crate::json::{Json, Member};
use crate::migration::codes;
use crate::migration::returned::{MAYBE_IMPORTED, maybe_imported};
use crate::problem::{Code, Flaw};
use crate::target::ordergroove::annotate::REJECTED_BY;
use crate::target::ordergroove::record::Part;
use crate::target::ordergroove::rules::{Finding, is_created, part_of};

/// The fields that decide where a parcel goes.
const PLACE: [&str; 6] =
    ["address", "address2", "city", "state_province_code", "zip_postal_code", "country_code"];

/// One list of a line, as it came back and as it is in the newer file.
struct Lists<'a> {
    back: &'a [Json<'a>],
    fresh: &'a [Json<'a>],
    /// Those of `back` that Ordergroove has created.
    created: Vec<Json<'a>>,
}

impl<'a> Lists<'a> {
    fn new(key: &str, part: fn(usize) -> Part, back: Json<'a>, fresh: Json<'a>) -> Self {
        let objects = back.get(key).items();
        let created =
            (0..objects.len()).filter(|at| is_created(back, part(*at))).map(|at| objects[at]);
        Self { back: objects, fresh: fresh.get(key).items(), created: created.collect() }
    }

    /// The created objects, then the fresh ones that they do not stand for and that `wanted` picks.
    fn join(&self, wanted: impl Fn(Json<'a>) -> bool) -> Vec<Json<'a>> {
        let created = ids(&self.created);
        let others =
            self.fresh.iter().filter(|it| !created.contains(&id(**it)) && wanted(id(**it)));
        self.created.iter().chain(others).copied().collect()
    }

    /// The created objects, and all else that the given references need.
    fn referred_to(&self, references: &HashSet<Json<'a>>) -> Vec<Json<'a>> {
        let mut objects = self.join(|id| references.contains(&id));
        let taken = ids(&objects);
        // A created object may refer to one that the newer file no longer has.
        let left = self
            .back
            .iter()
            .filter(|it| references.contains(&id(**it)) && !taken.contains(&id(**it)));
        objects.extend(left);
        objects
    }
}

/// The new line. Both lines are free of annotations.
pub fn graft<'a>(
    back: Json<'a>,
    fresh: Json<'a>,
    arena: &'a Bump,
    findings: &mut Vec<Finding>,
) -> Json<'a> {
    let all_subscriptions = Lists::new("subscriptions", Part::Subscription, back, fresh);
    let subscriptions = all_subscriptions.join(|_| true);
    let payments = Lists::new("payments", Part::Payment, back, fresh)
        .referred_to(&references(&subscriptions, "payment").collect());
    let all_addresses = Lists::new("addresses", Part::Address, back, fresh);
    let places = references(&subscriptions, "shipping_address")
        .chain(references(&payments, "billing_address"));
    let addresses = all_addresses.referred_to(&places.collect());

    report_subscriptions(&all_subscriptions, &subscriptions, findings);
    report_moved_addresses(&all_addresses, findings);

    let list = |objects: &[Json<'a>]| Json::List(arena.alloc_slice_copy(objects));
    let customer = if is_created(back, Part::Customer) { back } else { fresh }.get("customer");
    let mut members: Vec<Member> = vec![
        ("customer", customer),
        ("addresses", list(&addresses)),
        ("payments", list(&payments)),
        ("subscriptions", list(&subscriptions)),
        (REJECTED_BY, fresh.get(REJECTED_BY)),
    ];
    let mut keys: HashSet<&str> = members.iter().map(|(key, _)| *key).collect();
    for line in [back, fresh] {
        if let Json::Object(others) = line {
            members.extend(others.iter().filter(|(key, _)| keys.insert(key)));
        }
    }
    Json::Object(arena.alloc_slice_copy(&members))
}

/// Points findings about the subscriptions of `old` at their places in `new`, or else at the line.
pub fn follow(findings: &mut [Finding], old: Json, new: Json) {
    if findings.is_empty() {
        return;
    }
    let subscriptions = new.get("subscriptions").items().iter();
    let places: HashMap<Json, usize> = subscriptions.map(|it| id(*it)).zip(0..).collect();
    for finding in findings {
        let is_subscription = matches!(finding.part, Part::Subscription(_));
        let place = places.get(&id(part_of(old, finding.part))).filter(|_| is_subscription);
        finding.part = place.map_or(Part::Line, |at| Part::Subscription(*at));
    }
}

/// Generated IDs follow the address, so a mended address can make an old subscription look new.
fn report_subscriptions(lists: &Lists, joined: &[Json], findings: &mut Vec<Finding>) {
    let (back, fresh, created) = (ids(lists.back), ids(lists.fresh), ids(&lists.created));
    let name = |subscription: Json| id(subscription).text().unwrap_or("without an ID").to_owned();
    if let Some(lost) = lists.created.iter().find(|it| !fresh.contains(&id(**it))) {
        for (at, new) in joined.iter().enumerate().filter(|(_, it)| !back.contains(&id(**it))) {
            let message = format!(
                "Subscription {} {MAYBE_IMPORTED}: the created {} is not in the --from file",
                name(*new),
                name(*lost)
            );
            findings.push(Finding {
                part: Part::Subscription(at),
                field: "",
                flaw: maybe_imported(message),
            });
        }
    }
    for gone in
        lists.back.iter().filter(|it| !fresh.contains(&id(**it)) && !created.contains(&id(**it)))
    {
        let message =
            format!("Subscription {} is not in the --from file, and is left out", name(*gone));
        findings.push(finding(Part::Line, codes::FROM_LACKS_SUBSCRIPTION, message));
    }
}

/// Created objects come first in the new line, so their places there are those in `created`.
fn report_moved_addresses(lists: &Lists, findings: &mut Vec<Finding>) {
    let fresh: HashMap<Json, Json> = lists.fresh.iter().map(|it| (id(*it), *it)).collect();
    let part = |address: Json, key| address.get(key).text().unwrap_or_default().to_lowercase();
    for (at, created) in lists.created.iter().enumerate() {
        if let Some(fresh) = fresh.get(&id(*created))
            && let Some(key) =
                PLACE.into_iter().find(|key| part(*created, key) != part(*fresh, key))
        {
            let message = format!(
                "Ordergroove has created this address, so its new {key} in the --from file is not used"
            );
            findings.push(finding(Part::Address(at), codes::CREATED_ADDRESS_DIFFERS, message));
        }
    }
}

fn finding(part: Part, code: &'static Code, message: String) -> Finding {
    Finding { part, field: "", flaw: Flaw::new(code, message) }
}

fn id(object: Json) -> Json {
    object.get("origin").get("id")
}

fn ids<'a>(objects: &[Json<'a>]) -> HashSet<Json<'a>> {
    objects.iter().map(|object| id(*object)).collect()
}

fn references<'a>(objects: &[Json<'a>], key: &str) -> impl Iterator<Item = Json<'a>> {
    objects.iter().map(move |object| object.get("origin").get(key)).filter(|id| !id.is_missing())
}
