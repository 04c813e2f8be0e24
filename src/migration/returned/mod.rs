//! The errors that a file carries when it comes back from Ordergroove, or from `validate -o`.

mod summary;

use bumpalo::Bump;

pub use summary::Returned;

use super::codes;
use super::objects::{is_blank, map_items, map_members};
use crate::json::Json;
use crate::problem::Flaw;
use crate::target::ordergroove::annotate::REJECTED_BY;
use crate::target::ordergroove::record::Part;
use crate::target::ordergroove::rules::{self, Finding, LISTS};

const ALREADY_EXISTS: &str = "already exists with this information";
/// A later retry knows a held line by this message, as it does by Ordergroove's.
pub const MAYBE_IMPORTED: &str = "may be one that Ordergroove has created, under a new origin ID";

/// One message of an annotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note<'a> {
    pub part: Part,
    /// The key that the message stands under, if any.
    pub field: &'a str,
    pub message: &'a str,
}

impl Note<'_> {
    pub fn says_already_exists(&self) -> bool {
        self.message.contains(ALREADY_EXISTS) && !self.message.contains(rules::SAME_LINE)
    }

    /// The reason, if there is one, why uploading this again could charge a customer twice.
    fn hold(&self) -> Option<Flaw> {
        if self.says_already_exists() {
            Some(Flaw::new(codes::ALREADY_EXISTS, self.message))
        } else {
            self.message.contains(MAYBE_IMPORTED).then(|| maybe_imported(self.message.into()))
        }
    }
}

/// `message` must hold [`MAYBE_IMPORTED`].
pub fn maybe_imported(message: String) -> Flaw {
    Flaw::new(codes::MAYBE_IMPORTED, message).with_hint(
        "look the customer up in Ordergroove. If it is the same subscription, change it there and remove it from this line; if it is really new, add --allow maybe-imported",
    )
}

/// Whether a line is from an errors file, be it Ordergroove's or regroove's.
pub fn is_marked_rejected(line: Json) -> bool {
    !is_blank(line.get("errors")) || !is_blank(line.get(REJECTED_BY))
}

/// Every message on a line, object by object.
pub fn notes(line: Json<'_>) -> Vec<Note<'_>> {
    let mut notes = Vec::new();
    annotations(Part::Customer, line.get("customer"), &mut notes);
    for (key, part) in LISTS {
        for (at, object) in line.get(key).items().iter().enumerate() {
            annotations(part(at), *object, &mut notes);
        }
    }
    let detailed = notes.len();
    messages(Part::Line, "", line.get("errors"), &mut notes);
    messages(Part::Line, "", line.get("error"), &mut notes);
    if detailed > 0 {
        notes
            .retain(|note| note.part != Part::Line || !note.message.ends_with("validation errors"));
    }
    notes
}

/// An object's errors stand under `error`, on the object itself or anywhere within its `origin`.
fn annotations<'a>(part: Part, object: Json<'a>, notes: &mut Vec<Note<'a>>) {
    let Json::Object(members) = object else { return };
    for &(key, value) in members {
        match key {
            "error" => messages(part, "", value, notes),
            _ if leads_to_errors(key) => annotations(part, value, notes),
            _ => {}
        }
    }
}

fn leads_to_errors(key: &str) -> bool {
    matches!(key, "origin" | "payment_processor" | "data")
}

fn messages<'a>(part: Part, field: &'a str, value: Json<'a>, notes: &mut Vec<Note<'a>>) {
    match value {
        Json::Text(message) if !message.is_empty() => notes.push(Note { part, field, message }),
        Json::List(items) => items.iter().for_each(|item| messages(part, field, *item, notes)),
        Json::Object(members) => {
            members.iter().for_each(|(key, value)| messages(part, key, *value, notes));
        }
        _ => {}
    }
}

/// The objects of a line that must not be uploaded again without a decision.
pub fn holds<'a>(line: Json<'a>, notes: &'a [Note<'a>]) -> impl Iterator<Item = Finding> + 'a {
    let pending =
        move |note: &&Note| note.part == Part::Line || !rules::is_created(line, note.part);
    notes
        .iter()
        .filter(pending)
        .filter_map(|note| Some(Finding { part: note.part, field: "", flaw: note.hold()? }))
}

/// `convert` rejects for reasons that the line itself cannot show, such as an end date.
pub fn rejected_by_convert(line: Json) -> Option<Finding> {
    (!line.get(REJECTED_BY).is_missing()).then(|| Finding {
        part: Part::Line,
        field: "",
        flaw: Flaw::new(codes::REJECTED_BY_CONVERT, "regroove convert rejected this customer"),
    })
}

/// The line without the mark of `convert`'s own errors file.
pub fn unmarked<'a>(line: Json<'a>, arena: &'a Bump) -> Json<'a> {
    map_members(line, arena, |key, value| if key == REJECTED_BY { Json::Absent } else { value })
}

/// The line without `errors` and without any `error`. All else stays, in its order.
pub fn strip<'a>(line: Json<'a>, arena: &'a Bump) -> Json<'a> {
    map_members(line, arena, |key, value| match (key, value) {
        ("errors" | "error", _) => Json::Absent,
        ("customer", _) => strip_object(value, arena),
        (_, Json::List(_)) if LISTS.iter().any(|(list, _)| *list == key) => {
            map_items(value, arena, |item| strip_object(item, arena))
        }
        _ => value,
    })
}

fn strip_object<'a>(object: Json<'a>, arena: &'a Bump) -> Json<'a> {
    if !matches!(object, Json::Object(_)) {
        return object;
    }
    map_members(object, arena, |key, value| match key {
        "error" => Json::Absent,
        _ if leads_to_errors(key) => strip_object(value, arena),
        _ => value,
    })
}
