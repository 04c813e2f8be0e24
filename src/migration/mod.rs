//! Work on whole migration files, whoever wrote them.

pub mod codes;
pub mod read;
