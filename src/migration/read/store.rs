//! Fetches lines again by position, for commands that index a file instead of holding it.

use std::fs::File;
use std::io;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use bumpalo::Bump;

use super::line::parse_object;
use crate::json::Json;

/// Where a line is in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub(super) offset: u64,
    pub(super) length: u32,
}

impl Span {
    pub fn length(self) -> usize {
        self.length as usize
    }
}

/// The lines that have been read from one file. Threads can share it.
pub struct Store {
    name: Arc<str>,
    file: File,
}

impl Store {
    pub(super) fn new(name: Arc<str>, file: File) -> Self {
        Self { name, file }
    }

    /// The line as written, without its line end.
    pub fn bytes<'a>(&self, span: Span, arena: &'a Bump) -> Result<&'a [u8]> {
        let bytes = arena.alloc_slice_fill_copy(span.length(), 0);
        read_at(&self.file, bytes, span.offset)
            .with_context(|| format!("cannot read {} a second time", self.name))?;
        Ok(bytes)
    }

    /// The object on a line that was whole when it was first read.
    pub fn parse<'a>(&self, span: Span, arena: &'a Bump) -> Result<Json<'a>> {
        parse_object(self.bytes(span, arena)?, arena).map_err(|_| {
            anyhow!(
                "{} changed while it was being read\nhint: wait until it is written, then run this again",
                self.name
            )
        })
    }
}

#[cfg(unix)]
fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

/// This moves the position that all handles of the file share, so its blocks must be read first.
#[cfg(windows)]
fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    let read = std::os::windows::fs::FileExt::seek_read(file, bytes, offset)?;
    if read == bytes.len() { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}
