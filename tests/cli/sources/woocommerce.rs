use serde_json::json;

use super::export::{Cells, Export, Outcome};

const FILE: &str = "subscriptions";
const META: &str = "payment_method_post_meta";
const SHOPIFY: &[&str] = &["--platform", "shopify"];

/// Ada's subscription, with no payment method ID to be warned of.
fn ada(rows: &[Cells]) -> Export {
    let customer_only = [(META, "_stripe_customer_id:cus_Ada|_stripe_source_id:")];
    Export::sample("woocommerce").set(FILE, 0, &customer_only).rows(FILE, rows)
}

fn convert(cells: Cells) -> Outcome {
    ada(&[cells]).convert(&[])
}

#[test]
fn the_sample_converts() {
    Export::sample("woocommerce").convert(&[]).warns(&[&format!("method-id-left-out at {META}")]).writes(json!([
        { "origin.id": "501-11", "customer.merchant_user_id": "7001", "customer.last_name": "Example",
          "quantity": 4, "price": "9.50", "next_order_date": "2027-01-15", "cancelled": null,
          "payment.token_id": "cus_Ada", "shipping.zip_postal_code": "02110", "shipping.phone": null,
          "billing.phone": "+16175550142", "start_date": "2025-06-02", "currency_code": "USD" },
        { "origin.id": "502-11", "every": 2, "every_period": "week", "payment.token_id": "880022" },
        { "origin.id": "502-12", "quantity": 3, "price": "3.33" },
        { "origin.id": "503-13", "live": false, "cancelled": "2026-09-21T10:21:56" },
        { "origin.id": "504-13", "every": 12, "every_period": "month", "payment.payment_method": "paypal" },
    ]));
}

#[test]
fn an_import_file_may_leave_out_ids_counts_and_totals() {
    let written = Export::sample("woocommerce-import").convert(&[]).writes(json!([{}, {}, {}]));
    let keys = ["product", "quantity", "price", "every"];
    let mut lines: Vec<_> =
        written.subscriptions().iter().map(|one| json!(keys.map(|key| &one[key]))).collect();
    lines.sort_by_key(ToString::to_string);
    assert_eq!(json!(lines), json!([["11", 2, "9.50", 1], ["12", 1, null, 1], ["13", 1, null, 1]]));
}

#[test]
fn the_accounts_email_comes_before_the_billing_one() {
    let export =
        Export::sample("woocommerce-import").rows(FILE, &[&[("billing_email", "ben@example.com")]]);
    export.convert(&[]).writes(
        json!([{ "customer.merchant_user_id": "7001", "customer.email": "ada@example.com" }]),
    );
}

#[test]
fn every_status_is_known_with_and_without_its_prefix() {
    let not_renewing: &[&str] = &["not-renewing at subscription_status"];
    for (status, warnings) in [
        ("active", &[][..]),
        ("on-hold", &["mapping-warning at subscription_status"]),
        ("pending", not_renewing),
        ("pending-cancel", not_renewing),
        ("cancelled", &[]),
        ("expired", &[]),
        ("switched", &[]),
    ] {
        let next = (status == "active").then_some("2027-01-15");
        for spelling in [status, &format!("wc-{status}")] {
            convert(&[("subscription_status", spelling)])
                .writes(json!([{ "live": next.is_some(), "next_order_date": next }]))
                .warns(warnings);
        }
    }
    convert(&[("subscription_status", "trash")]).writes(json!([])).explains("skip,deleted");
    convert(&[("subscription_status", "wc-frozen")])
        .rejects(&["value-unknown at subscription_status"]);
}

#[test]
fn the_end_date_is_the_day_of_cancelling_only_once_it_has_ended() {
    let ends = |status| [("subscription_status", status), ("end_date", "2026-10-02 19:28:27")];
    convert(&ends("wc-cancelled")).writes(json!([{ "cancelled": "2026-10-02T19:28:27" }]));
    convert(&ends("wc-pending-cancel")).writes(json!([{ "cancelled": null }]));
    convert(&ends("wc-active")).rejects(&["fixed-term at end_date"]);
}

#[test]
fn dates_are_utc_and_zero_is_none() {
    ada(&[&[("next_payment_date", "2027-03-01 03:00:00"), ("start_date", "0")]])
        .convert(&["--timezone", "America/Los_Angeles"])
        .writes(json!([{ "next_order_date": "2027-02-28", "start_date": null }]));
    convert(&[("next_payment_date", "0")]).rejects(&["next-date-missing at next_payment_date"]);
}

#[test]
fn a_name_may_hold_every_separator() {
    let items =
        "product_id:11|name:Tea: green|black; sizes 1;2;3|quantity:2|total:7|meta:a=b+c=d|tax:1;12";
    convert(&[("order_items", items)])
        .writes(json!([{ "product": "11", "quantity": 2, "price": "3.50" }, { "product": "12" }]));
}

#[test]
fn a_total_is_not_discounted_again_and_may_have_three_decimals() {
    let item = "product_id:11|name:Tea|quantity:2|total:12.450|meta:|tax:0.444";
    convert(&[
        ("order_items", item),
        ("cart_discount", "5"),
        ("coupon_items", "code:five|amount:5"),
    ])
    .writes(json!([{ "price": "6.23" }]))
    .warns(&[]);
}

#[test]
fn no_item_and_one_product_twice_are_errors() {
    convert(&[("order_items", "")]).rejects(&["product-missing at order_items"]);
    convert(&[("order_items", "11;11")]).rejects(&["row-conflict at "]);
}

