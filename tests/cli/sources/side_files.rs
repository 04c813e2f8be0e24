use serde_json::json;

use super::export::Export;
use super::recharge_flat::template;

const METHOD: &str = "payment.origin.payment_processor.data.stripe_payment_method_id";

/// Ada's subscription, and the rows of Stripe's data-copy file.
fn copied(method: &str, rows: &str) -> Export {
    let file = format!("customer_id_old,source_id_old,customer_id_new,source_id_new\n{rows}");
    template(&[&[("stripe_payment_method_id", method)]]).with("copy", &file)
}

const TWO_CARDS: &str = "cus_Ada,pm_A,cus_Ada,pm_NewA\ncus_Ada,card_B,cus_Ada,card_NewB";

#[test]
fn a_copied_payment_method_gets_its_new_id() {
    copied("card_B", TWO_CARDS)
        .convert(&[])
        .writes(json!([{ METHOD: "card_NewB", "payment.token_id": "cus_Ada" }]));
}

#[test]
fn what_stripe_did_not_copy_is_an_error() {
    copied("pm_a", TWO_CARDS).convert(&[]).rejects(&["lookup-missing at stripe_payment_method_id"]);
    copied("", "cus_Ben,pm_B,cus_Ben,pm_NewB")
        .convert(&[])
        .rejects(&["lookup-missing at customer_stripe_id"]);
}

#[test]
fn with_only_a_customer_their_only_method_is_taken() {
    copied("", "cus_Ada,pm_A,cus_Ada,pm_NewA").convert(&[]).writes(json!([{ METHOD: "pm_NewA" }]));
    copied("", TWO_CARDS).convert(&[]).rejects(&["payment-method-undecided at customer_stripe_id"]);
}

#[test]
fn the_copy_file_reaches_packed_tokens_and_leaves_other_gateways_alone() {
    let export = Export::sample("woocommerce").with_shopify_customers();
    let export = export.with_file_of(copied("", "cus_Ada,pm_Ada,cus_Ada,pm_New"), "copy", "copy");
    export
        .convert(&["--platform", "shopify"])
        .writes(json!([{ METHOD: "pm_New" }, { "payment.token_id": "880022" }, {}, {}, {}]));
}

#[test]
fn the_file_that_is_sent_to_stripe_is_not_the_copy_file() {
    let export = template(&[&[]]).with("sent", "old_customer_id,stripe_customer_id\n1,cus_Other");
    export
        .convert(&[])
        .writes(json!([{ "payment.token_id": "cus_Ada" }]))
        .warns(&["file-unmatched at "]);
}

#[test]
fn old_product_ids_are_swapped_and_no_subscription_is_renamed() {
    let with = |rows: &str| {
        let export = Export::sample("woocommerce").rows("subscriptions", &[&[]]);
        export.with("products", &format!("old_product_id,new_product_id\n{rows}")).convert(&[])
    };
    with("11,91").writes(json!([{ "product": "91", "origin.id": "501-11" }]));
    with("12,92").rejects(&["lookup-missing at order_items"]);
    with("11,91\n11,92").rejects(&["lookup-conflict at order_items"]);
}

#[test]
fn a_sku_comes_before_an_old_id() {
    let export =
        Export::sample("appstle").rows("subscriptions", &[&[], &[("ID", "502"), ("Line SKU", "")]]);
    let export = export.with("skus", "SKU,New variant ID\nTEA-250,91");
    export.convert(&[]).rejects(&["lookup-missing at Line variant ID"]);
    export
        .with("products", "old_variant_id,new_variant_id\n44000000000001,92")
        .convert(&[])
        .writes(json!([{ "product": "91" }, { "product": "92" }]));
}

#[test]
fn a_plans_code_may_stand_as_an_old_product_id() {
    let products = "old_product_id,new_product_id\nprice_Tea,91\nprice_Mug,92";
    Export::sample("stripe")
        .with("products", products)
        .convert(&[])
        .writes(json!([{ "product": "91" }, { "product": "92" }, {}]));
}
