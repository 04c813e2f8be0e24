//! A subscription's ID, product, quantity and dates.

use std::collections::HashMap;

use super::{Drafter, listing};
use crate::draft::guess::Role;
use crate::draft::holds::Holds;
use crate::draft::rule::Rule;
use crate::draft::tables::Pick;

pub const SECTION: &str = "subscription";

impl<'t> Drafter<'t> {
    pub(super) fn subscription(&mut self) {
        self.product();
        self.source_id();
        self.status();
        self.interval();
        let quantity = self.column(Role::Quantity).unwrap_or_else(|| {
            self.ask("Which column holds the quantity? If each order is for one unit, write { value = 1 }.", Holds::Count)
        });
        self.set(SECTION, "quantity", quantity);
        self.price();
        let next = self.column(Role::NextDate).unwrap_or_else(|| {
            self.ask("Which column holds the date of the next order? None is ever worked out from an earlier one.", Holds::FutureDate)
        });
        self.set(SECTION, "next_order_date", next);
        for (field, role) in [
            ("start_date", Role::StartDate),
            ("cancelled", Role::CancelledDate),
            ("end_date", Role::EndDate),
        ] {
            self.set(SECTION, field, self.column(role));
        }
    }

    /// The column that tells products apart best.
    pub(super) fn product_column(&self) -> Option<Pick<'t>> {
        let picks = [Role::ProductId, Role::Sku, Role::ProductCode, Role::ProductName]
            .map(|role| self.tables.get(role));
        picks.into_iter().flatten().min_by_key(|pick| pick.column().filled == 0)
    }

    fn source_id(&mut self) {
        // A bare "ID" could be the customer's, and 1, 2, 3 only counts the rows of this export.
        let is_own = |id: &Pick| {
            let counts_rows =
                id.column().first_cells().zip(1..).all(|(text, row)| text.parse() == Ok(row));
            self.tables.get(Role::CustomerId).is_some() && !id.column().repeats() && !counts_rows
        };
        let id =
            self.tables.get(Role::SubscriptionId).or(self.tables.get(Role::OwnId).filter(is_own));
        let Some(id) = id.filter(|id| !self.rules.reads(id.table, id.guess.place)) else { return };
        let mut products = HashMap::new();
        let has_lines = self.product_column().is_some_and(|product| {
            id.beside(product).any(|(id, product)| {
                !id.is_empty() && *products.entry(id).or_insert(product) != product
            })
        });
        if has_lines {
            self.set(
                SECTION,
                "contract_id",
                Rule::column(id).because("one ID has several products"),
            );
        } else {
            self.set(SECTION, "origin_id", Rule::column(id));
        }
    }

    fn product(&mut self) {
        let best = self.product_column();
        // A header that does not say "ID" may be over names, with their IDs in another column.
        let name = best.filter(|best| {
            best.guess.role != Role::Sku && !best.words().has("id") && !best.words().has("barcode")
        });
        let its_id = name.and_then(|name| self.unnamed_ids().find(|id| id.pairs_with(name)));
        let rule = match (best, its_id) {
            (None, _) => {
                self.ask("Which column holds the product's ID in your store?", Holds::ProductCode)
            }
            (_, Some(id)) if id.column().repeats() => {
                Rule::column(id).because("it has one value for each product")
            }
            (_, Some(id)) => Rule::column(id)
                .asking("If this is the product's ID in your store, delete this line."),
            (Some(name), _) if name.guess.role == Role::ProductName => {
                listing(name, |_| None, "What is this product's ID in your store?")
                    .because("it holds names, and no column holds IDs")
            }
            (Some(id), _) if id.guess.role == Role::ProductId => Rule::column(id),
            (Some(code), _) => {
                Rule::column(code).because("right if your store knows products by these codes")
            }
        };
        let sku = self.column(Role::Sku).filter(|sku| sku.columns != rule.columns);
        self.set(SECTION, "product", rule);
        self.set(SECTION, "sku", sku);
    }
}
