//! The price of one unit, which must never be mistaken for a line's total.

use std::collections::HashMap;

use rust_decimal::Decimal;

use super::Drafter;
use super::subscription::SECTION;
use crate::draft::guess::Role;
use crate::draft::holds::amount;
use crate::draft::rule::Rule;
use crate::draft::tables::Pick;
use crate::normalize::number;

/// What an amount is the price of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Covers {
    Unit,
    Line,
}

impl<'t> Drafter<'t> {
    pub(super) fn price(&mut self) {
        let roles = [Role::UnitPrice, Role::Price, Role::UnitAmount, Role::Total, Role::Amount];
        let picks = roles.into_iter().filter_map(|role| self.tables.get(role));
        let filled = picks.filter(|pick| pick.column().filled > 0);
        let rule = match filled.min_by_key(|pick| pick.guess.basis) {
            Some(pick) => Some(self.unit_price(pick)),
            None => self.unplaced_money(),
        };
        if rule.is_none() {
            self.rules.remarks.push(
                "No column holds a price, so none is written. --platform shopify needs one.".into(),
            );
        }
        self.set(SECTION, "price", rule);
        self.set(SECTION, "currency_code", self.column(Role::Currency));
    }

    fn unit_price(&self, pick: Pick<'t>) -> Rule {
        let quantity = self.tables.get(Role::Quantity);
        let is_always_one =
            quantity.is_none_or(|quantity| quantity.column().values().all(|text| text == "1"));
        let by_header = match pick.guess.role {
            Role::Total => Some(Covers::Line),
            Role::Amount => is_always_one.then_some(Covers::Line),
            _ => Some(Covers::Unit),
        };
        let by_values = quantity.and_then(|quantity| self.shown_by_values(pick, quantity));
        let is_plain = matches!(pick.guess.role, Role::UnitPrice | Role::UnitAmount | Role::Total);
        let covers = match (by_header, by_values) {
            (Some(header), Some(values)) if is_plain && header != values => None,
            _ => by_values.or(by_header),
        };
        let (rule, in_cents) = (Rule::column(pick), pick.words().has("cents"));
        match (covers, quantity) {
            (Some(Covers::Unit), _) if in_cents => rule.with_toml("divide_by", "{ value = 100 }").because("the header says that it is in cents"),
            _ if in_cents => rule.asking("Is this the price of one unit, in cents? If so, put price.divide_by = { value = 100 } in place of this line."),
            (Some(Covers::Line), _) if pick.guess.role == Role::Total && self.has_extras() => {
                rule.asking("This total may include the tax or shipping in another column. Add a column with the price of one unit, and name it here.")
            }
            (Some(Covers::Line), Some(quantity)) => rule.reading("divide_by", quantity).because("it is the total of a line"),
            (Some(Covers::Unit), _) => rule,
            _ => rule.asking("If this is the price of one unit, delete this line. If it is a line's total, put price.divide_by = \"the quantity's column\" in its place."),
        }
    }

    /// Rows of one product with different quantities show whether the amount grows with them.
    fn shown_by_values(&self, money: Pick<'t>, quantity: Pick<'t>) -> Option<Covers> {
        let products = self.product_column()?.beside(quantity).map(|(product, _)| product);
        let (mut first_of, mut same, mut growing) = (HashMap::new(), 0, 0);
        for (product, (money, quantity)) in products.zip(money.beside(quantity)) {
            let (Some(money), Some(quantity)) = (amount(money), number::count(quantity).value)
            else {
                continue;
            };
            let (first, its_quantity) = *first_of.entry(product).or_insert((money, quantity));
            let each =
                |money: Decimal, quantity: u32| (money / Decimal::from(quantity)).round_dp(2);
            if quantity != its_quantity && !money.is_zero() {
                same += usize::from(money == first);
                growing += usize::from(each(money, quantity) == each(first, its_quantity));
            }
        }
        (same != growing).then_some(if same > growing { Covers::Unit } else { Covers::Line })
    }

    /// Columns without a role that hold sums of money, by their place.
    fn spare_money(&self) -> impl Iterator<Item = usize> {
        let sheet = self.tables.main().sheet;
        let has_cents = |text: &str| {
            text.rsplit_once(['.', ','])
                .is_some_and(|(_, end)| end.bytes().filter(u8::is_ascii_digit).count() == 2)
        };
        (0..sheet.words.len()).filter(move |place| {
            let is_named =
                ["price", "amount", "total"].iter().any(|idea| sheet.words[*place].has(idea));
            let is_money = |text: &str| amount(text).is_some() && (is_named || has_cents(text));
            sheet.guess_at(*place).is_none() && sheet.profile.columns[*place].mostly(is_money)
        })
    }

    fn has_extras(&self) -> bool {
        let words = &self.tables.main().sheet.words;
        self.spare_money().any(|place| words[place].has("tax") || words[place].has("ship"))
    }

    fn unplaced_money(&self) -> Option<Rule> {
        let column = self.tables.main().column_name(self.spare_money().next()?);
        Some(Rule::todo(format!(
            "Is {column:?} the price of one unit? If so, name it here. For no price, delete this line."
        )))
    }
}
