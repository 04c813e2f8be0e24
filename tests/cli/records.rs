//! Lines of a migration file, for the tests of commands that read them.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{MERCHANT, OFFER};

/// A valid customer with one shipping address, one billing address and one card.
pub fn customer(id: &str, subscriptions: &[&str]) -> Value {
    let address = |kind: &str, origin: &str| {
        json!({
            "customer": id, "address_type": kind, "first_name": "Ada", "last_name": "Sample",
            "address": "12 Harbour Way", "city": "Boston", "state_province_code": "MA",
            "zip_postal_code": "02110", "country_code": "US", "phone": "+16175550142",
            "live": true, "origin": {"id": origin},
        })
    };
    let subscription = |origin: &&str| {
        json!({
            "customer": id, "product": "coffee", "offer": OFFER,
            "merchant_order_id": format!("{id}_{origin}"), "live": true, "every": 4,
            "every_period": "week", "quantity": 1, "price": "18.90", "currency_code": "USD",
            "cancelled": null, "next_order_date": "2027-01-15",
            "origin": {"id": origin, "payment": "card", "shipping_address": "home"},
        })
    };
    let token = format!("cus_T{id}");
    json!({
        "customer": {
            "merchant": MERCHANT, "merchant_user_id": id, "first_name": "Ada",
            "last_name": "Sample", "email": format!("ada{id}@example.org"), "live": true,
            "origin": {"id": format!("old-{id}")},
        },
        "addresses": [address("shipping_address", "home"), address("billing_address", "bill")],
        "payments": [{
            "customer": id, "live": true, "token_id": token, "payment_method": "credit card",
            "cc_type": 1, "cc_exp_date": "03/2028",
            "origin": {
                "id": "card", "billing_address": "bill",
                "payment_processor": {"type": "stripe", "data": {"token": token}},
            },
        }],
        "subscriptions": subscriptions.iter().map(subscription).collect::<Vec<_>>(),
    })
}

/// The line with values set at JSON pointers, whose last keys need not exist.
pub fn with(mut line: Value, values: &[(&str, Value)]) -> Value {
    for (pointer, value) in values {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        line.pointer_mut(parent).unwrap()[key] = value.clone();
    }
    line
}

/// The line as Ordergroove's documentation says that it comes back from an import.
pub fn imported(mut line: Value) -> Value {
    let id = line["customer"]["merchant_user_id"].as_str().unwrap().to_owned();
    line["customer"]["id"] = json!(format!("og-{id}"));
    line["customer"]["session_id"] = json!(format!("{MERCHANT}.{id}.1"));
    for list in ["addresses", "payments", "subscriptions"] {
        for object in line[list].as_array_mut().unwrap() {
            object["public_id"] = json!(format!("og-{}", object["origin"]["id"].as_str().unwrap()));
            object["created"] = json!("2026-12-21 03:00:00");
            object["label"] = Value::Null;
        }
    }
    line
}

pub fn ndjson(lines: &[Value]) -> String {
    lines.iter().map(|line| format!("{line}\n")).collect()
}

/// `customer/origin ID` for every object of a list, in the order of the file.
pub fn ids(lines: &[Value], list: &str) -> Vec<String> {
    let name = |line: &Value, object: &Value| {
        format!("{}/{}", line["customer"]["merchant_user_id"], object["origin"]["id"])
            .replace('"', "")
    };
    let objects = |line| Value::as_array(line).unwrap().iter();
    lines.iter().flat_map(|line| objects(&line[list]).map(move |each| name(line, each))).collect()
}

/// Each subscription with the objects that it refers to.
/// Panics on a dangling reference, and on an object that nothing uses.
pub fn linked(record: &Value) -> Vec<Value> {
    let mut used = BTreeSet::new();
    let mut find = |list: &'static str, id: &Value| {
        let objects = record[list].as_array().unwrap();
        let index = objects.iter().position(|object| object["origin"]["id"] == *id).unwrap();
        used.insert((list, index));
        objects[index].clone()
    };
    let mut views = record["subscriptions"].as_array().unwrap().clone();
    for view in &mut views {
        view["shipping"] = find("addresses", &view["origin"]["shipping_address"]);
        view["payment"] = find("payments", &view["origin"]["payment"]);
        if let Some(id) = view["payment"]["origin"].get("billing_address") {
            view["billing"] = find("addresses", id);
        }
        view["customer"] = record["customer"].clone();
        view["record"] = json!({
            "addresses": record["addresses"].as_array().map(Vec::len),
            "payments": record["payments"].as_array().map(Vec::len),
        });
    }
    let length = |list: &str| record[list].as_array().unwrap().len();
    assert_eq!(used.len(), length("addresses") + length("payments"), "{record}");
    views
}
