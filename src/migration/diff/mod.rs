//! Compares two migration files by customer and subscription, and finds what is safe to import.
//!
//! Both files are indexed first. One pass over OLD's customers then finds what has changed or gone,
//! and one over NEW's finds what is new, since only then is it known what a new one might replace.

mod fields;
mod listing;
mod offer;
mod rejected;
mod traces;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use bumpalo::Bump;
use foldhash::HashSet;

use super::index::Index;
use super::merge::unmerged_lines_of;
use super::objects::Linked;
use super::read::open_ordergroove;
use crate::json::Json;
use crate::output::{Progress, Unit, side_path};
use crate::report::Causes;
use fields::Changes;
pub use listing::{Counts, Format, Kind, Listing};
use listing::{Difference, Entries};
use offer::Offer;
use rejected::Rejected;
use traces::{Losses, Trace};

pub struct Options {
    pub format: Format,
    /// Whether the new subscriptions are written, to be imported.
    pub offers: bool,
    pub allow_maybe_imported: bool,
    pub allowed_customers: Vec<String>,
}

pub struct Diff {
    pub old: Index,
    pub new: Index,
    rejected: Rejected,
    shared_traces: HashSet<Trace>,
}

pub struct Outcome {
    pub listing: Listing,
    pub customers_offered: u64,
    pub causes: Causes,
}

/// What one batch of OLD's customers have lost, changed and gained.
#[derive(Default)]
struct Compared {
    entries: Entries,
    losses: Losses,
    /// By their numbers in NEW.
    gainers: Vec<usize>,
}

/// The errors file that was written with a migration file, if there is one.
pub fn errors_file_of(new: &Path) -> Option<PathBuf> {
    let is_packed = new.extension().is_some_and(|extension| extension == "gz");
    let unpacked = if is_packed { new.with_extension("") } else { new.to_owned() };
    let sides = ["errors.ndjson", "errors.ndjson.gz"].map(|suffix| side_path(&unpacked, suffix));
    sides.into_iter().find(|side| side.is_file())
}

impl Diff {
    pub fn read(
        old_path: &Path,
        new_path: &Path,
        errors: Option<&Path>,
        progress: &Progress,
    ) -> Result<Self> {
        let open = |path| open_ordergroove(path, "diff");
        let (old_blocks, new_blocks) = (open(old_path)?, open(new_path)?);
        let (mut old, mut new, mut owned) = (Index::default(), Index::default(), Vec::new());
        old.add_noting(
            old_blocks,
            progress,
            |key, line, arena, notes: &mut Vec<_>| {
                notes.extend(traces::of_line(line, arena).into_iter().map(|trace| (trace, key)));
            },
            |notes| owned.extend(notes),
        )?;
        let shared_traces = traces::shared(owned);
        new.add(new_blocks, progress)?;
        let mut rejected = Rejected::default();
        rejected.add_broken_lines(&new)?;
        if let Some(errors) = errors {
            rejected.add_file(open(errors)?)?;
        }
        Ok(Self { old, new, rejected, shared_traces })
    }

    /// Whatever is missing from the record of imports would be offered a second time.
    pub fn check_record_is_whole(&self, old_path: &Path) -> Result<()> {
        const RISK: &str =
            "so what has been imported is not fully known, and nothing is safe to offer";
        if !self.old.broken.is_empty() {
            bail!(
                "{} of OLD cannot be used, {RISK}\nhint: mend OLD, or make it again with merge from the files that Ordergroove returned",
                self.old.name_broken_lines()
            );
        }
        if let Some(side) = unmerged_lines_of(old_path) {
            bail!(
                "merge left the lines in {} out of OLD, {RISK}\nhint: mend those lines, and merge again",
                side.display()
            );
        }
        Ok(())
    }

