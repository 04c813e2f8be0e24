//! Explains a line of a migration file.

use anyhow::Result;

use super::trace::{Tracer, leaves};
use super::{Explain, Object, Traced};
use crate::convert::gather::Customer;
use crate::convert::ordergroove::Ordergroove;
use crate::json::Json;
use crate::mapping::{Field, Scope};
use crate::target::ordergroove::assemble::Assembled;
use crate::target::ordergroove::platform::Platform;
use crate::target::ordergroove::record::{self, Part};
use crate::target::ordergroove::rules::BILLING;

/// An object of the record, ready to be traced.
struct Piece<'a> {
    part: Part,
    section: &'static str,
    members: Vec<(&'static str, Json<'a>)>,
}

impl Explain for Ordergroove<'_> {
    const KNOWN_BY: &'static [(&'static str, &'static str)] =
        &[("customer", "merchant_user_id"), ("customer", "origin_id"), ("customer", "email")];

    fn explain<'a>(
        &'a self,
        mut customer: Customer<'a>,
        tracer: &Tracer<'a>,
    ) -> Result<Traced<'a>> {
        let (mut all, fates) = self.assemble(std::slice::from_mut(&mut customer), tracer.arena)?;
        let (assembled, fate) = (all.remove(0), fates[0]);
        let pieces = pieces(&assembled.record);
        Ok(Traced {
            id: assembled.record.customer.merchant_user_id.text(),
            fate,
            duplicates: assembled.duplicates,
            objects: pieces.filter_map(|piece| self.trace(&piece, &assembled, tracer)).collect(),
            problems: assembled.problems.into_iter().map(|logged| logged.located).collect(),
        })
    }
}

fn pieces<'a>(record: &record::Record<'a>) -> impl Iterator<Item = Piece<'a>> {
    let piece = |part, section, keys: &[&'static str], value: &dyn Fn(&str) -> Json<'a>| Piece {
        part,
        section,
        members: keys.iter().map(|key| (*key, value(key))).collect(),
    };
    let customer = piece(Part::Customer, "customer", record::Customer::FIELDS, &|key| {
        record.customer.field(key)
    });
    let addresses = record.addresses.iter().enumerate().map(move |(index, address)| {
        let is_billing = address.address_type == Json::Text(BILLING);
        let section = if is_billing { "billing_address" } else { "shipping_address" };
        piece(Part::Address(index), section, record::Address::FIELDS, &|key| address.field(key))
    });
    let payments = record.payments.iter().enumerate().map(move |(index, payment)| {
        piece(Part::Payment(index), "payment", record::Payment::FIELDS, &|key| payment.field(key))
    });
    let subscriptions = record.subscriptions.iter().enumerate().map(move |(index, one)| {
        let keys = record::Subscription::FIELDS;
        piece(Part::Subscription(index), "subscription", keys, &|key| one.field(key))
    });
    [customer].into_iter().chain(subscriptions).chain(addresses).chain(payments)
}

