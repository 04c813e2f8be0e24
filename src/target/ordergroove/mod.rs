//! Ordergroove's migration file: one customer a line.

pub mod record;
pub mod rules;
