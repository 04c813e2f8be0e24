//! The verdicts on one block of lines.

use std::sync::{Arc, LazyLock};

use anyhow::{Result, ensure};
use bumpalo::Bump;
use foldhash::HashMap;
use memchr::memmem::Finder;
use xxhash_rust::xxh3::xxh3_64;

use super::{Summary, Validation};
use crate::json::Json;
use crate::migration::objects::customer_id;
use crate::migration::read::{Block, Line};
use crate::migration::{codes, returned};
use crate::normalize::card_number;
use crate::problem::{Flaw, Position, Problem};
use crate::report::grouped;
use crate::target::ordergroove::annotate::write_annotated;
use crate::target::ordergroove::record::{Part, Record};
use crate::target::ordergroove::rules::{self, Finding, MOST_SUBSCRIPTIONS};

/// For each line whose customer has had a line before, that earlier line.
pub type Repeats = HashMap<u64, u64>;

/// Spares looking through every object of the many lines that carry no annotation.
static ERROR_KEY: LazyLock<Finder> = LazyLock::new(|| Finder::new("\"error"));

#[derive(Default)]
pub struct Batch {
    pub summary: Summary,
    /// The hash of each customer's ID, and their line.
    pub customers: Vec<(u64, u64)>,
    pub valid: Vec<u8>,
    pub errors: Vec<u8>,
}

pub struct Task<'t> {
    pub validation: &'t Validation<'t>,
    pub file: &'t Arc<str>,
    pub keeps_lines: bool,
}

