//! One order of a Bento file.

use crate::bytes::Buffer;
use crate::json::{Json, Member};

pub const COMMITTED: &str = "committed";
pub const CANCELLED: &str = "cancelled";

pub const SUCCEEDED: &str = "SUCCEEDED";
pub const DELEGATED: &str = "DELEGATED";
pub const FAILED: &str = "FAILED";
pub const NOT_BILLED: &str = "NOT BILLED";
pub const REFUNDED: &str = "REFUNDED";
pub const PARTIALLY_REFUNDED: &str = "PARTIALLY REFUNDED";

/// The keys of an entry of `productChoices`.
pub const PRODUCT_ID: &str = "productId";
pub const QUANTITY: &str = "quantity";

macro_rules! order {
    ($($field:ident $key:literal,)*) => {
        /// Any JSON value may stand anywhere, so that the rules can judge other people's files.
        #[derive(Clone, Copy, Default)]
        pub struct Order<'a> {
            $(pub $field: Json<'a>,)*
        }

        impl<'a> Order<'a> {
            pub const KEYS: &'static [&'static str] = &[$($key,)*];

            /// Calls `unknown` with each key that the schema does not have.
            pub fn of(members: &[Member<'a>], mut unknown: impl FnMut(&'a str)) -> Self {
                let mut order = Self::default();
                for &(key, value) in members {
                    match key {
                        $($key => order.$field = value,)*
                        _ => unknown(key),
                    }
                }
                order
            }

            pub fn members(&self) -> impl Iterator<Item = Member<'a>> {
                [$(($key, self.$field),)*].into_iter()
            }

            /// Appends the object, and leaves it open for more members.
            #[inline]
            pub fn write_open(&self, out: &mut Vec<u8>) {
                Buffer::onto(out, |out| {
                    out.push_fixed(b"{");
                    $(self.$field.write_as(concat!("\"", $key, "\":"), out);)*
                    out.pop_if(b',');
                });
            }
        }
    };
}

order! {
    delegate_id "delegateId",
    customer_id "customerId",
    product_choices "productChoices",
    box_number "boxNumber",
    type_box_number "subscriptionTypeBoxNumber",
    contract_id "contractId",
    delivery_date "deliveryDate",
    price "price",
    promo_code "promoCode",
    type_id "subscriptionTypeId",
    phase_id "subscriptionPhaseId",
    state "state",
    when_committed "whenCommitted",
    cancellation_reason "cancellationReason",
    billing_status "billingStatus",
}

impl Order<'_> {
    pub fn is_committed(&self) -> bool {
        self.state.text() == Some(COMMITTED)
    }
}
