//! Ordergroove's migration file: one customer a line.

pub mod annotate;
pub mod assemble;
pub mod platform;
pub mod products;
pub mod record;
pub mod rules;
