//! Tests that run the real binary: one module a command or topic.

mod completions;
mod support;