#[test]
fn renewal_by_hand_is_not_made_automatic() {
    for cell in
        [("requires_manual_renewal", "true"), ("payment_method", "manual"), ("payment_method", "")]
    {
        convert(&[cell]).rejects(&[&format!("manual-renewal at {}", cell.0)]);
        convert(&[cell, ("subscription_status", "wc-cancelled")])
            .writes(json!([{ "live": false }]));
    }
}

#[test]
fn the_filled_keys_decide_the_gateway() {
    let (braintree, authorize) = ("_wc_braintree_credit_card", "_wc_authorize_net_cim_credit_card");
    for (meta, kind, data) in [
        (
            "_stripe_customer_id:cus_A|_stripe_source_id:".into(),
            "stripe",
            json!({ "token": "cus_A" }),
        ),
        (
            "_stripe_customer_id:cus_A|_stripe_card_id:card_A".into(),
            "stripe",
            json!({ "token": "cus_A", "stripe_payment_method_id": "card_A" }),
        ),
        (
            format!("{braintree}_customer_id:1|{braintree}_payment_token:t"),
            "braintree",
            json!({ "token": "1", "payment_method_token": "t" }),
        ),
        (
            format!("{authorize}_customer_id:1|{authorize}_payment_token:2"),
            "authorize",
            json!({ "token": "1", "customer_payment_profile_id": "2" }),
        ),
        (
            "_stripe_customer_id:|_paypal_subscription_id:B-1".into(),
            "paypal",
            json!({ "token": "B-1" }),
        ),
    ] {
        let export =
            ada(&[&[(META, &meta), ("payment_method", "some_plugin")]]).with_shopify_customers();
        export.convert(SHOPIFY).warns(&[]).writes(
            json!([{ "payment.origin.payment_processor": { "type": kind, "data": data } }]),
        );
    }
}

#[test]
fn paypal_standard_is_flagged() {
    convert(&[(META, "_paypal_subscription_id:I-ADA0001")])
        .warns(&[&format!("mapping-warning at {META}")])
        .explains("PayPal Standard");
}

#[test]
fn an_export_without_tokens_says_what_to_tick() {
    let export = ada(&[&[]]).without_columns(FILE, &[META, "payment_method_user_meta"]);
    export
        .convert(&[])
        .rejects(&[&format!("token-missing at {META}")])
        .explains("tick Payment Method Tokens");
}

#[test]
fn guests_are_told_apart_by_email_and_need_the_stores_file() {
    let guests = ada(&[
        &[("customer_id", "0")],
        &[("customer_id", ""), ("subscription_id", "502"), ("billing_email", "BEN@example.com")],
    ]);
    guests
        .convert(&[])
        .rejects(&["customer-id-missing at customer_id"; 2])
        .explains("store customers");
    guests.with_shopify_customers().convert(&[]).writes(json!([
        { "customer.merchant_user_id": "8001", "customer.origin.id": "8001" },
        { "customer.merchant_user_id": "8002" },
    ]));
}

#[test]
fn another_store_never_gets_the_wordpress_id() {
    for platform in ["shopify", "bigcommerce"] {
        ada(&[&[]])
            .convert(&["--platform", platform])
            .rejects(&["customer-id-missing at billing_email"]);
    }
    let stranger = ada(&[&[("billing_email", "dora@example.com")]]).with_shopify_customers();
    stranger.convert(SHOPIFY).rejects(&["customer-id-missing at billing_email"]);
    let known = ada(&[&[]]).with_shopify_customers();
    known
        .convert(SHOPIFY)
        .writes(json!([{ "customer.merchant_user_id": "8001", "customer.origin.id": "7001" }]));
    known
        .convert(&[])
        .writes(json!([{ "customer.merchant_user_id": "7001" }]))
        .explains("add --platform shopify");
}

#[test]
fn of_two_billing_emails_the_leading_subscriptions_decides() {
    let export = ada(&[
        &[("subscription_status", "wc-cancelled")],
        &[("subscription_id", "502"), ("billing_email", "ben@example.com")],
    ]);
    let ben = json!({ "customer.merchant_user_id": "8002", "customer.email": "ben@example.com" });
    export.with_shopify_customers().convert(SHOPIFY).writes(json!([ben, ben])).warns(&[
        "customer-details-differ at Customer ID",
        "customer-details-differ at billing_email",
    ]);
}

#[test]
fn a_guest_and_an_account_with_one_email_become_one_shopify_customer() {
    let export = ada(&[&[], &[("subscription_id", "502"), ("customer_id", "0")]]);
    let merged = export.with_shopify_customers().convert(SHOPIFY).writes(json!([{}, {}]));
    assert_eq!(merged.explains("customers-merged").report()["customers"]["written"], 1);
}

#[test]
fn names_may_be_missing_but_a_shipping_address_is_not_guessed() {
    convert(&[("billing_first_name", ""), ("shipping_first_name", "")])
        .writes(json!([{ "customer.first_name": null, "shipping.first_name": null }]));
    convert(&[("shipping_address_1", "")])
        .rejects(&["street-missing at shipping_address_1"])
        .explains("billing address");
}

#[test]
fn batches_are_read_as_one_export() {
    let second = ada(&[&[("subscription_id", "502")]]);
    let both =
        ada(&[&[]]).with_file_of(second, FILE, "second").convert(&[]).writes(json!([{}, {}]));
    assert_eq!(both.report()["customers"]["written"], 1);
}

#[test]
fn long_notes_with_phps_backslash_quote_are_read() {
    let sandbox = ada(&[&[("order_notes", "NOTES")]]).save();
    let notes = format!(r#""{} said \"hi\", twice""#, "renewed;".repeat(5000));
    sandbox.write(
        "in/subscriptions.csv",
        sandbox.read("in/subscriptions.csv").replace("NOTES", &notes),
    );
    Outcome::of(sandbox, "in", "m", &[]).writes(json!([{ "price": "9.50" }]));
}
