//! Every relative link and anchor leads somewhere, and every page can be reached.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::project_path;

const READMES: [&str; 4] = ["README.md", "bench/README.md", "data/README.md", "fuzz/README.md"];

fn pages_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { pages_in(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|ending| ending == "md")).collect()
}

fn docs() -> Vec<PathBuf> {
    pages_in(project_path("docs").as_ref())
}

/// The page without its fenced blocks.
fn prose(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// The file and the anchor of each relative link.
fn links(page: &Path) -> Vec<(PathBuf, String)> {
    let prose = prose(page);
    let targets = prose.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
    let located = |target: &str| {
        let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
        (if file.is_empty() { page.into() } else { page.with_file_name(file) }, anchor.to_owned())
    };
    targets.filter(|target| !target.contains("://")).map(located).collect()
}

/// As GitHub makes them from headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|sign: char| !sign.is_alphanumeric() && sign != '-' && sign != '_', "")
    };
    prose(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in READMES.map(|path| PathBuf::from(project_path(path))).into_iter().chain(docs()) {
        for (file, anchor) in links(&page) {
            if !(file.exists() && (anchor.is_empty() || anchors(&file).contains(&anchor))) {
                broken.push(format!("{}: {}#{anchor}", page.display(), file.display()));
            }
        }
    }
    assert_eq!(broken, Vec::<String>::new());
}

#[test]
fn the_readme_links_to_every_page() {
    let linked = links(project_path("README.md").as_ref());
    for page in docs() {
        assert!(linked.iter().any(|(file, _)| *file == page), "no link to {}", page.display());
    }
}
