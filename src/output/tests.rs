use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::swap::{MAIN, Swap};
use super::*;

const SUFFIXES: [&str; 4] = ["errors.ndjson", "rejected", "stale.csv", "added.csv"];

type Tree = BTreeMap<String, String>;

/// Every file under `root`, hidden ones too, with its content.
fn tree(root: &Path) -> Tree {
    let mut files = Tree::new();
    for entry in fs::read_dir(root).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            files.insert(format!("{name}/"), String::new());
            let inner = tree(&entry.path()).into_iter();
            files.extend(inner.map(|(path, text)| (format!("{name}/{path}"), text)));
        } else {
            files.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
    files
}

fn tree_of(files: &[(&str, &str)]) -> Tree {
    files.iter().map(|&(path, text)| (path.to_owned(), text.to_owned())).collect()
}

fn plant(root: &Path, files: &Tree) {
    for (path, text) in files {
        if path.ends_with('/') {
            fs::create_dir(root.join(path)).unwrap();
        } else {
            fs::write(root.join(path), text).unwrap();
        }
    }
}

fn old_files() -> Tree {
    tree_of(&[
        ("m.ndjson", "old"),
        ("m.errors.ndjson", "old"),
        ("m.rejected/", ""),
        ("m.rejected/old.csv", "old"),
        ("m.stale.csv", "old"),
    ])
}

fn new_files() -> Tree {
    tree_of(&[
        ("m.ndjson", "new"),
        ("m.errors.ndjson", "new"),
        ("m.rejected/", ""),
        ("m.rejected/new.csv", "new"),
        ("m.added.csv", "new"),
    ])
}

fn folder_with(files: &Tree) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    plant(folder.path(), files);
    let main = folder.path().join("m.ndjson");
    (folder, main)
}

fn fill(file: anyhow::Result<StagedFile>) {
    let mut file = file.unwrap();
    file.write_all(b"new").unwrap();
    file.finish().unwrap();
}

fn staged(main: &Path) -> OutputSet {
    let set = OutputSet::begin(main, &SUFFIXES, &[]).unwrap();
    fill(set.main());
    fill(set.side("errors.ndjson"));
    fill(set.side("added.csv"));
    fill(set.in_folder("rejected", "new.csv"));
    set
}

fn refusal(main: &Path, inputs: &[PathBuf]) -> String {
    OutputSet::begin(main, &SUFFIXES, inputs).err().expect("a refusal").to_string()
}

#[test]
fn side_files_are_named_after_the_main_one() {
    for (main, side) in [
        ("out/m.ndjson", "out/m.errors.ndjson"),
        ("a.b.JSON", "a.b.errors.ndjson"),
        ("m", "m.errors.ndjson"),
        ("m.2026-12-21", "m.2026-12-21.errors.ndjson"),
    ] {
        assert_eq!(side_path(Path::new(main), "errors.ndjson"), Path::new(side));
    }
}

#[test]
fn a_commit_replaces_everything_and_leaves_nothing_stale() {
    let (folder, main) = folder_with(&old_files());
    let written = staged(&main).commit().unwrap();
    assert_eq!(tree(folder.path()), new_files());
    let names = ["m.ndjson", "m.errors.ndjson", "m.rejected", "m.added.csv"];
    assert_eq!(written, names.map(|name| folder.path().join(name)));
}

#[test]
fn a_commit_without_a_main_file_removes_the_stale_one() {
    let (folder, main) = folder_with(&old_files());
    let mut set = OutputSet::begin(&main, &SUFFIXES, &[]).unwrap();
    set.omit_main(set.main().unwrap());
    fill(set.side("added.csv"));
    set.commit().unwrap();
    assert_eq!(tree(folder.path()), tree_of(&[("m.added.csv", "new")]));
}

#[test]
fn a_dropped_set_leaves_no_trace() {
    let (folder, main) = folder_with(&old_files());
    drop(staged(&main));
    drop(staged(&folder.path().join("new/folders/m.ndjson")));
    assert_eq!(tree(folder.path()), old_files());
}

#[test]
fn an_unfinished_file_stops_the_commit() {
    let (folder, main) = folder_with(&old_files());
    let set = staged(&main);
    drop(set.side("stale.csv").unwrap());
    assert!(set.commit().unwrap_err().to_string().contains("unfinished"));
    assert_eq!(tree(folder.path()), old_files());
}

