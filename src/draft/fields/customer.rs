//! The customer's ID, name and contact details.

use std::collections::HashMap;

use super::Drafter;
use crate::draft::guess::Side::{Billing, Plain, Shipping};
use crate::draft::guess::{Role, Side};
use crate::draft::holds::Holds;
use crate::draft::rule::Rule;
use crate::draft::tables::Pick;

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
        let (main, email) = (self.tables.main(), self.tables.on(Role::Email, &ANY_SIDE));
        let mut ids = self.tables.all(Role::CustomerId);
        if ids.is_empty() {
            ids.extend(self.repeated_own_id(email));
        }
        let in_main = ids.iter().copied().chain(email).find(|pick| pick.table.link.is_none());
        self.rules.grouped_by = match in_main {
            Some(pick) => pick.column().header.clone(),
            None => "the column of the customer's ID".into(),
        };
        let id = match ids.as_slice() {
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
        let id = match (in_main, id.is_guess()) {
            (None, true) => id.asking(format!(
                "Name the column that says whose a row is under [tables.{}].",
                main.name
            )),
            _ => id,
        };
        self.set(SECTION, "merchant_user_id", id);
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

    /// A bare "ID" is the customer's only if it repeats, and does so just where the email does.
    fn repeated_own_id(&self, email: Option<Pick<'t>>) -> Option<Pick<'t>> {
        let id = self.tables.get(Role::OwnId).filter(|id| id.column().repeats())?;
        let (mut ids, mut emails) = (HashMap::new(), HashMap::new());
        let agrees = id.beside(email?).all(|(id, email)| {
            *ids.entry(email).or_insert(id) == id && *emails.entry(id).or_insert(email) == email
        });
        (agrees && !ids.is_empty()).then_some(id)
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
