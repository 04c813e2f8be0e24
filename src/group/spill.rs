//! Where records go past the memory budget.
//!
//! The file is private and has no name, so it vanishes however the process ends.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Mutex;

use anyhow::{Result, anyhow};

use super::PARTITIONS;
use super::run::Run;
use crate::parallel::lock;

const WRITE_BUFFER: usize = 1 << 20;

#[derive(Default)]
pub struct SpillFile(Mutex<Option<File>>);

/// Where each partition of some runs starts in the file, and where the last one ends.
pub struct Segment(Vec<u64>);

impl SpillFile {
    pub fn write(&self, runs: &[Run]) -> Result<Segment> {
        self.try_write(runs).map_err(|error| failure("write to", &error))
    }

    /// Some partitions of every segment, end to end.
    pub fn read(&self, segments: &[Segment], range: Range<usize>) -> Result<Vec<u8>> {
        self.try_read(segments, range).map_err(|error| failure("read from", &error))
    }

    fn try_write(&self, runs: &[Run]) -> io::Result<Segment> {
        let mut slot = lock(&self.0);
        let file = match &mut *slot {
            Some(file) => file,
            None => slot.insert(tempfile::tempfile()?),
        };
        let mut offset = file.seek(SeekFrom::End(0))?;
        let mut bounds = vec![offset];
        let mut writer = BufWriter::with_capacity(WRITE_BUFFER, file);
        for partition in 0..PARTITIONS {
            for run in runs {
                let piece = run.partitions(partition..partition + 1);
                writer.write_all(piece)?;
                offset += piece.len() as u64;
            }
            bounds.push(offset);
        }
        writer.flush()?;
        Ok(Segment(bounds))
    }

    fn try_read(&self, segments: &[Segment], range: Range<usize>) -> io::Result<Vec<u8>> {
        let spans = segments.iter().map(|Segment(bounds)| bounds[range.start]..bounds[range.end]);
        let size: u64 = spans.clone().map(|span| span.end - span.start).sum();
        let mut bytes = vec![0; size as usize];
        if size > 0
            && let Some(file) = &mut *lock(&self.0)
        {
            let mut rest = bytes.as_mut_slice();
            for span in spans.filter(|span| !span.is_empty()) {
                let piece;
                (piece, rest) = rest.split_at_mut((span.end - span.start) as usize);
                file.seek(SeekFrom::Start(span.start))?;
                file.read_exact(piece)?;
            }
        }
        Ok(bytes)
    }
}

fn failure(action: &str, error: &io::Error) -> anyhow::Error {
    anyhow!(
        "cannot {action} a temporary file in {}: {error}\n\
         hint: rows past the memory budget go there. Free some space, set TMPDIR to another disk, or raise --memory",
        std::env::temp_dir().display()
    )
}
