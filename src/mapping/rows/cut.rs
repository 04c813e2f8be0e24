//! Turns a row of a file into the rows that are kept: one, or one for each line packed in it.

use super::row::Encoder;
use crate::bytes::Buffer;
use crate::mapping::layout::Kept;
use crate::mapping::packed::Record;
use crate::mapping::{Layout, Table, codes};
use crate::normalize::cell;
use crate::problem::Flaw;
use crate::source::RawRow;

/// Cuts the rows of one source.
pub struct Cutter<'l> {
    table: &'l Table,
    layouts: &'l [Layout],
    /// The cells to copy; none if a column is numbered, packed or repeated.
    places: Vec<usize>,
    encoder: Encoder,
}

impl<'l> Cutter<'l> {
    pub fn new(table: &'l Table, layouts: &'l [Layout]) -> Self {
        let simple = |kept: &Kept| kept.field.is_none() && kept.places.len() == 1;
        let plain = layouts.len() == 1 && layouts[0].kept.iter().all(simple);
        let places = layouts[0].kept.iter().filter(|_| plain).map(|kept| kept.places[0]).collect();
        Self { table, layouts, places, encoder: Encoder::default() }
    }

    /// Calls `keep` with each encoded row; at least once.
    #[inline]
    pub fn cut(&mut self, raw: &RawRow, mut keep: impl FnMut(&[u8])) {
        let layout = &self.layouts[0];
        if !self.places.is_empty() {
            let fault = raw.fault.as_ref().map(|flaw| (flaw, None));
            let copy = |place: &usize, out: &mut Buffer| raw.copy(*place, out);
            return keep(self.encoder.encode(layout, raw.line, &self.places, copy, fault));
        }
        let is_filled = |kept: &Kept| kept.numbered && !filled(kept, raw).is_empty();
        let mut in_use: Vec<_> =
            self.layouts.iter().filter(|layout| layout.kept.iter().any(is_filled)).collect();
        if in_use.is_empty() {
            in_use.push(layout);
        }
        for layout in in_use {
            self.cut_with(layout, raw, &mut keep);
        }
    }

    fn cut_with(&mut self, layout: &Layout, raw: &RawRow, keep: &mut dyn FnMut(&[u8])) {
        let twice = header_twice(layout, raw);
        let fault = raw
            .fault
            .as_ref()
            .map(|flaw| (flaw, None))
            .or(twice.as_ref().map(|(flaw, column)| (flaw, Some(*column))));
        let unpack = |index: usize| {
            let holds =
                |kept: &&Kept| kept.field.as_ref().is_some_and(|(packed, _)| *packed == index);
            let text = layout.kept.iter().find(holds).map_or("", |kept| filled(kept, raw));
            self.table.packed[index].syntax.unpack(cell::clean(text))
        };
        let unpacked: Vec<Vec<Record>> = (0..self.table.packed.len()).map(unpack).collect();
        for record in 0..unpacked.iter().map(Vec::len).max().unwrap_or(1) {
            let text = |kept: &Kept| match &kept.field {
                None => filled(kept, raw),
                Some((packed, name)) => {
                    let fields = unpacked[*packed].get(record).unwrap_or(&unpacked[*packed][0]);
                    fields.iter().find(|(field, _)| field == name).map_or("", |(_, value)| value)
                }
            };
            let copy = |kept: &Kept, out: &mut Buffer| out.push(text(kept).as_bytes());
            keep(self.encoder.encode(layout, raw.line, &layout.kept, copy, fault));
        }
    }
}

/// The cell under a header, or under its first repeat that is not blank.
fn filled<'r>(kept: &Kept, raw: &RawRow<'r>) -> &'r str {
    kept.places
        .iter()
        .map(|place| raw.get(*place))
        .find(|text| !text.trim().is_empty())
        .unwrap_or("")
}

fn header_twice(layout: &Layout, raw: &RawRow) -> Option<(Flaw, usize)> {
    let (index, one, other) = layout.kept.iter().enumerate().find_map(|(index, kept)| {
        let mut values =
            kept.places.iter().map(|place| cell::clean(raw.get(*place))).filter(|v| !v.is_empty());
        let one = values.next()?;
        Some((index, one, values.find(|other| *other != one)?))
    })?;
    let column = layout.slots.iter().position(|slot| index < slot.first + slot.count)?;
    let header = &layout.kept[index].header;
    let message = format!("the column {header:?} stands twice, with {one:?} and {other:?}");
    Some((Flaw::new(codes::HEADER_TWICE, message), column))
}
