//! Finds the tables in a path: through folders, ZIP archives and gzip.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufReader, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use flate2::read::MultiGzDecoder;
use zip::ZipArchive;
use zip::result::ZipError;

use super::bytes::{Bytes, BytesReader, Reading, Spool, damaged, unreadable};
use super::kind::{self, Kind};
use super::workbook::{self, Format, Package};
use super::{Grid, Input, Note, ReadOptions, codes, csv, limits};
use crate::problem::{Flaw, Position};

/// Opens a file, a folder, a pipe, or standard input for `-`.
pub fn open(path: &Path, options: &ReadOptions) -> Result<Input> {
    let mut walk = Walk {
        options,
        input: Input::default(),
        spool: Spool::new(),
        visited: HashSet::new(),
        sheets: Vec::new(),
        room: 0,
    };
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "standard input".into() } else { path.display().to_string() };
    if !is_stdin {
        walk.path(path, true)?;
    } else if io::stdin().is_terminal() {
        bail!("nothing is piped to standard input\nhint: name a file or a folder in place of -");
    } else {
        walk.pipe(io::stdin(), &name)?;
    }
    walk.finish(&name)
}

struct Walk<'a> {
    options: &'a ReadOptions,
    input: Input,
    spool: Spool,
    /// Real paths, so that links neither loop nor bring a file in twice.
    visited: HashSet<PathBuf>,
    /// The names of all sheets met, read or not.
    sheets: Vec<String>,
    /// How many more bytes the present file may unpack to.
    room: u64,
}

/// A file on disk or in an archive.
#[derive(Clone, Copy)]
struct Found<'a> {
    name: &'a str,
    named: bool,
    /// How many archives it is inside.
    depth: usize,
}