impl Task<'_> {
    pub fn judge(&self, block: &Block, repeats: &Repeats) -> Result<Batch> {
        let mut batch = Batch::default();
        let mut arena = Bump::new();
        for line in block.lines() {
            arena.reset();
            match line.parse(&arena) {
                Ok(json) => {
                    self.judge_line(line, json, repeats.get(&line.number), &arena, &mut batch)?
                }
                Err(flaw) => self.reject_unread(line, flaw, &mut batch),
            }
        }
        Ok(batch)
    }

    fn judge_line<'a>(
        &self,
        line: Line<'a>,
        json: Json<'a>,
        first_line: Option<&u64>,
        arena: &'a Bump,
        batch: &mut Batch,
    ) -> Result<()> {
        let mut findings = Vec::new();
        let json = self.prepare(line, json, arena, &mut findings, &mut batch.summary)?;
        let subscriptions = json.get("subscriptions").items().len();
        ensure!(
            subscriptions <= MOST_SUBSCRIPTIONS,
            "{}, line {}: more than the limit of {} subscriptions for one customer\nhint: check that different customers were not given one ID",
            self.file,
            line.number,
            grouped(MOST_SUBSCRIPTIONS)
        );
        let record = self.validation.rules.check_line(json, arena, &mut findings);
        let customer = customer_id(json, arena);
        batch.customers.extend(customer.map(|id| (xxh3_64(id.as_bytes()), line.number)));
        findings.extend(first_line.map(|first| repeated(*first)));

        for finding in &findings {
            let problem = self.problem(line, json, customer.unwrap_or_default(), finding);
            batch.summary.problems.add(&problem);
        }
        findings.retain(|found| self.validation.policy.is_error(found.flaw.code));
        match record.filter(|_| findings.is_empty()) {
            Some(record) => self.accept(line, json, &record, batch),
            None => {
                batch.summary.reject(line.number, subscriptions);
                if let (true, Json::Object(members)) = (self.keeps_lines, json) {
                    write_annotated(members, &findings, &mut batch.errors);
                    batch.errors.push(b'\n');
                }
            }
        }
        Ok(())
    }

    /// Takes in what the line says of earlier attempts. Gives the line that is to be judged.
    fn prepare<'a>(
        &self,
        line: Line,
        json: Json<'a>,
        arena: &'a Bump,
        findings: &mut Vec<Finding>,
        summary: &mut Summary,
    ) -> Result<Json<'a>> {
        let annotated = ERROR_KEY.find(line.bytes).is_some();
        let notes = if annotated { returned::notes(json) } else { Vec::new() };
        let rejected_here = returned::rejected_by_convert(json);
        if rejected_here.is_none() {
            summary.returned.add(line.number, &notes);
        }
        let holds = returned::holds(json, &notes);
        match self.validation.retry {
            Some(retry) => retry.rewrite(json, holds.collect(), arena, findings),
            None => {
                findings.extend(holds.chain(rejected_here));
                Ok(json)
            }
        }
    }

    fn accept(&self, line: Line, json: Json, record: &Record, batch: &mut Batch) {
        let mut created = 0;
        for (at, subscription) in record.subscriptions.iter().enumerate() {
            if rules::is_created(json, Part::Subscription(at)) {
                created += 1;
            } else if let Some(products) = &self.validation.rules.products {
                batch.summary.price_changes.add(products, subscription);
            }
        }
        batch.summary.accept(record.subscriptions.len(), created);
        if self.keeps_lines {
            match self.validation.retry {
                Some(_) => json.write(&mut batch.valid),
                None => batch.valid.extend_from_slice(line.bytes),
            }
            batch.valid.push(b'\n');
        }
    }

    /// A line that is not JSON cannot be annotated, so its text goes into one that is.
    fn reject_unread(&self, line: Line, flaw: Flaw, batch: &mut Batch) {
        let finding = Finding { part: Part::Line, field: "", flaw };
        batch.summary.problems.add(&self.problem(line, Json::Absent, "", &finding));
        batch.summary.reject(line.number, 0);
        if self.keeps_lines {
            let message = format!("line {}: {}", line.number, finding.flaw.message);
            let text = String::from_utf8_lossy(line.bytes);
            Json::Object(&[
                ("line", Json::Int(line.number.cast_signed())),
                ("text", Json::Text(&card_number::mask(&text))),
                ("errors", Json::List(&[Json::Text(&message)])),
            ])
            .write(&mut batch.errors);
            batch.errors.push(b'\n');
        }
    }

    fn problem(&self, line: Line, json: Json, customer: &str, finding: &Finding) -> Problem {
        let value = value_at(json, finding);
        let mut flaw = finding.flaw.clone();
        if !flaw.message.contains(value.trim_matches('"')) {
            flaw.message += &format!(" (found {value})");
        }
        let position = Position {
            file: Some(Arc::clone(self.file)),
            line: Some(line.number),
            column: path(finding).map(Arc::from),
            ..Position::default()
        };
        let severity = self.validation.policy.severity(flaw.code);
        Problem { severity, flaw, position, value, customer: customer.to_owned() }
    }
}

fn repeated(first_line: u64) -> Finding {
    let flaw =
        Flaw::new(codes::CUSTOMER_REPEATED, format!("This customer is on line {first_line} too"));
    Finding { part: Part::Customer, field: "merchant_user_id", flaw }
}

/// Such as `subscriptions[0].origin.payment`.
fn path(Finding { part, field, .. }: &Finding) -> Option<String> {
    let object = match part {
        Part::Line => return (!field.is_empty()).then(|| (*field).to_owned()),
        Part::Customer => "customer".to_owned(),
        Part::Address(at) => format!("addresses[{at}]"),
        Part::Payment(at) => format!("payments[{at}]"),
        Part::Subscription(at) => format!("subscriptions[{at}]"),
    };
    Some(if field.is_empty() { object } else { format!("{object}.{field}") })
}

/// The faulty value as JSON, if it is a single one that may be shown.
fn value_at(line: Json, finding: &Finding) -> String {
    let value = finding.field.split('.').fold(rules::part_of(line, finding.part), Json::get);
    let mut text = Vec::new();
    let is_single = !matches!(value, Json::Absent | Json::Null | Json::List(_) | Json::Object(_));
    if is_single && finding.field != "cc_number" {
        value.write(&mut text);
    }
    String::from_utf8_lossy(&text).into_owned()
}
