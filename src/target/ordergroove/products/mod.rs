//! `--products`: the products that Ordergroove knows, and what it will charge for them.

mod feed;
mod prices;
mod table;

use std::collections::hash_map::Entry;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use foldhash::HashMap;
use rust_decimal::Decimal;

pub use prices::PriceChanges;

use crate::normalize::{Outcome, cell, id, money};
use crate::source;

/// Each product's ID, and its price if the file gives one.
#[derive(Debug)]
pub struct Products(HashMap<Box<str>, Option<Decimal>>);

/// A product as its file has it.
struct Listing {
    line: u64,
    id: String,
    price: String,
}

impl Products {
    /// Reads a product feed, a table with a product ID column, or a plain list of IDs.
    pub fn load(path: &Path) -> Result<Self> {
        let listings = listings(path);
        listings
            .and_then(|all| Self::of(&all))
            .with_context(|| format!("--products {}", path.display()))
    }

    fn of(listings: &[Listing]) -> Result<Self> {
        let mark = listings.iter().find_map(|listing| money::mark_evidence(listing.price.trim()));
        let mut products = HashMap::default();
        for Listing { line, id, price } in listings {
            let Some(id) = read(*line, id, id::id)? else { continue };
            let price = read(*line, price, |text| money::money(text, mark))?;
            let price = price.map(|price| price.amount());
            match products.entry(Box::from(id)) {
                Entry::Vacant(free) => drop(free.insert(price)),
                Entry::Occupied(mut known) => match (*known.get(), price) {
                    (Some(first), Some(second)) if first != second => bail!(
                        "line {line}: product {id} is listed again, at {second} instead of {first}\nhint: keep one row for each product, with the ID that subscriptions use"
                    ),
                    (first, _) => drop(known.insert(first.or(price))),
                },
            }
        }
        ensure!(
            !products.is_empty(),
            "no products found\nhint: give Ordergroove's product feed (<products><product><product_id>), a CSV with a product_id column, or a list with one ID a line"
        );
        Ok(Self(products))
    }

    pub fn contains(&self, product: &str) -> bool {
        self.0.contains_key(product)
    }

    pub fn price(&self, product: &str) -> Option<Decimal> {
        *self.0.get(product)?
    }
}

fn listings(path: &Path) -> Result<Vec<Listing>> {
    match source::read_text(path) {
        Ok(text) if text.trim_start().starts_with('<') => feed::read(&text),
        Ok(text) if table::is_list(&text) => Ok(table::read_list(&text)),
        // A table with columns, or a workbook, which is no text.
        _ if path.is_file() => table::read(path),
        Ok(_) => bail!("a table of products cannot be read from a pipe\nhint: save it as a file"),
        Err(error) => Err(error),
    }
}

/// A damaged ID or price stops the run, as it would give wrong verdicts on every subscriber.
fn read<'t, T>(
    line: u64,
    raw: &'t str,
    normalise: impl Fn(&'t str) -> Outcome<T>,
) -> Result<Option<T>> {
    let text = cell::clean(raw);
    if text.is_empty() {
        return Ok(None);
    }
    match normalise(text) {
        Outcome { value: None, flaw: Some(flaw) } => {
            Err(anyhow!("line {line}: {}\nhint: {}", flaw.message, flaw.hint()))
        }
        Outcome { value, .. } => Ok(value),
    }
}
