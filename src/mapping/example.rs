//! Compares what an example's rows became with what it expects.

use serde::Deserialize;
use serde_json::Value;

use super::file::{ExampleFile, Expected, Name, Placed, Scalar};
use super::{Fault, Mapping};
use crate::problem::{Code, Severity};

/// What a conversion made of an example's rows.
pub struct Outcome {
    /// The JSON values in the output: a line for each customer, or one document.
    pub written: Vec<Value>,
    pub problems: Vec<Reported>,
}

/// A row of the problems file.
#[derive(Deserialize)]
pub struct Reported {
    severity: String,
    code: String,
    pub file: String,
    line: String,
    column: String,
    message: String,
}

impl Reported {
    fn describe(&self) -> String {
        let Self { severity, code, file, line, column, message } = self;
        let place = match (line.as_str(), column.as_str()) {
            ("", _) => String::new(),
            (_, "") => format!(" (rows.{file}, line {line})"),
            _ => format!(" (rows.{file}, line {line}, column {column:?})"),
        };
        format!("{severity}[{code}]: {message}{place}")
    }
}

/// What is wrong with an example before it is run.
pub fn slips(example: &ExampleFile, mapping: &Mapping, codes: &[&Code]) -> Vec<Fault> {
    let tables = mapping.tables.iter().map(|table| table.name.as_str());
    let files: Vec<_> = tables.chain(mapping.lookups.iter().map(|side| &*side.name)).collect();
    let codes: Vec<_> = codes.iter().map(|code| code.name).collect();
    let unknown = |name: &Name, what: &str, known: &[&str]| {
        let fault = || Fault::new(name.span(), format!("there is no {what} `{name}`"));
        (!known.contains(&name.as_str())).then(|| fault().among(name, known.iter().copied()))
    };
    let mut faults = Vec::new();
    faults.extend(example.rows.keys().filter_map(|name| unknown(name, "table", &files)));
    faults.extend(example.problems.iter().filter_map(|name| unknown(name, "problem code", &codes)));
    if example.rows.is_empty() {
        let hint = format!("add rows.{} with a header and a row", files[mapping.main]);
        faults.push(Fault::new(example.name.span(), "the example has no rows").with_hint(hint));
    }
    if example.expect.is_none() && example.problems.is_empty() {
        let fault = Fault::new(example.name.span(), "the example expects nothing");
        faults.push(fault.with_hint("add values under `expect`, or codes under `problems`"));
    }
    faults
}

/// Where the outcome is not what the example expects.
pub fn failures(example: &ExampleFile, outcome: &Outcome) -> Vec<Fault> {
    let mut faults = problem_failures(example, &outcome.problems);
    match (&example.expect, outcome.written.as_slice()) {
        (None, _) => {}
        (Some(expected), [record]) => compare(expected, record, "", &mut faults),
        // The error that held the customer back is told already.
        (Some(_), []) if !faults.is_empty() => {}
        (Some(_), []) => {
            let fault = Fault::new(example.name.span(), "nothing is written to compare with");
            faults.push(fault.with_hint(all_reported(&outcome.problems)));
        }
        (Some(_), several) => {
            let message = format!("the rows are those of {} customers", several.len());
            let fault = Fault::new(example.name.span(), message);
            faults.push(fault.with_hint("give each customer an example of their own"));
        }
    }
    faults
}

fn problem_failures(example: &ExampleFile, reported: &[Reported]) -> Vec<Fault> {
    let is_listed = |code: &str| example.problems.iter().any(|listed| listed.as_str() == code);
    let surprises = reported
        .iter()
        .filter(|problem| problem.severity == Severity::Error.name() && !is_listed(&problem.code))
        .map(|problem| {
            Fault::new(example.name.span(), format!("its rows give {}", problem.describe()))
                .with_hint(format!("if that is meant, add {:?} to `problems`", problem.code))
        });
    let missing = (example.problems.iter())
        .filter(|code| reported.iter().all(|problem| problem.code != code.as_str()))
        .map(|code| {
            Fault::new(code.span(), format!("`{code}` is not reported"))
                .with_hint(all_reported(reported))
        });
    surprises.chain(missing).collect()
}

fn all_reported(problems: &[Reported]) -> String {
    match problems {
        [] => "the rows give no problem at all".to_owned(),
        _ => {
            let each: Vec<_> = problems.iter().map(Reported::describe).collect();
            format!("the rows give {}", each.join("; "))
        }
    }
}

fn compare(expected: &Placed<Expected>, actual: &Value, path: &str, faults: &mut Vec<Fault>) {
    let name = if path.is_empty() { "the output".to_owned() } else { format!("`{path}`") };
    let within = |key: &str| if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") };
    let fault = |message| Fault::new(expected.span(), message);
    match (&**expected, actual) {
        (Expected::Value(value), _) if is_equal(value, actual) => {}
        (Expected::List(wanted), Value::Array(items)) if wanted.len() == items.len() => {
            for (wanted, item) in wanted.iter().zip(items) {
                compare(wanted, item, path, faults);
            }
        }
        (Expected::Keys(_), Value::Array(items)) if items.len() == 1 => {
            compare(expected, &items[0], path, faults);
        }
        (Expected::Keys(wanted), Value::Object(members)) => {
            for (key, wanted) in wanted {
                match members.get(key.as_str()) {
                    Some(member) => compare(wanted, member, &within(key), faults),
                    None => faults.push(
                        Fault::new(key.span(), format!("{name} has no key `{key}`"))
                            .among(key, members.keys().map(String::as_str)),
                    ),
                }
            }
        }
        (_, Value::Array(items)) => faults.push(
            fault(format!("{name} is a list of {}", items.len()))
                .with_hint("list as many, as in [{ … }, { … }], where {} stands for any"),
        ),
        (_, Value::Object(members)) => {
            let keys: Vec<_> = members.keys().map(String::as_str).collect();
            faults.push(fault(format!("{name} is an object, with the keys {}", keys.join(", "))));
        }
        (_, Value::Null) => {
            faults.push(fault(format!("{name} is null")).with_hint("to expect null, write \"\""));
        }
        _ => faults.push(fault(format!("{name} is {actual}"))),
    }
}

/// Quotes do not matter, as they do not in a cell.
fn is_equal(expected: &Scalar, actual: &Value) -> bool {
    let text = expected.to_string();
    match actual {
        Value::Null => text.is_empty(),
        Value::String(actual) => *actual == text,
        Value::Bool(actual) => actual.to_string() == text,
        Value::Number(actual) if actual.is_f64() => text.parse().ok() == actual.as_f64(),
        Value::Number(actual) => actual.to_string() == text,
        Value::Array(_) | Value::Object(_) => false,
    }
}
