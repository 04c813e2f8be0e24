//! `report.html`: the view that `templates/report.html` fills in.

use anyhow::Result;
use askama::Template;

use super::causes::Ranked;
use super::counter::Breakdown;
use super::tally::ItemCounts;
use super::totals::{
    CurrencyTotals, Day, Due, LiveTotals, OrderTotals, SubscriptionTotals, Totals,
};
use super::{Report, Target, counted, grouped};
use crate::output::terminal::escaped;
use crate::problem::Severity;

/// A day is a pile-up with this many times the orders of a usual day, and enough to matter.
const PILE_UP_FACTOR: u64 = 3;
const PILE_UP_ORDERS: u64 = 20;
const DAYS_A_TICK: usize = 15;

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    report: &'a Report,
    title: &'static str,
    /// `subscriptions` or `orders`, which is also their key in `report.json`.
    noun: String,
    items: ItemCounts,
    verdict: Verdict,
    subscriptions: Option<&'a SubscriptionTotals>,
    orders: Option<&'a OrderTotals>,
    sections: Vec<Section<'a>>,
    calendar: Option<Calendar<'a>>,
    charts: Vec<Chart>,
}

struct Verdict {
    class: &'static str,
    headline: String,
    detail: String,
}

/// The causes of one severity.
struct Section<'a> {
    severity: &'static str,
    title: &'static str,
    lead: &'static str,
    /// Each with its index in `report.json`.
    causes: Vec<(usize, Ranked<'a>)>,
}

struct Calendar<'a> {
    due: &'a Due,
    busiest: &'a Day,
    is_pile_up: bool,
    total: u64,
    ticks: Vec<String>,
}

struct Chart {
    title: &'static str,
    bars: Vec<Bar>,
    longest: u64,
}

struct Bar {
    label: String,
    count: u64,
    /// Its place in `report.json`.
    pointer: String,
    is_named: bool,
}

pub(super) fn render(report: &Report) -> Result<String> {
    let (subscriptions, orders) = match &report.totals {
        Totals::Subscriptions(totals) => (Some(&**totals), None),
        Totals::Orders(totals) => (None, Some(&**totals)),
    };
    let page = Page {
        report,
        title: match report.target {
            Target::Ordergroove => "Ordergroove migration report",
            Target::Bento => "Bento order import report",
        },
        noun: format!("{}s", report.target.item()),
        items: report.totals.items(),
        verdict: verdict(report),
        subscriptions,
        orders,
        sections: sections(report),
        calendar: subscriptions.and_then(|totals| Calendar::of(&totals.due)),
        charts: charts(&report.totals),
    };
    Ok(page.render()?)
}

impl Page<'_> {
    /// The parts of the bar under the counts, each with its CSS class.
    fn flow(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let ItemCounts { written, rejected, skipped, duplicate, .. } = self.items;
        let parts =
            [("ready", written), ("error", rejected), ("skip", skipped), ("duplicate", duplicate)];
        parts.into_iter().filter(|&(_, count)| count > 0)
    }

    fn sides<'a>(&self, row: &'a CurrencyTotals) -> [(&'static str, &'a LiveTotals); 2] {
        [("written", &row.written), ("rejected", &row.rejected)]
    }

    fn number(&self, number: impl ToString) -> String {
        grouped(number)
    }

    /// The template escapes markup; this spells out what is invisible or turns the text round.
    fn text(&self, text: &str) -> String {
        escaped(text).into_owned()
    }

    fn percent(&self, part: &u64, whole: &u64) -> String {
        format!("{:.1}%", *part as f64 * 100.0 / (*whole).max(1) as f64)
    }
}

fn verdict(report: &Report) -> Verdict {
    let (items, item) = (report.totals.items(), report.target.item());
    let written = format!(
        "The file holds {} of {}.",
        counted(items.written, item),
        counted(report.customers.written, "customer")
    );
    let warnings = report.problems.count(Severity::Warning);
    let (class, headline, detail) = if report.has_rejections() {
        let headline =
            format!("Not ready: {} held back", counted(report.customers.rejected, "customer"));
        let detail = format!(
            "{written} Mend the errors below to bring in {} more.",
            grouped(items.rejected)
        );
        ("error", headline, detail)
    } else if items.written == 0 {
        ("warning", "Nothing to import".to_owned(), format!("Every {item} was skipped."))
    } else if warnings > 0 {
        let headline = format!("Ready to import, with {} to read", counted(warnings, "warning"));
        ("ready", headline, format!("{written} Nobody was held back."))
    } else {
        ("ready", "Ready to import".to_owned(), format!("{written} Nobody was held back."))
    };
    Verdict { class, headline, detail }
}

