//! Brings each customer's rows together, from any number of files in any order.
//!
//! `intake` reads the files into a store, `join` sends the rows that name no customer to those who
//! ask for them, and `survey` leaves notes on customers who share an ID or an email. After that each
//! group can be converted alone.

mod customer;
mod evidence;
mod intake;
mod join;
mod record;
mod route;
mod survey;
mod visit;

use crate::group::Store;
use crate::mapping::Layout;
use crate::normalize::date::DateOrder;
use crate::normalize::money::DecimalMark;
pub use customer::Customer;
pub use survey::Identify;

/// What the user has said of the cells, in place of evidence.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Conventions {
    pub date_order: Option<DateOrder>,
    pub decimal_mark: Option<DecimalMark>,
}

/// The rows of a run, grouped by customer.
pub struct Export {
    pub layouts: Vec<Layout>,
    /// For each of the plan's table feeds.
    pub sources: Vec<SourceFacts>,
    rows: Store,
    /// The rows of the main table, each of which must come out again.
    main_rows: u64,
    /// Whether any customers have an identifying cell in common; none if that was not screened.
    any_resemble: Option<bool>,
}

#[derive(Clone, Copy, Default)]
pub struct SourceFacts {
    pub rows: u64,
    /// What its cells showed, where some of them needed it.
    pub inferred: Conventions,
}

/// The share of the memory budget that a store gets. The rest is for the batches in flight.
#[derive(Clone, Copy)]
enum Share {
    Rows = 40,
    /// For claims, for joins, and for merged customers: at most two of these at once.
    Aside = 10,
}

impl Share {
    fn store(self, memory: usize, parts: usize) -> Store {
        Store::new(memory / 100 * self as usize / parts.max(1))
    }
}
