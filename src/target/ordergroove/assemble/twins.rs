//! Subscriptions that have no source ID and so got the same generated one.

use super::draft::Draft;
use super::{Assembled, Job, codes};
use crate::json::Json;
use crate::mapping::{At, Located};
use crate::normalize::id;
use crate::problem::Flaw;

impl<'a> Job<'a> {
    /// Leaves the drafts in the order of their IDs.
    pub(super) fn settle_twins(
        &mut self,
        drafts: &mut Vec<Draft<'a>>,
        assembled: &mut Assembled<'a>,
    ) {
        if drafts.iter().all(|draft| draft.has_source_id) {
            return;
        }
        let mapping = self.assembler.context.mapping;
        let content = |draft: &Draft<'a>| {
            (
                !draft.is_live(),
                *draft.subscription,
                draft.payment.payment,
                draft.payment.id,
                draft.shipping.address,
            )
        };
        drafts.sort_by(|a, b| {
            let by_id = id::compare(a.id.text().unwrap_or(""), b.id.text().unwrap_or(""));
            by_id
                .then_with(|| content(a).cmp(&content(b)))
                .then_with(|| a.item.scope.compare(&b.item.scope, mapping))
        });
        let mut first: Option<(Json, bool, At)> = None;
        let mut number = 1;
        drafts.retain_mut(|draft| {
            let here = At::new(draft.item.row, None);
            let Some((_, is_live, there)) =
                first.filter(|(id, ..)| *id == draft.id && is_comparable(draft))
            else {
                (first, number) = (Some((draft.id, draft.is_live(), here)), 1);
                return true;
            };
            if is_live && draft.is_inactive {
                let message = format!(
                    "not live, and {} is the same subscription, live",
                    there.describe_row()
                );
                assembled.skip(Located::new(Flaw::new(codes::CAME_BACK, message), here));
                return false;
            }
            number += 1;
            draft.number = number;
            let message = format!(
                "{} has the same product, interval and address, and neither has an ID",
                there.describe_row()
            );
            self.log.push(Located::new(Flaw::new(codes::LOOK_ALIKE, message), here));
            draft.logs[2] = self.log.len() - 1..self.log.len();
            true
        });
    }
}

fn is_comparable(draft: &Draft) -> bool {
    !draft.has_source_id && !draft.item.row.is_faulty()
}
