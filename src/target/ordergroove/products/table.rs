//! Products in a table with an ID column, or in a plain list.

use anyhow::Result;

use super::Listing;

pub(super) fn read(text: &str) -> Result<Vec<Listing>> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let header = reader.headers()?;
    let column = |name| header.iter().position(|found| found.eq_ignore_ascii_case(name));
    let (Some(id), price) = (column("product_id"), column("price")) else {
        let listing =
            |(id, line): (&str, u64)| Listing { line, id: id.into(), price: String::new() };
        return Ok(text.lines().zip(1..).map(listing).collect());
    };
    let listing = |row: csv::StringRecord| Listing {
        line: row.position().map_or(0, csv::Position::line),
        id: row[id].to_owned(),
        price: price.map_or("", |price| &row[price]).to_owned(),
    };
    reader.into_records().map(|row| Ok(listing(row?))).collect()
}
