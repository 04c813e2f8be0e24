//! Every problem code, gathered from the stages that raise them.

use crate::problem::Code;
use crate::target::bento;
use crate::target::ordergroove::{assemble, rules};
use crate::{convert, mapping, migration, normalize, source};

pub fn all() -> Vec<&'static Code> {
    [
        source::codes::ALL,
        convert::codes::ALL,
        mapping::codes::ALL,
        normalize::codes::ALL,
        assemble::codes::ALL,
        rules::codes::ALL,
        bento::codes::ALL,
        migration::codes::ALL,
    ]
    .concat()
}
