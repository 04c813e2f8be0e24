//! Tests that run the real binary: one module a command or topic.

mod completions;
mod diff;
mod guards;
mod mapping;
mod merge;
mod nightly;
mod outputs;
mod records;
mod report;
mod retry;
mod sample;
mod sources;
mod support;
mod validate;
