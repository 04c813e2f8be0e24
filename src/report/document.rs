//! The report of a run. Serialised, it is `report.json`, whose keys `docs/outputs.md` lists.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use chrono::NaiveDate;
use indexmap::IndexMap;
use serde::Serialize;
use serde_json::{Map, Value};

use super::tally::{CustomerCounts, Features, ItemCounts};
use super::totals::Totals;
use super::{Causes, Tally, counted, grouped};
use crate::normalize::card_number;

const REPORT_VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    Ordergroove,
    Bento,
}

impl Target {
    /// What the target's file is made of.
    pub(super) fn item(self) -> &'static str {
        match self {
            Self::Ordergroove => "subscription",
            Self::Bento => "order",
        }
    }
}

/// What the report says of a run besides its tally.
#[derive(Clone, Debug)]
pub struct RunFacts {
    pub mapping: String,
    pub target: Target,
    pub as_of: NaiveDate,
    pub settings: Vec<(String, String)>,
    pub inputs: Vec<InputFacts>,
    /// More lines for the summary and the report.
    pub notes: Vec<String>,
    /// More keys for `report.json`.
    pub extra: Map<String, Value>,
    /// Converts the rejected rows once they are mended. Shown only if there are any.
    pub mend_command: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct InputFacts {
    pub file: String,
    pub sheet: Option<String>,
    pub table: String,
    pub rows: u64,
}

/// Holds no clock time, and its JSON no output path: the same run gives the same report.
#[derive(Debug, Serialize)]
pub struct Report {
    report_version: u32,
    pub(super) target: Target,
    pub(super) mapping: String,
    pub(super) as_of: NaiveDate,
    pub(super) customers: CustomerCounts,
    #[serde(flatten)]
    pub(super) totals: Totals,
    pub(super) problems: Causes,
    pub(super) notes: Vec<String>,
    pub(super) settings: IndexMap<String, String>,
    pub(super) inputs: Vec<InputFacts>,
    #[serde(flatten)]
    extra: Map<String, Value>,
    #[serde(skip)]
    pub(super) mend_command: Option<String>,
    /// Why a guard had nothing to check.
    #[serde(skip)]
    pub(super) guard_note: Option<String>,
    #[serde(skip)]
    pub(super) files: Vec<PathBuf>,
}

impl Report {
    pub(super) fn new(facts: RunFacts, tally: Tally) -> Result<Self> {
        check_nothing_vanished(tally.items, facts.target)?;
        let totals = match facts.target {
            Target::Ordergroove => Totals::of_subscriptions(&tally, facts.as_of),
            Target::Bento => Totals::of_orders(&tally),
        };
        let mut notes = feature_notes(tally.features);
        notes.extend(facts.notes.iter().map(|note| card_number::mask(note).into_owned()));
        Ok(Self {
            report_version: REPORT_VERSION,
            target: facts.target,
            mapping: facts.mapping,
            as_of: facts.as_of,
            customers: tally.customers,
            totals,
            problems: tally.causes,
            notes,
            settings: facts.settings.into_iter().collect(),
            inputs: facts.inputs,
            extra: facts.extra,
            mend_command: facts.mend_command,
            guard_note: None,
            files: Vec::new(),
        })
    }

    /// Whether anything was held back, which is exit code 1.
    pub fn has_rejections(&self) -> bool {
        self.customers.rejected > 0 || self.totals.items().rejected > 0
    }

    /// The text of `report.json`.
    pub fn to_json(&self) -> Result<String> {
        Ok(serde_json::to_string_pretty(self)? + "\n")
    }
}

fn check_nothing_vanished(items: ItemCounts, target: Target) -> Result<()> {
    let ItemCounts { read, written, rejected, skipped, duplicate } = items;
    ensure!(
        read == written + rejected + skipped + duplicate,
        "{} read, but {written} written, {rejected} rejected, {skipped} skipped and {duplicate} duplicate; nothing was replaced\nhint: this is a bug in regroove; please report it",
        counted(read, target.item())
    );
    Ok(())
}

fn feature_notes(features: Features) -> Vec<String> {
    let switched_on = [
        (features.prepaid, "prepaid subscriptions"),
        (features.bundle, "multi-item bundles"),
        (features.legacy_bundle, "legacy bundles"),
    ];
    let named = |(count, name)| format!("{name} ({} written)", grouped(count));
    let used: Vec<_> = switched_on.into_iter().filter(|found| found.0 > 0).map(named).collect();
    let mut notes = Vec::new();
    if !used.is_empty() {
        notes.push(format!("Ask Ordergroove to switch on {}.", used.join(", ")));
    }
    if features.priced > 0 {
        notes.push(
            "Ordergroove charges the price in its product feed, not the one in this file.".into(),
        );
    }
    notes
}
