//! Reads files as people save them into rows that know where they came from.
//!
//! [`open`] finds the tables in a path and gives a [`Grid`] for each. The caller picks a header
//! among the grid's top rows, then takes the rows in [`Block`]s that any thread can parse.

mod bytes;
mod codepage;
pub mod codes;
mod csv;
mod grid;
mod header;
mod kind;
mod limits;
#[cfg(test)]
mod tests;
mod text;
mod walk;
mod workbook;

use std::path::PathBuf;

use anyhow::{Result, bail};
use encoding_rs::Encoding;

use crate::problem::{Flaw, Position};

pub use grid::{Block, Grid, RawRow};
pub use header::header_key;
pub use text::{open_text, read_text};
pub use walk::open;

/// What the user has said about the files, in place of detection.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The only sheets to read, hidden or not. If empty, all the visible ones.
    pub sheet: Vec<String>,
    pub encoding: Option<&'static Encoding>,
    pub delimiter: Option<u8>,
}

/// The tables in one path.
#[derive(Default)]
pub struct Input {
    pub grids: Vec<Grid>,
    /// Hidden sheets, and members of a folder or ZIP that are no table at all.
    pub passed_over: Vec<Note>,
    /// Every file on disk that is read.
    pub files: Vec<PathBuf>,
}

/// A warning about a file or sheet, and not about one customer.
#[derive(Clone, Debug)]
pub struct Note {
    pub flaw: Flaw,
    pub position: Position,
}

/// Reads the value of `--encoding`.
pub fn parse_encoding(name: &str) -> Result<&'static Encoding> {
    let typed = name.trim().to_lowercase().replace(['_', ' '], "-");
    let label = match typed.as_str() {
        "utf-8-sig" | "utf-8-bom" => "utf-8",
        "utf16" | "utf16le" | "utf-16-le" => "utf-16le",
        "utf16be" | "utf-16-be" => "utf-16be",
        "ansi" | "latin-1" => "windows-1252",
        "latin-2" => "iso-8859-2",
        "latin9" | "latin-9" => "iso-8859-15",
        "macroman" | "mac-roman" => "macintosh",
        "cp874" => "windows-874",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        other => other,
    };
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    match known(label).or_else(|| known(name)) {
        Some(encoding) if encoding.is_ascii_compatible() || text::is_utf16(encoding) => {
            Ok(encoding)
        }
        _ => bail!(
            "{name:?} is not an encoding that can be read\n\
             hint: usual ones are utf-8, utf-16, windows-1252, windows-1250, macroman and shift_jis"
        ),
    }
}

/// Reads the value of `--delimiter`.
pub fn parse_delimiter(name: &str) -> Result<u8> {
    Ok(match name.to_lowercase().as_bytes() {
        b"comma" => b',',
        b"semicolon" => b';',
        b"tab" | b"\\t" | b"\t" => b'\t',
        b"bar" | b"pipe" => b'|',
        &[sign] if csv::can_delimit(sign) => sign,
        _ => bail!(
            "{name:?} cannot be a delimiter\nhint: give comma, semicolon, tab, bar, or one sign"
        ),
    })
}
