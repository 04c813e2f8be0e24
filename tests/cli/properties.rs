//! What holds for any export, tried on seeded random ones.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};

use crate::convert::export::{Export, Grid, flat};
use crate::convert::outcome::{OUTPUT, Outcome};
use crate::support::{AS_OF, Sandbox};

/// Changes to a valid row: odd but sound ones, then some that are warned of, skipped or refused.
const CHANGES: &[&str] = &[
    "shipping_first_name=Zoë | shipping_last_name=Müller-Désir",
    "shipping_address_1=3 Rue de l’Église, \"B\"",
    "shipping_address_2=Gate; left\tside|rear\nRing twice",
    "shipping_company=NULL",
    "shipping_email=ADA@example.com",
    "shipping_country=UK | shipping_province= | shipping_zip=N1 9AP | shipping_phone=020 7946 0123",
    "external_variant_id=4402",
    "quantity=2",
    "recurring_price=1.234,50 €",
    "next_charge_date=15 Feb 2027",
    "merchant_order_id=1001",
    "customer_stripe_id= | braintree_customer_id=8001 | braintree_payment_token=t1",
    "card_brand=visa | card_exp_date=3/25 | card_last4=42",
    "bundle_components=111:2;222:1",
    "charge_interval_frequency=3",
    "subscription_id=",
    "subscription_id= | status=cancelled",
    "status=paused",
    "status=expired | cancelled_at=2026-09-21",
    "status=onetime",
    "next_charge_date=2026-10-31",
    "next_charge_date=2026-12-21",
    "expire_after_specific_number_of_charges=6",
    "shipping_phone=555-1234",
    "billing_city=",
    "recurring_price=",
    "customer_stripe_id=T1",
    "shipping_province=Atlantis",
];

/// Some dozens of rows, few enough customers for them to meet, and some rows twice.
fn exports() -> impl Strategy<Value = Export> {
    let row = (0..25, subsequence(CHANGES, 0..3), select(&[1, 1, 1, 2][..]));
    prop::collection::vec(row, 20..50).prop_map(|rows| {
        let rows = rows.into_iter().enumerate().flat_map(|(id, (customer, changes, copies))| {
            let changes = changes.join(" | ");
            vec![
                format!("subscription_id={id} | shopify_customer_id={customer} | {changes}");
                copies
            ]
        });
        flat(&Vec::from_iter(rows))
    })
}

#[derive(Clone, Debug)]
struct Dialect {
    delimiter: u8,
    line_end: &'static str,
    encoding: &'static str,
    preamble: &'static str,
    quotes_all: bool,
    respells: bool,
}

fn dialects() -> impl Strategy<Value = Dialect> {
    let encodings = [
        "utf-8",
        "utf-8 marked",
        "utf-16le",
        "utf-16le marked",
        "utf-16be",
        "utf-16be marked",
        "windows-1252",
    ];
    let preambles = ["", "sep={}\n", "\n\n", "Subscriptions, December\n{}{}\n"];
    let choices = (
        select(&b",;\t|"[..]),
        select(&["\n", "\r\n", "\r"][..]),
        select(encodings.to_vec()),
        select(preambles.to_vec()),
    );
    (choices, any::<(bool, bool)>()).prop_map(
        |((delimiter, line_end, encoding, preamble), (quotes_all, respells))| Dialect {
            delimiter,
            line_end,
            encoding,
            preamble,
            quotes_all,
            respells,
        },
    )
}

impl Dialect {
    fn save(&self, mut grid: Grid) -> Vec<u8> {
        if self.respells {
            grid[0].iter_mut().for_each(|header| *header = header.to_uppercase().replace('_', " "));
        }
        let preamble = self.preamble.replace("{}", &char::from(self.delimiter).to_string());
        let quoting =
            if self.quotes_all { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
        let mut writer = csv::WriterBuilder::new()
            .delimiter(self.delimiter)
            .quote_style(quoting)
            .from_writer(preamble.into_bytes());
        grid.iter().for_each(|row| writer.write_record(row).unwrap());
        let text =
            String::from_utf8(writer.into_inner().unwrap()).unwrap().replace('\n', self.line_end);
        let (encoding, text) = match self.encoding.strip_suffix(" marked") {
            Some(encoding) => (encoding, format!("\u{feff}{text}")),
            None => (self.encoding, text),
        };
        match encoding {
            "utf-16le" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "utf-16be" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            "windows-1252" => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            _ => text.into_bytes(),
        }
    }
}

/// An export, and its table with the rows and columns in another order.
fn shuffled_exports() -> impl Strategy<Value = (Export, Grid)> {
    exports().prop_flat_map(|export| {
        let grid = export.0["subscriptions"].clone();
        let order = |places: std::ops::Range<usize>| Just(Vec::from_iter(places)).prop_shuffle();
        (order(1..grid.len()), order(0..grid[0].len())).prop_map(move |(rows, columns)| {
            let cells =
                |row: usize| columns.iter().map(|column| grid[row][*column].clone()).collect();
            (export.clone(), [0].into_iter().chain(rows).map(cells).collect())
        })
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        max_shrink_iters: 40,
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_dialect_and_order_gives_the_same_bytes(
        (export, shuffled) in shuffled_exports(),
        dialect in dialects(),
    ) {
        const FLAGS: &str = "--allow look-alike --past-dates roll";
        let sandbox = Sandbox::new();
        sandbox.write("saved.csv", dialect.save(shuffled));
        let (clean, saved) = (export.convert(FLAGS), Outcome::of(sandbox, &format!("saved.csv {FLAGS}")));
        prop_assert!(!clean.migration_file().is_empty());
        prop_assert_eq!(saved.migration_file(), clean.migration_file());
        prop_assert_eq!(&saved.report()["subscriptions"], &clean.report()["subscriptions"]);
    }

    #[test]
    fn validate_accepts_whatever_convert_writes(
        export in exports(),
        platform in select(&["shopify", "bigcommerce", "other"][..]),
        allowed in subsequence(&["look-alike", "past-date", "fixed-term", "token-prefix"][..], 0..=4),
        inactive in select(&["all", "valid", "none"][..]),
    ) {
        let allowances = String::from_iter(allowed.iter().map(|code| format!(" --allow {code}")));
        let shared = format!("--platform {platform}{allowances}");
        let outcome = export.convert(&format!("{shared} --inactive {inactive}"));
        prop_assert!(!outcome.migration_file().is_empty());
        prop_assert_eq!(&outcome.report()["subscriptions"]["read"], export.0["subscriptions"].len() - 1);

        let validate = format!("validate {OUTPUT} -o valid.ndjson --as-of {AS_OF} {shared}");
        outcome.sandbox.run(&Vec::from_iter(validate.split(' '))).exits(0);
        prop_assert_eq!(outcome.sandbox.read("valid.ndjson"), outcome.migration_file());
    }
}
