use serde_json::json;

use super::export::{Cells, Export, Outcome};

const FILE: &str = "subscriptions";

fn ada(cells: Cells) -> Export {
    Export::sample("recurly").rows(FILE, &[cells]).without("add_ons")
}

fn convert(cells: Cells) -> Outcome {
    ada(cells).convert(&[])
}

#[test]
fn the_sample_converts() {
    Export::sample("recurly").convert(&[]).warns(&[]).writes(json!([
        { "origin.id": "a501-tea", "customer.merchant_user_id": "7001", "customer.origin.id": "ada",
          "product": "11", "quantity": 2, "price": "9.50", "every": 1, "next_order_date": "2027-01-15",
          "shipping.address": "12 Sample Way", "shipping.last_name": "Example", "billing.city": "Boston",
          "payment.token_id": "cus_Ada", "payment.cc_type": 2, "payment.cc_number": "4444" },
        { "origin.id": "b502-mug", "product": "12", "quantity": 1, "price": "7.50", "every": 3 },
        { "origin.id": "b502-tea-quarterly", "product": "11", "quantity": 2, "price": "9.50", "every": 3 },
        { "live": false, "cancelled": "2026-09-21T10:21:56", "shipping.city": "Austin" },
    ]));
}

#[test]
fn a_zone_abbreviation_places_the_instant() {
    for (end, day) in [
        ("2027-01-15 22:46:59 PST", "2027-01-16"),
        ("2027-01-15 22:46:59 UTC", "2027-01-15"),
        ("2027-06-15 21:59:00 MDT", "2027-06-15"),
    ] {
        let outcome =
            ada(&[("current_period_ends_at", end)]).convert(&["--timezone", "America/New_York"]);
        outcome.writes(json!([{ "next_order_date": day }]));
    }
}

#[test]
fn only_what_will_renew_is_live() {
    let not_live =
        |cells| convert(cells).writes(json!([{ "live": false, "next_order_date": null }]));
    not_live(&[("paused_at", "2027-01-15 22:46:59 PST")]).warns(&[]);
    not_live(&[("state", "canceled")]).warns(&["not-renewing at state"]);
    not_live(&[("state", "pending")]).warns(&["not-renewing at state"]);
    not_live(&[("auto_renew", "false")]).warns(&["not-renewing at remaining_billing_cycles"]);
    convert(&[("collection_method", "manual")]).rejects(&["manual-renewal at collection_method"]);
}

#[test]
fn a_term_is_fixed_only_if_it_does_not_renew() {
    let term = |renews| {
        [("total_billing_cycles", "12"), ("remaining_billing_cycles", "5"), ("auto_renew", renews)]
    };
    convert(&term("TRUE")).writes(json!([{ "live": true }]));
    convert(&term("FALSE")).rejects(&["fixed-term at total_billing_cycles"]);
    convert(&[("pricing_model", "ramp")]).warns(&["mapping-warning at pricing_model"]);
}

#[test]
fn an_add_on_is_never_dropped_or_charged_at_a_guess() {
    convert(&[("add_on_amount", "7.5")])
        .rejects(&["reference-missing at uuid"])
        .explains("add ons");
    let with = |cells| Export::sample("recurly").set("add_ons", 0, cells).convert(&[]);
    with(&[("add_on_type", "usage")]).rejects(&["mapping-reject at add_on_type"]);
    with(&[("subscription_add_on_tier_type", "volume")])
        .rejects(&["mapping-reject at subscription_add_on_tier_type"]);
    with(&[("subscription_add_on_quantity", "")])
        .rejects(&["quantity-missing at subscription_add_on_quantity"]);
    let yen = Export::sample("recurly").set(FILE, 1, &[("currency", "JPY")]).convert(&[]);
    yen.rejects(&["mapping-reject at subscription_add_on_unit_amount_in_cents"]);
}

#[test]
fn each_add_on_is_a_subscription() {
    let export =
        Export::sample("recurly").rows("add_ons", &[&[], &[("add_on_add_on_code", "tea")]]);
    let (mug, tea) =
        (json!({ "origin.id": "b502-mug" }), json!({ "origin.id": "b502-tea", "price": "7.50" }));
    export.convert(&[]).writes(json!([{}, mug, tea, { "price": "9.50" }, {}]));
}

#[test]
fn the_primary_card_is_shown() {
    let backup = [
        ("primary_payment_method", "FALSE"),
        ("cc_last_four", "1111"),
        ("billing_info_id", "bi-2"),
    ];
    let export = ada(&[])
        .rows("billing_info", &[&backup, &[]])
        .rows("accounts", &[&[backup[0], backup[2]], &[]]);
    export.convert(&[]).writes(json!([{ "payment.cc_number": "4444" }]));
}

#[test]
fn an_address_in_the_details_is_not_mixed_with_the_charges() {
    let export = ada(&[]).set(
        "details",
        0,
        &[
            ("shipping_address_1", "5 New St"),
            ("shipping_country", "US"),
            ("shipping_state", "TX"),
            ("shipping_zip", "78701"),
        ],
    );
    export.convert(&[]).rejects(&["city-missing at shipping_city"]);
}

#[test]
fn what_the_exports_lack_is_asked_for() {
    ada(&[]).without("catalog").convert(&[]).refuses("needs its table catalog");
    ada(&[]).without("details").convert(&[]).rejects(&["reference-missing at uuid"]);
    ada(&[])
        .set("details", 0, &[("gateway_customer_id", "")])
        .convert(&[])
        .rejects(&["token-missing at gateway_customer_id"])
        .explains("have no tokens");
}

#[test]
fn account_links_and_ip_addresses_reach_no_output() {
    let sandbox = Export::sample("recurly").without("products").convert(&[]).sandbox;
    assert!(sandbox.read("out/m.rejected/billing_info.csv").contains("bi-7001"));
    let folders =
        ["out", "out/m.rejected"].map(|folder| std::fs::read_dir(sandbox.path(folder)).unwrap());
    for path in folders
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(!text.contains("account/secret") && !text.contains("192.0.2.1"), "{path:?}");
    }
}
