//! What a file is, from its first bytes. Its name is no guide.

use super::text;

/// How many bytes [`Kind::of`] wants.
pub const HEAD: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    Gzip,
    /// An archive, or a workbook in one of the newer formats.
    Zip,
    /// An XLS workbook, an encrypted one, or another document of the old Microsoft Office.
    Compound,
    /// No table. The text completes "this is …".
    Other(&'static str),
}

const SIGNATURES: &[(&[u8], Kind)] = &[
    (b"\x1f\x8b", Kind::Gzip),
    (b"PK\x03\x04", Kind::Zip),
    (b"PK\x05\x06", Kind::Zip),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", Kind::Compound),
    (b"%PDF-", Kind::Other("a PDF document")),
    (b"{\\rtf", Kind::Other("a rich text document")),
    (b"\x89PNG", Kind::Other("an image")),
    (b"\xff\xd8\xff", Kind::Other("an image")),
    (b"GIF87a", Kind::Other("an image")),
    (b"GIF89a", Kind::Other("an image")),
    (b"7z\xbc\xaf", Kind::Other("a 7-Zip archive")),
    (b"Rar!\x1a", Kind::Other("a RAR archive")),
    (b"\xfd7zXZ", Kind::Other("an xz archive")),
    (b"\x28\xb5\x2f\xfd", Kind::Other("a Zstandard archive")),
    (b"BZh91AY", Kind::Other("a bzip2 archive")),
    (b"PAR1\x15", Kind::Other("a Parquet file")),
    (b"SQLite format 3\0", Kind::Other("an SQLite database")),
    (b"-----BEGIN PGP", Kind::Other("a PGP encrypted message")),
    (b"\xff\xfe\0\0", Kind::Other("UTF-32 text")),
    (b"\0\0\xfe\xff", Kind::Other("UTF-32 text")),
];

impl Kind {
    pub fn of(head: &[u8]) -> Self {
        if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| head.starts_with(start)) {
            return *kind;
        }
        if head
            .get(257..)
            .is_some_and(|at| at.starts_with(b"ustar\0") || at.starts_with(b"ustar  \0"))
        {
            return Self::Other("a tar archive");
        }
        let (text, ..) = text::utf16_of(head, None).unwrap_or(encoding_rs::UTF_8).decode(head);
        let is_odd = |c: &char| c.is_ascii_control() && !c.is_ascii_whitespace();
        let odd = text.chars().filter(is_odd).count();
        if odd > 2 && odd > head.len() / 20 {
            return Self::Other("binary or encrypted data");
        }
        markup(text.trim_start()).map_or(Self::Text, Self::Other)
    }
}

fn markup(text: &str) -> Option<&'static str> {
    let text = text.to_ascii_lowercase();
    let after = |sign| text.strip_prefix(sign).map(str::trim_start);
    let is_json = after('{').is_some_and(|rest| rest.starts_with(['"', '}']))
        || after('[').is_some_and(|rest| rest.starts_with(['{', '[', ']']));
    let html_tags = ["<!doctype html", "<html", "<head", "<body", "<table", "<meta", "<div"];
    if is_json {
        Some("JSON")
    } else if text.starts_with("<?xml") && !text.contains("<html") {
        Some("XML")
    } else if text.starts_with('<') && html_tags.iter().any(|tag| text.contains(tag)) {
        Some("an HTML web page")
    } else {
        None
    }
}
