//! The flags that make a run stricter or more lenient.

use serde_json::json;

use super::export::{BEN, and, flat};
use super::outcome::Outcome;

#[test]
fn warnings_can_be_raised_to_errors() {
    let export = flat(&["shipping_phone=555-1234", &and(BEN, "shipping_zip=2110")]);
    let (phone, zip) = ("phone-invalid 2 shipping_phone", "zip-zeros-restored 3 shipping_zip");
    for (flags, written, severities) in [
        ("--strict", json!([]), ["error", "error"]),
        ("--deny phone-invalid", json!([{"origin.id": "502"}]), ["error", "warning"]),
        ("--strict --allow phone-invalid", json!([{"origin.id": "501"}]), ["warning", "error"]),
    ] {
        let problems = [format!("{} {phone}", severities[0]), format!("{} {zip}", severities[1])];
        export.convert(flags).check(written, &[&problems[0], &problems[1]]);
    }
}

#[test]
fn strict_leaves_skips_alone() {
    flat(&["", "subscription_id=502 | status=onetime"]).convert("--strict").counts([1, 0, 1, 0]);
}

#[test]
fn a_breach_of_the_format_cannot_be_allowed() {
    flat(&[""]).convert("--allow state-unknown").refused(&["cannot be allowed"]);
    flat(&[""]).convert("--allow lookalike").refused(&["did you mean look-alike?"]);
    flat(&[""]).convert("--allow past-date --deny past-date").refused(&["both"]);
}

#[test]
fn required_fields_must_be_filled() {
    let export =
        flat(&["shipping_phone=555-1234 | card_exp_date=", &and(BEN, "card_exp_date=3/28")]);
    export.convert("--require customer.phone_number,payment.cc_exp_date").check(
        json!([{"origin.id": "502"}]),
        &[
            "warning phone-invalid 2 shipping_phone",
            "error field-required 2 shipping_phone",
            "error field-required 2 card_exp_date",
        ],
    );
    export.convert("--require customer.emial").refused(&["did you mean customer.email?"]);
}

#[test]
fn products_and_components_must_be_in_the_products_file() {
    let feed = "<products><product><product_id><![CDATA[4401]]></product_id></product></products>";
    let cy = "subscription_id=503 | shopify_customer_id=7003 | shipping_email=cy@example.com";
    let export = flat(&[
        "",
        &and(BEN, "external_variant_id=4402"),
        &and(cy, "bundle_components=4401:1;9:1"),
    ]);
    for products in [feed, "Name,PRODUCT_ID\r\nBeans,4401\r\n", "\u{feff}4401\n"] {
        let sandbox = export.save();
        sandbox.write("products", products);
        Outcome::of(sandbox, "in --products products").check(
            json!([{"origin.id": "501"}]),
            &[
                "error product-unknown 3 external_variant_id",
                "error product-unknown 4 bundle_components",
            ],
        );
    }
}

#[test]
fn a_live_subscription_at_another_price_than_the_feeds_gets_a_warning() {
    let sandbox = flat(&["quantity=2", &and(BEN, "status=cancelled")]).save();
    sandbox.write("products.csv", "product_id,price\n4401,20.00\n");
    Outcome::of(sandbox, "in --products products.csv")
        .check(json!([{"price": "18.99"}, {}]), &["warning price-differs 2 recurring_price"])
        .says("2.02");
}

#[test]
fn overlong_values_get_a_warning() {
    let row = format!(
        "shipping_email={}@example.com | external_variant_id={}",
        "a".repeat(117),
        "7".repeat(65)
    );
    flat(&[row]).convert("").check(
        json!([{}]),
        &["warning field-length 2 shipping_email", "warning field-length 2 external_variant_id"],
    );
}
