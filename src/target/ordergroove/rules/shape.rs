//! The outline of a line: one customer and three lists of objects.

use super::{Finding, codes};
use crate::json::Json;
use crate::problem::{Code, Flaw};
use crate::target::ordergroove::record::Part;

/// The key of a list, and how its items are referred to.
type List = (&'static str, fn(usize) -> Part);

pub const LISTS: [List; 3] = [
    ("addresses", Part::Address),
    ("payments", Part::Payment),
    ("subscriptions", Part::Subscription),
];

pub fn part_of(line: Json, part: Part) -> Json {
    let item = |list, at: usize| line.get(list).items().get(at).copied().unwrap_or_default();
    match part {
        Part::Line => line,
        Part::Customer => line.get("customer"),
        Part::Address(at) => item("addresses", at),
        Part::Payment(at) => item("payments", at),
        Part::Subscription(at) => item("subscriptions", at),
    }
}

/// Whether an import has created this object: Ordergroove then fills in its own ID for it.
pub fn is_created(line: Json, part: Part) -> bool {
    let key = if part == Part::Customer { "id" } else { "public_id" };
    !matches!(part_of(line, part).get(key), Json::Absent | Json::Null | Json::Text(""))
}

/// Whether the line is shaped well enough for its objects to be judged.
pub(super) fn check(line: Json, findings: &mut Vec<Finding>) -> bool {
    let is_object = |value: &Json| matches!(value, Json::Object(_));
    let before = findings.len();
    let mut misshapen =
        |field, message| findings.push(on_line(field, codes::RECORD_SHAPE, message));
    if !is_object(&line) {
        misshapen("", "Expecting a JSON object");
        return false;
    }
    if !is_object(&line.get("customer")) {
        misshapen("customer", "Expecting an object");
    }
    for (key, _) in LISTS {
        if !matches!(line.get(key), Json::List(items) if items.iter().all(is_object)) {
            misshapen(key, "Expecting a list of objects");
        }
    }
    let sound = findings.len() == before;
    if sound && line.get("subscriptions").items().is_empty() {
        let message = "Expecting at least one subscription";
        findings.push(on_line("subscriptions", codes::SUBSCRIPTIONS_EMPTY, message));
    }
    sound
}

fn on_line(field: &'static str, code: &'static Code, message: &str) -> Finding {
    Finding { part: Part::Line, field, flaw: Flaw::new(code, message) }
}
