//! Finds the built-in mapping that fits the input.

use std::cmp::Reverse;

use anyhow::{Result, bail};

use super::{Headers, Inputs, Plan, label, nearest_tables};
use crate::convert::compile;
use crate::mapping::file::Target;
use crate::mapping::{Document, Mapping, builtin};

const NEAREST_SHOWN: usize = 3;
/// The end of a hint, which `inspect` itself leaves off.
pub const SEE_INSPECT: &str = ", and `regroove inspect` shows how they are read";

struct Candidate {
    mapping: Mapping,
    complete: bool,
    main_grids: Vec<usize>,
    /// The columns of all its tables that the input has.
    found: usize,
}

pub fn builtin_mappings() -> Result<Vec<Mapping>> {
    builtin::names().map(|name| Ok(compile(Document::open(name)?)?)).collect()
}

/// Where mappings of several targets fit, those of the `preferred` one are taken.
pub fn detect(inputs: &Inputs, headers: &Headers, preferred: Option<Target>) -> Result<Mapping> {
    if inputs.grids.iter().all(|grid| grid.top().is_empty()) {
        bail!(
            "the input is empty: it has no table with any rows\nhint: check the path, and that the export finished"
        );
    }
    let (mut fitting, mut others) = (Vec::new(), Vec::new());
    for mapping in builtin_mappings()? {
        let plan = Plan::draw(&mapping, inputs, headers);
        if plan.provides(mapping.main) {
            fitting.push(Candidate::new(mapping, &plan, headers));
        } else {
            others.push(mapping);
        }
    }
    let standing =
        |one: &Candidate| (one.complete, Some(one.mapping.document.file.target) == preferred);
    fitting.sort_by_key(|one| Reverse((standing(one), one.found)));
    let Some((best, rest)) = fitting.split_first() else {
        bail!(none_fits(&others, inputs, headers))
    };
    // One that reads other files is no worse a reading, however few its columns.
    let is_rival = |other: &&Candidate| {
        standing(other) == standing(best)
            && (other.found == best.found || other.main_grids != best.main_grids)
    };
    if let Some(rival) = rest.iter().find(is_rival) {
        let reading = |one: &Candidate| {
            format!("{} ({})", one.mapping.name(), label(&inputs.grids[one.main_grids[0]]))
        };
        bail!(
            "several mappings fit the input: {} and {}\nhint: choose one with --mapping NAME",
            reading(best),
            reading(rival)
        );
    }
    Ok(fitting.swap_remove(0).mapping)
}

impl Candidate {
    fn new(mapping: Mapping, plan: &Plan, headers: &Headers) -> Self {
        let found = plan
            .tables
            .iter()
            .map(|feed| headers.of_feed(*feed).fit(&mapping.tables[feed.target]).found)
            .sum();
        let main_grids = plan
            .tables
            .iter()
            .filter(|feed| feed.target == mapping.main)
            .map(|feed| feed.grid)
            .collect();
        let complete = plan.missing_tables(&mapping).next().is_none();
        Self { mapping, complete, main_grids, found }
    }
}

fn none_fits(mappings: &[Mapping], inputs: &Inputs, headers: &Headers) -> String {
    let grids: Vec<_> = (0..inputs.grids.len()).collect();
    let main_table = |mapping: &'_ Mapping| {
        nearest_tables(mapping, headers, &grids).into_iter().find(|near| near.table == mapping.main)
    };
    let mut nearest: Vec<_> =
        mappings.iter().filter_map(|mapping| Some((mapping, main_table(mapping)?))).collect();
    nearest.sort_by_key(|(_, near)| Reverse(near.nearness));
    let mut message = "no built-in mapping fits the input".to_owned();
    for (mapping, near) in nearest.iter().take(NEAREST_SHOWN) {
        let (table, file) = (&mapping.tables[near.table].name, label(&inputs.grids[near.grid]));
        message +=
            &format!("\n  {}: as its table {table}, {file} lacks {}", mapping.name(), near.lacks);
    }
    if nearest.is_empty() {
        message += &format!(
            "\n  it has no column of any of them: {}",
            Vec::from_iter(builtin::names()).join(", ")
        );
    }
    format!("{message}\nhint: `regroove init` drafts a mapping for these files{SEE_INSPECT}")
}
