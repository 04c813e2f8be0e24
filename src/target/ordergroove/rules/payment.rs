//! Payments, and the gateway details that move them to Shopify.

use super::judge::{Judge, is_blank};
use super::{codes, forms};
use crate::json::Json;
use crate::problem::Flaw;
use crate::target::ordergroove::platform::Platform;
use crate::target::ordergroove::record::Payment;

pub const METHODS: [&str; 5] = ["credit card", "paypal", "applepay", "shoppay", "googlepay"];
const TOKEN: &str = "origin.payment_processor.data.token";

impl<'a> Judge<'_, 'a> {
    pub fn payment(&mut self, payment: &Payment<'a>) {
        self.live(payment.live);
        let token_id = self.token_id(payment);
        if let Some(method) = self.optional("payment_method", payment.payment_method)
            && !METHODS.contains(&method)
        {
            let message = format!("Unsupported value. Expecting one of: {}", METHODS.join(", "));
            self.report("payment_method", codes::FIELD_VALUE, &message);
        }
        self.card(payment);
        self.created(payment.created);
        // `convert` fills both tokens from one cell, whose fault is told once.
        if self.origin(payment.origin) && (token_id.is_some() || !self.rules.normalised) {
            self.processor(payment.origin.get("payment_processor"), token_id);
        }
        self.require(&self.rules.required.payment, |field| payment.field(field));
    }

    fn token_id(&mut self, payment: &Payment<'a>) -> Option<&'a str> {
        if !matches!(payment.token_id, Json::Text(_) | Json::Absent | Json::Null) {
            self.mistyped("token_id", payment.token_id, "Expecting a string");
            return None;
        }
        let token = self.id("token_id", payment.token_id, codes::TOKEN_MISSING)?;
        if self.rules.platform == Platform::Bigcommerce
            && payment.customer.text().is_some_and(|customer| customer != token)
        {
            let message = "Expecting the customer ID as the token";
            self.report("token_id", codes::TOKEN_NOT_CUSTOMER, message);
        }
        Some(token)
    }

    fn card(&mut self, payment: &Payment<'a>) {
        self.optional("cc_holder", payment.cc_holder);
        if !matches!(
            payment.cc_type,
            Json::Int(1..=6) | Json::Absent | Json::Null | Json::Faulty(_)
        ) {
            let flaw = Flaw::new(codes::FIELD_VALUE, "Expecting an integer from 1 to 6").with_hint(
                "1 is Visa, 2 Mastercard, 3 American Express, 4 Discover, 5 Diners and 6 JCB, without quotes; for another brand use null",
            );
            self.add("cc_type", flaw);
        }
        match payment.cc_exp_date {
            Json::Absent | Json::Null | Json::Faulty(_) => {}
            Json::Text(expiry) if forms::is_expiry(expiry) => {}
            Json::Text(_) => {
                self.report("cc_exp_date", codes::EXPIRY_FORMAT, "Expecting MM/YYYY date format")
            }
            _ => self.report("cc_exp_date", codes::EXPIRY_FORMAT, "Expecting string or null"),
        }
        if last_four(payment.cc_number).is_some() {
            self.report(
                "cc_number",
                codes::CARD_NUMBER_FULL,
                "Expecting the last four digits only",
            );
        } else {
            self.optional("cc_number", payment.cc_number);
        }
    }

    fn processor(&mut self, processor: Json<'a>, token_id: Option<&str>) {
        match processor {
            Json::Object(_) => {}
            Json::Absent | Json::Null => return,
            _ => {
                return self.mistyped("origin.payment_processor", processor, "Expecting an object");
            }
        }
        let data = processor.get("data");
        match processor.get("type") {
            Json::Text("stripe") => self.stripe(data, token_id),
            Json::Text("braintree") => self.braintree(data),
            Json::Text("paypal") => {
                self.gateway_token(data, "Missing paypal billing agreement ID");
            }
            Json::Text("authorize" | "authnet") => {
                self.gateway_token(data, "Missing authorize customer token");
                let field = "origin.payment_processor.data.customer_payment_profile_id";
                self.optional_id(field, data.get("customer_payment_profile_id"));
            }
            Json::Faulty(_) => {}
            _ => self.report(
                "origin.payment_processor.type",
                codes::PROCESSOR_UNSUPPORTED,
                "unknown origin.payment_processor.type; expected stripe, paypal or authorize",
            ),
        }
    }

    fn stripe(&mut self, data: Json<'a>, token_id: Option<&str>) {
        let token = self.gateway_token(data, "Missing stripe customer token");
        if let Some(flaw) = token.and_then(stripe_token_flaw) {
            self.add(TOKEN, flaw);
        } else if let Some(flaw) = token_id.and_then(stripe_token_flaw)
            && flaw.code == codes::TOKEN_KIND
        {
            self.add("token_id", flaw);
        }
        let field = "origin.payment_processor.data.stripe_payment_method_id";
        self.optional_id(field, data.get("stripe_payment_method_id"));
    }

    fn braintree(&mut self, data: Json<'a>) {
        self.gateway_token(data, "Missing braintree customer token");
        let field = "origin.payment_processor.data.payment_method_token";
        let method = data.get("payment_method_token");
        if is_blank(method) {
            self.report(
                field,
                codes::METHOD_TOKEN_MISSING,
                "Missing braintree payment method token",
            );
        }
        self.optional_id(field, method);
    }

    fn gateway_token(&mut self, data: Json<'a>, missing: &str) -> Option<&'a str> {
        let token = data.get("token");
        if is_blank(token) {
            self.report(TOKEN, codes::TOKEN_MISSING, missing);
        }
        self.optional_id(TOKEN, token)
    }

    fn optional_id(&mut self, field: &'static str, value: Json<'a>) -> Option<&'a str> {
        self.optional(field, value).filter(|id| self.unbroken(field, id))
    }
}

/// Why this cannot be a Stripe customer's ID.
pub fn stripe_token_flaw(token: &str) -> Option<Flaw> {
    if token.starts_with("cus_") {
        None
    } else if ["pm_", "card_", "src_"].iter().any(|prefix| token.starts_with(prefix)) {
        let message = "Expecting a stripe customer token, not a payment method ID";
        Some(Flaw::new(codes::TOKEN_KIND, message))
    } else {
        let message = "Expecting a stripe customer token that starts with cus_";
        Some(Flaw::new(codes::TOKEN_PREFIX, message))
    }
}

/// What may be kept of a `cc_number` that is a whole card number. In this field, any run of digits
/// as long as a card's is one; masked and encrypted forms are not.
pub fn last_four(cc_number: Json) -> Option<Json> {
    const FEWEST_DIGITS: usize = 13;
    match cc_number {
        Json::Int(number @ 1_000_000_000_000..) => Some(Json::Int(number % 10_000)),
        Json::Text(text) | Json::Number(text)
            if text.bytes().filter(u8::is_ascii_digit).count() >= FEWEST_DIGITS
                && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b' ' | b'-')) =>
        {
            let digits = text.trim_end();
            Some(Json::Text(&digits[digits.len() - 4..]))
        }
        _ => None,
    }
}
