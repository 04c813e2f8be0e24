//! Files in, and out comes a transcript of what a caller would get.

mod containers;
mod delimited;
mod encodings;
mod workbooks;

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use anyhow::Result;
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

use super::*;

/// A line for each row, as `line: cell|cell !fault`, and then one for each note, as `code@line`.
pub(super) fn transcript(grid: &Grid) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    let Some(header) = grid.likely_header() else { return Ok(lines) };
    let width = grid.top()[header].cells.len();
    let mut bytes = 0;
    for block in grid.blocks(header)? {
        let block = block?;
        bytes += block.bytes();
        block.for_each_row(|row| {
            let cells: Vec<_> = (0..width).map(|column| row.get(column)).collect();
            let fault = row.fault.as_ref().map(|flaw| format!(" !{}", flaw.code.name));
            lines.push(format!("{}: {}{}", row.line, cells.join("|"), fault.unwrap_or_default()));
            Ok(())
        })?;
    }
    assert_eq!(bytes, grid.size);
    let noted = |note: &Note| format!("{}@{}", note.flaw.code.name, note.position.line.unwrap());
    lines.extend(grid.notes().iter().map(noted));
    Ok(lines)
}

fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

fn read_path(path: &Path, options: &ReadOptions) -> Result<Vec<String>> {
    let grids = open(path, options)?.grids;
    Ok(grids.iter().map(transcript).collect::<Result<Vec<_>>>()?.concat())
}

fn read_with(content: &[u8], options: &ReadOptions) -> Result<Vec<String>> {
    read_path(&folder(&[("export", content)]).path().join("export"), options)
}

#[track_caller]
fn check(content: impl AsRef<[u8]>, expected: &[&str]) {
    assert_eq!(read_with(content.as_ref(), &ReadOptions::default()).unwrap(), expected);
}

#[track_caller]
fn assert_says<T>(outcome: Result<T>, words: &str) {
    let message = format!("{:#}", outcome.err().expect("it should be refused"));
    assert!(message.contains(words) && message.contains("\nhint: "), "{message}");
}

#[track_caller]
fn refused(content: impl AsRef<[u8]>, words: &str) {
    assert_says(read_with(content.as_ref(), &ReadOptions::default()), words);
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

pub(super) fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn headers_are_compared_by_their_letters_and_signs() {
    for header in ["Address 1", "address_1", "\u{feff}ADDRESS-1", " Address\u{a0}1\n", "address1"] {
        assert_eq!(header_key(header), "address1");
    }
    assert_eq!(header_key("Customer #"), "customer#");
    assert_eq!(header_key("PRE\u{301}NOM"), "prénom");
}

#[test]
fn flags_take_the_names_that_people_know() {
    for (typed, name) in [
        ("latin1", "windows-1252"),
        ("CP1252", "windows-1252"),
        ("utf-16", "UTF-16LE"),
        ("UTF8", "UTF-8"),
        ("Shift_JIS", "Shift_JIS"),
        ("mac-roman", "macintosh"),
    ] {
        assert_eq!(parse_encoding(typed).unwrap().name(), name);
    }
    assert_says(parse_encoding("ebcdic"), "ebcdic");
    assert_says(parse_encoding("iso-2022-jp"), "iso-2022-jp");
    for (typed, byte) in
        [("tab", b'\t'), ("\\t", b'\t'), (";", b';'), ("Semicolon", b';'), ("^", b'^')]
    {
        assert_eq!(parse_delimiter(typed).unwrap(), byte);
    }
    for typed in ["", "\"", "a", ";;", "§"] {
        assert_says(parse_delimiter(typed), "cannot be a delimiter");
    }
}
