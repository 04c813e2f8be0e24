//! Reads files as people save them into rows that know where they came from.

pub mod codes;
