//! Small valid exports. A row is given as its changes to a valid one: `"quantity=2 | status=paused"`.

use indexmap::IndexMap;

use super::outcome::Outcome;
use crate::support::Sandbox;

/// A second customer of the flat layout, and a second product.
pub const BEN: &str =
    "subscription_id=502 | shopify_customer_id=7002 | shipping_email=ben@example.com";
pub const TEA: &str = "subscription_id=503 | external_variant_id=4402";

const FLAT: &str = "subscription_id=501 | shopify_customer_id=7001 | external_variant_id=4401 \
    | quantity=1 | recurring_price=18.99 | charge_interval_unit_type=month \
    | charge_interval_frequency=1 | shipping_interval_unit_type=month \
    | shipping_interval_frequency=1 | next_charge_date=2027-01-15 | status=active \
    | customer_stripe_id=cus_T1 | customer_created_at=2024-03-18 10:00:00 \
    | shipping_email=ada@example.com | shipping_first_name=Ada | shipping_last_name=Novak \
    | shipping_phone=617-555-0142 | shipping_address_1=12 Harbour Way | shipping_city=Boston \
    | shipping_province=Massachusetts | shipping_zip=02110 | shipping_country=United States \
    | billing_first_name=Ada | billing_last_name=Novak | billing_address_1=9 Elm Rd \
    | billing_city=Austin | billing_postalcode=78701 | billing_province_state=Texas \
    | billing_country=United States | billing_phone=";
const SUBSCRIPTION: &str = "id=501 | customer_id=91 | address_id=31 | status=ACTIVE \
    | external_variant_id=4401 | price=18.99 | quantity=1 | order_interval_unit=day \
    | order_interval_frequency=30 | charge_interval_frequency=30 \
    | next_charge_scheduled_at=2027-01-15 05:00:00 | presentment_currency=USD \
    | created_at=2025-06-02 19:28:27";
const CUSTOMER: &str = "id=91 | external_customer_id=7001 | email=ada@example.com \
    | first_name=Ada | last_name=Novak | phone=617-555-0142 | created_at=2024-03-18 10:00:00";
const ADDRESS: &str = "id=31 | customer_id=91 | payment_method_id=71 | first_name=Ada \
    | last_name=Novak | address1=12 Harbour Way | city=Boston | province=Massachusetts \
    | zip=02110 | country=United States";
const PAYMENT: &str = "id=71 | customer_id=91 | default=true | payment_type=CREDIT_CARD \
    | processor_name=stripe | processor_customer_token=cus_T1 \
    | processor_payment_method_token=pm_T1 | brand=visa | exp_month=3 | exp_year=2028 \
    | last4=4242 | billing_first_name=Ada | billing_last_name=Novak | billing_address1=9 Elm Rd \
    | billing_city=Austin | billing_province=Texas | billing_zip=78701 | billing_country=US";
const CHARGE: &str = "recharge customer id=91 | subscription id=501 | charge date=2027-01-20";
const STORE_CUSTOMER: &str = "Customer ID='7001 | Email=ada@example.com | Total Spent=0.00";

/// The header, then the rows.
pub type Grid = Vec<Vec<String>>;

#[derive(Clone, Debug, Default)]
pub struct Export(pub IndexMap<&'static str, Grid>);

/// ReCharge's template, with these rows.
pub fn flat(rows: &[impl AsRef<str>]) -> Export {
    Export(IndexMap::from([("subscriptions", grid(FLAT, rows))]))
}

/// ReCharge's related tables, with these subscriptions and one row in each of the others.
pub fn related(subscriptions: &[impl AsRef<str>]) -> Export {
    Export(IndexMap::from([("subscriptions", grid(SUBSCRIPTION, subscriptions))]))
        .with("customers", &[""])
        .with("addresses", &[""])
        .with("payment_methods", &[""])
}

/// The changes of both; the later ones win.
pub fn and(first: &str, second: &str) -> String {
    format!("{first} | {second}")
}

fn grid(valid: &str, rows: &[impl AsRef<str>]) -> Grid {
    let cells = |changes: &str| -> IndexMap<String, String> {
        let pairs = valid.split(" | ").chain(changes.split(" | ")).filter(|pair| !pair.is_empty());
        let pairs = pairs.map(|pair| pair.split_once('=').expect("column=value"));
        pairs.map(|(column, value)| (column.to_owned(), value.to_owned())).collect()
    };
    let rows: Vec<_> = rows.iter().map(|changes| cells(changes.as_ref())).collect();
    let mut columns = cells("");
    columns.extend(rows.iter().flatten().map(|(column, _)| (column.clone(), String::new())));
    let values = |row: &IndexMap<String, String>| {
        columns.keys().map(|column| row.get(column).cloned().unwrap_or_default()).collect()
    };
    [columns.keys().cloned().collect()].into_iter().chain(rows.iter().map(values)).collect()
}

pub fn delimited(grid: &Grid, delimiter: u8) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
    grid.iter().for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

impl Export {
    /// Adds a table, or replaces its rows.
    pub fn with(mut self, table: &'static str, rows: &[impl AsRef<str>]) -> Self {
        let valid = match table {
            "customers" => CUSTOMER,
            "addresses" => ADDRESS,
            "payment_methods" => PAYMENT,
            "queued_charges" => CHARGE,
            "store_customers" => STORE_CUSTOMER,
            _ => "",
        };
        self.0.insert(table, grid(valid, rows));
        self
    }

    /// Leaves out a table, or a column of the subscriptions, or `table.column`.
    pub fn without(mut self, name: &str) -> Self {
        if self.0.shift_remove(name).is_none() {
            let (grid, place) = self.column(name);
            grid.iter_mut().for_each(|row| drop(row.remove(place)));
        }
        self
    }

    pub fn respelt(mut self, name: &str, header: &str) -> Self {
        let (grid, place) = self.column(name);
        grid[0][place] = header.to_owned();
        self
    }

    fn column(&mut self, name: &str) -> (&mut Grid, usize) {
        let (table, column) = name.split_once('.').unwrap_or(("subscriptions", name));
        let grid = &mut self.0[table];
        let place = grid[0].iter().position(|header| header == column).expect(name);
        (grid, place)
    }

    /// The same rows, last first.
    pub fn reversed(mut self) -> Self {
        self.0.values_mut().for_each(|grid| grid[1..].reverse());
        self
    }

    pub fn text(&self, table: &str) -> String {
        delimited(&self.0[table], b',')
    }

    /// Saves each table as `in/<table>.csv`.
    pub fn save(&self) -> Sandbox {
        let sandbox = Sandbox::new();
        for table in self.0.keys() {
            sandbox.write(&format!("in/{table}.csv"), self.text(table));
        }
        sandbox
    }

    #[track_caller]
    pub fn convert(&self, flags: &str) -> Outcome {
        Outcome::of(self.save(), &format!("in {flags}"))
    }

    /// Converts the rows in both orders, which must give the same migration file.
    #[track_caller]
    pub fn convert_both_ways(&self, flags: &str) -> Outcome {
        let (forwards, backwards) = (self.convert(flags), self.clone().reversed().convert(flags));
        assert_eq!(forwards.migration_file(), backwards.migration_file());
        assert_eq!(forwards.report()["subscriptions"], backwards.report()["subscriptions"]);
        forwards
    }
}
