//! The problems that this stage raises.

crate::problem::codes! {}
