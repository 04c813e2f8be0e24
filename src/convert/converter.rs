//! What the pipeline asks of a target.

use anyhow::Result;
use bumpalo::Bump;

use super::Summary;
use super::gather::{Customer, Identify};
use crate::report::{Batch, Delivery};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    Written,
    Rejected,
    Skipped,
}

impl Fate {
    /// An error rejects a customer even if there is nothing of theirs to write.
    pub(super) fn of(has_error: bool, is_empty: bool) -> Self {
        match (has_error, is_empty) {
            (true, _) => Self::Rejected,
            (false, true) => Self::Skipped,
            (false, false) => Self::Written,
        }
    }
}

pub trait Converter: Identify {
    /// What it adds up besides the batch's tally.
    type Totals: Default + Send;

    /// Appends the customers' output, problems and counts of items to the batch, and gives the fate
    /// of each.
    fn convert<'a>(
        &'a self,
        customers: &mut [Customer<'a>],
        arena: &'a Bump,
        batch: &mut Batch,
        totals: &mut Self::Totals,
    ) -> Result<Vec<Fate>>;

    /// Takes the batches in the order of the output.
    fn deliver(
        &self,
        batch: Batch,
        totals: Self::Totals,
        so_far: &mut Self::Totals,
        delivery: &mut Delivery,
    ) -> Result<()>;

    fn finish(
        &self,
        totals: Self::Totals,
        delivery: &mut Delivery,
        summary: &mut Summary,
    ) -> Result<()>;
}
