//! Which gateway a payment is at, and its tokens.

use super::codes;
use super::fields::PaymentFields;
use crate::mapping::{Field, Found, Lookup, Read, Reader};
use crate::normalize::card_number;
use crate::problem::Flaw;
use crate::target::ordergroove::platform::Platform;
use crate::target::ordergroove::rules;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gateway {
    Stripe,
    Paypal,
    Authorize,
    Braintree,
    ShopifyPayments,
}

#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    pub gateway: Read<'a, Gateway>,
    /// What `token_id` holds: the customer's token, or Shopify's payment method ID.
    pub token: Token<'a>,
    pub method: Token<'a>,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub value: Read<'a, &'a str>,
    /// Where it was read, or where it belongs if it is blank.
    pub field: &'a Field,
}

impl Gateway {
    const ALL: [Self; 5] =
        [Self::Stripe, Self::Paypal, Self::Authorize, Self::Braintree, Self::ShopifyPayments];

    pub fn name(self) -> &'static str {
        match self {
            Self::Stripe => "stripe",
            Self::Paypal => "paypal",
            Self::Authorize => "authorize",
            Self::Braintree => "braintree",
            Self::ShopifyPayments => "shopify_payments",
        }
    }

    /// The key of the payment method's token in the processor's `data`.
    pub fn method_key(self) -> &'static str {
        match self {
            Self::Stripe => "stripe_payment_method_id",
            Self::Authorize => "customer_payment_profile_id",
            Self::Braintree => "payment_method_token",
            Self::Paypal | Self::ShopifyPayments => "",
        }
    }

    fn named(text: &str) -> Option<Self> {
        const OTHER_NAMES: [(&str, Gateway); 4] = [
            ("authorizenet", Gateway::Authorize),
            ("authorizedotnet", Gateway::Authorize),
            ("authnet", Gateway::Authorize),
            ("shopify", Gateway::ShopifyPayments),
        ];
        let names = Self::ALL.map(|gateway| (gateway.name(), gateway));
        names
            .iter()
            .chain(&OTHER_NAMES)
            .find(|(name, _)| same_letters(name, text))
            .map(|(_, gateway)| *gateway)
    }

    /// The fields that are for this gateway alone: its token, and its payment method.
    fn own_fields(self, fields: &PaymentFields) -> (&Field, Option<&Field>) {
        match self {
            Self::Stripe => (&fields.stripe_customer_id, Some(&fields.stripe_payment_method_id)),
            Self::Paypal => (&fields.paypal_billing_agreement_id, None),
            Self::Authorize => {
                (&fields.authorize_customer_profile_id, Some(&fields.authorize_payment_profile_id))
            }
            Self::Braintree => {
                (&fields.braintree_customer_id, Some(&fields.braintree_payment_token))
            }
            Self::ShopifyPayments => (&fields.shopify_payment_method_id, None),
        }
    }
}

/// Whether two names differ only in case, spaces and punctuation.
pub fn same_letters(one: &str, other: &str) -> bool {
    let letters = |text| {
        str::bytes(text).filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase())
    };
    let alike = |(a, b): (u8, u8)| a.eq_ignore_ascii_case(&b) || (a, b) == (b' ', b'_');
    (one.len() == other.len() && one.bytes().zip(other.bytes()).all(alike))
        || letters(one).eq(letters(other))
}

impl<'a> Tokens<'a> {
    pub fn read(
        reader: &mut Reader<'a, '_>,
        fields: &'a PaymentFields,
        platform: Platform,
    ) -> Self {
        let gateway = gateway(reader, fields, platform);
        let (token, method) =
            match gateway.value().map(|gateway| (gateway, gateway.own_fields(fields))) {
                Some((Gateway::ShopifyPayments, (own, _))) => {
                    (Token::first(reader, &fields.method_token, Some(own)), Token::none(own))
                }
                Some((_, (own, None))) => {
                    (Token::first(reader, &fields.token, Some(own)), Token::none(own))
                }
                Some((_, (token, method))) => (
                    Token::first(reader, &fields.token, Some(token)),
                    Token::first(reader, &fields.method_token, method),
                ),
                None => (
                    Token::without_gateway(reader, fields, gateway),
                    Token::first(reader, &fields.method_token, None),
                ),
            };
        let mut tokens = Self { gateway, token, method };
        if gateway == Read::Value(Gateway::Stripe) {
            tokens.check_stripe(reader, platform);
        }
        tokens
    }

