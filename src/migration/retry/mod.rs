//! Makes the lines of an errors file ready to upload again.

mod graft;

use anyhow::Result;
use bumpalo::Bump;

use super::index::{Index, Key};
use super::objects::customer_id;
use super::read::Blocks;
use super::{codes, returned};
use crate::json::Json;
use crate::output::Progress;
use crate::problem::{Flaw, Policy};
use crate::report::Causes;
use crate::target::ordergroove::record::Part;
use crate::target::ordergroove::rules::Finding;

pub struct Retry {
    /// The `--from` file: a newer conversion, in which the source's faults are mended.
    fresh: Option<Index>,
    offers_rejected: bool,
}

impl Retry {
    pub fn new(from: Option<Blocks>, policy: &Policy, progress: &Progress) -> Result<Self> {
        let index = |blocks| {
            let mut index = Index::default();
            index.add(blocks, progress).map(|()| index)
        };
        Ok(Self {
            fresh: from.map(index).transpose()?,
            offers_rejected: !policy.is_error(codes::REJECTED_BY_CONVERT),
        })
    }

    /// What is wrong with the lines of the `--from` file that belong to no customer.
    pub fn unread_lines(self) -> Causes {
        self.fresh.map(|fresh| fresh.causes).unwrap_or_default()
    }

    /// The line as it should be uploaded. `holds` are about its objects as they came back; they
    /// are passed on to `findings`, at the places that those objects have in the new line.
    pub fn rewrite<'a>(
        &self,
        line: Json<'a>,
        mut holds: Vec<Finding>,
        arena: &'a Bump,
        findings: &mut Vec<Finding>,
    ) -> Result<Json<'a>> {
        let mut line = returned::strip(line, arena);
        if let Some(fresh) = self.fresh_line(line, arena, findings)? {
            // The --from file may be an errors file itself, with holds of its own.
            let mut fresh_holds: Vec<_> = returned::holds(fresh, &returned::notes(fresh)).collect();
            let grafted = graft::graft(line, returned::strip(fresh, arena), arena, findings);
            graft::follow(&mut holds, line, grafted);
            graft::follow(&mut fresh_holds, fresh, grafted);
            holds.append(&mut fresh_holds);
            line = grafted;
        }
        findings.append(&mut holds);
        findings.extend(returned::rejected_by_convert(line));
        if self.offers_rejected {
            line = returned::unmarked(line, arena);
        }
        Ok(line)
    }

    /// The customer's line in the `--from` file. If there is none to use, `findings` says why.
    fn fresh_line<'a>(
        &self,
        line: Json<'a>,
        arena: &'a Bump,
        findings: &mut Vec<Finding>,
    ) -> Result<Option<Json<'a>>> {
        let (Some(fresh), Some(id)) = (&self.fresh, customer_id(line, arena)) else {
            return Ok(None);
        };
        let flaw = match fresh.find(Key::of(id)) {
            Some(customer) if fresh.places(customer).nth(1).is_none() => {
                return fresh.record(customer, arena).map(Some);
            }
            Some(_) => Flaw::new(
                codes::CUSTOMER_REPEATED,
                "This customer is on several lines of the --from file",
            ),
            None => Flaw::new(
                codes::FROM_LACKS_CUSTOMER,
                "This customer is not in the --from file, so their line is as it came back",
            ),
        };
        findings.push(Finding { part: Part::Line, field: "", flaw });
        Ok(None)
    }
}
