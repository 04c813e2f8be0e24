//! A sample to change and convert, and what came of it.

use std::collections::BTreeMap;
use std::fs;

use serde_json::Value;

use crate::records::linked;
use crate::support::{ACCOUNT, Run, Sandbox, project_path};

/// Columns, and their new values.
pub type Cells<'a> = &'a [(&'a str, &'a str)];

/// Each file by its name without `.csv`: the header, then the rows.
#[derive(Clone)]
pub struct Export(BTreeMap<String, Vec<Vec<String>>>);

fn rows_of(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

impl Export {
    pub fn sample(name: &str) -> Self {
        let files = fs::read_dir(project_path(&format!("samples/{name}"))).unwrap().map(|entry| {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_string_lossy().into_owned();
            (stem, rows_of(&fs::read_to_string(path).unwrap()))
        });
        Self(files.collect())
    }

    /// Replaces a file's rows by copies of its first, each with these changes.
    pub fn rows(mut self, file: &str, rows: &[Cells]) -> Self {
        let table = self.0.get_mut(file).unwrap();
        let first = table.split_off(1).swap_remove(0);
        table.extend(rows.iter().map(|_| first.clone()));
        rows.iter().enumerate().fold(self, |export, (row, cells)| export.set(file, row, cells))
    }

    /// Changes the row that is `row` below the first. A column that the file lacks is added.
    pub fn set(mut self, file: &str, row: usize, cells: Cells) -> Self {
        let table = self.0.get_mut(file).unwrap();
        for (column, value) in cells {
            let place = table[0].iter().position(|name| name == column).unwrap_or(table[0].len());
            table.iter_mut().for_each(|row| row.resize(row.len().max(place + 1), String::new()));
            (table[0][place], table[row + 1][place]) = (column.to_string(), value.to_string());
        }
        self
    }

    pub fn without_columns(mut self, file: &str, columns: &[&str]) -> Self {
        let table = self.0.get_mut(file).unwrap();
        for column in columns {
            let place = table[0].iter().position(|name| name == column).expect(column);
            table.iter_mut().for_each(|row| drop(row.remove(place)));
        }
        self
    }

    pub fn without(mut self, file: &str) -> Self {
        self.0.remove(file).unwrap();
        self
    }

    pub fn with(mut self, file: &str, text: &str) -> Self {
        self.0.insert(file.into(), rows_of(text));
        self
    }

    /// Adds Shopify's customers export, in which Ada is 8001 and Ben 8002.
    pub fn with_shopify_customers(self) -> Self {
        let customers = Self::sample("shopify-subscriptions")
            .set("customers", 0, &[("Customer ID", "'8001")])
            .set("customers", 1, &[("Customer ID", "'8002")]);
        self.with_file_of(customers, "customers", "store_customers")
    }

    pub fn with_file_of(mut self, mut other: Self, file: &str, name: &str) -> Self {
        self.0.insert(name.into(), other.0.remove(file).unwrap());
        self
    }

    pub fn save(&self) -> Sandbox {
        let sandbox = Sandbox::new();
        for (file, rows) in &self.0 {
            let mut writer = csv::Writer::from_writer(Vec::new());
            rows.iter().for_each(|row| writer.write_record(row).unwrap());
            sandbox.write(&format!("in/{file}.csv"), writer.into_inner().unwrap());
        }
        sandbox
    }

    pub fn convert(&self, flags: &[&str]) -> Outcome {
        Outcome::of(self.save(), "in", "m", flags)
    }
}

pub struct Outcome {
    pub sandbox: Sandbox,
    run: Run,
    stem: &'static str,
}

impl Outcome {
    /// Converts `input` to `out/<stem>.ndjson`, with no `--mapping`.
    pub fn of(sandbox: Sandbox, input: &str, stem: &'static str, flags: &[&str]) -> Self {
        let output = format!("out/{stem}.ndjson");
        let run = sandbox.run(&[&["convert", input, "-o", &output], &ACCOUNT[..], flags].concat());
        Self { sandbox, run, stem }
    }

    fn output(&self, ending: &str) -> String {
        format!("out/{}.{ending}", self.stem)
    }

    /// Each with its `customer`, `shipping`, `payment` and `billing`, in the order of their IDs.
    pub fn subscriptions(&self) -> Vec<Value> {
        let records = self.sandbox.records(&self.output("ndjson"));
        let mut all = Vec::from_iter(records.iter().flat_map(linked));
        all.sort_by_key(|one| one["origin"]["id"].to_string());
        all
    }

    pub fn report(&self) -> Value {
        self.sandbox.json(&self.output("report.json"))
    }

    /// The code and column of each problem of this severity, as `code at column`.
    fn problems(&self, severity: &str) -> Vec<String> {
        let rows = self.sandbox.rows(&self.output("problems.csv"));
        let found = rows.iter().filter(|row| row["severity"] == severity);
        let mut found: Vec<_> =
            found.map(|row| format!("{} at {}", row["code"], row["column"])).collect();
        found.sort();
        found
    }

    /// Nobody is rejected, and these are the subscriptions. Keys are paths, as `payment.token_id`.
    #[track_caller]
    pub fn writes(mut self, expected: Value) -> Self {
        self.run = self.run.exits(0);
        let (written, expected) = (self.subscriptions(), expected.as_array().unwrap());
        assert_eq!(written.len(), expected.len(), "{written:#?}");
        for (one, wanted) in written.iter().zip(expected) {
            for (path, value) in wanted.as_object().unwrap() {
                let found = path.split('.').fold(one, |object, key| &object[key]);
                assert_eq!(found, value, "{path} in {one:#}");
            }
        }
        self
    }

    /// These are all the errors.
    #[track_caller]
    pub fn rejects(mut self, errors: &[&str]) -> Self {
        self.run = self.run.exits(1);
        assert_eq!(self.problems("error"), errors);
        self
    }

    /// These are all the warnings.
    #[track_caller]
    pub fn warns(self, warnings: &[&str]) -> Self {
        assert_eq!(self.problems("warning"), warnings);
        self
    }

    #[track_caller]
    pub fn explains(self, text: &str) -> Self {
        let problems = self.sandbox.read(&self.output("problems.csv"));
        assert!(problems.contains(text), "no {text:?} in:\n{problems}");
        self
    }

    #[track_caller]
    pub fn refuses(self, text: &str) {
        self.run.exits(2).says(text);
    }
}
