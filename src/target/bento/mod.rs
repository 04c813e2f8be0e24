//! Bento's order import: one document of past orders.

pub mod assemble;
pub mod codes;
mod number;
pub mod record;
pub mod rules;
