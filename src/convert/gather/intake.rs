//! Reads the files of a plan, a block to a thread.

use std::ops::Range;

use anyhow::{Result, bail};

use super::evidence::{Evidence, Watched};
use super::route::{Router, Stores, key_of};
use super::{Conventions, Export, Identify, Share, SourceFacts, join, survey};
use crate::convert::Resources;
use crate::convert::plan::{Feed, Headers, Inputs, Plan, label};
use crate::mapping::rows::Cutter;
use crate::mapping::{Context, Layout, Row};
use crate::normalize::cell;
use crate::output::Unit;
use crate::parallel;
use crate::source::{Block, RawRow};

/// How many columns the cells of a faulty row are thought to have moved, at most.
const FURTHEST_SHIFT: usize = 3;

struct Intake<'i> {
    context: &'i Context<'i>,
    layouts: Vec<Layout>,
    sources: Vec<Bound>,
}

/// A source that is bound to its header.
struct Bound {
    layouts: Range<usize>,
    watched: Watched,
    width: usize,
}

#[derive(Clone, Default)]
struct Seen {
    rows: u64,
    kept: u64,
    evidence: Evidence,
}

impl Export {
    pub fn read(
        context: &Context,
        plan: &Plan,
        inputs: &Inputs,
        stated: Conventions,
        target: &impl Identify,
        resources: &Resources,
    ) -> Result<Self> {
        let (mapping, headers) = (context.mapping, Headers::of(inputs));
        let intake = Intake::new(context, plan, inputs, &headers);
        let rows = Share::Rows.store(resources.memory, 1);
        let [claims, cells] = [(); 2].map(|()| Share::Aside.store(resources.memory, 2));
        let (mut joins, screened) =
            (join::stores(context, resources.memory), target.identity_columns());
        let stores = Stores {
            rows: &rows,
            claims: &claims,
            cells: &cells,
            screened: screened.as_deref().unwrap_or_default(),
            joins: &[],
        };
        let all_seen = intake.read(plan, inputs, Stores { joins: &joins, ..stores }, resources)?;

        let Intake { mut layouts, sources: bound, .. } = intake;
        let (mut sources, mut main_rows) = (Vec::new(), 0);
        for ((feed, bound), mut seen) in plan.tables.iter().zip(bound).zip(all_seen.clone()) {
            let is_sibling =
                |other: &Feed| inputs.grids[other.grid].file == inputs.grids[feed.grid].file;
            let sheets = plan.tables.iter().zip(&all_seen).filter(|(other, _)| is_sibling(other));
            seen.evidence.borrow_order(sheets.map(|(_, sheet)| &sheet.evidence));
            let file = label(&inputs.grids[feed.grid]);
            let inferred = seen.evidence.settle(
                stated,
                &file,
                headers.of_feed(*feed),
                &mut layouts[bound.layouts],
            )?;
            sources.push(SourceFacts { rows: seen.rows, inferred });
            main_rows += if feed.target == mapping.main { seen.kept } else { 0 };
        }
        if main_rows == 0 {
            let files = plan
                .tables
                .iter()
                .filter(|feed| feed.target == mapping.main)
                .map(|feed| label(&inputs.grids[feed.grid]));
            bail!(
                "{} has a header but no data rows\nhint: export it again, and check the export's filters",
                Vec::from_iter(files).join(", ")
            );
        }
        join::join_all(context, &layouts, &mut joins, stores, resources)?;
        survey::settle_item_claims(context, &layouts, claims, &rows, resources)?;
        let any_resemble =
            screened.map(|_| survey::settle_screening(cells, &rows, resources)).transpose()?;
        Ok(Self { layouts, sources, rows, main_rows, any_resemble })
    }
}

impl<'i> Intake<'i> {
    fn new(context: &'i Context<'i>, plan: &Plan, inputs: &Inputs, headers: &Headers) -> Self {
        let layouts = plan.layouts(context.mapping, inputs, headers);
        let bind = |(feed, own): (&Feed, &[Layout])| {
            let header = headers.of_feed(*feed);
            let watched = Watched::new(&context.mapping.tables[feed.target], header, own);
            Bound {
                layouts: own[0].index..own[0].index + own.len(),
                watched,
                width: header.cells.len(),
            }
        };
        let sources = plan
            .tables
            .iter()
            .zip(layouts.chunk_by(|a, b| a.source.index == b.source.index))
            .map(bind)
            .collect();
        Self { context, layouts, sources }
    }

    fn read(
        &self,
        plan: &Plan,
        inputs: &Inputs,
        stores: Stores,
        resources: &Resources,
    ) -> Result<Vec<Seen>> {
        let grids = plan.tables.iter().map(|feed| (&inputs.grids[feed.grid], feed.header));
        resources.progress.stage(
            "Reading",
            grids.clone().map(|(grid, _)| grid.size).sum(),
            Unit::Bytes,
        );
        let blocks = grids.enumerate().flat_map(|(source, (grid, header))| {
            let blocks =
                grid.blocks(header).unwrap_or_else(|error| Box::new(std::iter::once(Err(error))));
            blocks.map(move |block| Ok((source, block?)))
        });
        let mut seen = vec![Seen::default(); self.sources.len()];
        let read = |(source, block): (usize, Block)| {
            resources.progress.advance(block.bytes());
            Ok((source, self.read_block(&self.sources[source], &block, stores)?))
        };
        parallel::in_order(resources.threads, blocks, read, |(source, more)| {
            let so_far = &mut seen[source];
            (so_far.rows, so_far.kept) = (so_far.rows + more.rows, so_far.kept + more.kept);
            so_far.evidence.merge(more.evidence);
            Ok(())
        })?;
        Ok(seen)
    }

    fn read_block(&self, source: &Bound, block: &Block, stores: Stores) -> Result<Seen> {
        let layouts = &self.layouts[source.layouts.clone()];
        let mut cutter =
            Cutter::new(&self.context.mapping.tables[layouts[0].source.table], layouts);
        let (mut router, mut seen) = (Router::new(self.context, stores), Seen::default());
        block.for_each_row(|raw| {
            seen.rows += 1;
            if raw.fault.is_none() {
                seen.evidence.observe(raw, &source.watched);
            }
            cutter.cut(raw, |bytes| {
                let row = Row::decode(bytes, &self.layouts);
                seen.kept += 1;
                router.receive(bytes, &row);
                if raw.fault.is_some() {
                    self.warn_possible_owners(raw, source.width, bytes, &row, &mut router);
                }
            });
            Ok(())
        })?;
        router.flush()?;
        Ok(seen)
    }

    /// A row with too many or too few cells may have its customer in another column. That customer
    /// must not be written without it.
    #[cold]
    fn warn_possible_owners(
        &self,
        raw: &RawRow,
        width: usize,
        bytes: &[u8],
        row: &Row,
        router: &mut Router,
    ) {
        let columns = &self.context.mapping.tables[row.table()].customer;
        let shift = raw.len().abs_diff(width);
        let shifts = 1..=if raw.len() < width && shift > FURTHEST_SHIFT {
            0
        } else {
            shift.min(FURTHEST_SHIFT)
        };
        for place in
            columns.iter().flat_map(|column| row.layout.places(*column)).filter(|place| *place > 0)
        {
            let moved = shifts.clone().filter_map(|by| {
                if raw.len() > width { Some(place + by) } else { place.checked_sub(by) }
            });
            for customer in moved.filter_map(|place| key_of(cell::clean(raw.get(place)))) {
                router.stray(bytes, customer);
            }
        }
    }
}
