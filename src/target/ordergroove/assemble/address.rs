//! Shipping and billing addresses.

use std::ops::Range;

use super::fields::AddressFields;
use super::values::{self, LastPhone};
use super::{Job, codes, ids};
use crate::json::Json;
use crate::mapping::{Cell, Field, Read, Reader, Scope};
use crate::normalize::place::{self, Country, Place};
use crate::normalize::postcode;
use crate::problem::Flaw;
use crate::target::ordergroove::record::Address;
use crate::target::ordergroove::rules::{BILLING, SHIPPING};

pub struct Drafted<'a> {
    /// All but `origin`.
    pub address: Address<'a>,
    pub id: Json<'a>,
    pub country: Read<'a, &'static Country>,
    pub scope: &'a Scope<'a>,
    pub log: Range<usize>,
}

impl<'a> Job<'a> {
    pub(super) fn shipping_address(&mut self, scope: &'a Scope<'a>, user: Json<'a>) -> Drafted<'a> {
        self.address(scope, &self.assembler.fields.shipping, SHIPPING, user)
    }

    /// None if it is blank, or lacks a part that an address needs.
    pub(super) fn billing_address(
        &mut self,
        scope: &'a Scope<'a>,
        user: Json<'a>,
    ) -> Option<Drafted<'a>> {
        let fields = &self.assembler.fields.billing;
        let drafted = self.address(scope, fields, BILLING, user);
        let (address, country) = (&drafted.address, drafted.country.value());
        let needed = [
            (&fields.address, address.address, true, "street"),
            (&fields.country_code, address.country_code, true, "country"),
            (&fields.city, address.city, country.is_some_and(|c| c.city_required), "city"),
            (
                &fields.zip_postal_code,
                address.zip_postal_code,
                country.is_some_and(|c| c.postcode_required),
                "postcode",
            ),
        ];
        let Some((field, _, _, part)) =
            needed.into_iter().find(|(_, value, needed, _)| *needed && *value == Json::Null)
        else {
            return Some(drafted);
        };
        self.log.truncate(drafted.log.start);
        let mut reader = self.reader(scope);
        let typed = [
            &fields.first_name,
            &fields.last_name,
            &fields.company_name,
            &fields.address,
            &fields.address2,
            &fields.city,
            &fields.state_province_code,
            &fields.zip_postal_code,
            &fields.country_code,
        ];
        if typed
            .into_iter()
            .map(|field| reader.peek(field))
            .any(|cell| cell.at.is_some() && !cell.text.is_empty())
        {
            reader.report(
                field,
                Flaw::new(
                    codes::BILLING_INCOMPLETE,
                    format!("the billing address has no {part}, and is left out"),
                ),
            );
        }
        None
    }

    fn address(
        &mut self,
        scope: &'a Scope<'a>,
        fields: &'a AddressFields,
        kind: &'static str,
        user: Json<'a>,
    ) -> Drafted<'a> {
        let start = self.log.len();
        let mut reader = Reader::new(self.assembler.context, scope, self.arena, &mut self.log);
        let place = reader
            .parse(&fields.country_code, place::country)
            .or_else(|| self.assembler.options.country.into());
        let address = read(&mut reader, fields, place, &self.phones);
        let address = Address { customer: user, address_type: kind.into(), ..address };
        let id = reader
            .id(&fields.origin_id)
            .or_else(|| Read::Value(generated_id(&address, reader.arena)));
        Drafted {
            address,
            id: id.into(),
            country: place.map(|place| place.country),
            scope,
            log: start..self.log.len(),
        }
    }
}

#[inline]
fn read<'a>(
    reader: &mut Reader<'a, '_>,
    fields: &'a AddressFields,
    place: Read<'a, Place>,
    phones: &LastPhone<'a>,
) -> Address<'a> {
    let country = place.map(|place| place.country);
    let (state, postcode) = match place.value() {
        Some(place) => {
            let state = place.state.map_or_else(
                || state(reader, &fields.state_province_code, place.country),
                Read::Value,
            );
            (state, zip(reader, &fields.zip_postal_code, place.country, state))
        }
        None => (reader.text(&fields.state_province_code), reader.text(&fields.zip_postal_code)),
    };
    Address {
        first_name: reader.name(&fields.first_name).into(),
        last_name: reader.name(&fields.last_name).into(),
        company_name: reader.text(&fields.company_name).into(),
        address: reader.text(&fields.address).into(),
        address2: reader.text(&fields.address2).into(),
        city: reader.text(&fields.city).into(),
        state_province_code: state.into(),
        zip_postal_code: postcode.into(),
        country_code: country.map(|country| country.code).into(),
        phone: values::phone(reader, &fields.phone, country, phones).into(),
        live: values::live(reader, &fields.live),
        ..Address::default()
    }
}

fn state<'a>(
    reader: &mut Reader<'a, '_>,
    field: &'a Field,
    country: &Country,
) -> Read<'a, &'a str> {
    reader.cell(field).and_then(|cell| {
        let state = reader.accept(cell, place::state(country, cell.text));
        state.map(|text| {
            if country.has_region_list() { text } else { reader.plain(Cell { text, ..cell }) }
        })
    })
}

fn zip<'a>(
    reader: &mut Reader<'a, '_>,
    field: &'a Field,
    country: &Country,
    state: Read<'a, &str>,
) -> Read<'a, &'a str> {
    reader.cell(field).and_then(|cell| {
        let outcome = postcode::postcode(country, state.value(), cell.text);
        if outcome.flaw.is_some() && matches!(state, Read::Faulty(_)) {
            // A ZIP is judged against its state, so it waits until that is mended.
            return Read::Faulty(reader.plain(cell));
        }
        reader
            .accept(cell, outcome)
            .map(|text| reader.plain(Cell { text: reader.keep(text), ..cell }))
    })
}

/// A new phone does not make it another address.
fn generated_id<'a>(address: &Address<'a>, arena: &'a bumpalo::Bump) -> &'a str {
    let parts = [
        address.customer,
        address.first_name,
        address.last_name,
        address.company_name,
        address.address,
        address.address2,
        address.city,
        address.state_province_code,
        address.zip_postal_code,
        address.country_code,
    ];
    ids::generated(
        if address.address_type == Json::Text(BILLING) { "bill" } else { "ship" },
        &parts,
        arena,
    )
}
