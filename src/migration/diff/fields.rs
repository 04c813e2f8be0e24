//! Compares two versions of an object field by field, by what the values mean.
//!
//! One version has usually been through Ordergroove, which adds keys, fills in blanks and writes
//! some values in its own way. None of that is a change.

use rust_decimal::Decimal;

use crate::json::Json;
use crate::migration::objects::{Linked, has_public_id, is_blank};
use crate::target::ordergroove::record::{Address, Customer, Payment, Subscription};

/// IDs that only tie objects together, and times that Ordergroove sets itself.
const NOT_COMPARED: [&str; 4] = ["customer", "merchant_user_id", "origin", "created"];
/// Optional fields that Ordergroove can learn from the store or the gateway.
const FILLED_IN: [&str; 8] = [
    "currency_code",
    "start_date",
    "rotation_ordinal",
    "payment_method",
    "cc_holder",
    "cc_type",
    "cc_exp_date",
    "cc_number",
];
const GATEWAY_TOKENS: [&str; 4] =
    ["token", "stripe_payment_method_id", "customer_payment_profile_id", "payment_method_token"];
const PREPAID: [&str; 3] =
    ["prepaid_orders_remaining", "prepaid_orders_per_billing", "renewal_behavior"];

#[derive(Clone, Copy, Debug)]
pub struct Change<'a> {
    /// How the field's object is reached from the subscription, such as `payment.`.
    pub path: &'static str,
    pub field: &'static str,
    pub old: Json<'a>,
    pub new: Json<'a>,
}

/// The old version of a thing, and the new one.
type Pair<'a> = [Json<'a>; 2];

#[derive(Default)]
pub struct Changes<'a>(pub Vec<Change<'a>>);

impl<'a> Changes<'a> {
    /// The changes to a subscription and to all that it uses. References are followed rather than
    /// compared, as an address's generated ID changes with the address.
    pub fn of_subscription(lines: [&Linked<'a>; 2], subscriptions: Pair<'a>) -> Self {
        let follow = |from: Pair<'a>, step: fn(&Linked<'a>, Json<'a>) -> Json<'a>| {
            [step(lines[0], from[0]), step(lines[1], from[1])]
        };
        let mut changes = Self::default();
        let [old, new] = subscriptions.map(Subscription::view);
        old.differences(&new).for_each(|field| changes.field("", field, subscriptions));
        changes.address("shipping_address.", follow(subscriptions, Linked::shipping_address));
        let payments = follow(subscriptions, Linked::payment);
        changes.payment(payments);
        changes.address("payment.billing_address.", follow(payments, Linked::billing_address));
        changes
    }

    pub fn customer(&mut self, pair: Pair<'a>) {
        let [old, new] = pair.map(Customer::view);
        old.differences(&new).for_each(|field| self.field("customer.", field, pair));
    }

    pub fn address(&mut self, path: &'static str, pair: Pair<'a>) {
        let [old, new] = pair.map(Address::view);
        old.differences(&new).for_each(|field| self.field(path, field, pair));
    }

    pub fn payment(&mut self, pair: Pair<'a>) {
        let [old, new] = pair.map(Payment::view);
        if old == new {
            return;
        }
        let processors = pair.map(|payment| payment.get("origin").get("payment_processor"));
        // A payment that Ordergroove moves into Shopify comes back with Shopify's token.
        let moved = pair.into_iter().any(has_public_id) && !processors.into_iter().any(is_blank);
        let compared = old.differences(&new).filter(|field| !(moved && *field == "token_id"));
        compared.for_each(|field| self.field("payment.", field, pair));
        self.field("payment.processor.", "type", processors);
        let data = processors.map(|processor| processor.get("data"));
        self.fields("payment.processor.", &GATEWAY_TOKENS, data);
    }

    fn fields(&mut self, path: &'static str, fields: &[&'static str], objects: Pair<'a>) {
        fields.iter().for_each(|field| self.field(path, field, objects));
    }

    fn field(&mut self, path: &'static str, field: &'static str, objects: Pair<'a>) {
        let [old, new] = objects.map(|object| object.get(field));
        if old == new || NOT_COMPARED.contains(&field) {
            return;
        }
        if field == "prepaid_subscription_context" {
            return self.fields("prepaid_subscription_context.", &PREPAID, [old, new]);
        }
        let is_filled_in = FILLED_IN.contains(&field)
            && (is_blank(new) && has_public_id(objects[0])
                || is_blank(old) && has_public_id(objects[1]));
        if !is_filled_in && meaning(field, old) != meaning(field, new) {
            self.0.push(Change { path, field, old, new });
        }
    }
}

/// One spelling for all the ways in which a field's value is written. Empty for no value.
fn meaning(field: &str, value: Json) -> String {
    if matches!(field, "components" | "multi_item_bundle_components") {
        return bundle(value);
    }
    let text = plain(value);
    match field {
        "phone" | "phone_number" => phone_digits(&text),
        "price" => text.parse().map_or(text, |price: Decimal| price.normalize().to_string()),
        "cancelled" => {
            text.replacen('T', " ", 1).chars().take("2026-09-21 10:21:56".len()).collect()
        }
        "next_order_date" | "start_date" => text.chars().take("2026-09-21".len()).collect(),
        "type" => text.to_lowercase().replace("authnet", "authorize"),
        "email" | "currency_code" | "payment_method" | "live" => text.to_lowercase(),
        "extra_data" => match serde_json::from_str::<serde_json::Value>(&text) {
            Ok(serde_json::Value::Object(members)) if members.is_empty() => String::new(),
            Ok(mut data) => {
                data.sort_all_objects();
                data.to_string()
            }
            Err(_) => text,
        },
        _ => text,
    }
}

/// Text without its quotes, and anything else as JSON.
pub fn plain(value: Json) -> String {
    match value {
        Json::Text(text) => text.to_owned(),
        _ if is_blank(value) => String::new(),
        _ => {
            let mut written = Vec::new();
            value.write(&mut written);
            String::from_utf8_lossy(&written).into_owned()
        }
    }
}

/// Ordergroove's examples drop the plus sign, and North America's country code with it at times.
fn phone_digits(phone: &str) -> String {
    let digits: String = phone.chars().filter(char::is_ascii_digit).collect();
    if digits.len() == 10 && !phone.starts_with('+') { format!("1{digits}") } else { digits }
}

/// Components are product IDs, or objects that get a `public_id`. Their order means nothing.
fn bundle(components: Json) -> String {
    let Json::List(components) = components else { return plain(components) };
    let component = |item: &Json| match item {
        Json::Object(_) => {
            format!("{} {}", plain(item.get("product")), plain(item.get("quantity")))
        }
        _ => format!("{} ", plain(*item)),
    };
    let mut components: Vec<_> = components.iter().map(component).collect();
    components.sort_unstable();
    components.join(",")
}
