//! Tests that run the real binary: one module a command or topic.

mod bento;
mod completions;
mod convert;
mod diff;
mod explain;
mod files;
mod guards;
mod init;
mod inspect;
mod manual;
mod mapping;
mod merge;
mod migration_loop;
mod nightly;
mod outputs;
mod properties;
mod records;
mod report;
mod retry;
mod sample;
mod sources;
mod support;
mod validate;
