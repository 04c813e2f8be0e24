//! The payment's tokens, and what is shown of its card.

use super::Drafter;
use crate::draft::guess::{Role, Side};
use crate::draft::holds::Holds;
use crate::draft::rule::Rule;
use crate::draft::vocabulary::GATEWAYS;

const SECTION: &str = "payment";

impl Drafter<'_> {
    pub(super) fn payment(&mut self) {
        let tokens = self.tables.all(Role::Token);
        let named = tokens.iter().filter(|token| token.guess.side != Side::Plain).count();
        if named == 0 {
            self.general_tokens()
        } else {
            self.gateways_tokens(named == 1)
        }
        for (field, role) in [
            ("cc_holder", Role::CardHolder),
            ("cc_type", Role::CardBrand),
            ("cc_number", Role::CardDigits),
            ("cc_exp_date", Role::CardExpiry),
            ("cc_exp_month", Role::CardMonth),
            ("cc_exp_year", Role::CardYear),
        ] {
            self.set(SECTION, field, self.column(role));
        }
    }

    fn general_tokens(&mut self) {
        let (mut token, mut method) =
            (self.tables.get(Role::Token), self.tables.get(Role::MethodToken));
        // With one token in the sheet, "Card ref" is that token, unless its values say otherwise.
        if token.is_none() {
            token =
                method.take_if(|method| !Holds::PrefixedMethod.suits(method.column(), self.today));
        }
        let question = "Which column holds the payment gateway's token for the customer? Nobody can be charged without one; your gateway can export them.";
        self.set(SECTION, "processor", self.column(Role::Processor));
        self.set(
            SECTION,
            "token",
            token.map_or_else(|| self.ask(question, Holds::CustomerToken), Rule::column),
        );
        self.set(SECTION, "method_token", method.map(Rule::column));
    }

    /// A payment method that names no gateway belongs to the only one.
    fn gateways_tokens(&mut self, is_alone: bool) {
        let tables = self.tables;
        self.set(SECTION, "processor", self.column(Role::Processor));
        for (name, token_field, method_field) in GATEWAYS {
            let side = Side::Gateway(name);
            let Some(token) = tables.on(Role::Token, &[side]) else { continue };
            self.set(SECTION, token_field, Rule::column(token));
            let is_prefixed = Holds::PrefixedCustomer.suits(token.column(), self.today);
            let plain = tables.on(Role::MethodToken, &[Side::Plain]).filter(|method| {
                is_alone || is_prefixed && Holds::PrefixedMethod.suits(method.column(), self.today)
            });
            let bare = tables.on(Role::Token, &[Side::Plain]).filter(|_| is_alone && !is_prefixed);
            let method = tables.on(Role::MethodToken, &[side]).or(plain).or(bare);
            if let Some(field) = method_field {
                self.set(SECTION, field, method.map(Rule::column));
            }
        }
    }
}
