//! Workbooks. XLSX and XLSB are streamed a sheet at a time; XLS and ODS keep all sheets in one
//! stream, so their filled cells are loaded when they are opened.

mod batch;
mod guard;
mod loaded;
mod ods;
mod streamed;
mod value;

use std::io::{Read, Seek};

use anyhow::{Error, Result, anyhow};
use zip::ZipArchive;

use super::bytes::Bytes;
use super::{Grid, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Xlsx,
    Xlsb,
    Xls,
    Ods,
}

impl Format {
    fn most_rows(self) -> u64 {
        if self == Self::Xls { 1 << 16 } else { limits::SHEET_ROWS }
    }

    fn dialect(self) -> String {
        format!("{self:?}").to_uppercase() + " workbook"
    }
}

/// What a ZIP file really is.
pub enum Package {
    Archive,
    Workbook(Format),
    /// The text completes "this is …".
    Other(&'static str),
}

impl Package {
    pub fn of(archive: &mut ZipArchive<impl Read + Seek>) -> Self {
        let mut media_type = String::new();
        if let Ok(member) = archive.by_name("mimetype") {
            // If it cannot be read, unpacking the archive will say why.
            let _ = member.take(100).read_to_string(&mut media_type);
        }
        let names: Vec<_> = (archive.file_names_raw())
            .map(|name| String::from_utf8_lossy(name).to_lowercase().replace('\\', "/"))
            .collect();
        let has =
            |start: &str| names.iter().any(|name| name.trim_start_matches('/').starts_with(start));
        if media_type.contains("opendocument.spreadsheet") {
            Self::Workbook(Format::Ods)
        } else if has("xl/workbook.bin") {
            Self::Workbook(Format::Xlsb)
        } else if has("index/document.iwa") {
            Self::Other("an Apple Numbers or Pages document")
        } else if media_type.contains("opendocument")
            || has("word/document")
            || has("ppt/presentation")
        {
            Self::Other("a text document or a presentation")
        } else if has("xl/workbook") || has("[content_types].xml") {
            Self::Workbook(Format::Xlsx)
        } else {
            Self::Archive
        }
    }
}

#[derive(Default)]
pub struct Workbook {
    pub grids: Vec<Grid>,
    /// The sheets that are left out for being hidden.
    pub hidden: Vec<String>,
    pub names: Vec<String>,
}

impl Workbook {
    /// Records a sheet, and says whether to read it.
    fn admit(&mut self, name: &str, is_visible: bool, wanted: &[String]) -> bool {
        self.names.push(name.into());
        if !wanted.is_empty() {
            return wanted.iter().any(|wanted| same_name(name, wanted));
        }
        if !is_visible {
            self.hidden.push(name.into());
        }
        is_visible
    }
}

pub fn same_name(sheet: &str, wanted: &str) -> bool {
    sheet.trim().to_lowercase() == wanted.trim().to_lowercase()
}

/// Opens the `wanted` sheets, or else the visible ones. `None` if it is another kind of document.
pub fn open(
    name: &str,
    bytes: &Bytes,
    format: Format,
    wanted: &[String],
) -> Result<Option<Workbook>> {
    guard::catching(name, || match format {
        Format::Xlsx | Format::Xlsb => streamed::open(name, bytes, format, wanted).map(Some),
        Format::Xls => loaded::open_xls(name, bytes, wanted),
        Format::Ods => ods::open(name, bytes, wanted).map(Some),
    })
}

fn encrypted(name: &str) -> Error {
    anyhow!(
        "{name}: this workbook is encrypted with a password\n\
         hint: open it in a spreadsheet program, and save a copy that has no password"
    )
}
