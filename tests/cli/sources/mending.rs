//! The folder of rejected rows converts again as it stands, once its fault is mended.

use super::export::{Export, Outcome};

const FAULT: &str = "MEND-ME";

#[test]
fn mended_rows_give_what_a_clean_export_gives() {
    // The second row of each is Ben's, who has several lines.
    for (sample, file, column, right) in [
        ("woocommerce", "subscriptions", "billing_period", "week"),
        ("woocommerce-import", "subscriptions", "customer_email", "ben@example.com"),
        ("shopify-subscriptions", "contracts", "status", "ACTIVE"),
        ("appstle", "subscriptions", "Line variant quantity", "2"),
        ("appstle-wide", "subscriptions", "Customer email", "ben@example.com"),
        ("stripe", "details", "unit_price", "7.50"),
        ("recurly", "subscriptions", "plan_code", "tea-quarterly"),
    ] {
        let mut bens = Export::sample(sample).convert(&[]).subscriptions();
        bens.retain(|one| one["customer"]["merchant_user_id"] == "7002");
        assert!(!bens.is_empty());

        let sandbox = Export::sample(sample).set(file, 1, &[(column, FAULT)]).convert(&[]).sandbox;
        let rejected = format!("out/m.rejected/{file}.csv");
        sandbox.write(&rejected, sandbox.read(&rejected).replace(FAULT, right));
        let mended = Outcome::of(sandbox, "out/m.rejected", "mended", &[]);
        assert_eq!(mended.subscriptions(), bens, "{sample}");
    }
}
