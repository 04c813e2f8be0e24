//! The customer: their ID in the store, and whose row speaks for them.

use bumpalo::Bump;

use super::draft::Draft;
use super::status::Status;
use super::values::{self, optional};
use super::{Assembler, Job, Relations, codes};
use crate::json::Json;
use crate::mapping::rows::{Item, match_key};
use crate::mapping::{ColumnRef, Field, Read, Reader};
use crate::normalize::cell;
use crate::normalize::id::{self, email_key};
use crate::problem::Flaw;
use crate::target::ordergroove::record::Customer;

/// The customer's ID in the store, and the item that it is read from.
#[derive(Clone, Copy)]
pub struct User<'a> {
    pub id: Json<'a>,
    pub item: &'a Item<'a>,
}

impl<'a> Assembler<'a> {
    /// The tables that [`Self::identity`] needs linked, a bit each.
    pub fn identity_tables(&self) -> u32 {
        let (customer, subscription) = (&self.fields.customer, &self.fields.subscription);
        let fields = [
            &customer.merchant_user_id,
            &customer.email,
            &subscription.status,
            &subscription.live,
            &subscription.origin_id,
            &subscription.contract_id,
            &subscription.product,
            &subscription.sku,
        ];
        fields
            .iter()
            .fold(self.context.mapping.skip_tables(), |tables, field| tables | field.tables)
    }

    /// The columns that the ID and the email are copied from, if they only ever are.
    pub fn identity_columns(&self) -> Option<Vec<ColumnRef>> {
        let customer = &self.fields.customer;
        Some(
            [customer.merchant_user_id.copied_columns()?, customer.email.copied_columns()?]
                .concat(),
        )
    }

    /// The very ID that [`Self::assemble`] writes, so that customers who share one can be merged
    /// first, and the email in lower case.
    pub fn identity(
        &'a self,
        items: &'a [Item<'a>],
        arena: &'a Bump,
    ) -> Option<(&'a str, &'a str)> {
        let mut job = self.job(arena);
        let leader = job.leader(items)?;
        let reader = &mut job.reader(&leader.scope);
        let user_id = reader.id(&self.fields.customer.merchant_user_id).value()?;
        Some((user_id, reader.keep(email_key(reader.peek(&self.fields.customer.email).text))))
    }
}

