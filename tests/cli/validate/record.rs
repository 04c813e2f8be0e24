//! A valid line of a migration file, for tests to spoil.

use serde_json::{Value, json};

use crate::support::{AS_OF, MERCHANT, OFFER, Run, Sandbox};

/// A made-up customer with two addresses, one payment and two subscriptions.
pub fn record(id: &str) -> Value {
    let address = |kind, origin| {
        json!({"customer": id, "address_type": kind, "first_name": "Tess", "last_name": "Example",
            "address": "1 Sample Street", "city": "Portland", "state_province_code": "OR",
            "zip_postal_code": "97205", "country_code": "US", "phone": "+15035550123",
            "live": true, "origin": {"id": origin}})
    };
    let subscription = |product, origin| {
        json!({"customer": id, "product": product, "offer": OFFER, "merchant_order_id": "900",
            "live": true, "every": 2, "every_period": "month", "quantity": 3, "price": "12.50",
            "currency_code": "USD", "start_date": "2025-02-03", "cancelled": null,
            "next_order_date": "2027-02-03",
            "origin": {"id": origin, "payment": "card", "shipping_address": "home"}})
    };
    json!({
        "customer": {"merchant": MERCHANT, "merchant_user_id": id, "first_name": "Tess",
            "last_name": "Example", "email": "tess@example.com", "live": true,
            "created": "2025-02-03 08:30:00", "origin": {"id": id}},
        "addresses": [address("shipping_address", "home"), address("billing_address", "office")],
        "payments": [{"customer": id, "live": true, "token_id": "cus_Sample", "cc_type": 2,
            "cc_exp_date": "11/2031", "payment_method": "credit card",
            "origin": {"id": "card", "billing_address": "office",
                "payment_processor": {"type": "stripe", "data": {"token": "cus_Sample"}}}}],
        "subscriptions": [subscription("tea", "s1"), subscription("jam", "s2")],
    })
}

/// The record with values set by paths such as `addresses/0/city`. The text `-` removes a key.
pub fn changed(mut record: Value, changes: Value) -> Value {
    for (path, value) in changes.as_object().unwrap() {
        let path = format!("/{path}");
        let (parent, key) = path.rsplit_once('/').unwrap();
        let parent = record.pointer_mut(parent).unwrap().as_object_mut().unwrap();
        if value == "-" {
            parent.shift_remove(key).unwrap();
        } else {
            parent.insert(key.to_owned(), value.clone());
        }
    }
    record
}

/// Splits `in.ndjson` into `v.ndjson` and `v.errors.ndjson`.
pub fn validate(sandbox: &Sandbox, flags: &[&str]) -> Run {
    sandbox.run(&[&["validate", "in.ndjson", "-o", "v.ndjson", "--as-of", AS_OF], flags].concat())
}

/// Each cause in a `--json` report, as in `error[past-date]`.
pub fn causes(run: &Run) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let label = |cause: &Value| format!("{}[{}]", text(&cause["severity"]), text(&cause["code"]));
    run.json()["problems"]["causes"].as_array().unwrap().iter().map(label).collect()
}
