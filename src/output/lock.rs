//! One run at a time for an output.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::PathBuf;

use super::staged::private_file;

/// The system's lock on a file, so a killed run holds nothing. The file goes when this is dropped.
pub(super) struct Lock {
    path: PathBuf,
    file: File,
}

impl Lock {
    /// `None` if another run holds it.
    pub fn take(path: PathBuf) -> io::Result<Option<Self>> {
        loop {
            let file = private_file().create(true).truncate(false).open(&path)?;
            match file.try_lock() {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return Ok(None),
                Err(TryLockError::Error(error)) => return Err(error),
            }
            // The last holder may have removed the file between our opening and locking it.
            if is_still_at(&file, &path)? {
                return Ok(Some(Self { path, file }));
            }
        }
    }
}

#[cfg(unix)]
fn is_still_at(file: &File, path: &std::path::Path) -> io::Result<bool> {
    match path.metadata() {
        Ok(found) => Ok(super::paths::is_same_inode(&file.metadata()?, &found)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

#[cfg(not(unix))]
fn is_still_at(_: &File, path: &std::path::Path) -> io::Result<bool> {
    path.try_exists()
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A lock file that stays is harmless: the next run takes it over.
        let _ = fs::remove_file(&self.path);
        let _ = self.file.unlock();
    }
}
