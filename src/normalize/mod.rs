//! Pure functions from the text of a cell to a typed value, or the reason there is none.

pub mod codes;
