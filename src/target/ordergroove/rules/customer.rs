//! The customer object.

use super::judge::{Judge, is_blank};
use super::{codes, forms};
use crate::json::Json;
use crate::target::ordergroove::record::Customer;

const MERCHANT_CHARACTERS: usize = 32;
/// What Ordergroove's reports hold of a customer's ID, email address or name.
const LONGEST_TEXT: usize = 128;

impl<'a> Judge<'_, 'a> {
    pub fn customer(&mut self, customer: &Customer<'a>) {
        self.merchant(customer.merchant);
        if let Some(id) =
            self.id("merchant_user_id", customer.merchant_user_id, codes::FIELD_MISSING)
        {
            self.at_most("merchant_user_id", id, LONGEST_TEXT);
        }
        for (field, value) in
            [("first_name", customer.first_name), ("last_name", customer.last_name)]
        {
            if let Some(name) = self.optional(field, value) {
                self.at_most(field, name, LONGEST_TEXT);
            }
        }
        self.email(customer.email);
        self.live(customer.live);
        self.phone("phone_number", customer.phone_number);
        self.created(customer.created);
        self.extra_data(customer.extra_data);
        self.origin(customer.origin);
        self.require(&self.rules.required.customer, |field| customer.field(field));
    }

    fn merchant(&mut self, value: Json<'a>) {
        let Some(merchant) = self.id("merchant", value, codes::FIELD_MISSING) else { return };
        let length = merchant.chars().count();
        if length != MERCHANT_CHARACTERS {
            let message =
                format!("Expecting a {MERCHANT_CHARACTERS} character string, not {length}");
            self.report("merchant", codes::MERCHANT_LENGTH, &message);
        }
    }

    fn email(&mut self, value: Json<'a>) {
        let Some(email) = self.optional("email", value) else {
            if is_blank(value) {
                self.report("email", codes::EMAIL_BLANK, "The customer has no email address");
            }
            return;
        };
        if let Some(fault) = forms::email_fault(email) {
            self.report("email", codes::EMAIL_INVALID, fault);
        } else if self.unbroken("email", email) {
            self.at_most("email", email, LONGEST_TEXT);
        }
    }
}
