//! Puts a run's files in the place of the previous ones: all of them, or none.
//!
//! A hidden folder beside the output holds `new/` (the staged files), `old/` (the side files that
//! were replaced) and `added/` (an empty mark for each that replaced nothing). The main file moves
//! last, in one step, and that step decides: until then the swap is undone, be it after an error or,
//! by the next run, after a kill.

use std::fs::{self, DirBuilder, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::lock::Lock;
use super::paths::{beside, folder_of, is_present};
use super::staged::{private_file, write_error};

/// The main file's name in the hidden folder. Side files go by their suffixes.
pub(super) const MAIN: &str = "main";

pub(super) struct Swap {
    main: PathBuf,
    work: PathBuf,
    // Dropped in this order: the lock file lies in the folders.
    _lock: Lock,
    _made: MadeFolders,
}

impl Swap {
    pub fn begin(main: PathBuf) -> Result<Self> {
        let failed = |cause| write_error(main.display(), &cause);
        let made = MadeFolders::make(folder_of(&main)).map_err(failed)?;
        let Some(lock) = Lock::take(beside(&main, ".", "regroove-lock")).map_err(failed)? else {
            bail!(
                "another run is writing {}, and holds its lock\nhint: wait until it has finished, or give -o another name",
                main.display()
            );
        };
        let work = beside(&main, ".", "regroove-work");
        let swap = Self { main: main.clone(), work, _lock: lock, _made: made };
        swap.clear().map_err(failed)?;
        for part in ["new", "old", "added"] {
            private_folder(&swap.work.join(part)).map_err(failed)?;
        }
        Ok(swap)
    }

    /// Creates `new/NAME`, or a file in that folder.
    pub fn create(&self, name: &str, in_folder: Option<&str>) -> io::Result<File> {
        let mut path = self.part("new", name);
        if let Some(file_name) = in_folder {
            private_folder(&path)?;
            path.push(file_name);
        }
        private_file().create_new(true).open(path)
    }

    /// Returns the paths that now hold this run's files, the main one first.
    pub fn commit(self, suffixes: &[String], has_main: bool) -> Result<Vec<PathBuf>> {
        let failed = |path: &Path, cause| write_error(path.display(), &cause);
        self.mark_undecided().map_err(|cause| failed(&self.main, cause))?;
        let mut written = Vec::from_iter(has_main.then(|| self.main.clone()));
        for suffix in suffixes {
            let side = self.side(suffix);
            if self.replace_side(suffix).map_err(|cause| failed(&side, cause))? {
                written.push(side);
            }
        }
        self.replace_main(has_main).map_err(|cause| failed(&self.main, cause))?;
        sync_folder(folder_of(&self.main));
        Ok(written)
    }

    /// `new/main` is the mark, so a run without a main file makes an empty one.
    fn mark_undecided(&self) -> io::Result<()> {
        private_file().create(true).truncate(false).open(self.part("new", MAIN)).map(drop)
    }

    /// Whether there was a new one. A stale one goes in either case.
    pub(super) fn replace_side(&self, suffix: &str) -> io::Result<bool> {
        let (side, new, old) =
            (self.side(suffix), self.part("new", suffix), self.part("old", suffix));
        let is_staged = is_present(&new);
        if !is_present(&side) {
            File::create(self.part("added", suffix))?;
        } else if !(new.is_file() && fs::hard_link(&side, &old).is_ok()) {
            // A second link keeps a file in view until it is replaced. A folder cannot have one.
            fs::rename(&side, &old)?;
        }
        if is_staged {
            if new.is_dir() {
                sync_folder(&new);
            }
            fs::rename(&new, &side)?;
        }
        Ok(is_staged)
    }

    pub(super) fn replace_main(&self, has_main: bool) -> io::Result<()> {
        if has_main {
            return fs::rename(self.part("new", MAIN), &self.main);
        }
        if is_present(&self.main) {
            fs::rename(&self.main, self.part("old", MAIN))?;
        }
        fs::remove_file(self.part("new", MAIN))
    }

    /// Undoes an undecided swap and removes the hidden folder. It can itself be cut short and redone.
    fn clear(&self) -> io::Result<()> {
        let is_ours = self.work.symlink_metadata().is_ok_and(|found| found.is_dir());
        let mark = self.part("new", MAIN);
        if is_ours && is_present(&mark) {
            if !is_present(&self.part("old", MAIN)) {
                self.undo()?;
            }
            fs::remove_file(mark)?;
        }
        remove(&self.work)
    }

    fn undo(&self) -> io::Result<()> {
        for suffix in names_in(&self.work.join("added"))? {
            remove(&self.side(&suffix))?;
        }
        for suffix in names_in(&self.work.join("old"))? {
            let side = self.side(&suffix);
            if side.is_dir() {
                remove(&side)?;
            }
            fs::rename(self.part("old", &suffix), side)?;
        }
        Ok(())
    }

    fn part(&self, part: &str, name: &str) -> PathBuf {
        self.work.join(part).join(name)
    }

    fn side(&self, suffix: &str) -> PathBuf {
        beside(&self.main, "", suffix)
    }
}

impl Drop for Swap {
    fn drop(&mut self) {
        // If this fails, the next run tries again and reports why.
        let _ = self.clear();
    }
}

/// Folders that were made for the output, innermost first. Those left empty are removed again.
struct MadeFolders(Vec<PathBuf>);

impl MadeFolders {
    fn make(folder: &Path) -> io::Result<Self> {
        let missing = folder.ancestors().take_while(|ancestor| !is_present(ancestor));
        let made = Self(missing.map(Path::to_owned).collect());
        fs::create_dir_all(folder)?;
        Ok(made)
    }
}

impl Drop for MadeFolders {
    fn drop(&mut self) {
        for folder in &self.0 {
            let _ = fs::remove_dir(folder);
        }
    }
}

fn private_folder(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// Not every file system can sync a folder, and the files in it are safe already.
fn sync_folder(path: &Path) {
    let _ = File::open(path).and_then(|folder| folder.sync_all());
}

fn names_in(folder: &Path) -> io::Result<Vec<String>> {
    if !is_present(folder) {
        return Ok(Vec::new());
    }
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into())).collect()
}

fn remove(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}
