//! What Bento asks of an order: its schema, and the rules that its documentation gives in prose.
//! `convert` and `validate` both judge by these.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use chrono::NaiveDate;
use foldhash::HashSet;

use super::codes;
use super::number::Number;
use super::record::{
    CANCELLED, COMMITTED, DELEGATED, FAILED, NOT_BILLED, Order, PARTIALLY_REFUNDED, PRODUCT_ID,
    QUANTITY, REFUNDED, SUCCEEDED,
};
use crate::json::Json;
use crate::problem::{Code, Flaw, nearest};

const BILLING_STATUSES: [&str; 6] =
    [SUCCEEDED, DELEGATED, FAILED, NOT_BILLED, REFUNDED, PARTIALLY_REFUNDED];

pub struct Finding {
    /// Such as `price` or `productChoices[0].quantity`; empty for the whole order.
    pub path: String,
    pub flaw: Flaw,
}

pub struct Rules {
    pub as_of: NaiveDate,
}

impl Rules {
    /// Judges an entry of a file's list of orders, and gives it if it is an object.
    pub fn check_entry<'a>(
        &self,
        entry: Json<'a>,
        findings: &mut Vec<Finding>,
    ) -> Option<Order<'a>> {
        let Json::Object(members) = entry else {
            let flaw = Flaw::new(codes::FILE_SHAPE, "this entry of the orders is not an object");
            findings.push(Finding { path: String::new(), flaw });
            return None;
        };
        let order = Order::of(members, |key| Judge::new(findings).unknown(key, Order::KEYS));
        self.check(&order, findings);
        Some(order)
    }

    pub fn check(&self, order: &Order, findings: &mut Vec<Finding>) {
        let mut judge = Judge::new(findings);
        judge.id("delegateId", order.delegate_id);
        judge.id("customerId", order.customer_id);
        judge.choices(order.product_choices);
        judge.count("boxNumber", order.box_number);
        judge.count("subscriptionTypeBoxNumber", order.type_box_number);
        judge.id("contractId", order.contract_id);
        judge.day("deliveryDate", order.delivery_date);
        let is_price = with_number(order.price, |number| number.is_price()) == Some(true);
        judge.expect("price", order.price, is_price, "a number from 0, with at most two decimals");
        if !order.promo_code.is_missing() {
            judge.text("promoCode", order.promo_code);
        }
        judge.id("subscriptionTypeId", order.type_id);
        judge.id("subscriptionPhaseId", order.phase_id);
        judge.word("state", order.state, &[COMMITTED, CANCELLED]);
        judge.word("billingStatus", order.billing_status, &BILLING_STATUSES);
        judge.commitment(order, self.as_of);
        judge.cancellation(order);
    }
}

struct Judge<'f> {
    findings: &'f mut Vec<Finding>,
    /// The entry of `productChoices` that is being judged.
    choice: Option<usize>,
}

impl<'f> Judge<'f> {
    fn new(findings: &'f mut Vec<Finding>) -> Self {
        Self { findings, choice: None }
    }

    #[cold]
    fn add(&mut self, key: &str, flaw: Flaw) {
        let path =
            self.choice.map_or_else(|| key.into(), |at| format!("productChoices[{at}].{key}"));
        self.findings.push(Finding { path, flaw });
    }

    #[cold]
    fn unknown(&mut self, key: &str, known: &[&str]) {
        let flaw = Flaw::new(codes::FIELD_UNKNOWN, format!("Bento allows no key {key:?} here"));
        match nearest(key, known.iter().copied()) {
            Some(near) => self.add(key, flaw.with_hint(format!("did you mean {near}?"))),
            None => self.add(key, flaw),
        }
    }

    #[inline]
    fn expect(&mut self, key: &str, value: Json, is_sound: bool, wanted: &str) {
        if !is_sound {
            self.refuse(key, value, wanted);
        }
    }

    #[cold]
    fn refuse(&mut self, key: &str, value: Json, wanted: &str) {
        let (code, fault) = match value {
            Json::Faulty(_) => return,
            Json::Absent => (codes::FIELD_MISSING, "missing".to_owned()),
            _ => (codes::FIELD_INVALID, shown(value)),
        };
        let flaw = Flaw::new(code, format!("{key} is {fault}"));
        self.add(key, flaw.with_hint(format!("it must be {wanted}")));
    }

    fn id(&mut self, key: &str, value: Json) {
        let is_id = value.text().is_some_and(|id| !id.is_empty());
        self.expect(key, value, is_id, "text in quotes, and not empty");
    }

    fn text(&mut self, key: &str, value: Json) {
        self.expect(key, value, value.text().is_some(), "text in quotes");
    }

    fn count(&mut self, key: &str, value: Json) {
        let is_count = matches!(value, Json::Int(1..))
            || with_number(value, |number| number.is_one_or_more()) == Some(true);
        self.expect(key, value, is_count, "a number from 1, without quotes");
    }

