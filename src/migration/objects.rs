//! The objects of a parsed line, known by their IDs.

use bumpalo::Bump;

use super::codes;
use crate::json::Json;
use crate::problem::Flaw;

/// An ID as text. `7001` and `"7001"` are one customer, or a quirk of one file would double them.
pub fn id_text<'a>(value: Json<'a>, arena: &'a Bump) -> Option<&'a str> {
    match value {
        Json::Text(text) | Json::Number(text) => Some(text.trim()).filter(|id| !id.is_empty()),
        Json::Int(number) => Some(arena.alloc_str(itoa::Buffer::new().format(number))),
        _ => None,
    }
}

pub fn customer_id<'a>(line: Json<'a>, arena: &'a Bump) -> Option<&'a str> {
    id_text(line.get("customer").get("merchant_user_id"), arena)
}

pub fn origin_id<'a>(object: Json<'a>, arena: &'a Bump) -> Option<&'a str> {
    id_text(object.get("origin").get("id"), arena)
}

pub fn is_blank(value: Json) -> bool {
    matches!(value, Json::Absent | Json::Null | Json::Text("") | Json::List([]) | Json::Object([]))
}

/// Whether Ordergroove has given this address, payment or subscription an ID of its own.
pub fn has_public_id(object: Json) -> bool {
    !is_blank(object.get("public_id"))
}

/// The customer's ID, if the line can be matched with another, object by object.
pub fn identify<'a>(line: Json<'a>, arena: &'a Bump) -> Result<&'a str, Flaw> {
    let unidentified = |message: String| Err(Flaw::new(codes::LINE_UNIDENTIFIED, message));
    let Some(customer) = customer_id(line, arena) else {
        return unidentified("the line has no customer with a merchant_user_id".into());
    };
    for key in ["addresses", "payments", "subscriptions"] {
        let list = line.get(key);
        if !list.is_missing() && !matches!(list, Json::List(_)) {
            return unidentified(format!("\"{key}\" is not a list"));
        }
        let ById(objects) = ById::new(list, arena);
        if objects.first().is_some_and(|(id, _)| id.is_empty()) {
            return unidentified(format!("one of the {key} has no origin ID"));
        }
        if let Some([(id, _), _]) = objects.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return unidentified(format!("two of the {key} have the origin ID {id}"));
        }
    }
    Ok(customer)
}

/// A list of objects, sorted by origin ID.
#[derive(Clone, Copy)]
pub struct ById<'a>(&'a [(&'a str, Json<'a>)]);

impl<'a> ById<'a> {
    pub fn new(list: Json<'a>, arena: &'a Bump) -> Self {
        let named = |object: &Json<'a>| (origin_id(*object, arena).unwrap_or_default(), *object);
        let objects = arena.alloc_slice_fill_iter(list.items().iter().map(named));
        objects.sort_unstable_by_key(|(id, _)| *id);
        Self(objects)
    }

    /// `Absent` if there is no such object.
    pub fn get(self, id: &str) -> Json<'a> {
        self.0.binary_search_by_key(&id, |(id, _)| id).map_or(Json::Absent, |at| self.0[at].1)
    }

    pub fn iter(self) -> impl Iterator<Item = (&'a str, Json<'a>)> {
        self.0.iter().copied()
    }

    pub fn not_in(self, other: Self) -> impl Iterator<Item = (&'a str, Json<'a>)> {
        self.iter().filter(move |(id, _)| other.get(id) == Json::Absent)
    }
}

/// One customer's objects, with the references between them ready to follow.
#[derive(Clone, Copy)]
pub struct Linked<'a> {
    pub line: Json<'a>,
    pub addresses: ById<'a>,
    pub payments: ById<'a>,
    pub subscriptions: ById<'a>,
    arena: &'a Bump,
}

impl<'a> Linked<'a> {
    /// `Absent` gives a customer who has nothing.
    pub fn new(line: Json<'a>, arena: &'a Bump) -> Self {
        let [addresses, payments, subscriptions] =
            ["addresses", "payments", "subscriptions"].map(|key| ById::new(line.get(key), arena));
        Self { line, addresses, payments, subscriptions, arena }
    }

    pub fn customer(&self) -> Json<'a> {
        self.line.get("customer")
    }

    pub fn shipping_address(&self, subscription: Json<'a>) -> Json<'a> {
        self.addresses.get(self.reference(subscription, "shipping_address"))
    }

    pub fn payment(&self, subscription: Json<'a>) -> Json<'a> {
        self.payments.get(self.reference(subscription, "payment"))
    }

    pub fn billing_address(&self, payment: Json<'a>) -> Json<'a> {
        self.addresses.get(self.reference(payment, "billing_address"))
    }

    fn reference(&self, object: Json<'a>, key: &str) -> &'a str {
        id_text(object.get("origin").get(key), self.arena).unwrap_or_default()
    }

    /// The line with the chosen subscriptions only, the addresses and payments that they use, and
    /// any others that are to be kept.
    pub fn narrowed(
        &self,
        choose: impl Fn(Json<'a>) -> bool,
        keep_too: impl Fn(Json<'a>) -> bool,
    ) -> Json<'a> {
        let chosen = |key, keep: &dyn Fn(Json<'a>) -> bool| -> Vec<Json<'a>> {
            self.line.get(key).items().iter().copied().filter(|object| keep(*object)).collect()
        };
        let used = |key, mut ids: Vec<&str>| {
            ids.sort_unstable();
            let is_used = |id| ids.binary_search(&id).is_ok();
            chosen(key, &|object| {
                origin_id(object, self.arena).is_some_and(is_used) || keep_too(object)
            })
        };
        let references = |objects: &[Json<'a>], key| -> Vec<&str> {
            objects.iter().map(|object| self.reference(*object, key)).collect()
        };
        let subscriptions = chosen("subscriptions", &choose);
        let payments = used("payments", references(&subscriptions, "payment"));
        let shipping = references(&subscriptions, "shipping_address");
        let addresses =
            used("addresses", [shipping, references(&payments, "billing_address")].concat());
        map_members(self.line, self.arena, |key, value| match key {
            "addresses" => Json::List(self.arena.alloc_slice_copy(&addresses)),
            "payments" => Json::List(self.arena.alloc_slice_copy(&payments)),
            "subscriptions" => Json::List(self.arena.alloc_slice_copy(&subscriptions)),
            _ => value,
        })
    }
}

/// An object with each value replaced; `Absent` drops the key. Anything but an object gives null.
pub fn map_members<'a>(
    object: Json<'a>,
    arena: &'a Bump,
    mut replace: impl FnMut(&'a str, Json<'a>) -> Json<'a>,
) -> Json<'a> {
    let Json::Object(members) = object else { return Json::Null };
    let replaced = members.iter().map(|&(key, value)| (key, replace(key, value)));
    Json::Object(arena.alloc_slice_fill_iter(replaced))
}

/// A list with each item replaced. Anything but a list gives null.
pub fn map_items<'a>(
    list: Json<'a>,
    arena: &'a Bump,
    replace: impl FnMut(Json<'a>) -> Json<'a>,
) -> Json<'a> {
    let Json::List(items) = list else { return Json::Null };
    Json::List(arena.alloc_slice_fill_iter(items.iter().copied().map(replace)))
}
