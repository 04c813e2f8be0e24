//! Ordergroove's product feed: `<products><product><product_id>`, with a `<price>` beside it.

use anyhow::{Context, Result, anyhow, bail};
use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, Event};

use super::Listing;

/// The text of a product's own fields. Deeper elements, such as a bundle's parts, are not its own.
#[derive(Default)]
struct Fields {
    id: String,
    price: String,
}

pub(super) fn read(xml: &str) -> Result<Vec<Listing>> {
    let mut reader = Reader::from_str(xml);
    let mut lines = LineCounter { xml, counted: 0, line: 1 };
    let mut open: Vec<String> = Vec::new();
    let mut fields = Fields::default();
    let mut listings = Vec::new();
    loop {
        let event = reader.read_event();
        let line = lines.at(reader.buffer_position());
        let broken = || format!("line {line} is not well-formed XML");
        let text = match event.with_context(broken)? {
            Event::Start(element) => {
                open.push(element.local_name().as_ref().to_ascii_lowercase());
                continue;
            }
            Event::End(_) => {
                if matches!(open.as_slice(), [_, product] if product == "product") {
                    let Fields { id, price } = std::mem::take(&mut fields);
                    listings.push(Listing { line, id, price });
                }
                open.pop();
                continue;
            }
            Event::Text(text) => text.into_inner(),
            Event::CData(text) => text.into_inner(),
            Event::GeneralRef(reference) => resolve(&reference).with_context(broken)?.into(),
            Event::Eof if open.is_empty() => return Ok(listings),
            Event::Eof => bail!(
                "the XML ends inside <{}>\nhint: the download may be cut off; fetch the feed again",
                open[open.len() - 1]
            ),
            _ => continue,
        };
        match open.as_slice() {
            [_, product, field] if product == "product" && field == "product_id" => {
                fields.id += &text
            }
            [_, product, field] if product == "product" && field == "price" => {
                fields.price += &text
            }
            _ => {}
        }
    }
}

/// An entity that XML does not define stays as it is written: descriptions are full of `&nbsp;`.
fn resolve(reference: &BytesRef) -> Result<String> {
    if let Some(character) = reference.resolve_char_ref().map_err(|error| anyhow!("{error}"))? {
        return Ok(character.into());
    }
    let name: &str = reference;
    Ok(resolve_predefined_entity(name).map_or_else(|| format!("&{name};"), str::to_owned))
}

/// Turns positions that only move forwards into line numbers.
struct LineCounter<'a> {
    xml: &'a str,
    counted: usize,
    line: u64,
}

impl LineCounter<'_> {
    fn at(&mut self, position: u64) -> u64 {
        let end = (position as usize).clamp(self.counted, self.xml.len());
        let passed = &self.xml.as_bytes()[self.counted..end];
        self.line += memchr::memchr_iter(b'\n', passed).count() as u64;
        self.counted = end;
        self.line
    }
}
