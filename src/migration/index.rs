//! Where each customer's lines are, so that files of any size can be matched without being held.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use bumpalo::Bump;
use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use indexmap::map::Entry;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use super::objects::{customer_id, identify};
use super::read::{Block, Blocks, Line, Span, Store};
use super::unite::{Overlap, unite};
use crate::json::Json;
use crate::output::terminal::escaped;
use crate::output::{Progress, Unit};
use crate::parallel::{all_cores, in_order};
use crate::problem::{Flaw, Position, Problem, Severity};
use crate::report::{Causes, counted};

const BATCH_BYTES: usize = 1 << 20;
const BROKEN_LINES_NAMED: usize = 20;

/// A customer, by a hash of the ID that is too wide for two IDs to share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key([u8; 16]);

impl Key {
    pub fn of(customer_id: &str) -> Self {
        Self(xxh3_128(customer_id.as_bytes()).to_le_bytes())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Place {
    file: usize,
    line: u64,
    span: Span,
    content: u64,
}

/// The customers of one or more files, numbered in the order in which they first appear.
#[derive(Default)]
pub struct Index {
    files: Vec<(Arc<str>, Store)>,
    first: IndexMap<Key, Place, RandomState>,
    /// The further lines of the few customers who have several, by customer number.
    later: HashMap<usize, Vec<Place>>,
    /// The lines that belong to no customer, and why.
    pub broken: Vec<Place>,
    pub causes: Causes,
}

#[derive(Default)]
struct Indexed<N> {
    customers: Vec<(Key, Place)>,
    broken: Vec<Place>,
    causes: Causes,
    notes: N,
}

impl Index {
    pub fn add(&mut self, blocks: Blocks, progress: &Progress) -> Result<()> {
        self.add_noting(blocks, progress, |_, _, _, ()| {}, |()| {})
    }

    /// Indexes a file. Meanwhile `note` sees each sound line, and `keep` gets each block's notes.
    pub fn add_noting<N: Default + Send>(
        &mut self,
        mut blocks: Blocks,
        progress: &Progress,
        note: impl for<'a> Fn(Key, Json<'a>, &'a Bump, &mut N) + Sync,
        mut keep: impl FnMut(N) + Send,
    ) -> Result<()> {
        let (file, name) = (self.files.len(), blocks.name());
        self.files.push((blocks.name(), blocks.store()?));
        progress.stage("Reading", blocks.size().unwrap_or(0), Unit::Bytes);
        let work = |block: Block| {
            progress.advance(block.size());
            let (mut indexed, mut arena) = (Indexed::<N>::default(), Bump::new());
            for line in block.lines() {
                arena.reset();
                let content = xxh3_64(line.bytes);
                let place = Place { file, line: line.number, span: line.span(), content };
                match read(line, &arena) {
                    Ok((key, record)) => {
                        indexed.customers.push((key, place));
                        note(key, record, &arena, &mut indexed.notes);
                    }
                    Err((flaw, customer)) => {
                        indexed.broken.push(place);
                        let position = position(&name, place);
                        indexed.causes.add(&problem(Severity::Error, flaw, position, customer));
                    }
                }
            }
            Ok(indexed)
        };
        in_order(all_cores(), blocks, work, |indexed| {
            indexed.customers.into_iter().for_each(|(key, place)| self.insert(key, place));
            self.broken.extend(indexed.broken);
            self.causes.merge(indexed.causes);
            keep(indexed.notes);
            Ok(())
        })
    }

    fn insert(&mut self, key: Key, place: Place) {
        match self.first.entry(key) {
            Entry::Occupied(known) => self.later.entry(known.index()).or_default().push(place),
            Entry::Vacant(unknown) => _ = unknown.insert(place),
        }
    }

    pub fn customers(&self) -> usize {
        self.first.len()
    }

    pub fn key(&self, customer: usize) -> Key {
        *self.first.get_index(customer).expect("customer numbers come from this index").0
    }

    pub fn find(&self, key: Key) -> Option<usize> {
        self.first.get_index_of(&key)
    }

    /// The customer's lines, in the order in which they were read.
    pub fn places(&self, customer: usize) -> impl Iterator<Item = Place> {
        let later = self.later.get(&customer).into_iter().flatten().copied();
        std::iter::once(self.first[customer]).chain(later)
    }

    /// Whether a customer is written in the same bytes here as one of another index is there.
    pub fn is_copy(&self, customer: usize, other: &Self, theirs: usize) -> bool {
        let content = |place: Place| place.content;
        self.places(customer).map(content).eq(other.places(theirs).map(content))
    }

    pub fn position(&self, place: Place) -> Position {
        position(&self.files[place.file].0, place)
    }

    pub fn bytes<'a>(&self, place: Place, arena: &'a Bump) -> Result<&'a [u8]> {
        self.files[place.file].1.bytes(place.span, arena)
    }

