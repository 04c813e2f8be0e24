//! OpenDocument spreadsheets.
//!
//! calamine fills the whole rectangle of an ODS sheet, so that one far-off cell costs gigabytes.
//! This reader keeps only the filled cells.

use std::collections::HashSet;
use std::io::{BufRead, BufReader, Read};

use anyhow::{Error, Result};
use calamine::DataRef;
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::loaded::Loader;
use super::{Format, Workbook, encrypted};
use crate::source::bytes::{Bytes, Reading, damaged};
use crate::source::grid::Origin;
use crate::source::header::is_blank;
use crate::source::limits;

/// No spreadsheet program has more.
const MOST_COLUMNS: u32 = 16_384;

pub fn open(name: &str, bytes: &Bytes, wanted: &[String]) -> Result<Workbook> {
    let broken = |cause| damaged(name, "workbook", cause);
    let mut archive =
        ZipArchive::new(BufReader::new(bytes.reader().reading(name)?)).map_err(broken)?;
    let mut manifest = Vec::new();
    let member = archive.by_name("META-INF/manifest.xml").map_err(broken)?;
    member.take(1 << 20).read_to_end(&mut manifest).reading(name)?;
    if memchr::memmem::find(&manifest, b"encryption-data").is_some() {
        return Err(encrypted(name));
    }
    let content = BufReader::new(archive.by_name("content.xml").map_err(broken)?);
    let mut xml = quick_xml::Reader::from_reader(content);
    xml.config_mut().expand_empty_elements = true;
    Content { name, xml }.sheets(wanted)
}

struct Content<'a, R> {
    name: &'a str,
    xml: quick_xml::Reader<R>,
}

