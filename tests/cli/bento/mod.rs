//! `convert` and `validate` for Bento.

mod flags;
mod independent;
mod orders;
mod rows;
mod sheet;
mod validate;

use serde_json::Value;

use crate::support::{AS_OF, Run, Sandbox};

const IDS: [&str; 4] = ["--subscription-type", "box", "--subscription-phase", "monthly"];
const ORDERS: &str =
    "id,customer_id,status,charge_status,type,total_price,processed_at,scheduled_at";
const LINES: &str = "order_id,index,purchase_item_id,purchase_item_type,external_variant_id_ecommerce,quantity,total_price";

/// A row of `ORDERS`.
fn paid(order: u32, customer: u32, total: &str, day: &str) -> String {
    format!("{order},{customer},SUCCESS,SUCCESS,RECURRING,{total},{day} 09:00:00,{day} 05:00:00")
}

/// A row of `LINES`: the only line of an order.
fn line(order: u32, contract: u32) -> String {
    format!("{order},0,{contract},SUBSCRIPTION,44,1,10.00")
}

fn table(header: &str, rows: &[impl AsRef<str>]) -> String {
    rows.iter().fold(format!("{header}\n"), |text, row| text + row.as_ref() + "\n")
}

/// A shop with ReCharge's two tables in the folder `in`.
struct Shop(Sandbox);

impl Shop {
    fn new(orders: &[impl AsRef<str>], lines: &[impl AsRef<str>]) -> Self {
        Self::with_tables(&table(ORDERS, orders), &table(LINES, lines))
    }

    fn with_tables(orders: &str, lines: &str) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write("in/order.csv", orders).write("in/order_line_item.csv", lines);
        Self(sandbox)
    }

    fn convert(&self, flags: &[&str]) -> Run {
        self.convert_from("in", &[&IDS, flags].concat())
    }

    /// Whatever `convert` writes must pass `validate`.
    fn convert_from(&self, input: &str, flags: &[&str]) -> Run {
        let start = ["convert", input, "-o", "out/m.json", "--as-of", AS_OF];
        let run = self.0.run(&[&start, flags].concat());
        if self.0.path("out/m.json").exists() {
            self.0.run(&["validate", "out/m.json", "--as-of", AS_OF, "--strict"]).exits(0);
        }
        run
    }

    fn json(&self, name: &str) -> Value {
        self.0.json(name)
    }

    /// These keys of each order written, as text, in the order of `delegateId`.
    fn written(&self, keys: &[&str]) -> Vec<String> {
        let mut orders = self.json("out/m.json")["orders"].as_array().unwrap().clone();
        orders.sort_by_key(|order| order["delegateId"].as_str().map(String::from));
        let show =
            |order: &Value| Vec::from_iter(keys.iter().map(|key| shown(&order[key]))).join(" ");
        orders.iter().map(show).collect()
    }

    /// Orders read, written, rejected, skipped and duplicate.
    fn counts(&self) -> [u64; 5] {
        let orders = &self.json("out/m.report.json")["orders"];
        ["read", "written", "rejected", "skipped", "duplicate"]
            .map(|key| orders[key].as_u64().unwrap())
    }

    /// Each problem as `code file:line column`, sorted.
    fn problems(&self) -> Vec<String> {
        let mut reader = csv::Reader::from_path(self.0.path("out/m.problems.csv")).unwrap();
        let show = |row: csv::StringRecord| {
            let file = row[2].rsplit('/').next().unwrap().trim_end_matches(".csv");
            format!("{} {file}:{} {}", &row[1], &row[4], &row[5]).trim_end().to_owned()
        };
        let mut problems: Vec<_> = reader.records().map(|row| show(row.unwrap())).collect();
        problems.sort();
        problems
    }
}

fn shown(value: &Value) -> String {
    match value {
        Value::Null => "-".into(),
        Value::String(text) => text.clone(),
        Value::Array(choices) => Vec::from_iter(choices.iter().map(shown)).join("+"),
        Value::Object(choice) => format!("{}x{}", shown(&choice["productId"]), choice["quantity"]),
        other => other.to_string(),
    }
}
