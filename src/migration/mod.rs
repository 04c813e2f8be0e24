//! Work on whole migration files, whoever wrote them.

pub mod codes;
pub mod diff;
pub mod index;
pub mod merge;
mod objects;
pub mod orders;
pub mod read;
pub mod retry;
mod returned;
pub mod sample;
mod unite;
pub mod validate;
