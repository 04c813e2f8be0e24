//! One line of a migration file, as the rules see it.
//!
//! Every field is any JSON value, so the same types hold what `convert` assembles and what
//! `validate` finds in a stranger's file.

use bumpalo::Bump;

use crate::bytes::Buffer;
use crate::json::{Json, close, write_list};

/// Declares an object of the file. Fields are written in the order given here.
macro_rules! object {
    ($name:ident { $($field:ident),* $(,)? }) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name<'a> {
            $(pub $field: Json<'a>,)*
        }

        impl<'a> $name<'a> {
            pub const FIELDS: &'static [&'static str] = &[$(stringify!($field)),*];

            /// The known fields of a parsed object.
            pub fn view(object: Json<'a>) -> Self {
                let mut view = Self::default();
                if let Json::Object(members) = object {
                    for (key, value) in members {
                        match *key {
                            $(stringify!($field) => view.$field = *value,)*
                            _ => {}
                        }
                    }
                }
                view
            }

            pub fn field(&self, name: &str) -> Json<'a> {
                match name {
                    $(stringify!($field) => self.$field,)*
                    _ => Json::Absent,
                }
            }

            /// The names of the fields that are not the same in both.
            pub fn differences(&self, other: &Self) -> impl Iterator<Item = &'static str> + use<> {
                let differ = [$(self.$field != other.$field,)*];
                Self::FIELDS.iter().zip(differ).filter_map(|(name, differs)| differs.then_some(*name))
            }

            fn write(&self, out: &mut Buffer) {
                out.push_fixed(b"{");
                $(self.$field.write_as(concat!("\"", stringify!($field), "\":"), out);)*
                close(b'}', out);
            }
        }
    };
}

object!(Customer {
    merchant,
    merchant_user_id,
    first_name,
    last_name,
    email,
    live,
    phone_number,
    created,
    extra_data,
    origin
});

object!(Address {
    customer,
    address_type,
    first_name,
    last_name,
    company_name,
    address,
    address2,
    city,
    state_province_code,
    zip_postal_code,
    country_code,
    phone,
    live,
    origin,
});

object!(Payment {
    customer,
    live,
    token_id,
    payment_method,
    cc_holder,
    cc_type,
    cc_exp_date,
    cc_number,
    created,
    origin,
});

object!(Subscription {
    customer,
    product,
    offer,
    merchant_order_id,
    live,
    every,
    every_period,
    quantity,
    price,
    currency_code,
    start_date,
    cancelled,
    next_order_date,
    extra_data,
    components,
    multi_item_bundle_components,
    rotation_ordinal,
    prepaid_subscription_context,
    origin,
});

#[derive(Clone, Copy, Debug, Default)]
pub struct Record<'a> {
    pub customer: Customer<'a>,
    pub addresses: &'a [Address<'a>],
    pub payments: &'a [Payment<'a>],
    pub subscriptions: &'a [Subscription<'a>],
}

/// An object of a record, by its place in its array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    /// The line as a whole.
    Line,
    Customer,
    Address(usize),
    Payment(usize),
    Subscription(usize),
}

impl<'a> Record<'a> {
    /// The known fields of a parsed line.
    pub fn view(line: Json<'a>, arena: &'a Bump) -> Self {
        let items = |key| line.get(key).items().iter().copied();
        Self {
            customer: Customer::view(line.get("customer")),
            addresses: arena.alloc_slice_fill_iter(items("addresses").map(Address::view)),
            payments: arena.alloc_slice_fill_iter(items("payments").map(Payment::view)),
            subscriptions: arena
                .alloc_slice_fill_iter(items("subscriptions").map(Subscription::view)),
        }
    }

    pub fn write_line(&self, out: &mut Buffer) {
        out.push_fixed(b"{\"customer\":");
        self.customer.write(out);
        out.push_fixed(b",\"addresses\":");
        write_list(self.addresses, Address::write, out);
        out.push_fixed(b",\"payments\":");
        write_list(self.payments, Payment::write, out);
        out.push_fixed(b",\"subscriptions\":");
        write_list(self.subscriptions, Subscription::write, out);
        out.push_fixed(b"}\n");
    }
}
