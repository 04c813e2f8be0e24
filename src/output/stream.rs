//! An output that is no file to replace: standard output, a pipe or a device.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use super::staged::{Medium, write_error};

/// What was sent cannot be taken back, so it waits in a nameless file until the run has succeeded.
pub(super) struct Stream {
    /// `None` is standard output.
    device: Option<PathBuf>,
    /// `None` if the content is thrown away in any case.
    spool: Option<File>,
}

impl Stream {
    /// `None` if `path` is an ordinary file, or can become one.
    pub fn open(path: &Path) -> io::Result<Option<Self>> {
        let is_stdout = path == Path::new("-") || path == Path::new("/dev/stdout");
        // These are links to whatever the shell has opened, which may be an ordinary file.
        let is_descriptor =
            ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|known| path.starts_with(known));
        let is_device = path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
        if !(is_stdout || is_descriptor || is_device) {
            return Ok(None);
        }
        let spool = (path != Path::new("/dev/null")).then(tempfile::tempfile).transpose();
        let spool = spool.map_err(|cause| write_error(Self::spool_name(), &cause))?;
        Ok(Some(Self { device: (!is_stdout).then(|| path.to_owned()), spool }))
    }

    pub fn spool_name() -> String {
        format!("a temporary file in {} (set by TMPDIR)", std::env::temp_dir().display())
    }

    pub fn medium(&self) -> io::Result<Medium> {
        let spool = self.spool.as_ref().map(File::try_clone).transpose()?;
        Ok(spool.map_or(Medium::Discarded, Medium::Temporary))
    }

    pub fn send(self) -> io::Result<()> {
        let Some(spool) = self.spool else { return Ok(()) };
        let sent = match &self.device {
            Some(path) => OpenOptions::new().append(true).open(path).and_then(|to| copy(spool, to)),
            None => copy(spool, io::stdout().lock()),
        };
        match sent {
            // A reader such as `head` has seen all that it wants.
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
                let name = self.device.unwrap_or_else(|| "to standard output".into());
                Err(write_error(name.display(), &cause))
            }
            _ => Ok(()),
        }
    }
}

fn copy(mut spool: File, mut to: impl Write) -> io::Result<()> {
    spool.rewind()?;
    io::copy(&mut spool, &mut to)?;
    to.flush()
}
