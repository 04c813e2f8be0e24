//! The formats that regroove writes. A target knows nothing of any source platform.

pub mod bento;
pub mod ordergroove;
mod product;
mod values;