impl<'a> Job<'a> {
    /// The live subscription with the lowest source ID, else the lowest of all.
    fn leader(&mut self, items: &'a [Item<'a>]) -> Option<&'a Item<'a>> {
        let (context, fields) = (self.assembler.context, &self.assembler.fields);
        let mut standing = items.iter().filter(|item| !matches!(item.skip(context), Ok(Some(_))));
        let first = standing.next()?;
        let tables = fields.customer.merchant_user_id.tables | fields.customer.email.tables;
        if items.len() == 1 || items.iter().all(|item| item.scope.shares_rows(&first.scope, tables))
        {
            return Some(first);
        }
        let ranked = [first].into_iter().chain(standing).map(|item| {
            self.quietly(item, |assembler, reader| {
                let is_live =
                    Status::read(reader, &fields.subscription) == Read::Value(Status::Live);
                let customer = [&fields.customer.merchant_user_id, &fields.customer.email]
                    .map(|field| reader.peek(field).text);
                (!is_live, assembler.source_id(reader).value().unwrap_or(""), customer, item)
            })
        });
        ranked
            .min_by(|a, b| a.0.cmp(&b.0).then(id::compare(a.1, b.1)).then(a.2.cmp(&b.2)))
            .map(|ranked| ranked.3)
    }

    /// `items` must not be empty.
    pub(super) fn user_id(&mut self, items: &'a [Item<'a>]) -> User<'a> {
        let item = self.leader(items).unwrap_or(&items[0]);
        let id = self.quietly(item, |assembler, reader| {
            reader.id(&assembler.fields.customer.merchant_user_id)
        });
        User { id: id.or_else(|| Read::Faulty("")).into(), item }
    }

    /// All but `origin`, and the origin's ID.
    pub(super) fn customer(
        &mut self,
        leader: &Draft<'a>,
        user: User<'a>,
        relations: Relations,
    ) -> (Customer<'a>, Json<'a>) {
        let (assembler, fields) = (self.assembler, &self.assembler.fields.customer);
        let reader = &mut self.reader(&user.item.scope);
        if reader.id(&fields.merchant_user_id).is_blank() {
            reader.report(
                &fields.merchant_user_id,
                Flaw::new(codes::CUSTOMER_ID_MISSING, "the customer has no ID in the store"),
            );
        }
        let reader =
            &mut Reader::new(assembler.context, &leader.item.scope, self.arena, &mut self.log);
        let customer = Customer {
            merchant: assembler.options.merchant.as_str().into(),
            merchant_user_id: user.id,
            first_name: reader.name(&fields.first_name).into(),
            last_name: reader.name(&fields.last_name).into(),
            email: reader.text(&fields.email).into(),
            live: values::live(reader, &fields.live),
            phone_number: values::phone(
                reader,
                &fields.phone_number,
                leader.shipping.country,
                &self.phones,
            )
            .into(),
            created: values::timestamp(reader, &fields.created, b' ').into(),
            extra_data: optional(reader.text(&fields.extra_data)),
            origin: Json::Absent,
        };
        if relations.merged {
            reader.report(
                &fields.merchant_user_id,
                Flaw::new(
                    codes::CUSTOMERS_MERGED,
                    "several customers of the source have this ID in the store",
                ),
            );
        }
        if relations.shares_email {
            reader.report(
                &fields.email,
                Flaw::new(
                    codes::EMAIL_SHARED,
                    "a customer with another ID in the store has this email too",
                ),
            );
        }
        let origin_id = reader.id(&fields.origin_id);
        (customer, if origin_id.is_blank() { user.id } else { origin_id.into() })
    }

    /// Warns where another subscription's rows say something else of the customer.
    pub(super) fn compare_customer(
        &mut self,
        customer: &Customer<'a>,
        origin_id: Json<'a>,
        other: &Draft<'a>,
    ) {
        let fields = &self.assembler.fields.customer;
        let phone = self.quietly(other.item, |_, reader| {
            values::phone(reader, &fields.phone_number, other.shipping.country, &Default::default())
        });
        let reader = &mut self.reader(&other.item.scope);
        let taken = [
            (&fields.email, customer.email),
            (&fields.first_name, customer.first_name),
            (&fields.last_name, customer.last_name),
            (&fields.origin_id, origin_id),
        ];
        for (field, taken) in taken {
            let text = &cell::text(reader.peek(field).text);
            if !text.is_empty()
                && taken.text().is_none_or(|taken| match_key(taken) != match_key(text))
            {
                differs(reader, field, taken);
            }
        }
        if phone.value().is_some() && Json::from(phone) != customer.phone_number {
            differs(reader, &fields.phone_number, customer.phone_number);
        }
        let cell = reader.peek(&fields.merchant_user_id);
        if let Some(taken) = customer
            .merchant_user_id
            .text()
            .filter(|taken| !cell.text.is_empty() && match_key(taken) != match_key(cell.text))
        {
            // An ID that was found in a shared table follows the email that found it. Any other is a claim.
            if cell.at.is_some_and(|at| !reader.context.mapping.tables[at.row.table()].shared) {
                let message = format!("another row of this customer has the ID {taken:?}");
                reader.report(
                    &fields.merchant_user_id,
                    Flaw::new(codes::CUSTOMER_ID_CONFLICT, message),
                );
            } else {
                differs(reader, &fields.merchant_user_id, customer.merchant_user_id);
            }
        }
    }
}

fn differs<'a>(reader: &mut Reader<'a, '_>, field: &'a Field, taken: Json) {
    let message = match taken {
        Json::Faulty(_) => return,
        Json::Text(taken) => {
            format!("the customer's leading subscription has {taken:?} here, which was taken")
        }
        _ => "the customer's leading subscription has no value here, so none was taken".to_owned(),
    };
    reader.report(field, Flaw::new(codes::CUSTOMER_DETAILS_DIFFER, message));
}
