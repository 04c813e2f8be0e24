//! Tests that run the real binary: one module a command or topic.

mod completions;
mod diff;
mod mapping;
mod merge;
mod records;
mod retry;
mod sample;
mod support;
mod validate;
