//! Explains a customer's orders for Bento.

use anyhow::Result;

use super::trace::Tracer;
use super::{Explain, Object, Traced};
use crate::convert::bento::Bento;
use crate::convert::gather::Customer;
use crate::convert::problems;
use crate::json::Json;
use crate::target::bento::assemble::{LINE, ORDER, Part};

const FROM_STATUS: &str = "from the status, and for a paid order from its kind";

impl Explain for Bento<'_> {
    const KNOWN_BY: &'static [(&'static str, &'static str)] = &[(ORDER, "customer_id")];

    fn explain<'a>(
        &'a self,
        mut customer: Customer<'a>,
        tracer: &Tracer<'a>,
    ) -> Result<Traced<'a>> {
        let (mut assembled, fate) = self.assemble(&mut customer, tracer.arena);
        assembled.problems.retain(|located| !problems::is_noise(located));
        Ok(Traced {
            id: assembled.customer.text(),
            fate,
            duplicates: assembled.duplicates,
            objects: assembled.parts.iter().flat_map(|part| trace(part, tracer)).collect(),
            problems: assembled.problems,
        })
    }
}

/// The order, then each of its lines.
fn trace<'a>(part: &Part<'a>, tracer: &Tracer<'a>) -> Vec<Object> {
    let (scope, mut values) = (&part.item.scope, Vec::new());
    for (key, json) in part.record.members().filter(|(_, json)| *json != Json::Absent) {
        let (section, names, note) = source(key);
        let mut fields = names.iter().filter_map(|name| tracer.field(section, name));
        let field = fields.find(|field| !tracer.peek(scope, field).text.is_empty());
        let mut value = tracer.value(key, json, scope, field);
        value.note = value.note.or(note.map(String::from));
        values.push(value);
    }
    tracer.add_others(&mut values, ORDER, scope);
    let id = tracer.shown(part.record.delegate_id.text().unwrap_or("with no ID"), true);
    let lines = part.items().map(|item| {
        let mut values = Vec::new();
        tracer.add_others(&mut values, LINE, &item.scope);
        Object { title: format!("line of order {id}"), values }
    });
    [Object { title: format!("order {id}"), values }].into_iter().chain(lines).collect()
}

/// The fields of which the first that is filled gives a key its value, and what else does.
fn source(key: &str) -> (&'static str, &'static [&'static str], Option<&'static str>) {
    match key {
        "delegateId" => (ORDER, &["id"], None),
        "customerId" => (ORDER, &["customer_id"], None),
        "contractId" => (LINE, &["contract_id"], None),
        "productChoices" => (LINE, &[], Some("from the lines below, each product once")),
        "boxNumber" => (ORDER, &[], Some("counts the customer's committed orders, by day")),
        "subscriptionTypeBoxNumber" => (ORDER, &[], Some("the same, within its type")),
        "deliveryDate" => (ORDER, &["shipped", "scheduled", "processed"], None),
        "price" => (ORDER, &["total"], Some("if the order is split, this contract's share")),
        "promoCode" => (ORDER, &["promo_code"], None),
        "subscriptionTypeId" => {
            (LINE, &["subscription_type"], Some("the line's, else --subscription-type"))
        }
        "subscriptionPhaseId" => {
            (LINE, &["subscription_phase"], Some("the line's, else --subscription-phase"))
        }
        "state" => (ORDER, &["status"], None),
        "whenCommitted" => (ORDER, &["processed", "scheduled"], None),
        "cancellationReason" => (ORDER, &["cancellation_reason", "status"], None),
        "billingStatus" => (ORDER, &["status"], Some(FROM_STATUS)),
        _ => (ORDER, &[], None),
    }
}