    fn day(&mut self, key: &str, value: Json) -> Option<NaiveDate> {
        let day = value.text().and_then(written_day);
        self.expect(key, value, day.is_some(), "a real day, as \"YYYY-MM-DD\"");
        day
    }

    fn word(&mut self, key: &str, value: Json, words: &[&str]) {
        if !value.text().is_some_and(|word| words.contains(&word)) {
            self.refuse(key, value, &format!("one of {}", words.join(", ")));
        }
    }

    fn choices(&mut self, value: Json) {
        let choices = value.items();
        let are_objects = choices.iter().all(|choice| matches!(choice, Json::Object(_)));
        let wanted = "a list of one or more objects, each with a productId and a quantity";
        self.expect("productChoices", value, are_objects && !choices.is_empty(), wanted);
        for (at, choice) in choices.iter().enumerate() {
            let Json::Object(members) = choice else { continue };
            self.choice = Some(at);
            self.id(PRODUCT_ID, choice.get(PRODUCT_ID));
            self.count(QUANTITY, choice.get(QUANTITY));
            for (key, _) in members.iter().filter(|(key, _)| ![PRODUCT_ID, QUANTITY].contains(key))
            {
                self.unknown(key, &[PRODUCT_ID, QUANTITY]);
            }
        }
        self.choice = None;
    }

    fn commitment(&mut self, order: &Order, as_of: NaiveDate) {
        const KEY: &str = "whenCommitted";
        if matches!(order.when_committed, Json::Absent) {
            if order.is_committed() {
                self.add(
                    KEY,
                    Flaw::new(codes::FIELD_MISSING, "a committed order needs whenCommitted"),
                );
            }
        } else if let Some(day) = self.day(KEY, order.when_committed).filter(|day| *day > as_of) {
            let message = format!("the order is committed on {day}, after the import on {as_of}");
            self.add(KEY, Flaw::new(codes::COMMITTED_IN_FUTURE, message));
        }
    }

    fn cancellation(&mut self, order: &Order) {
        const KEY: &str = "cancellationReason";
        match order.cancellation_reason {
            Json::Absent | Json::Text("") if order.state.text() == Some(CANCELLED) => {
                let message = "a cancelled order needs a cancellationReason";
                self.add(KEY, Flaw::new(codes::FIELD_MISSING, message));
            }
            Json::Absent => {}
            reason => self.text(KEY, reason),
        }
    }
}

/// The rules that compare an order with those before it. It keeps hashes, not IDs.
///
/// `convert` needs none: its IDs and box numbers cannot repeat, by the way that it makes them.
#[derive(Default)]
pub struct Ledger {
    delegates: HashSet<u64>,
    boxes: HashSet<u64>,
}

impl Ledger {
    pub fn admit(&mut self, order: &Order, findings: &mut Vec<Finding>) {
        let mut repeated = |key: &str, code: &'static Code, message: String| {
            Judge::new(findings).add(key, Flaw::new(code, message));
        };
        if let Some(id) = order.delegate_id.text().filter(|id| !id.is_empty())
            && !self.delegates.insert(hash(id))
        {
            let message = format!("an earlier order has the delegateId {id:?} too");
            repeated("delegateId", codes::DELEGATE_ID_REPEATED, message);
        }
        if let Some(contract) = order.contract_id.text().filter(|_| order.is_committed())
            && let Some(key) = with_number(order.box_number, |number| hash((contract, number)))
            && !self.boxes.insert(key)
        {
            let number = shown(order.box_number);
            let message = format!("an earlier committed order of {contract:?} is box {number} too");
            repeated("boxNumber", codes::BOX_NUMBER_REPEATED, message);
        }
    }
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

fn with_number<T>(value: Json, judge: impl FnOnce(Number) -> T) -> Option<T> {
    match value {
        Json::Int(whole) => Some(judge(Number::of(itoa::Buffer::new().format(whole)))),
        Json::Number(text) => Some(judge(Number::of(text))),
        _ => None,
    }
}

fn written_day(text: &str) -> Option<NaiveDate> {
    let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = *text.as_bytes() else { return None };
    let number = |digits: &[u8]| {
        digits.iter().try_fold(0, |sum, digit| Some(sum * 10 + char::from(*digit).to_digit(10)?))
    };
    let year = number(&[y1, y2, y3, y4])?.cast_signed();
    NaiveDate::from_ymd_opt(year, number(&[m1, m2])?, number(&[d1, d2])?)
}

fn shown(value: Json) -> String {
    let mut bytes = Vec::new();
    match value {
        Json::List([_, ..]) => "a list of other values".into(),
        Json::Object(_) => "an object".into(),
        _ => {
            value.write(&mut bytes);
            String::from_utf8_lossy(&bytes).into()
        }
    }
}