#[test]
fn a_swap_that_fails_at_its_last_step_is_undone() {
    let mut before = old_files();
    before.remove("m.ndjson");
    let (folder, main) = folder_with(&before);
    let set = staged(&main);
    fs::create_dir(&main).unwrap();
    assert!(set.commit().unwrap_err().to_string().contains("m.ndjson"));
    fs::remove_dir(&main).unwrap();
    assert_eq!(tree(folder.path()), before);
}

#[test]
fn a_swap_cut_short_at_any_step_is_all_or_nothing_after_the_next_run() {
    for steps in 0..=SUFFIXES.len() + 1 {
        let (folder, main) = folder_with(&old_files());
        let swap = Swap::begin(main).unwrap();
        let files = [
            (MAIN, None),
            ("errors.ndjson", None),
            ("added.csv", None),
            ("rejected", Some("new.csv")),
        ];
        for (name, in_folder) in files {
            swap.create(name, in_folder).unwrap().write_all(b"new").unwrap();
        }
        for suffix in SUFFIXES.iter().take(steps) {
            swap.replace_side(suffix).unwrap();
        }
        let is_decided = steps > SUFFIXES.len();
        if is_decided {
            swap.replace_main(true).unwrap();
        }
        // A copy taken now is what a kill would leave.
        let (left, main) = folder_with(&tree(folder.path()));
        drop(OutputSet::begin(&main, &[], &[]).unwrap());
        assert_eq!(
            tree(left.path()),
            if is_decided { new_files() } else { old_files() },
            "{steps}"
        );
    }
}

#[test]
fn outputs_that_share_side_files_share_the_lock() {
    let (folder, main) = folder_with(&old_files());
    let first = staged(&main);
    assert!(refusal(&main, &[]).contains("another run"));
    assert!(refusal(&main.with_extension("json"), &[]).contains("another run"));
    first.commit().unwrap();
    assert_eq!(tree(folder.path()), new_files());
}

#[test]
fn no_input_is_overwritten() {
    let (folder, main) = folder_with(&old_files());
    let path = |name| folder.path().join(name);
    fs::hard_link(&main, path("twin")).unwrap();
    for input in
        ["m.ndjson", "twin", "m.rejected/../m.stale.csv", "m.rejected", "m.rejected/old.csv", "."]
    {
        assert!(refusal(&main, &[path(input)]).contains("would overwrite"), "{input}");
    }
    assert!(OutputSet::begin(&path("mended.ndjson"), &SUFFIXES, &[path("m.rejected")]).is_ok());
    fs::write(&main, "{}\n").unwrap();
    assert!(OutputSet::begin(&main, &SUFFIXES, &[path(".")]).is_ok());
}

#[test]
fn folders_are_neither_outputs_nor_removed_as_stale() {
    let (folder, main) = folder_with(&tree_of(&[("m.stale.csv/", "")]));
    assert!(refusal(folder.path(), &[]).contains("is a folder"));
    assert!(refusal(&folder.path().join("new/"), &[]).contains("is a folder"));
    assert!(refusal(&main, &[]).contains("in the way"));
}

#[test]
fn a_name_from_an_input_never_becomes_a_path() {
    let (folder, main) = folder_with(&Tree::new());
    let set = OutputSet::begin(&main, &SUFFIXES, &[]).unwrap();
    fill(set.in_folder("rejected", "../a\\b.csv"));
    set.commit().unwrap();
    assert_eq!(
        tree(folder.path()),
        tree_of(&[("m.rejected/", ""), ("m.rejected/_.._a_b.csv", "new")])
    );
}

#[test]
fn a_file_that_is_synced_in_the_background_arrives_whole() {
    let (_folder, main) = folder_with(&Tree::new());
    let set = OutputSet::begin(&main, &[], &[]).unwrap();
    let content: Vec<u8> = (0..=250).collect::<Vec<u8>>().repeat(80_000);
    let mut file = set.main().unwrap();
    content.chunks(1_000_003).for_each(|chunk| file.write_all(chunk).unwrap());
    file.finish().unwrap();
    set.commit().unwrap();
    assert!(fs::read(main).unwrap() == content);
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through() {
    let (folder, main) = folder_with(&old_files());
    let elsewhere = TempDir::new().unwrap();
    let link = elsewhere.path().join("latest.ndjson");
    std::os::unix::fs::symlink(&main, &link).unwrap();
    assert!(refusal(&link, std::slice::from_ref(&main)).contains("would overwrite"));
    assert!(refusal(&main, std::slice::from_ref(&link)).contains("would overwrite"));
    staged(&link).commit().unwrap();
    assert_eq!(tree(folder.path()), new_files());
    assert!(link.is_symlink());
    assert_eq!(side_path(&link, "rejected"), folder.path().join("m.rejected"));
}
