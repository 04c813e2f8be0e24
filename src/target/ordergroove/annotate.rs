//! Lines of an errors file, marked up as Ordergroove does it: `error` on each faulty object, with
//! messages by field, and a summary under the line's `errors`.

use indexmap::{IndexMap, IndexSet};

use super::record::{Address, Customer, Part, Payment, Record, Subscription};
use super::rules::{Finding, LISTS, codes, last_four};
use crate::json::{Json, Member, write_member, write_text};

/// The key that marks a line which `convert` rejected, and which Ordergroove has never seen.
pub const REJECTED_BY: &str = "rejected_by";

/// Appends a record that `convert` rejected, without a line end.
pub fn write_rejected(record: &Record, errors: &[Finding], out: &mut Vec<u8>) {
    let customer = members(Customer::FIELDS, |key| record.customer.field(key));
    let addresses = record.addresses.iter().map(|it| members(Address::FIELDS, |key| it.field(key)));
    let payments = record.payments.iter().map(|it| members(Payment::FIELDS, |key| it.field(key)));
    let subscriptions =
        record.subscriptions.iter().map(|it| members(Subscription::FIELDS, |key| it.field(key)));

    let errors = Errors::new(errors);
    out.push(b'{');
    open("customer", out);
    errors.write_object(Part::Customer, customer, out);
    errors.write_list("addresses", Part::Address, addresses, out);
    errors.write_list("payments", Part::Payment, payments, out);
    errors.write_list("subscriptions", Part::Subscription, subscriptions, out);
    errors.write_summary(out);
    write_member(REJECTED_BY, Json::Text("regroove"), out);
    out.push(b'}');
}

/// Appends the members of a parsed line with these errors in place of any earlier ones, and
/// everything else as it is, without a line end.
pub fn write_annotated(line: &[Member], errors: &[Finding], out: &mut Vec<u8>) {
    let errors = Errors::new(errors);
    out.push(b'{');
    for &(key, value) in line.iter().filter(|(key, _)| *key != "errors") {
        let list = LISTS.iter().find(|(name, _)| *name == key);
        match (value, list) {
            (Json::Object(customer), _) if key == "customer" => {
                open(key, out);
                errors.write_object(Part::Customer, customer.iter().copied(), out);
            }
            (Json::List(items), Some((_, part))) if items.iter().all(|it| object(it).is_some()) => {
                errors.write_list(key, *part, items.iter().filter_map(object), out);
            }
            _ => write_member(key, value, out),
        }
    }
    errors.write_summary(out);
    out.push(b'}');
}

fn members<'a>(
    keys: &'static [&'static str],
    value_of: impl Fn(&str) -> Json<'a>,
) -> impl Iterator<Item = Member<'a>> {
    keys.iter().map(move |key| (*key, value_of(key)))
}

fn object<'a>(value: &Json<'a>) -> Option<impl Iterator<Item = Member<'a>> + use<'a>> {
    let Json::Object(members) = *value else { return None };
    Some(members.iter().copied())
}

/// Starts a member of the object that is open at the end of `out`.
fn open(key: &str, out: &mut Vec<u8>) {
    if out.last() != Some(&b'{') {
        out.push(b',');
    }
    write_text(key, out);
    out.push(b':');
}

fn write_messages(key: &str, messages: &IndexSet<String>, out: &mut Vec<u8>) {
    let messages: Vec<Json> = messages.iter().map(|message| Json::Text(message)).collect();
    write_member(key, Json::List(&messages), out);
}

/// Findings in the order of their objects.
struct Errors<'f>(Vec<&'f Finding>);

impl<'f> Errors<'f> {
    fn new(findings: &'f [Finding]) -> Self {
        let mut sorted: Vec<&Finding> = findings.iter().collect();
        sorted.sort_by_key(|finding| finding.part);
        Self(sorted)
    }

    fn write_list<'a>(
        &self,
        key: &str,
        part: fn(usize) -> Part,
        objects: impl Iterator<Item = impl Iterator<Item = Member<'a>>>,
        out: &mut Vec<u8>,
    ) {
        open(key, out);
        out.push(b'[');
        for (at, members) in objects.enumerate() {
            if at > 0 {
                out.push(b',');
            }
            self.write_object(part(at), members, out);
        }
        out.push(b']');
    }

    fn write_object<'a>(
        &self,
        part: Part,
        members: impl Iterator<Item = Member<'a>>,
        out: &mut Vec<u8>,
    ) {
        out.push(b'{');
        for (key, value) in members.filter(|(key, _)| *key != "error") {
            let cut = if key == "cc_number" { last_four(value) } else { None };
            write_member(key, cut.unwrap_or(value), out);
        }
        let start = self.0.partition_point(|finding| finding.part < part);
        let mut by_field: IndexMap<&str, IndexSet<String>> = IndexMap::new();
        for finding in self.0[start..].iter().take_while(|finding| finding.part == part) {
            let (field, message) = under_top_field(finding);
            by_field.entry(field).or_default().insert(message);
        }
        if !by_field.is_empty() {
            open("error", out);
            out.push(b'{');
            for (field, messages) in &by_field {
                write_messages(field, messages, out);
            }
            out.push(b'}');
        }
        out.push(b'}');
    }

    fn write_summary(&self, out: &mut Vec<u8>) {
        let summary = self.0.iter().map(|Finding { part, field, flaw }| match part {
            Part::Line if field.is_empty() => flaw.message.clone(),
            Part::Line => format!("{field}: {}", flaw.message),
            Part::Customer => "Customer validation errors".to_owned(),
            Part::Address(_) => "Address validation errors".to_owned(),
            Part::Payment(_) => "Payment validation errors".to_owned(),
            Part::Subscription(_) => "Subscriptions validation errors".to_owned(),
        });
        write_messages("errors", &summary.collect(), out);
    }
}

/// Ordergroove files a message under the object's own key, however deep the field lies. A message
/// that could be about any field then has to name its own.
fn under_top_field(Finding { field, flaw, .. }: &Finding) -> (&'static str, String) {
    let general = [codes::FIELD_MISSING, codes::FIELD_TYPE, codes::FIELD_WHITESPACE];
    match field.split_once('.') {
        Some((top, rest)) if general.contains(&flaw.code) => {
            (top, format!("{rest}: {}", flaw.message))
        }
        Some((top, _)) => (top, flaw.message.clone()),
        None if field.is_empty() => ("detail", flaw.message.clone()),
        None => (field, flaw.message.clone()),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::problem::Flaw;

    #[test]
    fn a_rejected_record_is_annotated_by_object_and_marked() {
        let record = Record {
            customer: Customer { email: Json::Faulty("a@"), ..Customer::default() },
            payments: &[Payment::default(); 2],
            ..Record::default()
        };
        let found = |part, field, message| Finding {
            part,
            field,
            flaw: Flaw::new(codes::LINK_BROKEN, message),
        };
        let errors = [
            found(Part::Payment(1), "origin.billing_address", "lost"),
            found(Part::Line, "", "cut off"),
        ];
        let mut out = b"{}\n".to_vec();
        write_rejected(&record, &errors, &mut out);
        let expected = json!({"customer": {"email": "a@"}, "addresses": [],
            "payments": [{}, {"error": {"origin": ["lost"]}}], "subscriptions": [],
            "errors": ["cut off", "Payment validation errors"], "rejected_by": "regroove"});
        assert_eq!(serde_json::from_slice::<Value>(&out[3..]).unwrap(), expected);
    }
}
