//! Which of a customer's items are subscriptions to write: no duplicates, and none that is skipped.

use std::ops::Range;

use bumpalo::collections::Vec as ArenaVec;

use super::status::Status;
use super::{Assembled, Inactive, Job, codes, ids};
use crate::mapping::rows::{Item, conflict};
use crate::mapping::{Located, Read, Reader};
use crate::normalize::id;
use crate::problem::Flaw;

pub struct Chosen<'a> {
    pub item: &'a Item<'a>,
    pub source_id: Read<'a, &'a str>,
    pub status: Read<'a, Status>,
    /// It is surely not live. One whose status is in doubt is neither live nor inactive.
    pub is_inactive: bool,
    /// Another row has its ID and differs. It is in the line only to be reported.
    pub in_conflict: bool,
    /// Its share of the job's log.
    pub log: Range<usize>,
}

impl<'a> Job<'a> {
    /// The result is in the order of the source's IDs.
    pub(super) fn select(
        &mut self,
        items: &'a [Item<'a>],
        assembled: &mut Assembled<'a>,
    ) -> &'a [Chosen<'a>] {
        let mapping = self.assembler.context.mapping;
        let mut standing = ArenaVec::with_capacity_in(items.len(), self.arena);
        for item in items {
            match item.superseded.then(|| item.skip(self.assembler.context)) {
                Some(Ok(Some(reason))) => assembled.skip(reason),
                _ if items.len() == 1 => standing.push((None, item)),
                _ => standing.push((
                    self.quietly(item, |assembler, reader| assembler.source_id(reader)).value(),
                    item,
                )),
            }
        }
        standing.sort_unstable_by(|(a_id, a), (b_id, b)| {
            let by_id = id::compare(a_id.unwrap_or(""), b_id.unwrap_or(""));
            by_id
                .then_with(|| a.scope.compare(&b.scope, mapping))
                .then_with(|| a.row.compare_typed(b.row))
        });
        let mut chosen = ArenaVec::with_capacity_in(standing.len(), self.arena);
        for same_id in standing.chunk_by(|a, b| a.0.is_some() && a.0 == b.0) {
            self.choose_among(same_id, &mut chosen, assembled);
        }
        chosen.into_bump_slice()
    }

    /// `same_id` is in order of content, so copies stand together.
    fn choose_among(
        &mut self,
        same_id: &[(Option<&str>, &'a Item<'a>)],
        chosen: &mut ArenaVec<'a, Chosen<'a>>,
        assembled: &mut Assembled<'a>,
    ) {
        let (items, first) = (same_id.iter().map(|(_, item)| *item), same_id[0].1);
        let rival = items.clone().skip(1).find(|item| !self.is_copy(item, first));
        let contested = rival.is_some() && items.clone().any(|item| !self.is_inactive(item));
        let mut previous = None;
        for item in items {
            if previous.replace(item).is_some_and(|previous| self.is_copy(item, previous)) {
                assembled.duplicates += 1;
                continue;
            }
            let rival = rival.map(|rival| if std::ptr::eq(item, first) { rival } else { first });
            match self.choose(item, rival, contested) {
                Ok(one) => chosen.push(one),
                Err(reason) => assembled.skip(*reason),
            }
        }
    }

    fn is_inactive(&mut self, item: &'a Item<'a>) -> bool {
        let status = self.quietly(item, |assembler, reader| {
            Status::read(reader, &assembler.fields.subscription)
        });
        status.value().is_some_and(|status| status != Status::Live)
    }

    /// Two equal lines of one row are two lines, where two equal rows are one.
    fn is_copy(&self, one: &Item<'a>, other: &Item<'a>) -> bool {
        let mapping = self.assembler.context.mapping;
        one.row.place() != other.row.place()
            && !one.row.is_faulty()
            && one.scope.difference(&other.scope, mapping).is_none()
    }

    /// Fails with the reason to skip the item. A `rival` is a row with its ID that differs; the ID is
    /// `contested` if one of them may be live.
    fn choose(
        &mut self,
        item: &'a Item<'a>,
        rival: Option<&'a Item<'a>>,
        contested: bool,
    ) -> Result<Chosen<'a>, Box<Located<'a>>> {
        let (assembler, start) = (self.assembler, self.log.len());
        let (context, fields) = (assembler.context, &assembler.fields.subscription);
        match item.skip(context) {
            Ok(Some(reason)) if rival.is_none() && !item.row.is_faulty() => {
                return Err(Box::new(reason));
            }
            Err(unreadable) => self.log.push(*unreadable),
            Ok(_) => {}
        }
        if let Some(rival) = rival {
            let (one, other) = item
                .scope
                .difference(&rival.scope, context.mapping)
                .unwrap_or((item.row, rival.row));
            let [here, _] = conflict(one, other);
            self.log.push(here);
        }
        let reader = &mut self.reader(&item.scope);
        let (source_id, status) = (assembler.source_id(reader), Status::read(reader, fields));
        let is_inactive = !contested
            && !item.row.is_faulty()
            && status.value().is_some_and(|status| status != Status::Live);
        if is_inactive && assembler.options.inactive == Inactive::None {
            let at = reader.peek(&fields.status).at.or(item.scope.whole_row(context));
            return Err(Box::new(Located::new(
                Flaw::new(codes::INACTIVE, "the subscription is not live"),
                at,
            )));
        }
        Ok(Chosen {
            item,
            source_id,
            status,
            is_inactive,
            in_conflict: rival.is_some(),
            log: start..self.log.len(),
        })
    }

    /// Reads without logging, for a value that is read again where it is used.
    pub(super) fn quietly<T>(
        &mut self,
        item: &'a Item<'a>,
        read: impl FnOnce(&'a super::Assembler<'a>, &mut Reader<'a, '_>) -> T,
    ) -> T {
        let (assembler, start) = (self.assembler, self.log.len());
        let value = read(assembler, &mut self.reader(&item.scope));
        self.log.truncate(start);
        value
    }
}

impl<'a> super::Assembler<'a> {
    /// A line's ID has the product as the source names it, so that no side file renames it.
    pub(super) fn source_id(&'a self, reader: &mut Reader<'a, '_>) -> Read<'a, &'a str> {
        let fields = &self.fields.subscription;
        reader.id(&fields.origin_id).or_else(|| {
            reader.id(&fields.contract_id).and_then(|contract| {
                let product = reader.id(&fields.product).or_else(|| reader.id(&fields.sku));
                // A missing product is reported as such.
                product
                    .or_else(|| Read::Faulty(contract))
                    .map(|product| ids::joined(contract, '-', product, reader.arena))
            })
        })
    }
}
