//! Follows `docs/own-mapping.md`: runs its commands, makes its edits and looks for its output.

use std::fs;

use super::{blocks, page};
use crate::support::{Sandbox, project_path};

const SHEET: &str = "samples/unknown-sheet/tea-club.csv";
const MAPPING: &str = "tea-club.toml";

#[test]
fn the_tutorial_ends_in_a_valid_file() {
    let sandbox = Sandbox::new();
    sandbox.write(SHEET, fs::read(project_path(SHEET)).unwrap());
    let page = page("docs/own-mapping.md");
    let mut said = String::new();
    for block in blocks(&page) {
        match block {
            ("sh", commands) => said = run(&sandbox, commands),
            ("diff", changes) => edit(&sandbox, changes),
            ("text", shown) => {
                for part in shown.trim_end().split("\n…\n") {
                    assert!(said.contains(part), "no {part:?} in:\n{said}");
                }
            }
            (kind, _) => panic!("a block of {kind:?} cannot be checked"),
        }
    }
    let records = sandbox.records("out/tea.ndjson");
    assert_eq!(records.len(), 4);
    let cleo = records.iter().find(|record| record["customer"]["first_name"] == "Cleo").unwrap();
    assert_eq!(cleo["subscriptions"][0]["live"], false);
    assert_eq!(cleo["subscriptions"][0]["price"], "8.00");
}

fn run(sandbox: &Sandbox, commands: &str) -> String {
    let said = |command: &str| {
        let words: Vec<_> = command.strip_prefix("regroove ").unwrap().split_whitespace().collect();
        let run = sandbox.run(&words).exits(0);
        run.stdout + &run.stderr
    };
    commands.replace("\\\n", " ").lines().map(said).collect()
}

fn edit(sandbox: &Sandbox, changes: &str) {
    let mut text = sandbox.read(MAPPING);
    for change in Vec::from_iter(changes.lines()).chunks(2) {
        let (old, new) =
            (change[0].strip_prefix('-').unwrap(), change[1].strip_prefix('+').unwrap());
        assert!(text.lines().any(|line| line == old), "no line {old:?} in:\n{text}");
        text = text.replace(old, new);
    }
    sandbox.write(MAPPING, text);
}
