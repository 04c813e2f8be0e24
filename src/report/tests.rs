use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::*;
use crate::output::terminal::Palette;
use crate::problem::{Flaw, Position, Problem, Severity};

crate::problem::codes! {
    STATE = Error "state-unknown", "the state is not known", "correct the state";
    EMAIL = Error "email-invalid", "the email is not valid", "correct the email";
    PHONE = Warning "phone-invalid", "the phone is not valid", "correct the phone";
}

const CARD: &str = "4242424242424242";

fn problem(code: &'static crate::problem::Code, line: u64, column: &str, value: &str) -> Problem {
    Problem {
        severity: crate::problem::Policy::default().severity(code),
        flaw: Flaw::new(code, format!("\"{value}\" is wrong")),
        position: Position {
            file: Some("a.csv".into()),
            line: Some(line),
            column: Some(column.into()),
            ..Position::default()
        },
        value: value.to_owned(),
        customer: format!("c{line}"),
    }
}

fn causes_of(problems: &[Problem]) -> Causes {
    let mut causes = Causes::default();
    problems.iter().for_each(|problem| causes.add(problem));
    causes
}

fn run_facts(target: Target) -> RunFacts {
    RunFacts {
        mapping: "acme".into(),
        target,
        as_of: "2026-12-21".parse().unwrap(),
        settings: vec![("platform".into(), "shopify".into())],
        inputs: vec![InputFacts {
            file: "a.csv".into(),
            sheet: None,
            table: "rows".into(),
            rows: 9,
        }],
        notes: Vec::new(),
        extra: serde_json::Map::new(),
        mend_command: Some("regroove convert m.rejected".into()),
    }
}

fn live(price: &'static str, every: u32, period: &'static str) -> SubscriptionFacts<'static> {
    SubscriptionFacts {
        live: true,
        price: Some(price),
        quantity: Some(1),
        every: Some(every),
        period: Some(period),
        currency: Some("USD"),
        ..SubscriptionFacts::default()
    }
}

/// The report's JSON for these subscriptions, each tallied in a batch of its own.
fn report_of(subscriptions: &[(SubscriptionFacts, bool)]) -> Value {
    let mut total = Tally::default();
    for (facts, written) in subscriptions {
        let mut tally = Tally::default();
        tally.subscription(facts, *written);
        total.merge(tally);
    }
    json!(Report::new(run_facts(Target::Ordergroove), total).unwrap())
}

fn deliver(main: &Path, batch: Batch, target: Target, guards: Guards) -> anyhow::Result<Finished> {
    let mut delivery = Delivery::begin(Some(main), &[])?;
    delivery.accept(batch)?;
    delivery.finish(run_facts(target), &guards)
}

#[test]
fn causes_come_errors_first_then_largest_first() {
    let mut problems =
        vec![problem(EMAIL, 2, "email", "x"), problem(STATE, 3, "province", "Ohioo")];
    problems.extend([9, 7, 8].map(|line| problem(STATE, line, "province", "Texass")));
    problems.extend((10..20).map(|line| problem(PHONE, line, "phone", "1\x1b[2J")));
    let causes = causes_of(&problems);
    let expected = r#"error[state-unknown]: "Texass" is wrong
  --> a.csv, line 7, column "province" (customer c7), and 3 more (2 with this value)
  hint: correct the state
error[email-invalid]: "x" is wrong
  --> a.csv, line 2, column "email" (customer c2)
  hint: correct the email
warning[phone-invalid]: "1\u{1b}[2J" is wrong
  --> a.csv, line 10, column "phone" (customer c10), and 9 more with this value
  hint: correct the phone
"#;
    assert_eq!(causes.render_leading(3, Palette::default()), expected);
    let cut = causes.render_leading(1, Palette::default());
    assert!(
        cut.ends_with("2 more causes: error[email-invalid] (1), warning[phone-invalid] (10)\n")
    );
    assert_eq!((causes.count(Severity::Error), causes.count(Severity::Warning)), (5, 10));
}

