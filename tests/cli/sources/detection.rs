//! Each layout is known as its own mapping, and a column that matters is not silently missed.

use serde_json::json;

use super::export::Export;
use super::recharge_flat::template;

#[test]
fn each_sample_is_detected_even_without_its_optional_columns() {
    for (sample, mapping, file, optional) in [
        (
            "woocommerce",
            "woocommerce",
            "subscriptions",
            &["subscription_id", "cancelled_date", "requires_manual_renewal", "order_currency"][..],
        ),
        ("woocommerce-import", "woocommerce", "subscriptions", &["billing_email", "start_date"]),
        (
            "shopify-subscriptions",
            "shopify-subscriptions",
            "contracts",
            &["currency_code", "delivery_method_type", "delivery_pickup_method_location_id"],
        ),
        (
            "appstle",
            "appstle",
            "subscriptions",
            &["Line SKU", "Delivery type", "Discount applied", "Created at"],
        ),
        (
            "appstle-wide",
            "appstle",
            "subscriptions",
            &["Line 0 SKU", "Payment method", "Customer phone"],
        ),
        (
            "stripe",
            "stripe",
            "subscriptions",
            &["Customer Email", "Customer Name", "Coupon", "Start Date (UTC)"],
        ),
        ("recurly", "recurly", "subscriptions", &["email", "pricing_model", "maintenance_url"]),
    ] {
        let whole = Export::sample(sample);
        for export in [whole.clone().without_columns(file, optional), whole] {
            let report = export.convert(&[]).report();
            assert_eq!(report["mapping"], mapping);
            assert_eq!(report["customers"]["rejected"], 0, "{sample}");
        }
    }
}

#[test]
fn a_column_that_would_read_as_blank_is_refused() {
    for (sample, file, column) in [
        ("woocommerce", "subscriptions", "billing_interval"),
        ("woocommerce", "subscriptions", "end_date"),
        ("woocommerce", "subscriptions", "customer_id"),
        ("shopify-subscriptions", "contracts", "cadence_interval_count"),
        ("appstle", "subscriptions", "Billing max cycles"),
        ("appstle-wide", "subscriptions", "Billing interval count"),
        ("stripe", "subscriptions", "Cancel At Period End"),
        ("recurly", "subscriptions", "add_on_amount"),
        ("recurly", "subscriptions", "paused_at"),
    ] {
        let export = Export::sample(sample).without_columns(file, &[column]);
        export.convert(&[]).refuses(&format!("lacks {column:?}"));
    }
}

#[test]
fn shopifys_older_customers_header_serves_too() {
    let older = "\
Customer ID,First Name,Last Name,Email,Accepts Email Marketing,Company,Address1,Address2,City,Province,\
Province Code,Country,Country Code,Zip,Phone,Accepts SMS Marketing,Total Spent,Total Orders,Tags,Note,Tax Exempt
'7001,Ada,Example,ada@example.com,no,,,,,,,,,,,no,0.00,0,,,no";
    let first = |sample, file| Export::sample(sample).rows(file, &[&[]]);
    for export in [
        template(&[&[]]).with("store_customers", older),
        first("appstle-wide", "subscriptions").with("store_customers", older),
        first("woocommerce", "subscriptions").with("store_customers", older),
        first("shopify-subscriptions", "contracts").with("customers", older),
    ] {
        export
            .convert(&["--platform", "shopify"])
            .writes(json!([{ "customer.merchant_user_id": "7001" }]));
    }
}
