//! A finished tally, worked out into the figures of the report.

use chrono::NaiveDate;
use rust_decimal::{Decimal, RoundingStrategy};
use serde::Serialize;

use super::counter::{Breakdown, Counter};
use super::tally::{Features, Interval, ItemCounts, Live, Outcomes, Period, Tally, add_to};

const DAYS_AHEAD: usize = 60;

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(super) enum Totals {
    Subscriptions(Box<SubscriptionTotals>),
    Orders(Box<OrderTotals>),
}

#[derive(Debug, Serialize)]
pub(super) struct SubscriptionTotals {
    pub subscriptions: ItemCounts,
    pub live: Outcomes<u64>,
    pub currencies: Vec<CurrencyTotals>,
    pub features: Features,
    pub due: Due,
    pub by_product: Breakdown,
    pub by_interval: Breakdown,
    pub by_country: Breakdown,
    pub by_processor: Breakdown,
}

#[derive(Debug, Serialize)]
pub(super) struct OrderTotals {
    pub orders: ItemCounts,
    pub price_total: Outcomes<String>,
    pub by_product: Breakdown,
    pub by_billing_status: Breakdown,
}

#[derive(Debug, Serialize)]
pub(super) struct CurrencyTotals {
    pub currency: Option<String>,
    pub written: LiveTotals,
    pub rejected: LiveTotals,
}

#[derive(Debug, Serialize)]
pub(super) struct LiveTotals {
    pub live: u64,
    pub monthly_value: String,
    /// Those left out of the value, for want of a price, quantity or interval.
    pub unpriced: u64,
}

/// Next orders of the live subscriptions written, from the day of the import on.
#[derive(Debug, Serialize)]
pub(super) struct Due {
    pub earlier: u64,
    pub days: Vec<Day>,
    pub later: u64,
}

#[derive(Debug, Serialize)]
pub(super) struct Day {
    pub date: NaiveDate,
    pub count: u64,
}

impl Totals {
    pub fn of_subscriptions(tally: &Tally, as_of: NaiveDate) -> Self {
        let mut currencies: Vec<_> = (tally.currencies.iter())
            .map(|(name, live)| CurrencyTotals {
                currency: (!name.is_empty()).then(|| name.to_string()),
                written: LiveTotals::of(&live.written),
                rejected: LiveTotals::of(&live.rejected),
            })
            .collect();
        currencies
            .sort_by_cached_key(|row| (std::cmp::Reverse(row.written.live), row.currency.clone()));
        let mut intervals = Counter::default();
        for (interval, sum) in tally.currencies.values().flat_map(|live| &live.written.0) {
            intervals.add(&interval.map(Interval::name).unwrap_or_default(), sum.count);
        }
        Self::Subscriptions(Box::new(SubscriptionTotals {
            subscriptions: tally.items,
            live: Outcomes {
                written: currencies.iter().map(|row| row.written.live).sum(),
                rejected: currencies.iter().map(|row| row.rejected.live).sum(),
            },
            currencies,
            features: tally.features,
            due: Due::of(&tally.due_days, as_of),
            by_product: tally.products.breakdown(),
            by_interval: intervals.breakdown(),
            by_country: tally.countries.breakdown(),
            by_processor: tally.processors.breakdown(),
        }))
    }

    pub fn of_orders(tally: &Tally) -> Self {
        let Outcomes { written, rejected } = tally.order_prices;
        Self::Orders(Box::new(OrderTotals {
            orders: tally.items,
            price_total: Outcomes { written: money(written), rejected: money(rejected) },
            by_product: tally.products.breakdown(),
            by_billing_status: tally.billing_statuses.breakdown(),
        }))
    }

    pub fn items(&self) -> ItemCounts {
        match self {
            Self::Subscriptions(totals) => totals.subscriptions,
            Self::Orders(totals) => totals.orders,
        }
    }
}

impl LiveTotals {
    fn of(live: &Live) -> Self {
        let (mut count, mut unpriced, mut monthly) = (0, 0, Decimal::ZERO);
        for (interval, sum) in &live.0 {
            count += sum.count;
            unpriced += if interval.is_some() { sum.unpriced } else { sum.count };
            if let Some(interval) = interval {
                add_to(&mut monthly, interval.per_month(sum.per_order));
            }
        }
        Self { live: count, monthly_value: money(monthly), unpriced }
    }
}

impl Interval {
    fn per_month(self, per_order: Decimal) -> Decimal {
        let periods_a_year = match self.period {
            Period::Day => 365,
            Period::Week => 52,
            Period::Month => 12,
        };
        per_order.saturating_mul(periods_a_year.into()) / Decimal::from(12 * u64::from(self.every))
    }

    fn name(self) -> String {
        let period = match self.period {
            Period::Day => "day",
            Period::Week => "week",
            Period::Month => "month",
        };
        super::counted(self.every.into(), period)
    }
}

impl Due {
    fn of(due_days: &Counter, as_of: NaiveDate) -> Self {
        let days = as_of.iter_days().take(DAYS_AHEAD).map(|date| Day { date, count: 0 }).collect();
        let mut due = Self { earlier: 0, days, later: 0 };
        for (date, count) in due_days.iter() {
            let Ok(date) = date.parse::<NaiveDate>() else { continue };
            match usize::try_from((date - as_of).num_days()).map(|ahead| due.days.get_mut(ahead)) {
                Err(_) => due.earlier += count,
                Ok(Some(day)) => day.count += count,
                Ok(None) => due.later += count,
            }
        }
        due
    }
}

/// Two places, rounded half up.
fn money(amount: Decimal) -> String {
    let mut amount = amount.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero);
    amount.rescale(2);
    amount.to_string()
}