#[test]
fn a_value_that_the_message_leaves_out_is_shown_after_it() {
    let flaw = Flaw::new(EMAIL, "Domain needs a dot.");
    let shown = causes_of(&[Problem { flaw, ..problem(EMAIL, 2, "email", "a@b") }]).render();
    assert!(shown.contains(": Domain needs a dot: \"a@b\"\n"), "{shown}");
}

#[test]
fn causes_are_the_same_however_they_are_batched_and_stay_small() {
    let nth = |n: u64| problem(ALL[n as usize % 3], n, "cell", &format!("v{}", n * n % 1009));
    let mut problems: Vec<_> = (0..6000).map(nth).collect();
    let whole = json!(causes_of(&problems));
    problems.reverse();
    for size in [1, 7, 2500] {
        let mut merged = Causes::default();
        problems.chunks(size).for_each(|chunk| merged.merge(causes_of(chunk)));
        assert_eq!(json!(merged), whole, "{size}");
    }
    let (cause, example) = (&whole["causes"][0], &whole["causes"][0]["examples"][0]);
    let is_alike = |p: &&Problem| cause["code"] == p.flaw.code.name && example["value"] == p.value;
    assert_eq!(example["count"], problems.iter().filter(is_alike).count());
    assert_eq!(cause["count"], 2000);
    assert!(whole.to_string().len() < 5000);
}

#[test]
fn monthly_values_are_exact_and_kept_apart() {
    let report = report_of(&[
        (SubscriptionFacts { quantity: Some(2), ..live("10.10", 1, "month") }, true), // 20.20
        (live("12.00", 2, "week"), true),                                             // 26.00
        (live("36.00", 30, "day"), true),                                             // 36.50
        (live("10.00", 3, "month"), true), // These three make 10.00, not 9.99.
        (live("10.00", 3, "month"), true),
        (live("10.00", 3, "month"), true),
        (SubscriptionFacts { live: false, ..live("99.00", 1, "month") }, true),
        (live("5.00", 1, "month"), false),
        (live("junk", 1, "month"), false),
        (live("5.00", 0, "month"), false),
        (SubscriptionFacts { currency: Some("EUR"), ..live("0.05", 2, "month") }, true),
    ]);
    let side =
        |live, value, unpriced| json!({"live": live, "monthly_value": value, "unpriced": unpriced});
    let expected = json!([
        {"currency": "USD", "written": side(6, "92.70", 0), "rejected": side(3, "5.00", 2)},
        {"currency": "EUR", "written": side(1, "0.03", 0), "rejected": side(0, "0.00", 0)},
    ]);
    assert_eq!(report["currencies"], expected);
    assert_eq!(report["live"], json!({"written": 7, "rejected": 3}));
    assert_eq!(report["by_interval"]["top"][0], json!({"name": "3 months", "count": 3}));
}

#[test]
fn absurd_prices_do_not_overflow() {
    let huge = live("79228162514264337593543950335", 1, "day");
    let report = report_of(&[
        (huge, true),
        (huge, true),
        (SubscriptionFacts { quantity: Some(9), ..huge }, true),
    ]);
    assert_eq!(report["currencies"][0]["written"]["unpriced"], 1);
}

#[test]
fn due_orders_fall_before_in_or_after_sixty_days() {
    let dates = ["2026-12-20", "2026-12-21", "2027-02-18", "2027-02-18", "2027-02-19"];
    let due_on = |date| (SubscriptionFacts { next_order: Some(date), ..live("1", 1, "day") }, true);
    let due = &report_of(&dates.map(due_on))["due"];
    assert_eq!((&due["earlier"], &due["later"]), (&json!(1), &json!(1)));
    assert_eq!(due["days"][0], json!({"date": "2026-12-21", "count": 1}));
    assert_eq!(due["days"][59], json!({"date": "2027-02-18", "count": 2}));
}

