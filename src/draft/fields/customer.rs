//! The customer's ID, name and contact details.

use super::Drafter;
use crate::draft::guess::Side::{Billing, Plain, Shipping};
use crate::draft::guess::{Role, Side};
use crate::draft::holds::Holds;
use crate::draft::rule::Rule;
use crate::draft::tables::{MAIN, Pick};

const SECTION: &str = "customer";
const ANY_SIDE: [Side; 3] = [Plain, Billing, Shipping];

/// A person's name, and the column that is filled when there is one.
pub struct Names<'t> {
    pub first: Option<Rule>,
    pub last: Option<Rule>,
    pub column: Pick<'t>,
}

impl<'t> Drafter<'t> {
    pub(super) fn customer(&mut self) {
        let email = self.tables.on(Role::Email, &ANY_SIDE);
        self.customer_id(email);
        self.set(SECTION, "email", email.map(Rule::column));
        if email.is_none() {
            self.rules
                .remarks
                .push("No column holds an email, so each customer gets a warning.".into());
        }
        match self.customer_names() {
            Some(names) => {
                self.set(SECTION, "first_name", names.first);
                self.set(SECTION, "last_name", names.last);
            }
            None => self.set(
                SECTION,
                "first_name",
                self.ask("Which column holds the first name? Add last_name too.", Holds::Name),
            ),
        }
        self.set(SECTION, "phone_number", self.tables.on(Role::Phone, &ANY_SIDE).map(Rule::column));
        self.set(SECTION, "created", self.column(Role::CustomerSince));
    }

    fn customer_id(&mut self, email: Option<Pick<'t>>) {
        let mut ids = self.tables.all(Role::CustomerId);
        // A membership is a customer to one shop, and a subscription to the next.
        ids.retain(|id| {
            !id.words().has("membership") || email.is_none_or(|email| id.pairs_with(email))
        });
        if ids.is_empty() {
            // An ID of something unnamed is the customer's if it repeats just where the email does.
            let follows_email = |id: &Pick| {
                id.column().repeats() && email.is_some_and(|email| id.pairs_with(email))
            };
            ids.extend(self.unnamed_ids().find(follows_email));
        }
        let mut rule = match ids.as_slice() {
            [] => self.ask(
                "Which column holds the customer's ID in your store? An email will not do. \
                 If there is none, run init again with the store's export of customers as a further input.",
                Holds::Code,
            ),
            [best, next, ..] if best.guess.rank == next.guess.rank => Rule::column(*best).asking(format!(
                "{:?} is a customer ID too. Name the one that your store uses, then delete this line.",
                next.name()
            )),
            [best, ..] => Rule::column(*best),
        };
        let in_main = ids.iter().copied().chain(email).find(|pick| pick.table.link.is_none());
        self.rules.grouped_by =
            in_main.map_or("its column".into(), |pick| pick.column().header.clone());
        if in_main.is_none() {
            rule = rule.asking(format!(
                "Put the column that says whose a row is in `customer` under [tables.{MAIN}]."
            ));
        }
        self.set(SECTION, "merchant_user_id", rule);
    }

    pub(super) fn customer_names(&self) -> Option<Names<'t>> {
        ANY_SIDE.into_iter().find_map(|side| self.names(side))
    }

    pub(super) fn names(&self, side: Side) -> Option<Names<'t>> {
        let on = |role| self.tables.on(role, &[side]);
        let (first, last, name) = (on(Role::FirstName), on(Role::LastName), on(Role::Name));
        // Beside one half of a name, a bare "Name" is the other half, unless it holds that one too.
        let other_half = |half: Option<Pick>, part| {
            let name = name?;
            let holds_half = |(whole, half): (&str, &str)| {
                !half.is_empty() && whole.len() > half.len() && whole.contains(half)
            };
            let is_whole = half.is_none_or(|half| {
                2 * name.beside(half).filter(|pair| holds_half(*pair)).count()
                    > name.beside(half).count()
            });
            Some(if is_whole { Rule::column(name).with("part", part) } else { Rule::column(name) })
        };
        let family = last.map(|last| {
            Rule::list(
                "join",
                on(Role::Particle).into_iter().chain([last]).map(Rule::column).collect(),
            )
        });
        Some(Names {
            column: first.or(last).or(name)?,
            first: first.map(Rule::column).or_else(|| other_half(last, "first_name")),
            last: family.or_else(|| other_half(first, "last_name")),
        })
    }
}
