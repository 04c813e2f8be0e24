//! What live subscriptions will cost after the move, where the product feed has another price.

use std::collections::BTreeMap;

use indicatif::HumanCount;
use rust_decimal::Decimal;
use serde::{Serialize, Serializer};

use super::Products;
use crate::json::Json;
use crate::target::ordergroove::record::Subscription;

/// The price of one unit, in the migration file and in the feed.
#[derive(Clone, Copy, Debug)]
pub struct PriceChange {
    pub before: Decimal,
    pub after: Decimal,
}

impl Products {
    /// `None` unless the subscription is live and both prices are known and differ.
    pub fn price_change(&self, subscription: &Subscription) -> Option<PriceChange> {
        if subscription.live != Json::Bool(true) {
            return None;
        }
        let after = self.price(subscription.product.text()?)?;
        let before = Decimal::from_str_exact(subscription.price.text()?).ok()?;
        (before != after).then_some(PriceChange { before, after })
    }
}

/// Totals by the subscriptions' currency, which is blank where they name none.
#[derive(Clone, Debug, Default)]
pub struct PriceChanges(BTreeMap<String, Total>);

#[derive(Clone, Copy, Debug, Default)]
struct Total {
    dearer: u64,
    cheaper: u64,
    /// The change if each subscription is ordered once.
    net: Decimal,
}

impl PriceChanges {
    pub fn add(&mut self, products: &Products, subscription: &Subscription) {
        let Some(PriceChange { before, after }) = products.price_change(subscription) else {
            return;
        };
        let Json::Int(quantity) = subscription.quantity else { return };
        let change = Total {
            dearer: u64::from(after > before),
            cheaper: u64::from(after < before),
            net: after.saturating_sub(before).saturating_mul(quantity.into()),
        };
        self.absorb(subscription.currency_code.text().unwrap_or_default().to_owned(), change);
    }

    pub fn merge(&mut self, other: Self) {
        for (currency, total) in other.0 {
            self.absorb(currency, total);
        }
    }

    fn absorb(&mut self, currency: String, more: Total) {
        let total = self.0.entry(currency).or_default();
        total.dearer += more.dearer;
        total.cheaper += more.cheaper;
        total.net = total.net.saturating_add(more.net);
    }

    /// A sentence for each currency.
    pub fn notes(&self) -> Vec<String> {
        let note = |(currency, total): (&String, &Total)| {
            let sign = if total.net > Decimal::ZERO { "+" } else { "" };
            let amount = format!("{sign}{} {currency}", total.amount());
            let count = total.dearer + total.cheaper;
            format!(
                "{} live subscription{} will be charged another price after the move ({} more, {} less): {} for one order of each, before offers",
                HumanCount(count),
                if count == 1 { "" } else { "s" },
                HumanCount(total.dearer),
                HumanCount(total.cheaper),
                amount.trim_end(),
            )
        };
        self.0.iter().map(note).collect()
    }
}

impl Total {
    fn amount(&self) -> String {
        let net = self.net.normalize();
        if net.scale() < 2 { format!("{net:.2}") } else { net.to_string() }
    }
}

impl Serialize for PriceChanges {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Row<'a> {
            currency: Option<&'a str>,
            subscriptions: u64,
            dearer: u64,
            cheaper: u64,
            change: String,
        }
        serializer.collect_seq(self.0.iter().map(|(currency, total)| Row {
            currency: Some(currency.as_str()).filter(|code| !code.is_empty()),
            subscriptions: total.dearer + total.cheaper,
            dearer: total.dearer,
            cheaper: total.cheaper,
            change: total.amount(),
        }))
    }
}
