//! `--require`: the fields that one merchant's program makes mandatory.

use anyhow::{Result, anyhow};

use crate::problem::nearest;
use crate::target::ordergroove::record::{Address, Customer, Payment, Subscription};

/// `address` stands for both `shipping` and `billing`.
const OBJECTS: [(&str, &[&str]); 6] = [
    ("customer", Customer::FIELDS),
    ("address", Address::FIELDS),
    ("shipping", Address::FIELDS),
    ("billing", Address::FIELDS),
    ("payment", Payment::FIELDS),
    ("subscription", Subscription::FIELDS),
];

#[derive(Clone, Debug, Default)]
pub struct Required {
    pub(super) customer: Vec<&'static str>,
    pub(super) shipping: Vec<&'static str>,
    pub(super) billing: Vec<&'static str>,
    pub(super) payment: Vec<&'static str>,
    pub(super) subscription: Vec<&'static str>,
}

impl Required {
    /// Reads names such as `customer.email`.
    pub fn parse(names: &[String]) -> Result<Self> {
        let mut required = Self::default();
        for name in names.iter().map(|name| name.trim()) {
            let (object, field) =
                all_fields().find(|known| name.split_once('.') == Some(*known)).ok_or_else(
                    || anyhow!("--require {name}: no such field\nhint: {}", suggest(name)),
                )?;
            match object {
                "customer" => required.customer.push(field),
                "shipping" => required.shipping.push(field),
                "billing" => required.billing.push(field),
                "payment" => required.payment.push(field),
                "subscription" => required.subscription.push(field),
                _ => {
                    required.shipping.push(field);
                    required.billing.push(field);
                }
            }
        }
        Ok(required)
    }
}

fn all_fields() -> impl Iterator<Item = (&'static str, &'static str)> {
    OBJECTS
        .into_iter()
        .flat_map(|(object, fields)| fields.iter().map(move |field| (object, *field)))
}

fn suggest(typed: &str) -> String {
    let names: Vec<String> =
        all_fields().map(|(object, field)| format!("{object}.{field}")).collect();
    let names = || names.iter().map(String::as_str);
    let ending = format!(".{typed}");
    let near = names()
        .find(|name| name.ends_with(&ending) || (typed.contains('.') && name.starts_with(typed)))
        .or_else(|| nearest(typed, names()));
    match near {
        Some(name) => format!("did you mean {name}?"),
        None => format!(
            "write the object ({}), a dot and the field, as in customer.email",
            OBJECTS.map(|(object, _)| object).join(", ")
        ),
    }
}
