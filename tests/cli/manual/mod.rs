//! Keeps the README and `docs/` true.

mod links;
mod readme;
mod tutorial;

use std::fs;

use crate::support::project_path;

fn page(path: &str) -> String {
    fs::read_to_string(project_path(path)).unwrap().replace("\r\n", "\n")
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}
