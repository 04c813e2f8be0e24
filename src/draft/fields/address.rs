//! The shipping and billing addresses.

use super::Drafter;
use crate::draft::guess::Side::{Billing, Plain, Shipping};
use crate::draft::guess::{Role, Side};
use crate::draft::holds::Holds;
use crate::draft::rule::Rule;
use crate::draft::tables::Pick;

const SHIPPING: &str = "shipping_address";
const BILLING: &str = "billing_address";

impl<'t> Drafter<'t> {
    pub(super) fn addresses(&mut self) {
        let street = |side| self.tables.on(Role::Street, &[side]);
        // Parts that name no side go with the one street that there is, and are never mixed into another.
        let sides: &[Side] = match (street(Shipping), street(Plain), street(Billing)) {
            (Some(_), Some(_), _) => &[Shipping],
            (None, None, Some(_)) => &[Billing, Plain],
            _ => &[Shipping, Plain],
        };
        let billing = street(Billing);
        if sides[0] == Billing {
            self.rules
                .remarks
                .push("The only address is the billing address, so orders ship there.".into());
        }
        self.addressee(SHIPPING, Shipping, None);
        self.address(SHIPPING, sides);
        let country = self.tables.on(Role::Country, &[sides[0], Plain]);
        self.set(SHIPPING, "country_code", country.map(Rule::column));
        self.set(
            SHIPPING,
            "phone",
            self.tables.on(Role::Phone, &[sides[0], Plain]).map(Rule::column),
        );
        for (field, part, holds) in [
            ("address", "street", Holds::Text),
            ("city", "city", Holds::Name),
            ("zip_postal_code", "postcode", Holds::Postcode),
        ] {
            if !self.rules.has(SHIPPING, field) {
                let question = format!(
                    "Which column holds the {part} to ship to? An address in one cell must be split into columns first."
                );
                self.set(SHIPPING, field, self.ask(&question, holds));
            }
        }
        if let Some(street) = billing {
            self.billing_address(street);
        }
    }

    fn billing_address(&mut self, street: Pick<'t>) {
        self.addressee(BILLING, Billing, Some(street));
        self.address(BILLING, &[Billing]);
        let own = self.tables.on(Role::Country, &[Billing]).map(Rule::column);
        let common = self
            .tables
            .on(Role::Country, &[Plain])
            .map(|country| only_with(Rule::column(country), Some(street)));
        self.set(BILLING, "country_code", own.or(common));
        self.set(BILLING, "phone", self.tables.on(Role::Phone, &[Billing]).map(Rule::column));
    }

    /// The side's own name, or else the customer's.
    fn addressee(&mut self, section: &'static str, side: Side, street: Option<Pick>) {
        let Some(customer) = self.customer_names() else { return };
        let own = self.names(side).filter(|own| own.column.name() != customer.column.name());
        let (column, first, last) =
            own.map_or((None, None, None), |own| (Some(own.column), own.first, own.last));
        for (field, own, customer) in
            [("first_name", first, customer.first), ("last_name", last, customer.last)]
        {
            let rule = match column {
                Some(column) if column.column().blank > 0 && street.is_none() => {
                    let rules: Vec<_> = own
                        .into_iter()
                        .chain(customer.map(|rule| rule.when_filled(column, false)))
                        .collect();
                    (!rules.is_empty()).then(|| Rule::list("first_of", rules))
                }
                Some(_) => own,
                None => customer.map(|rule| only_with(rule, street)),
            };
            self.set(section, field, rule);
        }
    }

    fn address(&mut self, section: &'static str, sides: &[Side]) {
        let tables = self.tables;
        let on = |role| tables.on(role, sides);
        let joined = |picks: Vec<Pick>| {
            (!picks.is_empty())
                .then(|| Rule::list("join", picks.into_iter().map(Rule::column).collect()))
        };
        // Whether the number comes first depends on the country, and the order of the columns shows it.
        let mut street: Vec<_> = on(Role::Street)
            .into_iter()
            .flat_map(|street| [street].into_iter().chain(on(Role::HouseNumber)))
            .collect();
        street.sort_by_key(|pick| pick.guess.place);
        let city = on(Role::City).or(on(Role::Locality));
        let locality = on(Role::City).and(on(Role::Locality));
        let more: Vec<_> =
            [on(Role::Street2), on(Role::Street3), locality].into_iter().flatten().collect();
        let is_several = more.len() > 1;
        self.set(section, "company_name", on(Role::Company).map(Rule::column));
        self.set(section, "address", joined(street));
        self.set(
            section,
            "address2",
            joined(more).map(|rule| if is_several { rule.with("with", ", ") } else { rule }),
        );
        self.set(section, "city", city.map(Rule::column));
        self.set(section, "state_province_code", on(Role::State).map(Rule::column));
        self.set(section, "zip_postal_code", on(Role::Postcode).map(Rule::column));
    }
}

/// A borrowed part must not make an address of a row that has none.
fn only_with(rule: Rule, street: Option<Pick>) -> Rule {
    match street.filter(|street| street.column().blank > 0) {
        Some(street) => rule.when_filled(street, true),
        None => rule,
    }
}