    /// Lists the differences, and writes what is safe to import to `out`.
    pub fn run(
        &self,
        options: &Options,
        out: &mut (dyn Write + Send),
        progress: &Progress,
    ) -> Result<Outcome> {
        progress.stage(
            "Comparing",
            (self.old.customers() + self.new.customers()) as u64,
            Unit::Items,
        );
        let mut listing = Listing::new(options.format);
        let (mut losses, mut gainers) = (Losses::default(), HashSet::default());
        self.old.each_customer(
            progress,
            |customer, arena, batch| self.compare(customer, options.format, arena, batch),
            |batch: Compared| {
                losses.extend(batch.losses);
                gainers.extend(batch.gainers);
                listing.append(&batch.entries)
            },
        )?;
        let offer = Offer::new(self, options, losses);
        let (mut causes, mut customers_offered) = (self.old.causes.clone(), 0);
        causes.merge(self.new.causes.clone());
        let has_news = |customer| {
            gainers.contains(&customer) || self.old.find(self.new.key(customer)).is_none()
        };
        self.new.each_customer(
            progress,
            |customer, arena, batch| {
                if has_news(customer) { offer.customer(customer, arena, batch) } else { Ok(()) }
            },
            |batch: offer::Batch| {
                causes.merge(batch.causes);
                customers_offered += batch.customers;
                out.write_all(&batch.lines)?;
                listing.append(&batch.entries)
            },
        )?;
        Ok(Outcome { listing, customers_offered, causes })
    }

    fn compare(
        &self,
        ours: usize,
        format: Format,
        arena: &Bump,
        batch: &mut Compared,
    ) -> Result<()> {
        let key = self.old.key(ours);
        let theirs = self.new.find(key);
        if theirs.is_some_and(|theirs| self.old.is_copy(ours, &self.new, theirs)) {
            return Ok(());
        }
        let before = Linked::new(self.old.record(ours, arena)?, arena);
        let after = theirs.map(|theirs| self.new.record(theirs, arena)).transpose()?;
        let after = Linked::new(after.unwrap_or_default(), arena);
        list_changes(&before, &after, format, &mut batch.entries);

        let (customer, mut missing) = (before.customer(), None);
        for (_, subscription) in before.subscriptions.not_in(after.subscriptions) {
            let kind = *missing.get_or_insert_with(|| {
                if self.rejected.contains(key, before.line, arena) {
                    Kind::Rejected
                } else {
                    Kind::Gone
                }
            });
            let difference =
                Difference { kind, customer, subscription, changes: &[], reason: None };
            batch.entries.add(format, &difference);
        }
        if missing == Some(Kind::Gone) {
            self.note_losses(ours, &before, &after, arena, &mut batch.losses);
        }
        if after.subscriptions.not_in(before.subscriptions).next().is_some() {
            batch.gainers.extend(theirs);
        }
        Ok(())
    }

    fn note_losses<'a>(
        &self,
        ours: usize,
        before: &Linked<'a>,
        after: &Linked<'a>,
        arena: &'a Bump,
        losses: &mut Losses,
    ) {
        // An email address tells only of an account that has gone: two may share one, and stay apart.
        let customer = if after.line == Json::Absent { before.customer() } else { Json::Absent };
        let lost = before.subscriptions.not_in(after.subscriptions);
        let traces = lost.flat_map(|(_, each)| traces::of(customer, each, arena));
        let telling = traces.filter(|trace| !self.shared_traces.contains(trace));
        losses.lost.extend(telling.map(|trace| (trace, ours)));
        let kept = after.subscriptions.iter().filter_map(|(_, each)| traces::by_id(each, arena));
        losses.kept.extend(kept.map(|trace| (trace, ours)));
    }
}

/// Lists the subscriptions that are in both versions of a customer, and differ.
fn list_changes<'a>(
    before: &Linked<'a>,
    after: &Linked<'a>,
    format: Format,
    entries: &mut Entries,
) {
    let (customer, mut of_customer) = (after.customer(), Changes::default());
    of_customer.customer([before.customer(), customer]);
    for (id, subscription) in after.subscriptions.iter() {
        let old = before.subscriptions.get(id);
        if old == Json::Absent {
            continue;
        }
        let Changes(changes) = &mut Changes::of_subscription([before, after], [old, subscription]);
        changes.extend(&of_customer.0);
        if !changes.is_empty() {
            let kind = if has_stopped(old, subscription) { Kind::Cancelled } else { Kind::Changed };
            entries
                .add(format, &Difference { kind, customer, subscription, changes, reason: None });
        }
    }
}

fn has_stopped(old: Json, new: Json) -> bool {
    old.get("live") != Json::Bool(false) && new.get("live") == Json::Bool(false)
}
