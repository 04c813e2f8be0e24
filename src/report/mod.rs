//! What a run did, for programs and for people.
//!
//! Workers fill a [`Batch`] each. A [`Delivery`] takes them in order, streams them to the output
//! files and adds up their tallies; at the end it runs the [`Guards`] and writes the [`Report`].

mod causes;
mod counter;
mod delivery;
mod document;
mod guards;
mod html;
mod summary;
mod tally;
mod text;
mod totals;

pub use causes::Causes;
pub use delivery::{Batch, Delivery, Finished};
pub use document::{InputFacts, Report, RunFacts, Target};
pub use guards::{ErrorLimit, Guards, Percent};
pub use tally::{OrderFacts, SubscriptionFacts, Tally};
pub use text::{Redacted, counted, grouped, place, shortened};

#[cfg(test)]
mod tests;
