//! The fields that a mapping can fill.

use clap::ValueEnum;

use super::status::WORDS;
use crate::mapping::{Mapping, Section, SectionSpec, TargetSpec, section};
use crate::target::ordergroove::platform::Platform;

section!(CustomerFields {
    merchant_user_id: Id "The customer's ID in the store that Ordergroove is installed on",
    origin_id: Id "The customer's ID on the old platform. The default is the ID in the store",
    email: Other "Email address",
    first_name: Other "First name",
    last_name: Other "Last name",
    phone_number: Other "Phone, read in the country of the leading subscription",
    created: Date "When the customer was created",
    live: Other "False for a deactivated customer. The default is true",
    extra_data: Other "JSON, as text",
});

section!(AddressFields {
    origin_id: Id "The address's ID on the old platform. Without one, it is generated",
    first_name: Other "First name",
    last_name: Other "Last name",
    company_name: Other "Company",
    address: Other "Street and number",
    address2: Other "Second line",
    city: Other "City",
    state_province_code: Other "State or province, as a name or a code",
    zip_postal_code: Other "ZIP or postal code",
    country_code: Other "Country, as a name or a code. The default is --country",
    phone: Other "Phone",
    live: Other "False for an address that is no longer in use. The default is true",
});

section!(PaymentFields {
    origin_id: Id "The payment's ID on the old platform. Without one, it is generated",
    processor: Other "The gateway of token and method_token: stripe, paypal, authorize, braintree or shopify_payments",
    token: Other "The gateway's ID for the customer, or PayPal's billing agreement",
    method_token: Other "The gateway's ID for the card or other payment method",
    stripe_customer_id: Other "Stripe's customer ID, which starts with cus_",
    stripe_payment_method_id: Other "Stripe's payment method ID",
    paypal_billing_agreement_id: Other "PayPal's billing agreement ID",
    authorize_customer_profile_id: Other "Authorize.net's customer profile ID",
    authorize_payment_profile_id: Other "Authorize.net's payment profile ID",
    braintree_customer_id: Other "Braintree's customer ID",
    braintree_payment_token: Other "Braintree's payment method token",
    shopify_payment_method_id: Other "The ID of a payment method that Shopify holds",
    payment_method: Other "Credit card, PayPal, Apple Pay, Shop Pay or Google Pay",
    cc_holder: Other "The name on the card",
    cc_type: Other "The card's brand",
    cc_exp_date: Other "The card's expiry, in one cell",
    cc_exp_month: Other "The month of the expiry, if it is in two cells",
    cc_exp_year: Other "The year of the expiry, if it is in two cells",
    cc_number: Other "The card's last four digits",
    created: Date "When the payment was created",
    live: Other "False for a payment that is no longer in use. The default is true",
});

section!(SubscriptionFields {
    origin_id: Id "The subscription's ID on the old platform. Without one, it is generated",
    contract_id: Id "In place of origin_id, where a contract can have several lines. The ID is then <contract>-<product>",
    merchant_order_id: Id "The ID of the order that began it. The default is <customer>_<subscription>",
    product: Id "The product's ID in the store",
    sku: Id "The product's SKU, for a side file that turns SKUs into product IDs",
    offer: Id "The offer. The default is --offer",
    status: Other "live, paused, ended, unpaid, pending or ending" => WORDS,
    live: Other "In place of status: true or false",
    every: Other "How many periods lie between orders; with no every_period, the whole interval, such as \"2 weeks\"",
    every_period: Other "Day, week, month or year; with no every, the whole interval",
    quantity: Other "Units in each order",
    price: Money "The price of one unit, for each charge",
    currency_code: Other "Currency. The default is --currency",
    start_date: Date "When it began",
    next_order_date: Date "The next order; if charge_every makes it prepaid, the next charge",
    cancelled: Date "When it was cancelled",
    period_start: Date "When the current period began, to check the interval against",
    end_date: Date "When it is set to end",
    charge_limit: Other "The number of charges after which it ends",
    manual_renewal: Other "True if the customer renews it by hand",
    charge_every: Other "Like every, between charges. A multiple of the order interval makes it prepaid",
    charge_every_period: Other "Like every_period, between charges. The default is every_period",
    prepaid: Other "True if the source calls it prepaid, to check the intervals against",
    prepaid_orders_per_billing: Other "In place of charge_every: the orders that one charge pays for. Price and date are then an order's",
    prepaid_orders_remaining: Other "Paid orders still to ship. The default is worked out from the next charge",
    renewal_behavior: Other "After the prepaid orders: autorenew, cancel or downgrade. The default is autorenew",
    multi_item_bundle_components: Id "A bundle's products and quantities, as 111:2;222:1",
    components: Id "A legacy bundle's products, as 111;222",
    rotation_ordinal: Other "The place in a rotation, from 0",
    extra_data: Other "JSON, as text",
});

pub const SPEC: TargetSpec = TargetSpec {
    name: "ordergroove",
    keys: &["origin_id", "contract_id"],
    platforms: || Platform::value_variants().iter().map(|platform| platform.name()).collect(),
    sections: &[
        SectionSpec {
            name: "subscription",
            fields: SubscriptionFields::FIELDS,
            required: &[
                &["product", "sku"],
                &["status", "live"],
                &["every", "every_period"],
                &["quantity"],
                &["next_order_date"],
            ],
        },
        SectionSpec {
            name: "customer",
            fields: CustomerFields::FIELDS,
            required: &[&["merchant_user_id"]],
        },
        SectionSpec {
            name: "shipping_address",
            fields: AddressFields::FIELDS,
            required: &[&["address"]],
        },
        SectionSpec { name: "billing_address", fields: AddressFields::FIELDS, required: &[] },
        SectionSpec { name: "payment", fields: PaymentFields::FIELDS, required: &[] },
    ],
};

pub struct Fields {
    pub customer: CustomerFields,
    pub shipping: AddressFields,
    pub billing: AddressFields,
    pub payment: PaymentFields,
    pub subscription: SubscriptionFields,
    pub tables: Tables,
}

/// The tables that each object is read from, a bit each. Subscriptions that share those rows share
/// the object, which is then read once.
pub struct Tables {
    pub customer: u32,
    pub shipping: u32,
    pub payment: u32,
}

impl Fields {
    pub fn bind(mapping: &Mapping) -> Self {
        let customer = CustomerFields::bind(mapping, "customer");
        let shipping = AddressFields::bind(mapping, "shipping_address");
        let billing = AddressFields::bind(mapping, "billing_address");
        let payment = PaymentFields::bind(mapping, "payment");
        let tables = Tables {
            customer: customer.tables(),
            shipping: shipping.tables(),
            payment: payment.tables() | billing.tables(),
        };
        Self {
            customer,
            shipping,
            billing,
            payment,
            subscription: SubscriptionFields::bind(mapping, "subscription"),
            tables,
        }
    }
}