    pub fn line<'a>(&self, place: Place, arena: &'a Bump) -> Result<Json<'a>> {
        self.files[place.file].1.parse(place.span, arena)
    }

    /// All that the files say of a customer, as one line.
    pub fn record<'a>(&self, customer: usize, arena: &'a Bump) -> Result<Json<'a>> {
        if !self.later.contains_key(&customer) {
            return self.line(self.first[customer], arena);
        }
        let lines = self.places(customer).map(|place| self.line(place, arena));
        Ok(unite(&lines.collect::<Result<Vec<_>>>()?, arena, &mut Overlap::default()))
    }

    /// Runs `visit` on every customer, in parallel batches, and `finish` on the batches in order.
    pub fn each_customer<B: Default + Send>(
        &self,
        progress: &Progress,
        visit: impl Fn(usize, &Bump, &mut B) -> Result<()> + Sync,
        finish: impl FnMut(B) -> Result<()> + Send,
    ) -> Result<()> {
        let work = |customers: Range<usize>| {
            progress.advance(customers.len() as u64);
            let (mut batch, mut arena) = (B::default(), Bump::new());
            for customer in customers {
                arena.reset();
                visit(customer, &arena, &mut batch)?;
            }
            Ok(batch)
        };
        in_order(all_cores(), self.batches().map(Ok), work, finish)
    }

    fn batches(&self) -> impl Iterator<Item = Range<usize>> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (start, mut bytes) = (next, 0);
            while next < self.customers() && bytes < BATCH_BYTES {
                bytes += self.first[next].span.length();
                next += 1;
            }
            (next > start).then_some(start..next)
        })
    }

    /// `2 lines (a.ndjson: line 7, line 19)`, for the broken ones.
    pub fn name_broken_lines(&self) -> String {
        let named = &self.broken[..self.broken.len().min(BROKEN_LINES_NAMED)];
        let of_file = |places: &[Place]| {
            let numbers: Vec<_> = places.iter().map(|place| place.line.to_string()).collect();
            format!("{}: line {}", escaped(&self.files[places[0].file].0), numbers.join(", line "))
        };
        let files: Vec<_> = named.chunk_by(|a, b| a.file == b.file).map(of_file).collect();
        let more = if named.len() < self.broken.len() { ", …" } else { "" };
        format!("{} ({}{more})", counted(self.broken.len() as u64, "line"), files.join("; "))
    }
}

/// The line with its customer, or its flaw with whatever ID it has.
fn read<'a>(line: Line<'a>, arena: &'a Bump) -> Result<(Key, Json<'a>), (Flaw, &'a str)> {
    let record = line.parse(arena).map_err(|flaw| (flaw, ""))?;
    match identify(record, arena) {
        Ok(customer) => Ok((Key::of(customer), record)),
        Err(flaw) => Err((flaw, customer_id(record, arena).unwrap_or_default())),
    }
}

fn position(file: &Arc<str>, place: Place) -> Position {
    Position { file: Some(Arc::clone(file)), line: Some(place.line), ..Position::default() }
}

pub fn problem(severity: Severity, flaw: Flaw, position: Position, customer: &str) -> Problem {
    Problem { severity, flaw, position, value: String::new(), customer: customer.to_owned() }
}
