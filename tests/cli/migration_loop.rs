//! A whole migration: convert, split as a test run would, mend, retry and merge.

use serde_json::{Value, json};

use crate::convert::export::{Export, flat};
use crate::convert::outcome::OUTPUT;
use crate::support::{AS_OF, Sandbox};

/// Ada is sound. One of Ben's two products may be one that the store lacks, and Cy's state misspelt.
/// The rows have no IDs, so mending Ben's product renames that subscription.
fn export(product: &str, state: &str) -> Export {
    let ben = "shopify_customer_id=7002 | shipping_email=ben@example.com";
    flat(&[
        String::new(),
        ben.to_owned(),
        format!("{ben} | external_variant_id={product}"),
        format!(
            "shopify_customer_id=7003 | shipping_email=cy@example.com | shipping_province={state}"
        ),
    ])
    .without("subscription_id")
}

#[test]
fn every_subscription_ends_up_exactly_once() {
    let first = export("9999", "Massachusets").convert("").counts([3, 1, 0, 0]);
    let mended = export("4402", "Massachusetts").convert("").counts([4, 0, 0, 0]);
    let sandbox = &first.sandbox;
    sandbox.write("products.txt", "4401\n4402\n").write("mended.ndjson", mended.migration_file());
    let check = |command: &str| {
        let words = format!("{command} --as-of {AS_OF} --platform shopify --products products.txt");
        sandbox.run(&Vec::from_iter(words.split(' ')))
    };

    check(&format!("validate {OUTPUT} -o test.ndjson")).exits(1).says("product-unknown");
    check("retry test.errors.ndjson --from mended.ndjson -o ben.ndjson").exits(0);
    check("retry out/m.errors.ndjson --from mended.ndjson -o cy.ndjson").exits(0);
    let uploads = ["test.ndjson", "ben.ndjson", "cy.ndjson"];
    assert_eq!(uploads.map(|file| subscriptions(sandbox, file).len()), [1, 2, 1]);

    sandbox.run(&[&["merge", "-o", "all.ndjson"][..], &uploads].concat()).exits(0);
    check("validate all.ndjson --strict").exits(0);
    let all = subscriptions(sandbox, "all.ndjson");
    let held = all.iter().map(|one| json!([one["customer"], one["product"]]));
    assert_eq!(
        Value::from_iter(held),
        json!([["7001", "4401"], ["7002", "4401"], ["7002", "4402"], ["7003", "4401"]])
    );
    assert_eq!(all, subscriptions(&mended.sandbox, OUTPUT));
}

fn subscriptions(sandbox: &Sandbox, file: &str) -> Vec<Value> {
    let lists = sandbox.records(file).into_iter().map(|line| line["subscriptions"].clone());
    let mut all = Vec::from_iter(lists.flat_map(|list| list.as_array().unwrap().clone()));
    all.sort_by_key(|one| (one["customer"].to_string(), one["product"].to_string()));
    all
}