impl Walk<'_> {
    fn path(&mut self, path: &Path, named: bool) -> Result<()> {
        let name = &path.display().to_string();
        let found = Found { name, named, depth: 0 };
        let metadata = match fs::metadata(path) {
            Err(_) if !named && path.is_symlink() => return self.pass_over(found, "a broken link"),
            metadata => metadata.reading(name)?,
        };
        if !metadata.is_dir() && !metadata.is_file() {
            if !named {
                return self.pass_over(found, "a pipe or a device");
            }
            return self.pipe(File::open(path).reading(name)?, name);
        }
        if !self.visited.insert(fs::canonicalize(path).unwrap_or_else(|_| path.into())) {
            return Ok(());
        }
        if metadata.is_dir() {
            return self.folder(path, name);
        }
        self.input.files.push(path.into());
        self.outermost(found, &Bytes::on_disk(path, metadata.len()))
    }

    fn folder(&mut self, path: &Path, name: &str) -> Result<()> {
        let entries = fs::read_dir(path).and_then(|entries| {
            entries.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()
        });
        let mut entries = entries.reading(name)?;
        entries.retain(|entry| !is_clutter(&entry.to_string_lossy()));
        entries.sort();
        entries.iter().try_for_each(|entry| self.path(&path.join(entry), false))
    }

    fn pipe(&mut self, pipe: impl Read, name: &str) -> Result<()> {
        let bytes = self.spool.keep(pipe, |error| unreadable(name, &error))?;
        self.outermost(Found { name, named: true, depth: 0 }, &bytes)
    }

    fn outermost(&mut self, found: Found, bytes: &Bytes) -> Result<()> {
        self.room = limits::unpacked_bytes(bytes.len);
        self.file(found, bytes)
    }

    fn file(&mut self, found: Found, bytes: &Bytes) -> Result<()> {
        let name = found.name;
        if found.depth > limits::NESTING {
            bail!(
                "{name}: archives are nested past the limit of {}\nhint: unpack them first",
                limits::NESTING
            );
        }
        match Kind::of(&bytes.head(kind::HEAD).reading(name)?) {
            Kind::Text => {
                let grid = csv::open(name, bytes, self.options, &mut self.spool)?;
                self.add(found, grid);
                Ok(())
            }
            Kind::Gzip => self.gzip(found, bytes),
            Kind::Zip => self.zip(found, bytes),
            Kind::Compound => self.workbook(found, bytes, Format::Xls),
            Kind::Other(what) => self.pass_over(found, what),
        }
    }

    fn gzip(&mut self, found: Found, bytes: &Bytes) -> Result<()> {
        let unpacking = MultiGzDecoder::new(bytes.reader().reading(found.name)?);
        let broken = |cause| damaged(found.name, "gzip file", cause);
        let unpacked = self.spool.keep(unpacking.take(self.room + 1), broken)?;
        self.spend(found, unpacked.len)?;
        self.file(Found { depth: found.depth + 1, ..found }, &unpacked)
    }

    fn zip(&mut self, found: Found, bytes: &Bytes) -> Result<()> {
        let broken = |cause| damaged(found.name, "ZIP archive or workbook", cause);
        let reader = BufReader::new(bytes.reader().reading(found.name)?);
        let mut archive = ZipArchive::new(reader).map_err(broken)?;
        if archive.has_duplicate_names() {
            bail!(
                "{}: two files in this archive have the same name\nhint: pack it again",
                found.name
            );
        }
        let mut members = Vec::new();
        for index in 0..archive.len() {
            let member = archive.by_index_data(index).map_err(broken)?;
            // The zip crate fails a member that outgrows the size it declares.
            self.spend(found, member.size())?;
            if !member.is_dir() && !member.is_symlink() {
                members.push((member.name().map_err(broken)?.replace('\\', "/"), index));
            }
        }
        match Package::of(&mut archive) {
            Package::Workbook(format) => self.workbook(found, bytes, format),
            Package::Other(what) => self.pass_over(found, what),
            Package::Archive => {
                members.retain(|(path, _)| !path.split('/').any(is_clutter));
                members.sort();
                members.iter().try_for_each(|(path, index)| {
                    let name = &format!("{}/{path}", found.name);
                    let member = Found { name, named: false, depth: found.depth + 1 };
                    let bytes = self.unzip(&mut archive, *index, name)?;
                    self.file(member, &bytes)
                })
            }
        }
    }

    fn unzip(
        &mut self,
        archive: &mut ZipArchive<BufReader<BytesReader>>,
        index: usize,
        name: &str,
    ) -> Result<Bytes> {
        let member = archive.by_index(index).map_err(|error| match error {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => anyhow!(
                "{name}: it is encrypted with a password\n\
                 hint: unpack the archive, and give the folder instead"
            ),
            other => anyhow!(
                "{name}: it cannot be unpacked ({other})\n\
                 hint: unpack the archive with another program, and give the folder instead"
            ),
        })?;
        self.spool.keep(member, |cause| damaged(name, "packed file", cause))
    }

    fn spend(&mut self, found: Found, unpacked: u64) -> Result<()> {
        let room = self.room.checked_sub(unpacked);
        self.room = room.ok_or_else(|| limits::unpacks_too_far(found.name))?;
        Ok(())
    }

    fn workbook(&mut self, found: Found, bytes: &Bytes, format: Format) -> Result<()> {
        let Some(book) = workbook::open(found.name, bytes, format, &self.options.sheet)? else {
            return self.pass_over(found, "an Office document other than a workbook");
        };
        for grid in book.grids {
            self.add(found, grid);
        }
        for sheet in book.hidden {
            let flaw = Flaw::new(codes::SHEET_HIDDEN, "this sheet is hidden, and is not read");
            self.note(flaw, found.name, Some(&sheet));
        }
        self.sheets.extend(book.names);
        Ok(())
    }

    fn add(&mut self, found: Found, mut grid: Grid) {
        grid.named = found.named;
        self.input.grids.push(grid);
    }

    /// A file whose name promises a table is never passed over: its rows would be missed.
    fn pass_over(&mut self, found: Found, what: &str) -> Result<()> {
        let message = format!("this is {what}, not a CSV file or an Excel or ODS workbook");
        if found.named || promises_table(found.name) {
            bail!("{}: {message}\nhint: {}", found.name, remedy(what));
        }
        self.note(Flaw::new(codes::FILE_NOT_A_TABLE, message), found.name, None);
        Ok(())
    }

    fn note(&mut self, flaw: Flaw, file: &str, sheet: Option<&str>) {
        let (file, sheet) = (Some(file.into()), sheet.map(Into::into));
        let position = Position { file, sheet, ..Position::default() };
        self.input.passed_over.push(Note { flaw, position });
    }

    fn finish(mut self, name: &str) -> Result<Input> {
        let is_absent =
            |wanted: &&String| !self.sheets.iter().any(|sheet| workbook::same_name(sheet, wanted));
        let absent: Vec<_> = self.options.sheet.iter().filter(is_absent).collect();
        if !self.sheets.is_empty() {
            let hint = format!("its sheets are {:?}", self.sheets).replace(['[', ']'], "");
            for wanted in &absent {
                let message = format!("there is no sheet called {wanted:?}");
                if absent.len() == self.options.sheet.len() {
                    bail!("{name}: {message}\nhint: {hint}");
                }
                self.note(Flaw::new(codes::SHEET_NOT_FOUND, message).with_hint(&hint), name, None);
            }
        }
        if self.input.grids.is_empty() {
            let Some(Note { flaw, position }) = self.input.passed_over.first() else {
                bail!("{name} is empty\nhint: give the CSV files or the workbook of the export");
            };
            let first = position.sheet.as_ref().or(position.file.as_ref()).map_or("", |name| name);
            bail!("{name} has no table to read; {first}: {}\nhint: {}", flaw.message, flaw.hint());
        }
        Ok(self.input)
    }
}

/// Hidden files, the lock files of Office, and what Finder and Explorer leave about.
fn is_clutter(name: &str) -> bool {
    (name.starts_with('.') && name != "." && name != "..")
        || name.starts_with("~$")
        || ["__MACOSX", "Icon\r", "Thumbs.db", "desktop.ini"].contains(&name)
}

fn promises_table(name: &str) -> bool {
    let name = name.to_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, last)| last);
    ["csv", "tsv", "xlsx", "xlsm", "xlsb", "xls", "ods", "numbers", "zip"].contains(&extension)
}

fn remedy(what: &str) -> &'static str {
    if what.ends_with("archive") {
        "unpack it, and give the folder instead"
    } else if what.contains("HTML") {
        "it may be a sign-in page, so download the export again; or open it in a spreadsheet \
         program and save it as XLSX"
    } else {
        "export or save the data as CSV or XLSX"
    }
}
