//! A file that is being written, and that nobody sees yet.

use std::fs::{File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, SyncSender};
use std::thread::{self, JoinHandle};

use anyhow::Result;

/// Larger writes go straight to the file, without a copy.
const BUFFER_BYTES: usize = 64 << 10;
const SYNC_EVERY_BYTES: usize = 16 << 20;

/// Options for a file that only its owner may read: outputs hold personal data and tokens.
pub(super) fn private_file() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.write(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}

/// Words a failed write for the user. It stays an `io::Error`, to pass through `Write`.
pub(super) fn write_error(name: impl std::fmt::Display, cause: &io::Error) -> io::Error {
    let remedy = match cause.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            "the disk is full: free some space, or write to another disk"
        }
        ErrorKind::FileTooLarge => "raise the limit on file size, or write to another disk",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "choose a folder that you may write to"
        }
        _ => "check the path and the disk, and run again",
    };
    io::Error::new(cause.kind(), format!("cannot write {name}: {cause}\nhint: {remedy}"))
}

pub(super) enum Medium {
    /// A file that will be an output, and so must reach the disk.
    Lasting(File),
    Temporary(File),
    Discarded,
}

/// One file of an [`OutputSet`](super::OutputSet). It is buffered, and must be finished.
pub struct StagedFile {
    name: String,
    file: Option<BufWriter<File>>,
    syncer: Option<Syncer>,
    unfinished: Arc<AtomicUsize>,
}

impl StagedFile {
    pub(super) fn new(name: String, medium: Medium, unfinished: &Arc<AtomicUsize>) -> Self {
        unfinished.fetch_add(1, Ordering::Relaxed);
        let (file, syncer) = match medium {
            Medium::Lasting(file) => (Some(file), Some(Syncer::default())),
            Medium::Temporary(file) => (Some(file), None),
            Medium::Discarded => (None, None),
        };
        let file = file.map(|file| BufWriter::with_capacity(BUFFER_BYTES, file));
        Self { name, file, syncer, unfinished: Arc::clone(unfinished) }
    }

    /// Returns once the content is on the disk.
    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        if let (Some(file), Some(syncer)) = (&self.file, self.syncer.take()) {
            syncer.finish(file.get_ref()).map_err(|cause| write_error(&self.name, &cause))?;
        }
        self.unfinished.fetch_sub(1, Ordering::Relaxed);
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        file.write_all(bytes)?;
        self.syncer.as_mut().map_or(Ok(()), |syncer| syncer.wrote(bytes.len(), file.get_ref()))
    }
}

impl Write for StagedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes).map_err(|cause| write_error(&self.name, &cause))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.file.as_mut().map_or(Ok(()), Write::flush);
        flushed.map_err(|cause| write_error(&self.name, &cause))
    }
}

/// Syncs a large file while it is written, so that little is left to wait for at the end.
#[derive(Default)]
struct Syncer {
    unsynced_bytes: usize,
    thread: Option<(SyncSender<()>, JoinHandle<io::Result<()>>)>,
}

impl Syncer {
    fn wrote(&mut self, bytes: usize, file: &File) -> io::Result<()> {
        self.unsynced_bytes += bytes;
        if self.unsynced_bytes < SYNC_EVERY_BYTES {
            return Ok(());
        }
        self.unsynced_bytes = 0;
        let (wake, _) = match &self.thread {
            Some(thread) => thread,
            None => {
                let (wake, woken) = mpsc::sync_channel(1);
                let file = file.try_clone()?;
                let sync = move || woken.iter().try_for_each(|()| file.sync_data());
                self.thread.insert((wake, thread::Builder::new().spawn(sync)?))
            }
        };
        // Refused if a sync is due already, or if one has failed, which `finish` reports.
        let _ = wake.try_send(());
        Ok(())
    }

    fn finish(self, file: &File) -> io::Result<()> {
        if let Some((wake, thread)) = self.thread {
            drop(wake);
            // The system reports a failed sync only once, so the thread's verdict counts.
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        }
        file.sync_all()
    }
}