/// A filled cell, and the columns that it repeats over.
type Run = (std::ops::Range<u32>, DataRef<'static>);

impl<R: BufRead> Content<'_, R> {
    fn sheets(mut self, wanted: &[String]) -> Result<Workbook> {
        let (mut book, mut loaded) = (Workbook::default(), 0);
        let (mut style, mut hiding_styles) = (None, HashSet::new());
        let mut buffer = Vec::new();
        loop {
            let tag = match self.next(&mut buffer)? {
                Event::Start(tag) => tag,
                Event::End(tag) if tag.local_name().as_ref() == "document-content" => break,
                _ => continue,
            };
            match tag.local_name().as_ref() {
                "style" => style = self.attribute(&tag, "name")?,
                "table-properties"
                    if self.attribute(&tag, "display")?.as_deref() == Some("false") =>
                {
                    hiding_styles.extend(style.take());
                }
                "table" => {
                    let sheet = self.attribute(&tag, "name")?.unwrap_or_default();
                    let is_hidden = self
                        .attribute(&tag, "style-name")?
                        .is_some_and(|style| hiding_styles.contains(&style));
                    if book.admit(&sheet, !is_hidden, wanted) {
                        let origin = Origin::new(self.name, Some(&sheet));
                        let mut loader = Loader::new(&origin, &mut loaded);
                        self.rows(&origin, &mut loader)?;
                        book.grids.push(loader.finish(Format::Ods)?);
                    } else {
                        self.skip(&tag)?;
                    }
                }
                _ => {}
            }
        }
        // The checksum is compared only at the very end.
        std::io::copy(self.xml.get_mut(), &mut std::io::sink())
            .map_err(|cause| self.broken(cause))?;
        Ok(book)
    }

    fn rows(&mut self, origin: &Origin, loader: &mut Loader) -> Result<()> {
        let (mut row, mut buffer) = (0_u32, Vec::new());
        loop {
            match self.next(&mut buffer)? {
                Event::Start(tag) if tag.local_name().as_ref() == "table-row" => {
                    let end = row.saturating_add(self.count(&tag, "number-rows-repeated")?);
                    let runs = self.cells(&|| origin.at(u64::from(row) + 1))?;
                    for row in (row..end).take_while(|_| !runs.is_empty()) {
                        for (columns, value) in &runs {
                            columns
                                .clone()
                                .try_for_each(|column| loader.push((row, column), value))?;
                        }
                    }
                    row = end;
                }
                Event::Start(tag) if tag.local_name().as_ref() == "shapes" => self.skip(&tag)?,
                Event::End(tag) if tag.local_name().as_ref() == "table" => return Ok(()),
                _ => {}
            }
        }
    }

    fn cells(&mut self, place: &dyn Fn() -> String) -> Result<Vec<Run>> {
        let (mut runs, mut column, mut buffer) = (Vec::new(), 0_u32, Vec::new());
        loop {
            match self.next(&mut buffer)? {
                Event::Start(tag) => {
                    let repeats = self.count(&tag, "number-columns-repeated")?;
                    let end = column.saturating_add(repeats).min(MOST_COLUMNS);
                    let typed = self.typed_value(&tag)?;
                    let shown = self.text(place)?;
                    let value =
                        typed.or_else(|| (!is_blank(&shown)).then_some(DataRef::String(shown)));
                    runs.extend(value.filter(|_| column < end).map(|value| (column..end, value)));
                    column = end;
                }
                Event::End(_) => return Ok(runs),
                _ => {}
            }
        }
    }

    /// `None` if the cell's value is the text that it shows, as an error's is.
    fn typed_value(&self, cell: &BytesStart) -> Result<Option<DataRef<'static>>> {
        let mut typed = None;
        for attribute in cell.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| self.broken(cause))?;
            let text = || {
                attribute
                    .normalized_value(XmlVersion::Implicit1_0)
                    .map_err(|cause| self.broken(cause))
            };
            typed = match attribute.key.local_name().as_ref() {
                "value-type" if text()? == "error" => return Ok(None),
                "value" => {
                    Some(DataRef::Float(text()?.parse().map_err(|cause| self.broken(cause))?))
                }
                "date-value" => Some(DataRef::DateTimeIso(text()?.into())),
                "boolean-value" => Some(DataRef::Bool(text()?.eq_ignore_ascii_case("true"))),
                "string-value" if !is_blank(&text()?) => Some(DataRef::String(text()?.into())),
                _ => typed,
            };
        }
        Ok(typed)
    }

    /// The paragraphs of the open cell, without its comments and drawings.
    fn text(&mut self, place: &dyn Fn() -> String) -> Result<String> {
        let (mut text, mut buffer) = (String::new(), Vec::new());
        let (mut depth, mut paragraphs) = (0, 0);
        while text.len() <= limits::CELL_BYTES {
            match self.next(&mut buffer)? {
                Event::Start(tag) => {
                    match tag.local_name().as_ref() {
                        "p" | "h" if depth == 0 => {
                            text.extend((paragraphs > 0).then_some('\n'));
                            paragraphs += 1;
                        }
                        "s" => text.extend(std::iter::repeat_n(
                            ' ',
                            self.count(&tag, "c")?.min(1024) as usize,
                        )),
                        "tab" => text.push('\t'),
                        "line-break" => text.push('\n'),
                        name if depth == 0 || name == "annotation" => {
                            self.skip(&tag)?;
                            continue;
                        }
                        _ => {}
                    }
                    depth += 1;
                }
                Event::End(_) if depth == 0 => return Ok(text),
                Event::End(_) => depth -= 1,
                Event::Text(part) if depth > 0 => text.push_str(&part.xml10_content()),
                Event::CData(part) => text.push_str(&part.xml10_content()),
                Event::GeneralRef(entity) => {
                    match entity.resolve_char_ref().map_err(|cause| self.broken(cause))? {
                        Some(c) => text.push(c),
                        None => text.push_str(
                            resolve_predefined_entity(&entity.xml10_content())
                                .ok_or_else(|| self.broken("an unknown entity"))?,
                        ),
                    }
                }
                _ => {}
            }
        }
        Err(limits::cell_too_long(&place()))
    }

    fn next<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Result<Event<'b>> {
        buffer.clear();
        match self.xml.read_event_into(buffer) {
            Ok(Event::Eof) => Err(self.broken("it ends too soon")),
            event => event.map_err(|cause| self.broken(cause)),
        }
    }

    fn skip(&mut self, tag: &BytesStart) -> Result<()> {
        let skipped = self.xml.read_to_end_into(tag.name(), &mut Vec::new());
        skipped.map(drop).map_err(|cause| self.broken(cause))
    }

    fn attribute(&self, tag: &BytesStart, name: &str) -> Result<Option<String>> {
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| self.broken(cause))?;
            if attribute.key.local_name().as_ref() == name {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                return Ok(Some(value.map_err(|cause| self.broken(cause))?.into()));
            }
        }
        Ok(None)
    }

    fn count(&self, tag: &BytesStart, name: &str) -> Result<u32> {
        self.attribute(tag, name)?
            .map_or(Ok(1), |count| count.parse().map_err(|cause| self.broken(cause)))
    }

    fn broken(&self, cause: impl std::fmt::Display) -> Error {
        damaged(self.name, "workbook", cause)
    }
}
