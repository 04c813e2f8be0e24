//! Products in a table with an ID column, or in a plain list.

use std::path::Path;

use anyhow::{Result, bail};

use super::Listing;
use crate::source::{self, Grid, ReadOptions, header_key};

/// As [`header_key`] spells them, the best first. The second is Ordergroove's own name for it.
const ID_HEADERS: [&str; 2] = ["productid", "externalproductid"];

/// Whether the text has no columns.
pub(super) fn is_list(text: &str) -> bool {
    !text.lines().any(|line| line.trim().contains([',', ';', '\t', '|']))
}

pub(super) fn read_list(text: &str) -> Vec<Listing> {
    let lines = text.lines().flat_map(|line| line.split('\r')).zip(1..);
    lines
        .map(|(id, line)| Listing {
            line,
            id: id.trim().trim_matches('"').into(),
            price: String::new(),
        })
        .filter(|listing| !ID_HEADERS.contains(&header_key(&listing.id).as_str()))
        .collect()
}

/// Reads a CSV file, or every sheet of a workbook that has an ID column.
pub(super) fn read(path: &Path) -> Result<Vec<Listing>> {
    let grids = source::open(path, &ReadOptions::default())?.grids;
    let tables: Vec<_> = grids.iter().filter_map(|grid| Some((grid, Columns::of(grid)?))).collect();
    if tables.is_empty() {
        bail!(
            "it has no product_id column\nhint: give that header to the column with the IDs that subscriptions use; on Shopify these are the variant IDs"
        );
    }
    let mut listings = Vec::new();
    for (grid, Columns { header, id, price }) in tables {
        for block in grid.blocks(header)? {
            block?.for_each_row(|row| {
                if let Some(fault) = &row.fault {
                    bail!("line {}: {}\nhint: {}", row.line, fault.message, fault.hint());
                }
                let price = price.map_or("", |price| row.get(price)).to_owned();
                listings.push(Listing { line: row.line, id: row.get(id).to_owned(), price });
                Ok(())
            })?;
        }
    }
    Ok(listings)
}

struct Columns {
    header: usize,
    id: usize,
    price: Option<usize>,
}

impl Columns {
    fn of(grid: &Grid) -> Option<Self> {
        grid.top().iter().enumerate().find_map(|(header, row)| {
            let column = |key| row.cells.iter().position(|cell| header_key(cell) == key);
            Some(Self {
                header,
                id: ID_HEADERS.into_iter().find_map(column)?,
                price: column("price"),
            })
        })
    }
}