impl Ordergroove<'_> {
    /// None for the customer of a record that has no subscription left.
    fn trace<'a>(
        &'a self,
        piece: &Piece<'a>,
        assembled: &Assembled<'a>,
        tracer: &Tracer<'a>,
    ) -> Option<Object> {
        let source = |path: &str| self.assembler.source(&assembled.sources, piece.part, path);
        let ((own_scope, _), mut values) = (source("")?, Vec::new());
        // Its price and date are those of a whole charge, unless the source counts the orders.
        let by_charge = !piece.member("prepaid_subscription_context").is_missing()
            && tracer.text(own_scope, piece.section, "prepaid_orders_per_billing").is_empty();
        for (key, member) in &piece.members {
            leaves(key, *member, &mut |path, json| {
                let (scope, field) = source(path).unwrap_or((own_scope, None));
                let field = self.true_source(piece.section, path, field, scope, tracer);
                let is_blank = field.is_none_or(|field| tracer.peek(scope, field).text.is_empty());
                let mut value = tracer.value(path, json, scope, field);
                value.note = value.note.or_else(|| match (is_blank, json) {
                    (true, Json::Null) => None,
                    (true, _) => default_of(piece.section, path).map(String::from),
                    (false, _) => self.change_to(path, json, field?.name, by_charge),
                });
                values.push(value);
            });
        }
        tracer.add_others(&mut values, piece.section, own_scope);
        let id = piece.member("origin").get("id").text().map(|id| tracer.shown(id, true));
        let title = format!("{} {}", piece.section.replace('_', " "), id.unwrap_or_default());
        Some(Object { title: title.trim_end().to_owned(), values })
    }

    /// The field that gave the value, where that is not the one that a problem would point at.
    fn true_source<'a>(
        &self,
        section: &str,
        path: &str,
        field: Option<&'a Field>,
        scope: &Scope<'a>,
        tracer: &Tracer<'a>,
    ) -> Option<&'a Field> {
        let field = field.filter(|field| field.is_mapped())?;
        let is_filled = |field: &&'a Field| !tracer.peek(scope, field).text.is_empty();
        let other = match field.name {
            _ if path == "token_id" && self.assembler.rules.platform == Platform::Bigcommerce => {
                return None;
            }
            "product" if self.context.mapping.lookup("skus").is_some() => "sku",
            _ if is_filled(&field) => return Some(field),
            "origin_id" => "contract_id",
            "cc_exp_date" => "cc_exp_month",
            "prepaid_orders_per_billing" => "charge_every",
            _ => return Some(field),
        };
        tracer.field(section, other).filter(is_filled).or(Some(field))
    }

    /// What changed a value after the rule for `field` gave it, besides its being normalised.
    fn change_to(&self, path: &str, json: Json, field: &str, by_charge: bool) -> Option<String> {
        let through = |name| {
            let files = self.context.mapping.lookup(name)?.read_from.join(", ");
            Some(format!("looked up in {files}"))
        };
        let note = match (path, field) {
            (_, "sku") => return through("skus").or_else(|| through("products")),
            ("product" | "components" | "multi_item_bundle_components", _) => {
                return through("products")
                    .or_else(|| through("skus").filter(|_| path == "product"));
            }
            (_, "contract_id") => "the contract's ID, then the product's",
            (_, "charge_every") => "how many order intervals lie between two charges",
            (_, "cc_exp_month") => "with cc_exp_year, below",
            ("price", _) if by_charge => "prepaid: divided among the orders of one charge",
            ("next_order_date", _) if json == Json::Null => "null, as it is not live",
            ("next_order_date", _) if by_charge => {
                "prepaid: the next charge, less an interval for each order that remains"
            }
            ("cancelled", _) if json == Json::Null => "null, as it has not ended",
            _ if path.ends_with("stripe_payment_method_id") => {
                return through("stripe_payment_methods");
            }
            _ => return None,
        };
        Some(note.to_owned())
    }
}

/// Where a value comes from that no rule gave.
fn default_of(section: &str, path: &str) -> Option<&'static str> {
    Some(match path.rsplit('.').next()? {
        "merchant" => "from --merchant",
        "offer" => "from --offer",
        "country_code" => "from --country",
        "currency_code" => "from --currency",
        "customer" => "the customer's merchant_user_id",
        "token_id" => "with --platform bigcommerce, the customer's merchant_user_id",
        "id" if section == "customer" => "the merchant_user_id, as the source gives no ID",
        "id" => "generated from what identifies it, as the source gives no ID",
        "merchant_order_id" => "the merchant_user_id, then the origin.id",
        "payment" => "the origin.id of its payment",
        "shipping_address" | "billing_address" => "the origin.id of that address",
        "payment_method" => "from the gateway, or from the card's having a brand",
        "stripe_payment_method_id" => "the customer's only one in Stripe's data-copy file",
        "type" => "the gateway whose token is filled",
        "prepaid_orders_remaining" => "worked out from the next charge and --as-of",
        "renewal_behavior" => "cancel if it ends with its cycle, else autorenew",
        "live" => "the default",
        _ => return None,
    })
}

impl<'a> Piece<'a> {
    fn member(&self, key: &str) -> Json<'a> {
        self.members.iter().find(|(own, _)| *own == key).map_or(Json::Absent, |(_, json)| *json)
    }
}
