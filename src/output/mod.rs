//! Files that are replaced whole or not at all, and text that is safe to show.

pub mod csv;
mod lock;
mod paths;
mod progress;
mod set;
mod staged;
mod stream;
mod swap;
pub mod terminal;

pub use paths::side_path;
pub use progress::{Progress, Unit};
pub use set::OutputSet;
pub use staged::StagedFile;

#[cfg(test)]
mod tests;
