//! What a conversion left behind. Every run is held to the promises that all runs make.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use serde_json::{Value, json};

use super::export::flat;
use crate::records::linked;
use crate::support::{ACCOUNT, Run, Sandbox};

pub const OUTPUT: &str = "out/m.ndjson";
/// Stands for a key that is not there.
pub const ABSENT: &str = "<absent>";

pub type Problem = HashMap<String, String>;

pub struct Outcome {
    pub sandbox: Sandbox,
    pub run: Run,
}

/// Converts one changed row of the flat layout. `written` is null if it is not written.
#[track_caller]
pub fn check_row(changes: &str, written: Value, problems: &[&str]) {
    println!("row: {changes}");
    let written = if written.is_null() { json!([]) } else { json!([written]) };
    flat(&[changes]).convert("").check(written, problems);
}

impl Outcome {
    /// Converts to [`OUTPUT`]. `words` are the inputs and any further flags.
    #[track_caller]
    pub fn of(sandbox: Sandbox, words: &str) -> Self {
        let words = Vec::from_iter(words.split_whitespace());
        let run = sandbox.run(&[&["convert", "-o", OUTPUT][..], &ACCOUNT, &words].concat());
        let outcome = Self { sandbox, run };
        match outcome.run.exit {
            Some(0 | 1) => outcome.check_totals(),
            _ => assert_eq!(outcome.run.exit, Some(2), "{}", outcome.run.stderr),
        }
        outcome
    }

    #[track_caller]
    fn check_totals(&self) {
        let (report, records) = (self.report(), self.sandbox.records(OUTPUT));
        let count = |key: &str| report["subscriptions"][key].as_u64().unwrap();
        let ends = ["written", "rejected", "skipped", "duplicate"].map(count);
        assert_eq!(count("read"), ends.iter().sum::<u64>());
        assert_eq!(count("written"), self.subscriptions().len() as u64);

        let users = records.iter().map(|record| record["customer"]["merchant_user_id"].as_str());
        assert_eq!(BTreeSet::from_iter(users).len(), records.len(), "a customer is on two lines");
        assert_eq!(report["customers"]["written"], records.len());
        let has_errors = self.problems().iter().any(|problem| problem["severity"] == "error");
        assert_eq!(report["customers"]["rejected"] != 0, has_errors);
        assert_eq!(self.run.exit, Some(has_errors.into()));
    }

    #[track_caller]
    pub fn migration_file(&self) -> String {
        assert_ne!(self.run.exit, Some(2), "{}", self.run.stderr);
        self.sandbox.read(OUTPUT)
    }

    pub fn report(&self) -> Value {
        self.sandbox.json("out/m.report.json")
    }

    pub fn problems(&self) -> Vec<Problem> {
        self.sandbox.rows("out/m.problems.csv")
    }

    /// The written subscriptions by customer, product and origin ID, each with the objects that it
    /// refers to under `customer`, `shipping`, `payment` and `billing`. `record` has the number of
    /// `addresses` and `payments` on its line.
    pub fn subscriptions(&self) -> Vec<Value> {
        let mut views: Vec<_> = self.sandbox.records(OUTPUT).iter().flat_map(linked).collect();
        let paths = ["customer.merchant_user_id", "product", "origin.id"];
        views.sort_by_cached_key(|view| paths.map(|path| at(view, path).to_string()));
        views
    }

    /// `written` has an object of paths and values for each of [`Self::subscriptions`]. `problems`
    /// are all of them, as `severity code line column`; the line of another table is `table:line`.
    #[track_caller]
    pub fn check(self, written: Value, problems: &[&str]) -> Self {
        assert_ne!(self.run.exit, Some(2), "{}", self.run.stderr);
        let (mut found, mut wanted) =
            (Vec::from_iter(self.problems().iter().map(brief)), problems.to_vec());
        found.sort();
        wanted.sort();
        assert_eq!(found, wanted, "{}", self.run.stderr);

        let stated = |(index, view): (usize, &Value)| -> Value {
            let paths = written[index].as_object().into_iter().flat_map(|fields| fields.keys());
            Value::Object(paths.map(|path| (path.clone(), at(view, path))).collect())
        };
        assert_eq!(Value::from_iter(self.subscriptions().iter().enumerate().map(stated)), written);
        self
    }

    /// Subscriptions written, rejected, skipped and duplicate.
    #[track_caller]
    pub fn counts(self, wanted: [u64; 4]) -> Self {
        let counts = &self.report()["subscriptions"];
        let ends = ["written", "rejected", "skipped", "duplicate"].map(|key| counts[key].clone());
        assert_eq!(ends, wanted.map(Value::from));
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        Self { run: self.run.says(text), ..self }
    }

    /// The run could not be made, says all of `texts` and what to do, and wrote nothing.
    #[track_caller]
    pub fn refused(self, texts: &[&str]) {
        assert!(!self.sandbox.path(OUTPUT).exists(), "{}", self.run.stderr);
        texts.iter().fold(self.run.exits(2).says("hint: "), |run, text| run.says(text));
    }
}

fn brief(problem: &Problem) -> String {
    let place = match Path::new(&problem["file"]).file_stem().unwrap_or_default().to_str() {
        Some("subscriptions" | "") | None => problem["line"].clone(),
        Some(table) => format!("{table}:{}", problem["line"]),
    };
    let parts = [&problem["severity"], &problem["code"], &place, &problem["column"]];
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty()).map(String::as_str)).join(" ")
}

fn at(value: &Value, path: &str) -> Value {
    value.pointer(&format!("/{}", path.replace('.', "/"))).cloned().unwrap_or(ABSENT.into())
}
