//! Subscriptions: what ships, how often, when next and at what price.

use std::cmp::Ordering;

use chrono::NaiveDate;

use super::judge::{Judge, REQUIRED, is_blank};
use super::{codes, forms};
use crate::json::Json;
use crate::normalize::money;
use crate::problem::{Code, Flaw};
use crate::target::ordergroove::platform::Platform;
use crate::target::ordergroove::record::Subscription;

/// What Ordergroove's reports hold of a product ID.
const LONGEST_PRODUCT: usize = 64;
const DECIMAL: &str = "Expecting string representing a decimal number";

impl<'a> Judge<'_, 'a> {
    pub fn subscription(&mut self, subscription: &Subscription<'a>) {
        if let Some(product) = self.id("product", subscription.product, codes::PRODUCT_MISSING) {
            self.product("product", product);
        }
        self.id("offer", subscription.offer, codes::FIELD_MISSING);
        self.id("merchant_order_id", subscription.merchant_order_id, codes::FIELD_MISSING);
        self.live(subscription.live);
        self.interval(subscription);
        self.count("quantity", subscription.quantity, codes::QUANTITY_MISSING);
        self.price(subscription);
        self.currency(subscription.currency_code);
        if !self.rules.normalised {
            self.date("start_date", subscription.start_date);
            self.cancelled(subscription.cancelled);
        }
        self.next_order(subscription);
        self.extra_data(subscription.extra_data);
        self.legacy_bundle(subscription.components);
        self.bundle(subscription.multi_item_bundle_components);
        self.rotation(subscription.rotation_ordinal);
        self.prepaid(subscription.prepaid_subscription_context);
        self.origin(subscription.origin);
        self.require(&self.rules.required.subscription, |field| subscription.field(field));
    }

    /// The product of a subscription or of a bundle component.
    pub fn product(&mut self, field: &'static str, product: &str) {
        if self.rules.products.as_ref().is_some_and(|products| !products.contains(product)) {
            let message = format!("Product {product} does not exist in the product feed");
            self.report(field, codes::PRODUCT_UNKNOWN, &message);
        }
        self.at_most(field, product, LONGEST_PRODUCT);
    }

    fn count(&mut self, field: &'static str, value: Json, missing: &'static Code) {
        match value {
            Json::Int(1..) => {}
            Json::Int(_) => {
                let flaw = Flaw::new(codes::FIELD_VALUE, "Expecting a positive integer");
                self.add(field, flaw.with_hint("use a whole number of 1 or more"));
            }
            Json::Absent | Json::Null => self.missing(field, missing),
            _ => self.mistyped(field, value, "Expecting integer"),
        }
    }

    fn interval(&mut self, subscription: &Subscription) {
        self.count("every", subscription.every, codes::INTERVAL_MISSING);
        match subscription.every_period {
            Json::Text("day" | "week" | "month") | Json::Faulty(_) => {}
            Json::Absent | Json::Null if subscription.every.is_missing() => {}
            Json::Absent | Json::Null => self.missing("every_period", codes::INTERVAL_MISSING),
            _ => {
                let message = r#"Unsupported value. Expecting "day", "week" or "month""#;
                self.report("every_period", codes::FIELD_VALUE, message);
            }
        }
    }

    fn price(&mut self, subscription: &Subscription) {
        match subscription.price {
            Json::Text(price) if forms::is_decimal(price) => {
                let products = self.rules.products.as_ref();
                if let Some(change) = products.and_then(|feed| feed.price_change(subscription)) {
                    let message = format!(
                        "The price is {price}, but the product feed has {} for product {}",
                        change.after,
                        subscription.product.text().unwrap_or_default(),
                    );
                    self.report("price", codes::PRICE_DIFFERS, &message);
                }
            }
            Json::Absent | Json::Null if self.rules.platform == Platform::Shopify => {
                self.report("price", codes::PRICE_MISSING, DECIMAL);
            }
            Json::Null | Json::Faulty(_) => {}
            Json::Absent => {
                let flaw = Flaw::new(codes::FIELD_MISSING, REQUIRED);
                self.add(
                    "price",
                    flaw.with_hint("the key \"price\" must be there, but may be null"),
                );
            }
            _ => self.report("price", codes::PRICE_FORMAT, DECIMAL),
        }
    }

    fn currency(&mut self, value: Json<'a>) {
        if let Some(code) = self.optional("currency_code", value)
            && !self.rules.normalised
            && money::currency(code).value != Some(code)
        {
            let flaw =
                Flaw::new(codes::FIELD_VALUE, "Expecting a three letter ISO 4217 currency code");
            self.add("currency_code", flaw.with_hint("write the code in capitals, as in USD"));
        }
    }

    fn date(&mut self, field: &'static str, value: Json) -> Option<NaiveDate> {
        if matches!(value, Json::Absent | Json::Null | Json::Faulty(_)) {
            return None;
        }
        let date = value.text().and_then(forms::date);
        if date.is_none() {
            self.report(field, codes::DATE_FORMAT, "Expecting date string with format YYYY-MM-DD");
        }
        date
    }

    fn cancelled(&mut self, value: Json) {
        if matches!(value, Json::Absent | Json::Null | Json::Faulty(_)) {
            return;
        }
        let code = match value.text().and_then(forms::time_separator) {
            Some(b'T') => return,
            Some(b' ') => codes::CANCELLED_FORMAT,
            _ => codes::DATE_FORMAT,
        };
        self.report(
            "cancelled",
            code,
            "Expecting date-time string with format YYYY-MM-DDThh:mm:ss",
        );
    }

    fn next_order(&mut self, subscription: &Subscription) {
        let (field, value) = ("next_order_date", subscription.next_order_date);
        let live = subscription.live == Json::Bool(true);
        if live && is_blank(value) {
            let message = "This is a required field for live subscriptions";
            return self.report(field, codes::NEXT_DATE_MISSING, message);
        }
        let Some(date) = self.date(field, value).filter(|_| live) else { return };
        match date.cmp(&self.rules.as_of) {
            Ordering::Less => self.report(field, codes::PAST_DATE, "Date is in the past"),
            Ordering::Equal => {
                self.report(field, codes::DUE_TODAY, "Date is the day of the import")
            }
            Ordering::Greater => {}
        }
    }

    fn rotation(&mut self, value: Json) {
        if !matches!(value, Json::Int(0..) | Json::Absent | Json::Null | Json::Faulty(_)) {
            let flaw = Flaw::new(codes::FIELD_VALUE, "Expecting a non-negative integer");
            self.add(
                "rotation_ordinal",
                flaw.with_hint("use a whole number of 0 or more, without quotes"),
            );
        }
    }

    fn prepaid(&mut self, context: Json) {
        match context {
            Json::Object(_) => {}
            Json::Absent | Json::Null => return,
            _ => {
                return self.mistyped(
                    "prepaid_subscription_context",
                    context,
                    "Expecting an object",
                );
            }
        }
        if !matches!(context.get("prepaid_orders_per_billing"), Json::Int(2..) | Json::Faulty(_)) {
            self.report(
                "prepaid_subscription_context.prepaid_orders_per_billing",
                codes::PREPAID_FORMAT,
                "Prepaid orders per billing should be an integer greater than 1",
            );
        }
        if !matches!(context.get("prepaid_orders_remaining"), Json::Int(0..) | Json::Faulty(_)) {
            self.report(
                "prepaid_subscription_context.prepaid_orders_remaining",
                codes::PREPAID_FORMAT,
                "Prepaid orders remaining should be a non-negative integer",
            );
        }
        let renewal = context.get("renewal_behavior");
        if !matches!(renewal, Json::Text("autorenew" | "cancel" | "downgrade") | Json::Faulty(_)) {
            self.report(
                "prepaid_subscription_context.renewal_behavior",
                codes::PREPAID_FORMAT,
                "Renewal behavior should be one of: autorenew, cancel, downgrade",
            );
        }
    }
}
