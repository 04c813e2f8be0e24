//! Runs the README's first command, and looks for the output that it shows.

use std::fs;

use super::{blocks, page};
use crate::support::{Run, Sandbox, project_path};

const SAMPLE: &str = "samples/recharge";

/// Runs the command on a copy of `sample`, and gives the text blocks of the README too.
fn convert(sample: &str) -> (Sandbox, Run, Vec<String>) {
    let sandbox = Sandbox::new();
    for file in fs::read_dir(project_path(sample)).unwrap().map(Result::unwrap) {
        let name = format!("{sample}/{}", file.file_name().display());
        sandbox.write(&name, fs::read(file.path()).unwrap());
    }
    let readme = page("README.md");
    let (_, command) = blocks(&readme).find(|(kind, _)| *kind == "sh").unwrap();
    let words = command.strip_prefix("cargo run --release -- ").unwrap();
    let words = words.replace("\\\n", " ").replace(SAMPLE, sample);
    let run = sandbox.run(&Vec::from_iter(words.split_whitespace()));
    let shown = blocks(&readme).filter(|(kind, _)| *kind == "text");
    (sandbox, run, shown.map(|(_, text)| text.to_owned()).collect())
}

#[test]
fn the_command_converts_the_sample() {
    let (sandbox, run, shown) = convert(SAMPLE);
    run.exits(0).says(&shown[0]);
    assert_eq!(sandbox.records("out/m.ndjson").len(), 150);
    assert!(sandbox.path("out/m.report.html").exists());
}

#[test]
fn the_messy_sample_has_the_problem_that_is_shown() {
    let (_, run, shown) = convert("samples/recharge-messy");
    run.exits(1).says(&shown[1]);
}
