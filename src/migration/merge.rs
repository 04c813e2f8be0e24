//! Keeps the record of all that has been imported: one line a customer, from any number of files.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use bumpalo::Bump;
use foldhash::HashSet;

use super::codes;
use super::index::{Index, Place, problem};
use super::objects::{Linked, customer_id, has_public_id, origin_id};
use super::read::open_ordergroove;
use super::returned::{Note, is_marked_rejected, notes, strip, unmarked};
use super::unite::{Overlap, Replaced, unite};
use crate::json::Json;
use crate::output::{Progress, Unit, side_path};
use crate::problem::{Flaw, Severity};
use crate::report::Causes;
use crate::target::ordergroove::record::Part;
use crate::target::ordergroove::rules::is_created;

/// The side file for lines that could not be merged. While there is one, the record has a gap.
pub const UNMERGED: &str = "unmerged.ndjson";

/// The lines that are missing from a merged file, if any are.
pub fn unmerged_lines_of(record: &Path) -> Option<PathBuf> {
    Some(side_path(record, UNMERGED))
        .filter(|side| side.metadata().is_ok_and(|found| found.len() > 0))
}

/// The files, each followed by the lines that an earlier merge left out of it, so that a gap in a
/// record is not forgotten when the record is merged again.
pub fn with_unmerged_lines(files: &[PathBuf]) -> Vec<PathBuf> {
    let unmerged = |file: &PathBuf| unmerged_lines_of(file).filter(|side| !files.contains(side));
    files.iter().flat_map(|file| [Some(file.clone()), unmerged(file)]).flatten().collect()
}

#[derive(Default)]
pub struct Merged {
    pub customers: u64,
    pub subscriptions: u64,
    pub replaced: Replaced,
    pub causes: Causes,
}

impl Merged {
    /// Skips are routine; anything else is worth breaking a silence for.
    pub fn needs_attention(&self) -> bool {
        self.causes.count(Severity::Error) + self.causes.count(Severity::Warning) > 0
    }
}

#[derive(Default)]
struct Batch {
    lines: Vec<u8>,
    merged: Merged,
}

pub struct Merge {
    pub index: Index,
}

impl Merge {
    pub fn read(files: &[PathBuf], progress: &Progress) -> Result<Self> {
        let mut index = Index::default();
        for file in files {
            index.add(open_ordergroove(file, "merge")?, progress)?;
        }
        Ok(Self { index })
    }

    pub fn write(&self, out: &mut (impl Write + Send), progress: &Progress) -> Result<Merged> {
        progress.stage("Merging", self.index.customers() as u64, Unit::Items);
        let mut total = Merged { causes: self.index.causes.clone(), ..Merged::default() };
        let visit =
            |customer, arena: &Bump, batch: &mut Batch| self.customer(customer, arena, batch);
        self.index.each_customer(progress, visit, |Batch { lines, merged }| {
            total.customers += merged.customers;
            total.subscriptions += merged.subscriptions;
            total.replaced.add(merged.replaced);
            total.causes.merge(merged.causes);
            Ok(out.write_all(&lines)?)
        })?;
        Ok(total)
    }

    /// Copies the broken lines as they are.
    pub fn write_unmerged(&self, out: &mut impl Write) -> Result<()> {
        let mut arena = Bump::new();
        for &place in &self.index.broken {
            arena.reset();
            out.write_all(self.index.bytes(place, &arena)?)?;
            out.write_all(b"\n")?;
        }
        Ok(())
    }

    fn customer(&self, customer: usize, arena: &Bump, batch: &mut Batch) -> Result<()> {
        let Batch { lines: out, merged } = batch;
        let (mut lines, mut last) = (Vec::new(), None);
        for place in self.index.places(customer) {
            if let Some(line) = self.imported_part(place, arena, &mut merged.causes)? {
                lines.push(line);
                last = Some(place);
            }
        }
        let Some(last) = last else { return Ok(()) };
        let mut overlap = Overlap::default();
        let record = unite(&lines, arena, &mut overlap);
        for id in overlap.created_twice {
            let message = format!("subscription {id} has another public_id on an earlier line");
            let flaw = Flaw::new(codes::IMPORTED_TWICE, message);
            let owner = customer_id(record, arena).unwrap_or_default();
            merged.causes.add(&problem(Severity::Warning, flaw, self.index.position(last), owner));
        }
        merged.customers += 1;
        merged.subscriptions += record.get("subscriptions").items().len() as u64;
        merged.replaced.add(overlap.replaced);
        record.write(out);
        out.push(b'\n');
        Ok(())
    }

    /// A line of a success file, whole. Of a line of an errors file, what Ordergroove has.
    fn imported_part<'a>(
        &self,
        place: Place,
        arena: &'a Bump,
        causes: &mut Causes,
    ) -> Result<Option<Json<'a>>> {
        let line = self.index.line(place, arena)?;
        if !is_marked_rejected(line) {
            return Ok(Some(line));
        }
        let (existing, failed) = sort_out(line, arena);
        for id in failed {
            let message =
                format!("subscription {id} is on a line with errors, and has no public_id");
            let flaw = Flaw::new(codes::NOT_IMPORTED, message);
            let owner = customer_id(line, arena).unwrap_or_default();
            causes.add(&problem(Severity::Skip, flaw, self.index.position(place), owner));
        }
        if existing.is_empty() && !is_created(line, Part::Customer) {
            return Ok(None);
        }
        let exists = |each| origin_id(each, arena).is_some_and(|id| existing.contains(id));
        let part = strip(Linked::new(line, arena).narrowed(exists, has_public_id), arena);
        Ok(Some(unmarked(part, arena)))
    }
}

/// The origin IDs of the subscriptions that Ordergroove has created, or has refused as ones that it
/// holds already; and those of the others.
fn sort_out<'a>(line: Json<'a>, arena: &'a Bump) -> (HashSet<&'a str>, Vec<&'a str>) {
    let refusals = notes(line).into_iter().filter(Note::says_already_exists);
    let known: HashSet<Part> = refusals.map(|note| note.part).collect();
    let (mut existing, mut failed) = (HashSet::default(), Vec::new());
    for (at, &subscription) in line.get("subscriptions").items().iter().enumerate() {
        let id = origin_id(subscription, arena).unwrap_or_default();
        if has_public_id(subscription) || known.contains(&Part::Subscription(at)) {
            existing.insert(id);
        } else {
            failed.push(id);
        }
    }
    (existing, failed)
}