#[test]
fn a_breakdown_names_ten_and_counts_the_rest() {
    let names: Vec<_> = (0..30).map(|n| format!("p{:02}", n.min(14))).collect();
    let of = |name| (SubscriptionFacts { product: Some(name), ..live("1", 1, "day") }, true);
    let report = report_of(&names.iter().map(String::as_str).map(of).collect::<Vec<_>>());
    assert_eq!(report["by_product"]["top"][0], json!({"name": "p14", "count": 16}));
    assert_eq!(report["by_product"]["top"][9], json!({"name": "p08", "count": 1}));
    assert_eq!(report["by_product"]["other"], 5);
}

#[test]
fn only_written_features_get_a_note() {
    let prepaid = SubscriptionFacts { prepaid: true, ..SubscriptionFacts::default() };
    let bundle = SubscriptionFacts { bundle: true, ..SubscriptionFacts::default() };
    let notes = &report_of(&[(prepaid, true), (bundle, false)])["notes"];
    assert_eq!(*notes, json!(["Ask Ordergroove to switch on prepaid subscriptions (1 written)."]));
}

#[test]
fn counts_that_do_not_add_up_deliver_nothing() {
    let folder = TempDir::new().unwrap();
    let mut batch = Batch::default();
    (batch.tally.items.read, batch.tally.items.written) = (3, 2);
    let outcome =
        deliver(&folder.path().join("m.ndjson"), batch, Target::Ordergroove, Guards::default());
    assert!(outcome.unwrap_err().to_string().starts_with("3 subscriptions read, but 2 written"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn problems_are_masked_before_they_are_shortened_but_ids_are_not() {
    let folder = TempDir::new().unwrap();
    let mut batch = Batch::default();
    // The cut falls inside the number.
    batch.problem(&problem(
        STATE,
        2,
        "note",
        &format!("{} {CARD} {}", "x".repeat(85), "y".repeat(9000)),
    ));
    batch.problem(&problem(EMAIL, 3, "variant_id", "4111111111111111"));
    let main = folder.path().join("m.ndjson");
    let Finished::Done { report, .. } =
        deliver(&main, batch, Target::Ordergroove, Guards::default()).unwrap()
    else {
        panic!("no guard is on");
    };
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    for text in
        [read("m.problems.csv"), read("m.report.json"), read("m.report.html"), report.summary()]
    {
        assert!(!text.contains("42424242") && !text.contains(&"y".repeat(300)), "{text}");
        assert!(text.contains("4111111111111111"), "{text}");
    }
}

#[test]
fn bento_counts_orders_and_guards_them() {
    let folder = TempDir::new().unwrap();
    let run = |orders, target| {
        let mut batch = Batch::default();
        let order = OrderFacts {
            product: Some("box"),
            billing_status: Some("FAILED"),
            price: Some("69.99"),
        };
        (0..orders).for_each(|_| batch.tally.order(&order, true));
        (batch.tally.items.read, batch.tally.items.written) = (orders, orders);
        let guards = Guards { max_shrink: "25%".parse().ok(), ..Guards::default() };
        deliver(&folder.path().join("m.json"), batch, target, guards)
    };
    let Finished::Done { report, .. } = run(3, Target::Bento).unwrap() else {
        panic!("nothing to compare")
    };
    assert!(report.summary().contains("no earlier report"));
    let report = json!(report);
    assert_eq!(
        (&report["orders"]["written"], &report["price_total"]["written"]),
        (&json!(3), &json!("209.97"))
    );
    assert!(report.get("subscriptions").is_none() && report.get("live").is_none());

    let Finished::GuardTripped { message } = run(2, Target::Bento).unwrap() else {
        panic!("a third fell away")
    };
    assert!(message.contains("orders fell from 3 to 2"), "{message}");
    assert!(run(3, Target::Ordergroove).unwrap_err().to_string().contains("has no live.written"));
}
