//! Replaces all that tells who a customer is.
//!
//! Stand-ins are numbered, never computed from the originals, so there is nothing to work back from.
//! Only keys that are known to be harmless are kept: any other could hold anything, even in its name.

use bumpalo::Bump;
use indexmap::IndexSet;

use crate::json::Json;
use crate::migration::objects::{id_text, is_blank, map_items, map_members};

/// These say what kind of token follows, which the rules and the gateways look at.
const TOKEN_PREFIXES: [&str; 7] =
    ["cus_", "pm_", "card_", "src_", "ba_", "B-", "gid://shopify/CustomerPaymentMethod/"];

/// The line of the customer who is `number` in the sample.
pub fn anonymize<'a>(line: Json<'a>, number: usize, arena: &'a Bump) -> Json<'a> {
    let mut mask = Mask { number, arena, originals: Default::default() };
    mask.id(Series::Customer, line.get("customer").get("merchant_user_id"));
    map_members(line, arena, |key, value| match key {
        "customer" => mask.customer(value),
        "addresses" => map_items(value, arena, |address| mask.address(address)),
        "payments" => map_items(value, arena, |payment| mask.payment(payment)),
        "subscriptions" => map_items(value, arena, |each| mask.subscription(each)),
        _ => Json::Absent,
    })
}

/// Within a series, equal originals get equal stand-ins and different ones different, so that links
/// hold and no duplicate arises.
#[derive(Clone, Copy)]
enum Series {
    Customer,
    Address,
    Payment,
    Subscription,
    Order,
    Token,
}

const SERIES: [&str; 6] = ["c", "a", "p", "s", "o", "t"];

struct Mask<'a> {
    number: usize,
    arena: &'a Bump,
    originals: [IndexSet<&'a str>; SERIES.len()],
}

impl<'a> Mask<'a> {
    fn customer(&mut self, customer: Json<'a>) -> Json<'a> {
        map_members(customer, self.arena, |key, value| match key {
            "merchant" | "live" | "created" => kept(value),
            "merchant_user_id" => self.id(Series::Customer, value),
            "origin" => self.origin(Series::Customer, value),
            _ => self.personal(key, value),
        })
    }

    fn address(&mut self, address: Json<'a>) -> Json<'a> {
        map_members(address, self.arena, |key, value| match key {
            "address_type"
            | "city"
            | "state_province_code"
            | "zip_postal_code"
            | "country_code"
            | "live"
            | "created" => kept(value),
            "origin" => self.origin(Series::Address, value),
            _ => self.personal(key, value),
        })
    }

    fn payment(&mut self, payment: Json<'a>) -> Json<'a> {
        map_members(payment, self.arena, |key, value| match key {
            "live" | "payment_method" | "cc_type" | "cc_exp_date" | "created" => kept(value),
            "token_id" => self.token(value),
            "origin" => self.origin(Series::Payment, value),
            _ => self.personal(key, value),
        })
    }

    fn subscription(&mut self, subscription: Json<'a>) -> Json<'a> {
        map_members(subscription, self.arena, |key, value| match key {
            "product" | "offer" | "live" | "every" | "every_period" | "quantity" | "price"
            | "currency_code" | "start_date" | "cancelled" | "next_order_date"
            | "rotation_ordinal" => kept(value),
            "components" | "multi_item_bundle_components" => {
                map_items(value, self.arena, |item| self.only(&["product", "quantity"], item))
            }
            "prepaid_subscription_context" => self.only(
                &["prepaid_orders_remaining", "prepaid_orders_per_billing", "renewal_behavior"],
                value,
            ),
            "merchant_order_id" => self.id(Series::Order, value),
            "origin" => self.origin(Series::Subscription, value),
            _ => self.personal(key, value),
        })
    }

    /// The stand-in for a field that several kinds of object have; `Absent` for an unknown one.
    fn personal(&mut self, key: &str, value: Json<'a>) -> Json<'a> {
        let number = self.number;
        let stand_in = match key {
            "customer" => return self.id(Series::Customer, value),
            "first_name" => "Anon".to_owned(),
            "last_name" => format!("Tester{number}"),
            "cc_holder" => format!("Anon Tester{number}"),
            "company_name" => format!("Anon{number} Co"),
            "email" => format!("anon{number}@example.com"),
            // 555-0100 to 555-0199 are set aside for fiction.
            "phone" | "phone_number" => format!("+130855501{:02}", number % 100),
            "address" => format!("{number} Anon Street"),
            "address2" => "Anon Building".to_owned(),
            "cc_number" => "0000".to_owned(),
            "extra_data" => "{}".to_owned(),
            _ => return Json::Absent,
        };
        if is_blank(value) { value } else { self.text(&stand_in) }
    }

    fn origin(&mut self, own: Series, origin: Json<'a>) -> Json<'a> {
        map_members(origin, self.arena, |key, value| match key {
            "id" => self.id(own, value),
            "shipping_address" | "billing_address" => self.id(Series::Address, value),
            "payment" => self.id(Series::Payment, value),
            "payment_processor" => self.processor(value),
            _ => Json::Absent,
        })
    }

    fn processor(&mut self, processor: Json<'a>) -> Json<'a> {
        map_members(processor, self.arena, |key, value| match key {
            "type" => kept(value),
            "data" => map_members(value, self.arena, |key, value| match key {
                "token"
                | "token_id"
                | "stripe_payment_method_id"
                | "payment_method_token"
                | "customer_payment_profile_id" => self.token(value),
                _ => Json::Absent,
            }),
            _ => Json::Absent,
        })
    }

    /// An ID is replaced whole, as it may have the customer's or an order's ID inside it.
    fn id(&mut self, series: Series, value: Json<'a>) -> Json<'a> {
        let Some(original) = id_text(value, self.arena) else { return Json::Null };
        let (place, _) = self.originals[series as usize].insert_full(original);
        self.text(&format!("anon{}{}{}", self.number, SERIES[series as usize], place + 1))
    }

    fn token(&mut self, value: Json<'a>) -> Json<'a> {
        let Some(original) = id_text(value, self.arena) else { return Json::Null };
        // On BigCommerce the token is the customer's ID.
        if self.originals[Series::Customer as usize].first() == Some(&original) {
            return self.id(Series::Customer, value);
        }
        let prefix = TOKEN_PREFIXES.into_iter().find(|prefix| original.starts_with(prefix));
        let rest = self.id(Series::Token, value).text().unwrap_or_default();
        self.text(&format!("{}{rest}", prefix.unwrap_or_default()))
    }

    /// An object with these keys only, or a plain value as it is.
    fn only(&self, keys: &[&str], value: Json<'a>) -> Json<'a> {
        let Json::Object(_) = value else { return kept(value) };
        let member = |key, value| if keys.contains(&key) { kept(value) } else { Json::Absent };
        map_members(value, self.arena, member)
    }

    fn text(&self, text: &str) -> Json<'a> {
        Json::Text(self.arena.alloc_str(text))
    }
}

/// A plain value. Nobody knows what a list or object in its place holds.
fn kept(value: Json) -> Json {
    if matches!(value, Json::List(_) | Json::Object(_)) { Json::Null } else { value }
}
