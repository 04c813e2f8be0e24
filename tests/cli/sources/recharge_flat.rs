//! ReCharge's template has no IDs, so it is joined to the store's customers by email.

use serde_json::json;

use super::export::{Cells, Export};

const MISSING: &[&str] = &["customer-id-missing at shipping_email"];

/// Ada's one row, beside Shopify's customers export.
pub fn template(rows: &[Cells]) -> Export {
    let text = "\
external_variant_id,quantity,recurring_price,shipping_interval_unit_type,shipping_interval_frequency,\
next_charge_date,status,customer_stripe_id,shipping_email,shipping_address_1,shipping_city,\
shipping_province,shipping_zip,shipping_country
11,1,9.50,month,1,2027-01-15,active,cus_Ada,ada@example.com,12 Sample Way,Boston,MA,02110,US";
    let export = Export::sample("recharge-flat").with("subscriptions", text);
    export.rows("subscriptions", rows).with_shopify_customers()
}

#[test]
fn emails_are_joined_in_any_case() {
    let export =
        template(&[&[], &[("shipping_email", "ADA@Example.com"), ("external_variant_id", "12")]]);
    let ada = json!({ "customer.merchant_user_id": "8001" });
    assert_eq!(export.convert(&[]).writes(json!([ada, ada])).report()["customers"]["written"], 1);
}

#[test]
fn no_match_or_several_reject_the_customer() {
    template(&[&[("shipping_email", "dora@example.com")]])
        .convert(&[])
        .rejects(MISSING)
        .explains("has no row");
    template(&[&[]]).without("store_customers").convert(&[]).rejects(MISSING);
    let twice = template(&[&[]]).set("store_customers", 1, &[("Email", "ada@example.com")]);
    twice.convert(&[]).rejects(MISSING).explains("several rows");
}

#[test]
fn a_blank_email_matches_no_blank_email() {
    let export = template(&[&[("shipping_email", "")]]).set("store_customers", 0, &[("Email", "")]);
    export.convert(&[]).rejects(MISSING);
}

#[test]
fn an_id_in_the_row_comes_first() {
    template(&[&[("shopify_customer_id", "7009")]])
        .convert(&[])
        .writes(json!([{ "customer.merchant_user_id": "7009" }]));
}

#[test]
fn recharges_own_customers_are_not_taken_for_the_stores() {
    let own = "customer_id,email,first_name,accepts_marketing\n91,ada@example.com,Ada,true";
    template(&[&[]]).with("store_customers", own).convert(&[]).rejects(MISSING);
}
