//! Running totals. Each batch has its own, and they are merged.

use std::str::FromStr;

use rust_decimal::Decimal;
use serde::Serialize;

use super::Causes;
use super::counter::{Counter, Map};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct CustomerCounts {
    pub written: u64,
    pub rejected: u64,
    pub skipped: u64,
}

/// Subscriptions or orders. In the end `read` must be the sum of the other four.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct ItemCounts {
    pub read: u64,
    pub written: u64,
    pub rejected: u64,
    pub skipped: u64,
    pub duplicate: u64,
}

/// What the report needs of a subscription. A rejected one may lack any of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct SubscriptionFacts<'a> {
    pub live: bool,
    pub product: Option<&'a str>,
    pub every: Option<u32>,
    /// `day`, `week` or `month`.
    pub period: Option<&'a str>,
    pub quantity: Option<u32>,
    /// Of one unit in one delivery.
    pub price: Option<&'a str>,
    pub currency: Option<&'a str>,
    /// `YYYY-MM-DD`.
    pub next_order: Option<&'a str>,
    pub country: Option<&'a str>,
    pub processor: Option<&'a str>,
    pub prepaid: bool,
    pub bundle: bool,
    pub legacy_bundle: bool,
}

/// What the report needs of a Bento order.
#[derive(Clone, Copy, Debug, Default)]
pub struct OrderFacts<'a> {
    pub product: Option<&'a str>,
    pub billing_status: Option<&'a str>,
    pub price: Option<&'a str>,
}

/// The caller keeps `customers` and `items`; [`subscription`](Self::subscription) and
/// [`order`](Self::order) feed only the totals and charts.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub customers: CustomerCounts,
    pub items: ItemCounts,
    pub causes: Causes,
    /// Live subscriptions by currency; the empty one stands for none.
    pub(super) currencies: Map<Box<str>, Outcomes<Live>>,
    pub(super) order_prices: Outcomes<Decimal>,
    pub(super) features: Features,
    pub(super) products: Counter,
    pub(super) countries: Counter,
    pub(super) processors: Counter,
    pub(super) billing_statuses: Counter,
    pub(super) due_days: Counter,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct Outcomes<T> {
    pub written: T,
    pub rejected: T,
}

/// Written subscriptions that need something of Ordergroove.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct Features {
    pub prepaid: u64,
    pub bundle: u64,
    pub legacy_bundle: u64,
    pub priced: u64,
}

/// Live subscriptions by interval. Sums stay exact, as the division by the interval comes last.
#[derive(Clone, Debug, Default)]
pub(super) struct Live(pub Map<Option<Interval>, Sum>);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum {
    pub count: u64,
    pub unpriced: u64,
    pub per_order: Decimal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Interval {
    pub every: u32,
    pub period: Period,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Period {
    Day,
    Week,
    Month,
}

impl Tally {
    /// Call once for each written or rejected subscription.
    pub fn subscription(&mut self, facts: &SubscriptionFacts, written: bool) {
        if written {
            self.features.prepaid += u64::from(facts.prepaid);
            self.features.bundle += u64::from(facts.bundle);
            self.features.legacy_bundle += u64::from(facts.legacy_bundle);
            self.features.priced += u64::from(facts.price.is_some());
        }
        if !facts.live {
            return;
        }
        let per_order = amount(facts.price)
            .zip(facts.quantity)
            .and_then(|(price, quantity)| price.checked_mul(quantity.into()));
        let unpriced = u64::from(per_order.is_none());
        let sum = Sum { count: 1, unpriced, per_order: per_order.unwrap_or_default() };
        let currency = self.currency(facts.currency.unwrap_or_default());
        currency.side(written).add(Interval::of(facts), sum);
        if written {
            self.products.add(facts.product.unwrap_or_default(), 1);
            self.countries.add(facts.country.unwrap_or_default(), 1);
            self.processors.add(facts.processor.unwrap_or_default(), 1);
            self.due_days.add(facts.next_order.unwrap_or_default(), 1);
        }
    }

    /// Call once for each written or rejected order.
    pub fn order(&mut self, facts: &OrderFacts, written: bool) {
        add_to(self.order_prices.side(written), amount(facts.price).unwrap_or_default());
        if written {
            self.products.add(facts.product.unwrap_or_default(), 1);
            self.billing_statuses.add(facts.billing_status.unwrap_or_default(), 1);
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.customers.written += other.customers.written;
        self.customers.rejected += other.customers.rejected;
        self.customers.skipped += other.customers.skipped;
        self.items.read += other.items.read;
        self.items.written += other.items.written;
        self.items.rejected += other.items.rejected;
        self.items.skipped += other.items.skipped;
        self.items.duplicate += other.items.duplicate;
        self.features.prepaid += other.features.prepaid;
        self.features.bundle += other.features.bundle;
        self.features.legacy_bundle += other.features.legacy_bundle;
        self.features.priced += other.features.priced;
        self.causes.merge(other.causes);
        for (name, theirs) in other.currencies {
            let ours = self.currency(&name);
            ours.written.merge(theirs.written);
            ours.rejected.merge(theirs.rejected);
        }
        add_to(&mut self.order_prices.written, other.order_prices.written);
        add_to(&mut self.order_prices.rejected, other.order_prices.rejected);
        self.products.merge(&other.products);
        self.countries.merge(&other.countries);
        self.processors.merge(&other.processors);
        self.billing_statuses.merge(&other.billing_statuses);
        self.due_days.merge(&other.due_days);
    }

    /// Whatever is no code counts as none, so that a column of junk cannot swell the report.
    fn currency(&mut self, name: &str) -> &mut Outcomes<Live> {
        let is_code = name.len() == 3 && name.bytes().all(|byte| byte.is_ascii_uppercase());
        let name = if is_code { name } else { "" };
        let known = self.currencies.get_index_of(name);
        let index = known
            .unwrap_or_else(|| self.currencies.insert_full(name.into(), Outcomes::default()).0);
        &mut self.currencies[index]
    }
}

impl<T> Outcomes<T> {
    fn side(&mut self, written: bool) -> &mut T {
        if written { &mut self.written } else { &mut self.rejected }
    }
}

impl Live {
    fn add(&mut self, interval: Option<Interval>, sum: Sum) {
        let total = self.0.entry(interval).or_default();
        total.count += sum.count;
        total.unpriced += sum.unpriced;
        add_to(&mut total.per_order, sum.per_order);
    }

    fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(interval, sum)| self.add(interval, sum));
    }
}

impl Interval {
    fn of(facts: &SubscriptionFacts) -> Option<Self> {
        let period = match facts.period? {
            "day" => Period::Day,
            "week" => Period::Week,
            "month" => Period::Month,
            _ => return None,
        };
        Some(Self { every: facts.every.filter(|&every| every > 0)?, period })
    }
}

fn amount(text: Option<&str>) -> Option<Decimal> {
    Decimal::from_str(text?).ok()
}

/// Absurd prices must not overflow into a panic.
pub(super) fn add_to(total: &mut Decimal, amount: Decimal) {
    *total = total.saturating_add(amount);
}
