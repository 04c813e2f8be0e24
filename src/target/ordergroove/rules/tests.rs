//! What only `convert` can hand to the rules. All else is tested through `validate`.

use super::*;
use crate::target::ordergroove::record::{Address, Customer, Payment, Subscription};

const FAULTY: Json = Json::Faulty("?");

fn check(record: &Record) -> Vec<(&'static str, &'static str)> {
    let rules = Rules {
        as_of: NaiveDate::default(),
        platform: Platform::Shopify,
        products: None,
        required: Required::parse(&["customer.email".into(), "address.phone".into()]).unwrap(),
        normalised: true,
    };
    let mut findings = Vec::new();
    rules.check(record, &mut findings);
    findings.iter().map(|finding| (finding.field, finding.flaw.code.name)).collect()
}

fn faulty_record() -> Record<'static> {
    let object = |keys: &[&'static str]| {
        Json::Object(keys.iter().map(|key| (*key, FAULTY)).collect::<Vec<_>>().leak())
    };
    let origin = object(&["id", "payment", "shipping_address", "billing_address"]);
    Record {
        customer: Customer::view(object(Customer::FIELDS)),
        addresses: vec![Address { origin, ..Address::view(object(Address::FIELDS)) }; 2].leak(),
        payments: vec![Payment { origin, ..Payment::view(object(Payment::FIELDS)) }; 2].leak(),
        subscriptions: vec![
            Subscription {
                origin,
                ..Subscription::view(object(Subscription::FIELDS))
            };
            2
        ]
        .leak(),
    }
}

#[test]
fn faulty_cells_are_not_reported_again() {
    assert_eq!(check(&faulty_record()), []);
}

#[test]
fn a_token_that_fills_two_fields_is_missed_once() {
    let mut record = faulty_record();
    let processor = Json::Object(&[("type", Json::Text("stripe"))]);
    let origin = [("id", Json::Text("p")), ("payment_processor", processor)];
    let payments =
        [Payment { token_id: Json::Null, origin: Json::Object(&origin), ..record.payments[0] }];
    record.payments = &payments;
    assert_eq!(check(&record), [("token_id", "token-missing")]);
}
