//! `--products`.

use serde_json::json;

use super::record::{causes, changed, record, validate};
use crate::records::ndjson;
use crate::support::Sandbox;

const FEED: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<products>
  <product>
    <name><![CDATA[Tea & <more>]]></name>
    <product_id><![CDATA[tea]]></product_id>
    <price>14.00</price>
    <bundle><product><product_id>jam</product_id><price>1.00</price></product></bundle>
  </product>
  <product><product_id> salt&amp;&#112;epper </product_id><details>a&nbsp;b</details></product>
</products>"#;

#[test]
fn every_form_of_product_file_is_read() {
    let sandbox = Sandbox::new();
    let bundle = json!({"subscriptions/1/product": "salt&pepper", "subscriptions/1/components": ["tea", "cup"]});
    let known = json!({"subscriptions/1/product": "salt&pepper"});
    sandbox.write(
        "in.ndjson",
        ndjson(&[record("1"), changed(record("2"), bundle), changed(record("3"), known)]),
    );
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_column(0, 0, ["Product ID", "tea", "salt&pepper"]).unwrap();
    for (name, content) in [
        ("feed.xml", FEED.into()),
        (
            "comma.csv",
            "\u{feff}Name,Product_id\r\n\"Tea, green\",tea\r\nSalt,salt&pepper\r\n".into(),
        ),
        ("semicolon.csv", "Our products\nPRODUCT ID;Price\ntea;12,50\nsalt&pepper;\n".into()),
        ("list.txt", "tea\n\n salt&pepper \n".into()),
        ("column.csv", "\"product_id\"\r\n\"tea\"\r\n\"salt&pepper\"".into()),
        ("book.xlsx", workbook.save_to_buffer().unwrap()),
    ] {
        validate(sandbox.write(name, content), &["--products", name]).exits(1);
        let rejected = sandbox.records("v.errors.ndjson");
        let errors: Vec<_> =
            rejected.iter().map(|line| &line["subscriptions"][1]["error"]).collect();
        let product = json!({"product": ["Product jam does not exist in the product feed"]});
        let component = json!({"components": ["Product cup does not exist in the product feed"]});
        assert_eq!(errors, [&product, &component], "{name}");
    }
}

#[test]
fn price_changes_of_live_subscriptions_are_totalled_by_currency() {
    let sandbox = Sandbox::new();
    sandbox.write("prices.csv", "product_id,price\ntea,$14.00\njam,12.5\n");
    let records = [
        record("1"),
        changed(record("2"), json!({"subscriptions/0/price": "15", "subscriptions/0/quantity": 1})),
        changed(record("3"), json!({"subscriptions/0/live": false})),
        changed(
            record("4"),
            json!({"subscriptions/0/price": "14.25", "subscriptions/0/currency_code": "CAD"}),
        ),
    ];
    sandbox.write("in.ndjson", ndjson(&records));
    let run = validate(&sandbox, &["--products", "prices.csv", "--json"]).exits(0);
    assert_eq!(causes(&run), ["warning[price-differs]"]);
    let totals = json!([
        {"currency": "CAD", "subscriptions": 1, "dearer": 0, "cheaper": 1, "change": "-0.75"},
        {"currency": "USD", "subscriptions": 2, "dearer": 1, "cheaper": 1, "change": "3.50"},
    ]);
    assert_eq!(run.json()["price_changes"], totals);
    validate(&sandbox, &["--products", "prices.csv"])
        .says("2 live subscriptions")
        .says("+3.50 USD");
}

#[test]
fn a_product_file_that_cannot_be_trusted_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("in.ndjson", ndjson(&[record("1")]));
    for (content, complaint) in [
        ("", "no products found"),
        ("<html><body>Sign in</body></html>", "no products found"),
        ("<products><product><product_id>tea", "ends inside <product_id>"),
        ("<products>\n<product></item>", "line 2 is not well-formed"),
        ("sku,price\ntea,1.00\n", "no product_id column"),
        ("product_id,price\ntea,1.00\ntea,2.00\n", "line 3: product tea is listed again"),
        ("product_id,price\ntea,free\n", "line 2: \"free\""),
        ("tea\n4.12346E+13\n", "line 2: \"4.12346E+13\""),
    ] {
        validate(sandbox.write("products", content), &["--products", "products"])
            .exits(2)
            .says(complaint);
    }
    validate(&sandbox, &["--products", "absent.xml"]).exits(2).says("absent.xml");
    assert!(!sandbox.path("v.ndjson").exists());
}
