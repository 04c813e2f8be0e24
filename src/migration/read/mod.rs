//! Reads a migration file in blocks of whole lines, to be parsed on several threads.

mod line;
mod shape;
mod store;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{Cursor, Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use crate::source::open_text;
pub use line::{Block, Line};
use shape::Shape;
pub use store::{Span, Store};

const BLOCK_SIZE: usize = 1 << 20;
const LONGEST_LINE: usize = 64 << 20;
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

type Text = Box<dyn Read + Send>;

/// A file of either target, known by its shape.
pub enum Opened {
    Ordergroove(Blocks),
    /// The whole document, as UTF-8 without a byte-order mark.
    Bento(Text),
}

/// Opens a file, or standard input for `-`. A pretty-printed file or a JSON array is refused.
pub fn open(path: &Path) -> Result<Opened> {
    let name = name_of(path);
    let plain = open_plain(path).with_context(|| format!("cannot read {name}"))?;
    let text: Text = match &plain {
        Some(file) => Box::new(file.try_clone()?),
        None => open_text(path)?,
    };
    let mut blocks = Blocks::new(name, text, plain);
    blocks.read_more()?;
    let head = blocks.unread.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&blocks.unread);
    let name = &blocks.name;
    match Shape::of(head) {
        Shape::Lines => Ok(Opened::Ordergroove(blocks)),
        Shape::Bento => Ok(Opened::Bento(Box::new(Cursor::new(head.to_vec()).chain(blocks.text)))),
        Shape::Array => bail!(
            "{name} is a JSON array, but a migration file has one customer a line, with no brackets or commas around them\nhint: rewrite it with: jq -c '.[]' FILE > lines.ndjson"
        ),
        Shape::Pretty => bail!(
            "{name} is pretty-printed JSON, but a migration file has each customer on one line\nhint: rewrite it with: jq -c . FILE > lines.ndjson"
        ),
    }
}

/// Opens a file for a command that has no use for Bento's orders.
pub fn open_ordergroove(path: &Path, command: &str) -> Result<Blocks> {
    match open(path)? {
        Opened::Ordergroove(blocks) => Ok(blocks),
        Opened::Bento(_) => bail!(
            "{} is a Bento order file, and {command} only suits Ordergroove migration files\nhint: a Bento file can be checked with: regroove validate FILE",
            name_of(path)
        ),
    }
}

pub fn name_of(path: &Path) -> Arc<str> {
    if path == Path::new("-") { "standard input".into() } else { path.to_string_lossy().into() }
}

/// The file, if it is an ordinary one that needs no unpacking or decoding.
fn open_plain(path: &Path) -> std::io::Result<Option<File>> {
    if path == Path::new("-") || !path.is_file() {
        return Ok(None);
    }
    let mut file = File::open(path)?;
    let mut start = Vec::new();
    (&file).take(5).read_to_end(&mut start)?;
    file.rewind()?;
    Ok(start.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&start).starts_with(b"{\"").then_some(file))
}

/// The blocks of one file, in order.
pub struct Blocks {
    name: Arc<str>,
    text: Text,
    ended: bool,
    /// What has been read but is in no block yet, with the line and offset at which it starts.
    unread: Vec<u8>,
    line: u64,
    offset: u64,
    /// The file itself, when offsets in the text are offsets in the file.
    plain: Option<File>,
    /// Otherwise, where the text is copied to for a [`Store`].
    spool: Option<File>,
}

impl Blocks {
    fn new(name: Arc<str>, text: Text, plain: Option<File>) -> Self {
        Self {
            name,
            text,
            ended: false,
            unread: Vec::new(),
            line: 1,
            offset: 0,
            plain,
            spool: None,
        }
    }

    /// The file as messages name it.
    pub fn name(&self) -> Arc<str> {
        Arc::clone(&self.name)
    }

    /// The size of all blocks together, where it is known beforehand.
    pub fn size(&self) -> Option<u64> {
        Some(self.plain.as_ref()?.metadata().ok()?.len())
    }

    /// Makes the lines available a second time. Call it before taking the first block.
    pub fn store(&mut self) -> Result<Store> {
        if self.plain.is_none() && self.spool.is_none() {
            self.spool = Some(tempfile::tempfile().with_context(|| self.cannot_spool())?);
        }
        let file = self.plain.as_ref().or(self.spool.as_ref()).expect("one was just made");
        Ok(Store::new(self.name(), file.try_clone()?))
    }

    fn cannot_spool(&self) -> String {
        let folder = std::env::temp_dir();
        format!("cannot keep a temporary copy of {} in {} (TMPDIR)", self.name, folder.display())
    }

    fn read_more(&mut self) -> Result<()> {
        self.unread.reserve(BLOCK_SIZE);
        let read = (&mut self.text).take(BLOCK_SIZE as u64).read_to_end(&mut self.unread);
        self.ended = read.with_context(|| format!("cannot read {}", self.name))? < BLOCK_SIZE;
        Ok(())
    }

    /// Reads on until the first unread line is whole.
    fn complete_a_line(&mut self) -> Result<()> {
        let mut searched = 0;
        loop {
            let end = memchr::memchr(b'\n', &self.unread[searched..]);
            searched = end.map_or(self.unread.len(), |end| searched + end);
            if searched > LONGEST_LINE {
                bail!(
                    "{}, line {}: longer than the limit of 64 MiB a line\nhint: a migration file has one customer a line; check that its line ends were not lost",
                    self.name,
                    self.line
                );
            }
            if end.is_some() || self.ended {
                return Ok(());
            }
            self.read_more()?;
        }
    }

    fn next_block(&mut self) -> Result<Option<Block>> {
        self.complete_a_line()?;
        if self.unread.is_empty() {
            return Ok(None);
        }
        let last_end = memchr::memrchr(b'\n', &self.unread).filter(|_| !self.ended);
        let rest = self.unread.split_off(last_end.map_or(self.unread.len(), |end| end + 1));
        let bytes = std::mem::replace(&mut self.unread, rest);
        if let Some(mut spool) = self.spool.as_ref() {
            spool.write_all(&bytes).with_context(|| self.cannot_spool())?;
        }
        let (first_line, offset) = (self.line, self.offset);
        self.line += memchr::memchr_iter(b'\n', &bytes).count() as u64;
        self.offset += bytes.len() as u64;
        Ok(Some(Block { bytes, first_line, offset }))
    }
}

impl Iterator for Blocks {
    type Item = Result<Block>;

    fn next(&mut self) -> Option<Result<Block>> {
        let next = self.next_block();
        if next.is_err() {
            (self.ended, self.unread) = (true, Vec::new());
        }
        next.transpose()
    }
}
