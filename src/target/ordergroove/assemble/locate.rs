//! Traces a field of the record back to the rule and the rows that filled it.

use super::address::Drafted;
use super::gateway::Gateway;
use super::payment::DraftedPayment;
use super::{Assembled, Assembler, Job, Logged};
use crate::json::Json;
use crate::mapping::{At, Field, Located, Scope, Section};
use crate::target::ordergroove::record::Part;
use crate::target::ordergroove::rules::{BILLING, codes::MERCHANT_LENGTH};

/// Where each object of a record was read, in the order of its array.
#[derive(Default)]
pub struct Sources<'a> {
    /// The scope of the customer's details, and that of their ID in the store.
    pub(super) customer: Option<(&'a Scope<'a>, &'a Scope<'a>)>,
    pub(super) addresses: &'a [&'a Drafted<'a>],
    pub(super) payments: &'a [&'a DraftedPayment<'a>],
    pub(super) subscriptions: &'a [(&'a Scope<'a>, &'a Drafted<'a>, &'a DraftedPayment<'a>)],
}

impl<'a> Sources<'a> {
    /// Where a subscription ships to, and its gateway, whether or not the record names that.
    pub fn country_and_gateway(&self, subscription: usize) -> (Option<&'a str>, Option<&'a str>) {
        let (_, shipping, payment) = self.subscriptions[subscription];
        (shipping.address.country_code.text(), payment.tokens.gateway.value().map(Gateway::name))
    }
}

impl<'a> Assembler<'a> {
    /// The scope of an object, and the rule behind the field at `path` within it, if it has one.
    pub fn source(
        &'a self,
        sources: &Sources<'a>,
        part: Part,
        path: &str,
    ) -> Option<(&'a Scope<'a>, Option<&'a Field>)> {
        let fields = &self.fields;
        let name =
            if path == "origin.id" { "origin_id" } else { path.rsplit('.').next().unwrap_or(path) };
        Some(match part {
            Part::Line => (sources.subscriptions.first()?.0, None),
            Part::Customer if name == "merchant_user_id" => {
                (sources.customer?.1, fields.customer.named(name))
            }
            Part::Customer => (sources.customer?.0, fields.customer.named(name)),
            Part::Address(index) => {
                let drafted = sources.addresses[index];
                let is_billing = drafted.address.address_type == Json::Text(BILLING);
                (
                    drafted.scope,
                    if is_billing { &fields.billing } else { &fields.shipping }.named(name),
                )
            }
            Part::Payment(index) => {
                (sources.payments[index].scope, self.payment_field(sources.payments[index], name))
            }
            Part::Subscription(index) => {
                (sources.subscriptions[index].0, self.subscription_field(name))
            }
        })
    }

    fn payment_field(&'a self, drafted: &DraftedPayment<'a>, name: &str) -> Option<&'a Field> {
        let (fields, tokens) = (&self.fields.payment, &drafted.tokens);
        match name {
            "token_id" | "token" => Some(tokens.token.field),
            _ if tokens.gateway.value().is_some_and(|gateway| gateway.method_key() == name) => {
                Some(tokens.method.field)
            }
            "type" => Some(&fields.processor),
            "cc_exp_date" => first_mapped(&fields.cc_exp_date, &fields.cc_exp_month),
            _ => fields.named(name),
        }
    }

    fn subscription_field(&'a self, name: &str) -> Option<&'a Field> {
        let fields = &self.fields.subscription;
        match name {
            "origin_id" => first_mapped(&fields.origin_id, &fields.contract_id),
            "product" => first_mapped(&fields.product, &fields.sku),
            "live" => first_mapped(&fields.status, &fields.live),
            "every" => first_mapped(&fields.every, &fields.every_period),
            "every_period" => first_mapped(&fields.every_period, &fields.every),
            "prepaid_orders_per_billing" => {
                first_mapped(&fields.prepaid_orders_per_billing, &fields.charge_every)
            }
            _ => fields.named(name),
        }
    }

    /// The cell of a gateway's payment method ID that the record has no place for.
    pub fn method_id_left_out(
        &'a self,
        sources: &Sources<'a>,
        arena: &'a bumpalo::Bump,
    ) -> Option<At<'a>> {
        let left_out = |drafted: &&&DraftedPayment| {
            drafted.processor == Json::Absent && drafted.tokens.method.value.value().is_some()
        };
        let drafted = sources.payments.iter().find(left_out)?;
        let at = self.job(arena).reader(drafted.scope).peek(drafted.tokens.method.field).at;
        at.or(drafted.scope.whole_row(self.context))
    }
}

fn first_mapped<'a>(one: &'a Field, other: &'a Field) -> Option<&'a Field> {
    [one, other].into_iter().find(|field| field.is_mapped())
}

/// The field of the record that a mapping's field fills.
pub fn written_field(part: Part, field: &'static str) -> &'static str {
    match (part, field) {
        (Part::Line, _) => "",
        _ if field.contains('.') => field,
        (_, "" | "origin_id" | "contract_id" | "processor") => "origin",
        (_, "status") => "live",
        (_, "sku") => "product",
        (_, "cc_exp_month" | "cc_exp_year") => "cc_exp_date",
        (Part::Payment(_), _) if field.ends_with("token") || field.ends_with("_id") => "token_id",
        _ => field,
    }
}

impl<'a> Job<'a> {
    /// Adds what the rules find to the line's problems, each at its cell.
    pub(super) fn judge(&mut self, line: &mut Assembled<'a>) {
        if line.record.subscriptions.is_empty() {
            return;
        }
        let (assembler, mut findings) = (self.assembler, Vec::new());
        assembler.rules.check(&line.record, &mut findings);
        for finding in findings.into_iter().filter(|finding| finding.flaw.code != MERCHANT_LENGTH) {
            let located = match assembler.source(&line.sources, finding.part, finding.field) {
                Some((scope, Some(field))) => {
                    self.reader(scope).report(field, finding.flaw);
                    self.log.pop().expect("it was just logged")
                }
                source => Located::new(
                    finding.flaw,
                    source.and_then(|(scope, _)| scope.whole_row(assembler.context)),
                ),
            };
            line.problems.push(Logged {
                part: finding.part,
                located: Located { field: finding.field, ..located },
            });
        }
    }
}
