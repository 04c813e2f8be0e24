//! Where the files of an output go, and whether they may.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf, is_separator};

use anyhow::{Result, bail};

/// Only these give way to a suffix: `m.2026-12-21` and `m.2026-12-22` must not share side files.
const EXTENSIONS: [&str; 4] = ["ndjson", "jsonl", "json", "txt"];

/// `out/m.errors.ndjson` for `out/m.ndjson` and `errors.ndjson`. If `main` is a symbolic link, the
/// side file is beside the file that it points to.
pub fn side_path(main: &Path, suffix: &str) -> PathBuf {
    beside(&follow_links(main), "", suffix)
}

pub(super) fn beside(main: &Path, prefix: &str, suffix: &str) -> PathBuf {
    let is_known = |found| EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(found));
    let has_extension = main.extension().and_then(|found| found.to_str()).is_some_and(is_known);
    let stem = if has_extension { main.file_stem() } else { main.file_name() };
    let mut name = OsString::from(prefix);
    name.extend([stem.unwrap_or_default(), ".".as_ref(), suffix.as_ref()]);
    main.with_file_name(name)
}

/// Replacing a link itself would leave the file behind it stale, and looking current.
pub(super) fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    path
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Unlike `Path::exists`, this sees a link that points nowhere.
pub(super) fn is_present(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

pub(super) fn check_names_a_file(main: &Path) -> Result<()> {
    let ends_as_folder = main.to_string_lossy().ends_with(is_separator);
    if ends_as_folder || main.is_dir() || main.file_name().is_none() {
        bail!(
            "the output {} is a folder\nhint: name a file in it, as in -o {}",
            main.display(),
            main.join("migration.ndjson").display()
        );
    }
    Ok(())
}

/// A suffix without a dot names a folder. A thing of the other kind in its place is not ours.
pub(super) fn check_side_is_replaceable(side: &Path, suffix: &str) -> Result<()> {
    let Ok(found) = side.symlink_metadata() else { return Ok(()) };
    if !found.is_symlink() && found.is_dir() == suffix.contains('.') {
        let kind = if found.is_dir() { "folder" } else { "file" };
        bail!(
            "cannot write {}: a {kind} of that name is in the way\nhint: move it, or give -o another name",
            side.display()
        );
    }
    Ok(())
}

pub(super) fn check_spares_inputs(
    main: &Path,
    sides: &[PathBuf],
    inputs: &[PathBuf],
) -> Result<()> {
    for input in inputs {
        let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
        let mut outputs = std::iter::once(main).chain(sides.iter().map(PathBuf::as_path));
        if let Some(output) = outputs.find(|output| is_within(input, output)) {
            bail!(
                "writing {} would overwrite the input {}\nhint: give -o another name",
                output.display(),
                input.display()
            );
        }
        if is_within(main, input) && !may_be_earlier_output(main) {
            bail!(
                "writing {} would overwrite a file of the input folder {}\nhint: give -o another name",
                main.display(),
                input.display()
            );
        }
    }
    Ok(())
}

/// Whether `inner` exists and is `outer` or lies in it, by whatever links.
fn is_within(inner: &Path, outer: &Path) -> bool {
    let Ok(inner) = inner.canonicalize() else { return false };
    inner.ancestors().any(|ancestor| is_same_file(ancestor, outer))
}

#[cfg(unix)]
fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.metadata(), other.metadata()), (Ok(one), Ok(other)) if is_same_inode(&one, &other))
}

#[cfg(not(unix))]
fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}

#[cfg(unix)]
pub(super) fn is_same_inode(one: &fs::Metadata, other: &fs::Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

/// Outputs are JSON or empty, and no export is: last night's file may live among the exports.
fn may_be_earlier_output(path: &Path) -> bool {
    let mut first = [0];
    let read = File::open(path).and_then(|mut file| file.read(&mut first));
    read.is_ok_and(|length| length == 0 || first == *b"{")
}
