//! The files of one run: a main one, and side files named after it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use anyhow::{Result, ensure};

use super::paths;
use super::staged::{Medium, StagedFile, write_error};
use super::stream::Stream;
use super::swap::{MAIN, Swap};

/// Nothing is seen of these files before [`commit`](Self::commit). Dropping the set instead leaves
/// the previous outputs whole, and nothing else behind.
pub struct OutputSet {
    main: PathBuf,
    suffixes: Vec<String>,
    place: Place,
    has_main: AtomicBool,
    unfinished: Arc<AtomicUsize>,
}

enum Place {
    Files(Swap),
    Stream(Stream),
}

impl OutputSet {
    /// Takes the output's lock and clears up after a killed run. A suffix without a dot names a
    /// folder. If `main` is `-`, a pipe or a device, side files are discarded.
    pub fn begin(main: &Path, side_suffixes: &[&str], inputs: &[PathBuf]) -> Result<Self> {
        let (main, place) = match Stream::open(main)? {
            Some(stream) => (main.to_owned(), Place::Stream(stream)),
            None => {
                paths::check_names_a_file(main)?;
                let main = paths::follow_links(main);
                let side = |suffix: &&str| paths::beside(&main, "", suffix);
                let sides: Vec<_> = side_suffixes.iter().map(side).collect();
                paths::check_spares_inputs(&main, &sides, inputs)?;
                for (side, suffix) in sides.iter().zip(side_suffixes) {
                    paths::check_side_is_replaceable(side, suffix)?;
                }
                (main.clone(), Place::Files(Swap::begin(main)?))
            }
        };
        let suffixes = side_suffixes.iter().map(|&suffix| suffix.to_owned()).collect();
        Ok(Self { main, suffixes, place, has_main: false.into(), unfinished: Arc::default() })
    }

    /// The check of [`begin`](Self::begin), for inputs that are found later.
    pub fn spare(&self, inputs: &[PathBuf]) -> Result<()> {
        if !self.has_side_files() {
            return Ok(());
        }
        let sides: Vec<_> = self.suffixes.iter().map(|suffix| self.path(suffix)).collect();
        paths::check_spares_inputs(&self.main, &sides, inputs)
    }

    pub fn has_side_files(&self) -> bool {
        matches!(self.place, Place::Files(_))
    }

    /// Where a side file is once the set is committed.
    pub fn path(&self, suffix: &str) -> PathBuf {
        paths::beside(&self.main, "", suffix)
    }

    pub fn main(&self) -> Result<StagedFile> {
        self.has_main.store(true, Ordering::Relaxed);
        match &self.place {
            Place::Files(_) => self.stage(&self.main, MAIN, None),
            Place::Stream(stream) => {
                Ok(StagedFile::new(Stream::spool_name(), stream.medium()?, &self.unfinished))
            }
        }
    }

    /// Takes back the main file, as if it had never been staged.
    pub fn omit_main(&mut self, main: StagedFile) {
        drop(main);
        self.unfinished.fetch_sub(1, Ordering::Relaxed);
        *self.has_main.get_mut() = false;
    }

    pub fn side(&self, suffix: &str) -> Result<StagedFile> {
        self.check_declared(suffix)?;
        self.stage(&self.path(suffix), suffix, None)
    }

    /// A file in a side folder. Its name may come from an input, so it is never taken as a path.
    pub fn in_folder(&self, suffix: &str, file_name: &str) -> Result<StagedFile> {
        self.check_declared(suffix)?;
        let is_unsafe = |c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c);
        let mut file_name = file_name.replace(is_unsafe, "_");
        if file_name.starts_with('.') {
            file_name.insert(0, '_');
        }
        self.stage(&self.path(suffix).join(&file_name), suffix, Some(&file_name))
    }

    /// Replaces the previous outputs, and removes those that were not staged this time. Returns the
    /// files and folders written, the main one first.
    pub fn commit(self) -> Result<Vec<PathBuf>> {
        ensure!(
            self.unfinished.load(Ordering::Relaxed) == 0,
            "a file of {} was left unfinished, so nothing was replaced\nhint: this is a bug in regroove; please report it",
            self.main.display()
        );
        let has_main = self.has_main.into_inner();
        match self.place {
            Place::Files(swap) => swap.commit(&self.suffixes, has_main),
            Place::Stream(stream) if has_main => Ok(stream.send().map(|()| Vec::new())?),
            Place::Stream(_) => Ok(Vec::new()),
        }
    }

    fn stage(&self, shown: &Path, name: &str, in_folder: Option<&str>) -> Result<StagedFile> {
        let shown = shown.display().to_string();
        let medium = match &self.place {
            Place::Files(swap) => Medium::Lasting(
                swap.create(name, in_folder).map_err(|cause| write_error(&shown, &cause))?,
            ),
            Place::Stream(_) => Medium::Discarded,
        };
        Ok(StagedFile::new(shown, medium, &self.unfinished))
    }

    /// Only declared side files were checked against the inputs, and only they are swapped in.
    fn check_declared(&self, suffix: &str) -> Result<()> {
        ensure!(
            self.suffixes.iter().any(|declared| declared == suffix),
            "the side file {suffix} was not declared\nhint: this is a bug in regroove; please report it"
        );
        Ok(())
    }
}
