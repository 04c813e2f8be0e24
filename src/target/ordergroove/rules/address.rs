//! Shipping and billing addresses.

use super::codes;
use super::judge::Judge;
use crate::json::Json;
use crate::normalize::place::Country;
use crate::problem::Code;
use crate::target::ordergroove::record::Address;

pub const SHIPPING: &str = "shipping_address";
pub const BILLING: &str = "billing_address";

impl<'a> Judge<'_, 'a> {
    pub fn address(&mut self, address: &Address<'a>) {
        if !matches!(address.address_type, Json::Text(SHIPPING | BILLING) | Json::Faulty(_)) {
            let message = r#"Unsupported value. Expecting "shipping_address" or "billing_address""#;
            self.report("address_type", codes::FIELD_VALUE, message);
        }
        self.optional("first_name", address.first_name);
        self.optional("last_name", address.last_name);
        self.optional("company_name", address.company_name);
        self.needed("address", address.address, codes::STREET_MISSING);
        self.optional("address2", address.address2);
        self.place(address);
        self.phone("phone", address.phone);
        self.live(address.live);
        self.origin(address.origin);
        let required = &self.rules.required;
        let billing = address.address_type == Json::Text(BILLING);
        let fields = if billing { &required.billing } else { &required.shipping };
        self.require(fields, |field| address.field(field));
    }

    /// What an address needs depends on its country, so an unknown country is the only complaint.
    fn place(&mut self, address: &Address<'a>) {
        let code = self.needed("country_code", address.country_code, codes::COUNTRY_MISSING);
        let country = code.and_then(Country::by_code);
        if code.is_some() && country.is_none() {
            let message = "Given country code is not supported";
            self.report("country_code", codes::COUNTRY_UNSUPPORTED, message);
        }
        let city = country.is_some_and(|country| country.city_required);
        let postcode = country.is_some_and(|country| country.postcode_required);
        let state = country.is_some_and(|country| country.state_required);
        self.needed_if(city, "city", address.city, codes::CITY_MISSING);
        self.needed_if(
            postcode,
            "zip_postal_code",
            address.zip_postal_code,
            codes::POSTCODE_MISSING,
        );
        let field = "state_province_code";
        if let Some(region) =
            self.needed_if(state, field, address.state_province_code, codes::STATE_MISSING)
            && !self.rules.normalised
            && country
                .is_some_and(|country| country.has_region_list() && !country.lists_region(region))
        {
            let message = "Given state/province code for given country is not supported";
            self.report(field, codes::STATE_UNSUPPORTED, message);
        }
    }

    fn needed_if(
        &mut self,
        needed: bool,
        field: &'static str,
        value: Json<'a>,
        code: &'static Code,
    ) -> Option<&'a str> {
        if needed { self.needed(field, value, code) } else { self.optional(field, value) }
    }
}