    fn check_stripe(&mut self, reader: &mut Reader<'a, '_>, platform: Platform) {
        // On Shopify the rules see the processor, and judge the token themselves.
        if platform == Platform::Other
            && let Some(flaw) = self.token.value.value().and_then(rules::stripe_token_flaw)
        {
            reader.report(self.token.field, flaw);
        }
        let mapping = reader.context.mapping;
        match (self.token.value, self.method.value) {
            (_, Read::Value(old)) => {
                if let Some(copied) = mapping.lookup("stripe_payment_methods") {
                    self.method.value = reader.translate(self.method.field, copied, old);
                }
            }
            (Read::Value(customer), Read::Blank) => {
                if let Some(copied) = mapping.lookup("stripe_customers") {
                    self.take_only_method(reader, copied, customer);
                }
            }
            _ => {}
        }
    }

    fn take_only_method(
        &mut self,
        reader: &mut Reader<'a, '_>,
        copied: &'a Lookup,
        customer: &'a str,
    ) {
        if let Found::Several = copied.get(customer) {
            let message = format!("Stripe copied several payment methods of {customer}");
            reader.report(self.token.field, Flaw::new(codes::PAYMENT_METHOD_UNDECIDED, message));
        } else {
            self.method.value = reader.translate(self.token.field, copied, customer);
        }
    }
}

impl<'a> Token<'a> {
    fn none(field: &'a Field) -> Self {
        Self { value: Read::Blank, field }
    }

    /// From the field for any gateway, or else from the gateway's own.
    fn first(reader: &mut Reader<'a, '_>, general: &'a Field, own: Option<&'a Field>) -> Self {
        let first = Self { value: token(reader, general), field: general };
        let Some(own) = own.filter(|own| first.value.is_blank() && own.is_mapped()) else {
            return first;
        };
        let second = Self { value: token(reader, own), field: own };
        if second.value.is_blank() && reader.peek(general).at.is_some() { first } else { second }
    }

    fn without_gateway(
        reader: &mut Reader<'a, '_>,
        fields: &'a PaymentFields,
        gateway: Read<'a, Gateway>,
    ) -> Self {
        let value = token(reader, &fields.token).or_else(|| gateway.map(|_| ""));
        let own = Gateway::ALL.map(|gateway| gateway.own_fields(fields).0);
        let mapped = || [&fields.token].into_iter().chain(own).filter(|field| field.is_mapped());
        let in_file = mapped().find(|field| reader.peek(field).at.is_some_and(|at| at.exists()));
        Self { value, field: in_file.or(mapped().next()).unwrap_or(&fields.token) }
    }
}

/// A token is an ID, but one that is a card's own number must go nowhere.
#[inline]
fn token<'a>(reader: &mut Reader<'a, '_>, field: &'a Field) -> Read<'a, &'a str> {
    reader.id(field).and_then(|token| {
        if !token.starts_with(|c: char| c.is_ascii_digit())
            || token.contains(|c: char| c.is_ascii_alphabetic())
            || card_number::mask(token) == token
        {
            return Read::Value(token);
        }
        let flaw = Flaw::new(codes::TOKEN_IS_CARD, "this is a card number, not a gateway's token");
        reader.refuse(reader.peek(field), flaw)
    })
}

/// The one that the mapping names, else the one whose own fields are filled.
fn gateway<'a>(
    reader: &mut Reader<'a, '_>,
    fields: &'a PaymentFields,
    platform: Platform,
) -> Read<'a, Gateway> {
    let named = reader.cell(&fields.processor);
    if !named.is_blank() {
        return named.and_then(|cell| match Gateway::named(cell.text) {
            Some(gateway) => Read::Value(gateway),
            // Only Shopify is told the gateway.
            None if platform != Platform::Shopify => Read::Blank,
            None => {
                let message = format!(
                    "{:?} is not a gateway that Ordergroove can move to Shopify",
                    cell.text
                );
                reader.refuse(cell, Flaw::new(rules::codes::PROCESSOR_UNSUPPORTED, message))
            }
        });
    }
    let mut filled = Gateway::ALL.into_iter().filter(|gateway| {
        let (token, method) = gateway.own_fields(fields);
        [token].into_iter().chain(method).any(|field| reader.is_filled(field))
    });
    let (field, message) = match (filled.next(), filled.next(), reader.peek(&fields.token).text) {
        (Some(gateway), None, _) => return Read::Value(gateway),
        (Some(one), Some(other), _) => (
            other.own_fields(fields).0,
            format!("the row has tokens of both {} and {}", one.name(), other.name()),
        ),
        (None, _, token)
            if rules::stripe_token_flaw(token)
                .is_none_or(|flaw| flaw.code == rules::codes::TOKEN_KIND) =>
        {
            return Read::Value(Gateway::Stripe);
        }
        (None, _, token) if token.is_empty() || platform != Platform::Shopify => {
            return Read::Blank;
        }
        (None, _, _) => (&fields.token, "nothing says which gateway this token is from".to_owned()),
    };
    reader.report(field, Flaw::new(codes::PROCESSOR_UNCLEAR, message));
    Read::Faulty("")
}
