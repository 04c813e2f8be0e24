//! Converts customers into the one document of a Bento order import, an order a line.

use anyhow::Result;
use bumpalo::Bump;

use super::gather::{Customer, Identify};
use super::{Converter, Fate, Summary, problems};
use crate::json::{Json, write_member};
use crate::mapping::rows::Item;
use crate::mapping::{ColumnRef, Context, Located};
use crate::normalize::card_number;
use crate::problem::Policy;
use crate::report::{Batch, Delivery, OrderFacts, Tally, counted};
use crate::target::bento::assemble::{Assembled, Assembler};
use crate::target::bento::record::{Order, PRODUCT_ID};

const OPENING: &[u8] = b"{\"orders\":";
/// Stands before every order. Before the first, its comma becomes the list's bracket.
const SEPARATOR: &[u8] = b",\n";
const CLOSE: &[u8] = b"\n]}\n";

pub struct Bento<'c> {
    pub context: &'c Context<'c>,
    pub assembler: Assembler<'c>,
    pub policy: &'c Policy,
}

#[derive(Default)]
pub struct Totals {
    /// The orders in the file, where a split order is several.
    entries: u64,
}

impl Identify for Bento<'_> {
    fn identity_tables(&self) -> u32 {
        u32::MAX
    }

    fn identity_columns(&self) -> Option<Vec<ColumnRef>> {
        self.assembler.identity_columns()
    }

    fn identify<'a>(
        &'a self,
        items: &'a [Item<'a>],
        arena: &'a Bump,
    ) -> Option<(&'a str, &'a str)> {
        self.assembler.customer_id(items, arena).map(|id| (id, ""))
    }

    fn exclusive_ids<'a>(&'a self, items: &'a [Item<'a>], arena: &'a Bump) -> &'a [&'a str] {
        self.assembler.contracts(items, arena)
    }
}

impl Bento<'_> {
    fn convert_one<'a>(
        &'a self,
        customer: &mut Customer<'a>,
        arena: &'a Bump,
        batch: &mut Batch,
        totals: &mut Totals,
    ) -> Fate {
        let (assembled, fate) = self.assemble(customer, arena);
        if !assembled.problems.is_empty() {
            let label = assembled.customer.text().unwrap_or_else(|| customer.label(self.context));
            let found = assembled.problems.iter().filter(|located| !problems::is_noise(located));
            problems::report(found, label, self.policy, batch);
        }
        tally(&assembled, fate == Fate::Written, &mut batch.tally);
        match fate {
            Fate::Skipped => {}
            Fate::Rejected => {
                let start = batch.errors.len();
                self.write_rejected(&assembled, &mut batch.errors);
                problems::end_rejected_line(customer.rows, start, &mut batch.errors);
            }
            Fate::Written => {
                for part in &assembled.parts {
                    batch.written.extend_from_slice(SEPARATOR);
                    part.record.write_open(&mut batch.written);
                    batch.written.push(b'}');
                }
                totals.entries += assembled.parts.len() as u64;
            }
        }
        fate
    }

    /// The customer's orders, with all of their problems.
    pub fn assemble<'a>(
        &'a self,
        customer: &mut Customer<'a>,
        arena: &'a Bump,
    ) -> (Assembled<'a>, Fate) {
        let is_shared = |contract: &str| customer.shares(contract);
        let mut assembled =
            self.assembler.assemble(customer.items, customer.rows, is_shared, arena);
        assembled.problems.append(&mut customer.errors);
        let has_error = assembled.problems.iter().any(|located| self.is_error(located));
        let fate = Fate::of(has_error, assembled.parts.is_empty());
        (assembled, fate)
    }

    fn is_error(&self, located: &Located) -> bool {
        self.policy.is_error(located.flaw.code) && !problems::is_noise(located)
    }

    /// The orders go without box numbers, which one that could not be read may have shifted.
    fn write_rejected(&self, assembled: &Assembled, out: &mut Vec<u8>) {
        out.push(b'{');
        write_member("customerId", assembled.customer, out);
        out.extend_from_slice(b",\"orders\":[");
        for (index, part) in assembled.parts.iter().enumerate() {
            out.extend((index > 0).then_some(b','));
            let (box_number, type_box_number) = (Json::Absent, Json::Absent);
            Order { box_number, type_box_number, ..part.record }.write_open(out);
            self.write_errors(&assembled.problems[part.problems.clone()], out);
            out.push(b'}');
        }
        out.push(b']');
        self.write_errors(&assembled.problems, out);
        write_member("rejected_by", "regroove".into(), out);
        out.push(b'}');
    }

    fn write_errors(&self, problems: &[Located], out: &mut Vec<u8>) {
        let errors = problems.iter().filter(|located| self.is_error(located));
        let text = |Located { flaw, .. }: &Located| {
            format!("{}: {}", flaw.code.name, card_number::mask(&flaw.message))
        };
        let mut texts: Vec<_> = errors.map(text).collect();
        texts.sort_unstable();
        texts.dedup();
        if !texts.is_empty() {
            let texts: Vec<_> = texts.iter().map(|text| Json::Text(text)).collect();
            write_member("errors", Json::List(&texts), out);
        }
    }
}

impl Converter for Bento<'_> {
    type Totals = Totals;

    fn convert<'a>(
        &'a self,
        customers: &mut [Customer<'a>],
        arena: &'a Bump,
        batch: &mut Batch,
        totals: &mut Totals,
    ) -> Result<Vec<Fate>> {
        Ok(customers
            .iter_mut()
            .map(|customer| self.convert_one(customer, arena, batch, totals))
            .collect())
    }

    fn deliver(
        &self,
        mut batch: Batch,
        totals: Totals,
        so_far: &mut Totals,
        delivery: &mut Delivery,
    ) -> Result<()> {
        if so_far.entries == 0 && totals.entries > 0 {
            delivery.write_main(OPENING)?;
            batch.written[0] = b'[';
        }
        so_far.entries += totals.entries;
        delivery.accept(batch)
    }

    fn finish(&self, totals: Totals, delivery: &mut Delivery, summary: &mut Summary) -> Result<()> {
        summary.extra.insert("orders_in_file".into(), totals.entries.into());
        if totals.entries == 0 {
            delivery.omit_main();
            summary.notes.push("There is no orders file, as Bento refuses an empty one.".into());
            return Ok(());
        }
        if totals.entries != delivery.tally().items.written {
            let entries = counted(totals.entries, "order");
            summary.notes.push(format!("The file has {entries}, as each contract gets its own."));
        }
        summary.notes.push(
            "Import the customers, products and contracts into Bento first, with the same IDs."
                .into(),
        );
        delivery.write_main(CLOSE)
    }
}

fn tally(assembled: &Assembled, written: bool, tally: &mut Tally) {
    let counts = &mut tally.items;
    counts.read += assembled.orders + assembled.skipped + assembled.duplicates;
    counts.skipped += assembled.skipped;
    counts.duplicate += assembled.duplicates;
    *if written { &mut counts.written } else { &mut counts.rejected } += assembled.orders;
    for order in assembled.parts.iter().map(|part| &part.record) {
        let first_choice = order.product_choices.items().first();
        let facts = OrderFacts {
            product: first_choice.and_then(|choice| choice.get(PRODUCT_ID).text()),
            billing_status: order.billing_status.text(),
            price: if let Json::Number(price) = order.price { Some(price) } else { None },
        };
        tally.order(&facts, written);
    }
}
