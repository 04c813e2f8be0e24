//! The ways in which customers differ that an import may treat differently.

use crate::json::Json;
use crate::migration::objects::is_blank;

/// Joins the kinds of one customer. Values are cut at it, so it is never part of a kind.
const SEPARATOR: char = '\n';

/// A line's kinds, such as `country US` and `prepaid`, sorted and joined. Customers who are alike
/// have the same profile.
pub fn profile(line: Json) -> String {
    let mut kinds = Vec::with_capacity(16);
    let mut shipping_addresses = 0;
    for address in line.get("addresses").items() {
        kinds.extend(valued("country ", address.get("country_code")));
        shipping_addresses +=
            usize::from(address.get("address_type").text() != Some("billing_address"));
    }
    kinds.extend((shipping_addresses > 1).then_some(("several addresses", "")));
    for payment in line.get("payments").items() {
        let processor = payment.get("origin").get("payment_processor").get("type");
        kinds.push(valued("processor ", processor).unwrap_or(("processor ", "none")));
        kinds.extend(valued("payment method ", payment.get("payment_method")));
    }
    for subscription in line.get("subscriptions").items() {
        let has = |key, kind| (!is_blank(subscription.get(key))).then_some((kind, ""));
        let is_live = subscription.get("live") == Json::Bool(true);
        kinds.push((if is_live { "live" } else { "not live" }, ""));
        kinds.extend(valued("period ", subscription.get("every_period")));
        kinds.extend(valued("currency ", subscription.get("currency_code")));
        kinds.extend(has("prepaid_subscription_context", "prepaid"));
        kinds.extend(has("multi_item_bundle_components", "bundle"));
        kinds.extend(has("components", "legacy bundle"));
    }
    kinds.sort_unstable();
    kinds.dedup();
    let mut profile = String::with_capacity(128);
    for (name, value) in kinds {
        profile.extend([name, value]);
        profile.push(SEPARATOR);
    }
    profile
}

pub fn of(profile: &str) -> impl Iterator<Item = &str> {
    profile.split_terminator(SEPARATOR)
}

fn valued<'a>(name: &'static str, value: Json<'a>) -> Option<(&'static str, &'a str)> {
    let value = value.text()?.split(SEPARATOR).next()?;
    (!value.is_empty()).then_some((name, value))
}
