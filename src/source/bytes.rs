//! The bytes of one file, which can be read any number of times, from any thread.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use anyhow::Result;
use tempfile::SpooledTempFile;

use crate::parallel::lock;

#[derive(Clone)]
pub struct Bytes {
    store: Store,
    pub len: u64,
}

#[derive(Clone)]
enum Store {
    /// Not held open: a folder may have more files than a process may open.
    Disk(PathBuf),
    Spool(Spool, u64),
}

impl Bytes {
    pub fn on_disk(path: &Path, len: u64) -> Self {
        Self { store: Store::Disk(path.into()), len }
    }

    pub fn reader(&self) -> io::Result<BytesReader> {
        let (handle, start): (Arc<Mutex<dyn Handle>>, _) = match &self.store {
            Store::Disk(path) => (Arc::new(Mutex::new(File::open(path)?)), 0),
            Store::Spool(spool, start) => (spool.0.clone(), *start),
        };
        Ok(BytesReader { handle, start, len: self.len, at: 0 })
    }

    /// The first `most` bytes, or all if there are fewer.
    pub fn head(&self, most: usize) -> io::Result<Vec<u8>> {
        let mut head = vec![0; self.len.min(most as u64) as usize];
        self.reader()?.read_exact(&mut head)?;
        Ok(head)
    }
}

trait Handle: Read + Seek + Send {}

impl<T: Read + Seek + Send> Handle for T {}

pub struct BytesReader {
    handle: Arc<Mutex<dyn Handle>>,
    start: u64,
    len: u64,
    at: u64,
}

impl Read for BytesReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.len.saturating_sub(self.at).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let mut handle = lock(&self.handle);
        handle.seek(SeekFrom::Start(self.start + self.at))?;
        let count = handle.read(&mut buffer[..wanted])?;
        if count == 0 {
            return Err(io::Error::other("the file got shorter while it was being read"));
        }
        self.at += count as u64;
        Ok(count)
    }
}

impl Seek for BytesReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::Current(by) => self.at.checked_add_signed(by),
            SeekFrom::End(by) => self.len.checked_add_signed(by),
        };
        self.at = at.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.at)
    }
}

/// Holds what was piped in, unpacked or decoded: in memory while it is small, then in one private
/// temporary file that has no name. So no name from an archive is ever used as a path.
#[derive(Clone)]
pub struct Spool(Arc<Mutex<SpooledTempFile>>);

impl Spool {
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(SpooledTempFile::new(4 << 20))))
    }

    /// Copies all of `source`, which may itself read from this spool. `unreadable` words its errors.
    pub fn keep(
        &mut self,
        mut source: impl Read,
        unreadable: impl FnOnce(io::Error) -> anyhow::Error,
    ) -> Result<Bytes> {
        let start = lock(&self.0).seek(SeekFrom::End(0))?;
        let mut buffer = vec![0; 128 << 10];
        let mut len = 0;
        loop {
            let count = match source.read(&mut buffer) {
                Ok(0) => return Ok(Bytes { store: Store::Spool(self.clone(), start), len }),
                Ok(count) => count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(unreadable(error)),
            };
            self.append(&buffer[..count]).map_err(|error| {
                anyhow::anyhow!(
                    "cannot write a temporary file in {}: {error}\n\
                     hint: free some space there, or set TMPDIR to another folder",
                    std::env::temp_dir().display()
                )
            })?;
            len += count as u64;
        }
    }

    fn append(&self, bytes: &[u8]) -> io::Result<()> {
        let mut file = lock(&self.0);
        file.seek(SeekFrom::End(0))?;
        file.write_all(bytes)
    }
}

/// Words a failure to read the file that the user knows as `name`.
pub trait Reading<T> {
    fn reading(self, name: &str) -> Result<T>;
}

impl<T> Reading<T> for io::Result<T> {
    fn reading(self, name: &str) -> Result<T> {
        self.map_err(|error| unreadable(name, &error))
    }
}

pub fn unreadable(name: &str, error: &io::Error) -> anyhow::Error {
    match error.kind() {
        io::ErrorKind::NotFound => anyhow::anyhow!(
            "cannot read {name}: there is no such file or folder\n\
             hint: check the spelling, and put quotes around a name that has spaces"
        ),
        io::ErrorKind::PermissionDenied => anyhow::anyhow!(
            "cannot read {name}: {error}\nhint: check its permissions, and close it in other programs"
        ),
        _ => anyhow::anyhow!("cannot read {name}: {error}"),
    }
}

pub fn damaged(name: &str, what: &str, cause: impl std::fmt::Display) -> anyhow::Error {
    anyhow::anyhow!(
        "{name}: this {what} is damaged or cut off ({cause})\nhint: download or save it again"
    )
}
