//! Runs the stages in turn: from files to customers, and from customers to a target's file.
//!
//! `plan` matches files to the tables of a mapping, `gather` reads their rows and brings each
//! customer's together, and a [`Converter`] turns one customer into a target's records.

pub mod bento;
pub mod codes;
mod converter;
pub mod explain;
pub mod gather;
pub mod ordergroove;
pub mod plan;
mod problems;
mod rejected;
mod run;

use crate::mapping::file::Target;
use crate::mapping::{Document, Mapping, MappingError, TargetSpec};
use crate::output::Progress;
pub use converter::{Converter, Fate};
pub use run::{Run, Summary};

/// What a run may use of the machine.
pub struct Resources {
    pub threads: usize,
    /// In bytes.
    pub memory: usize,
    pub progress: Progress,
}

pub fn spec(target: Target) -> &'static TargetSpec {
    match target {
        Target::Ordergroove => &crate::target::ordergroove::assemble::SPEC,
        Target::Bento => &crate::target::bento::assemble::SPEC,
    }
}

/// Compiles a mapping for the target that it names.
pub fn compile(document: Document) -> Result<Mapping, MappingError> {
    let spec = spec(document.file.target);
    Mapping::compile(document, spec)
}
