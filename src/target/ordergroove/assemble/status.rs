//! Whether a subscription is live.

use super::codes;
use super::fields::SubscriptionFields;
use crate::mapping::{Read, Reader};
use crate::problem::Flaw;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Active or on trial, and set to renew.
    Live,
    Paused,
    Ended,
    Unpaid,
    Pending,
    /// Cancelled from the end of the period.
    Ending,
}

pub const WORDS: [(&str, Status); 6] = [
    ("live", Status::Live),
    ("ended", Status::Ended),
    ("paused", Status::Paused),
    ("unpaid", Status::Unpaid),
    ("pending", Status::Pending),
    ("ending", Status::Ending),
];

impl Status {
    pub fn read<'a>(reader: &mut Reader<'a, '_>, fields: &'a SubscriptionFields) -> Read<'a, Self> {
        let field = if fields.status.is_mapped() { &fields.status } else { &fields.live };
        let status = if fields.status.is_mapped() {
            reader.cell(field).and_then(|cell| {
                match WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(cell.text)) {
                    Some((_, status)) => Read::Value(*status),
                    None => reader.refuse(
                        cell,
                        Flaw::new(
                            codes::STATUS_INVALID,
                            format!("{:?} is not a known status", cell.text),
                        ),
                    ),
                }
            })
        } else {
            reader.boolean(field).map(|live| if live { Self::Live } else { Self::Ended })
        };
        status.or_else(|| {
            reader.report(
                field,
                Flaw::new(codes::STATUS_INVALID, "the status is blank")
                    .with_hint("fill in the status"),
            );
            Read::Faulty("")
        })
    }

    /// The warning for one that a merchant may count as live.
    pub fn doubt(self) -> Option<Flaw> {
        let state = match self {
            Self::Live | Self::Paused | Self::Ended => return None,
            Self::Unpaid => "unpaid",
            Self::Pending => "still pending",
            Self::Ending => "cancelled from the end of its period",
        };
        Some(Flaw::new(
            codes::NOT_RENEWING,
            format!("the subscription is {state}, so it is written as not live"),
        ))
    }
}