fn sections(report: &Report) -> Vec<Section<'_>> {
    let section = |severity: Severity, title, lead| {
        let ranked = report.problems.ranked().into_iter().enumerate();
        let causes = ranked.filter(|(_, cause)| cause.severity == severity).collect();
        Section { severity: severity.name(), title, lead, causes }
    };
    let mut sections = vec![
        section(
            Severity::Error,
            "Errors to mend",
            "A customer with any of these is left out whole.",
        ),
        section(
            Severity::Warning,
            "Repairs and warnings",
            "Values that were repaired or dropped, and things to check. They hold nobody back.",
        ),
        section(Severity::Skip, "Skipped", "Left out on purpose, each for the reason given."),
    ];
    sections.retain(|section| !section.causes.is_empty());
    sections
}

impl<'a> Calendar<'a> {
    fn of(due: &'a Due) -> Option<Self> {
        let total: u64 = due.days.iter().map(|day| day.count).sum();
        let busiest = due.days.iter().rev().max_by_key(|day| day.count)?;
        let is_pile_up = is_pile_up(&due.days.iter().map(|day| day.count).collect::<Vec<_>>());
        let tick = |day: &Day| day.date.format("%-d %b").to_string();
        let ticks = due.days.iter().step_by(DAYS_A_TICK).map(tick).collect();
        (total + due.earlier + due.later > 0).then_some(Self {
            due,
            busiest,
            is_pile_up,
            total,
            ticks,
        })
    }
}

/// Next orders thin out after the first interval, so a usual day is one near the busiest.
fn is_pile_up(counts: &[u64]) -> bool {
    const WEEK: usize = 7;
    let Some((at, &most)) = counts.iter().enumerate().max_by_key(|&(_, count)| count) else {
        return false;
    };
    let near = &counts[at.saturating_sub(WEEK)..counts.len().min(at + WEEK + 1)];
    let others = near.iter().sum::<u64>() - most;
    most >= PILE_UP_ORDERS && most * (near.len() as u64 - 1) >= PILE_UP_FACTOR * others
}

fn charts(totals: &Totals) -> Vec<Chart> {
    let mut charts = match totals {
        Totals::Subscriptions(totals) => vec![
            Chart::of("Product", "by_product", &totals.by_product),
            Chart::of("Interval", "by_interval", &totals.by_interval),
            Chart::of("Shipping country", "by_country", &totals.by_country),
            Chart::of("Payment processor", "by_processor", &totals.by_processor),
        ],
        Totals::Orders(totals) => vec![
            Chart::of("Product", "by_product", &totals.by_product),
            Chart::of("Billing status", "by_billing_status", &totals.by_billing_status),
        ],
    };
    charts.retain(|chart| !chart.bars.is_empty());
    charts
}

impl Chart {
    fn of(title: &'static str, key: &str, breakdown: &Breakdown) -> Self {
        let named = breakdown.top.iter().enumerate().map(|(index, share)| Bar {
            label: share.name.as_deref().unwrap_or("not stated").to_owned(),
            count: share.count,
            pointer: format!("/{key}/top/{index}/count"),
            is_named: share.name.is_some(),
        });
        let other = (breakdown.other > 0).then(|| Bar {
            label: "all others".to_owned(),
            count: breakdown.other,
            pointer: format!("/{key}/other"),
            is_named: false,
        });
        // The rest may dwarf every named bar, so it does not set the scale.
        let longest = breakdown.top.first().map_or(0, |share| share.count);
        Self { title, bars: named.chain(other).collect(), longest }
    }
}

#[cfg(test)]
mod tests {
    use super::is_pile_up;

    #[test]
    fn a_pile_up_stands_out_from_the_days_around_it() {
        let level_for = |days, count| [vec![count; days], vec![0; 60 - days]].concat();
        assert!(!is_pile_up(&level_for(7, 500)), "weekly subscriptions");
        assert!(!is_pile_up(&level_for(1, 19)), "too few to matter");
        assert!(is_pile_up(&level_for(1, 20)));
        let mut monthly = level_for(31, 100);
        assert!(!is_pile_up(&monthly));
        monthly[11] = 300;
        assert!(is_pile_up(&monthly));
    }
}
