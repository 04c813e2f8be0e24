//! Converts subscription-platform exports into Ordergroove migration files and Bento order imports.
//!
//! The stable interface is the command line and the files it writes, so the library offers just
//! that: [`run`]. `docs/architecture.md` maps the modules.

mod bytes;
mod cli;
mod convert;
mod draft;
#[cfg(fuzzing)]
pub mod fuzzing;
mod group;
mod inspect;
mod json;
mod mapping;
mod migration;
mod normalize;
mod output;
mod parallel;
mod problem;
mod report;
mod source;
mod target;

pub use cli::run;
