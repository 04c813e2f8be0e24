//! Every problem code, gathered from the stages that raise them.

use crate::problem::Code;
use crate::target::ordergroove::rules;
use crate::{migration, normalize, source};

pub fn all() -> Vec<&'static Code> {
    [source::codes::ALL, normalize::codes::ALL, rules::codes::ALL, migration::codes::ALL].concat()
}
