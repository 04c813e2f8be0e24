//! A payment, in the form that the store's platform needs.

use std::ops::Range;

use super::address::Drafted;
use super::fields::PaymentFields;
use super::gateway::{Gateway, Tokens, same_letters};
use super::values::{self, object, optional};
use super::{Job, codes, ids};
use crate::json::Json;
use crate::mapping::{Read, Reader, Scope};
use crate::normalize::{self, card};
use crate::problem::Flaw;
use crate::target::ordergroove::platform::Platform;
use crate::target::ordergroove::record::Payment;
use crate::target::ordergroove::rules::METHODS;

const CARD: &str = "credit card";

pub struct DraftedPayment<'a> {
    /// All but `origin`.
    pub payment: Payment<'a>,
    pub id: Json<'a>,
    pub processor: Json<'a>,
    pub tokens: Tokens<'a>,
    pub billing: Option<&'a Drafted<'a>>,
    pub scope: &'a Scope<'a>,
    pub log: Range<usize>,
}

impl<'a> Job<'a> {
    pub(super) fn payment(&mut self, scope: &'a Scope<'a>, user: Json<'a>) -> DraftedPayment<'a> {
        let (assembler, arena, mut start) = (self.assembler, self.arena, self.log.len());
        let (fields, platform) = (&assembler.fields.payment, assembler.rules.platform);
        let billing = self.billing_address(scope, user).map(|billing| &*arena.alloc(billing));
        start = billing.map_or(start, |billing| billing.log.end);

        let reader = &mut self.reader(scope);
        let tokens = Tokens::read(reader, fields, platform);
        let cc_type = reader.parse(&fields.cc_type, card::brand).map(u32::from);
        let payment = Payment {
            customer: user,
            live: values::live(reader, &fields.live),
            token_id: if platform == Platform::Bigcommerce {
                user
            } else {
                tokens.token.value.into()
            },
            payment_method: optional(method(reader, fields, tokens.gateway, !cc_type.is_blank())),
            cc_holder: optional(reader.name(&fields.cc_holder)),
            cc_type: cc_type.into(),
            cc_exp_date: expiry(reader, fields, assembler.rules.as_of).into(),
            cc_number: reader
                .parse(&fields.cc_number, card::last_four)
                .map(|digits| &*arena.alloc_str(&digits))
                .into(),
            created: optional(values::timestamp(reader, &fields.created, b' ')),
            origin: Json::Absent,
        };
        let id = reader.id(&fields.origin_id).or_else(|| {
            let parts = [
                user,
                tokens.gateway.map(Gateway::name).into(),
                tokens.token.value.into(),
                tokens.method.value.into(),
            ];
            Read::Value(ids::generated("pay", &parts, arena))
        });
        let processor =
            if platform == Platform::Shopify { processor(&tokens, arena) } else { Json::Absent };
        DraftedPayment {
            payment,
            id: id.into(),
            processor,
            tokens,
            billing,
            scope,
            log: start..self.log.len(),
        }
    }
}

fn processor<'a>(tokens: &Tokens<'a>, arena: &'a bumpalo::Bump) -> Json<'a> {
    let Some(gateway) =
        tokens.gateway.value().filter(|gateway| *gateway != Gateway::ShopifyPayments)
    else {
        return Json::Absent;
    };
    let data = object(
        arena,
        [
            ("token", tokens.token.value.into()),
            (gateway.method_key(), optional(tokens.method.value)),
        ],
    );
    object(arena, [("type", gateway.name().into()), ("data", data)])
}

fn method<'a>(
    reader: &mut Reader<'a, '_>,
    fields: &'a PaymentFields,
    gateway: Read<Gateway>,
    has_brand: bool,
) -> Read<'a, &'a str> {
    let cell = reader.cell(&fields.payment_method);
    if cell.is_blank() {
        return if gateway.value() == Some(Gateway::Paypal) {
            Read::Value("paypal")
        } else {
            has_brand.then_some(CARD).into()
        };
    }
    cell.and_then(|cell| {
        let is = |name: &&str| same_letters(name, cell.text);
        let known = METHODS
            .into_iter()
            .find(is)
            .or_else(|| ["card", "debit card"].iter().any(is).then_some(CARD));
        if known.is_none() {
            let message =
                format!("{:?} is not a kind of payment that Ordergroove knows", cell.text);
            reader.log_at(cell.at, Flaw::new(codes::PAYMENT_METHOD_UNKNOWN, message));
        }
        known.into()
    })
}

fn expiry<'a>(
    reader: &mut Reader<'a, '_>,
    fields: &'a PaymentFields,
    as_of: chrono::NaiveDate,
) -> Read<'a, &'a str> {
    let whole = reader.cell(&fields.cc_exp_date);
    let (cell, outcome) = match whole {
        Read::Value(cell) => (cell, card::expiry(cell.text)),
        Read::Faulty(text) => return Read::Faulty(text),
        Read::Blank => {
            match (reader.cell(&fields.cc_exp_month), reader.cell(&fields.cc_exp_year)) {
                (Read::Faulty(text), _) | (_, Read::Faulty(text)) => return Read::Faulty(text),
                (Read::Blank, Read::Blank) => return Read::Blank,
                (Read::Value(month), Read::Blank) => (month, card::expiry_parts(month.text, "")),
                (month, Read::Value(year)) => (
                    year,
                    card::expiry_parts(month.value().map_or("", |cell| cell.text), year.text),
                ),
            }
        }
    };
    reader.accept(cell, outcome).map(|expiry| {
        let text = &*reader.arena.alloc_str(&expiry.text());
        if expiry.ends_before(as_of) {
            reader.log_at(
                cell.at,
                Flaw::new(normalize::codes::CARD_EXPIRED, format!("the card expired in {text}")),
            );
        }
        text
    })
}
