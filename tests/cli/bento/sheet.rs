//! The `orders-bento` sheet, one row an order line.

use super::{IDS, Shop, table};
use crate::support::{Sandbox, project_path};

const HEADER: &str = "order_id,customer_id,status,order_type,order_total,processed_at,scheduled_at,contract_id,product_id,quantity,line_total,subscription_type";

fn sheet(rows: &[&str]) -> Shop {
    let sandbox = Sandbox::new();
    sandbox.write("in/sheet.csv", table(HEADER, rows));
    Shop(sandbox)
}

#[test]
fn the_sample_numbers_boxes_within_each_type() {
    let shop = Shop(Sandbox::new());
    shop.convert_from(&project_path("samples/orders-bento"), &["--strict"]).exits(0);
    let keys =
        ["delegateId", "subscriptionTypeId", "boxNumber", "subscriptionTypeBoxNumber", "price"];
    assert_eq!(
        shop.written(&keys),
        [
            "1001 coffee 1 1 21.6",
            "1002 tea 1 1 69.99",
            "1003 coffee 2 2 24.0",
            "1004 coffee 3 3 24.0",
            "1005~coffee-ada coffee 3 3 33.33",
            "1005~tea-ada tea 4 1 16.67",
            "1006 tea 2 2 69.99",
            "1007 tea 2 2 69.99",
            "1009 coffee 5 4 24.0",
        ]
    );
    let extras = shop.written(&["promoCode", "cancellationReason"]);
    assert_eq!([&extras[0], &extras[3]], ["WELCOME10 -", "- On holiday"]);
    assert_eq!(shop.counts(), [10, 8, 0, 2, 0]);
}

#[test]
fn further_rows_may_leave_the_order_s_columns_blank_in_any_order() {
    let mut rows = [
        "1,,,,,,,a,cup,1,,",
        "1,,,,,,,a,bag,1,,",
        "1,ada,Paid,recurring,9,2026-03-01,2026-03-01,a,tin,1,,",
        "2,ada,,,,,,a,bag,1,,",
        "2,ada,paid,recurring,9,2026-04-01,2026-04-01,a,tin,1,,",
        "2,ada,paid,recurring,9,2026-04-01,2026-04-01,a,tin,1,,",
    ];
    let mut outputs = Vec::new();
    for _ in 0..2 {
        let shop = sheet(&rows);
        shop.convert(&[]).exits(0).says("warning[order-line-repeated]");
        assert_eq!(shop.written(&["delegateId", "price"]), ["1 9.0", "2 9.0"]);
        assert_eq!(
            shop.json("out/m.json")["orders"][0]["productChoices"].as_array().unwrap().len(),
            3
        );
        assert_eq!(shop.counts(), [3, 2, 0, 0, 1]);
        outputs.push(shop.0.read("out/m.json"));
        rows.reverse();
    }
    assert_eq!(outputs[0], outputs[1]);
}

#[test]
fn rows_of_one_order_must_agree() {
    let shop = sheet(&[
        "1,ada,paid,recurring,9,2026-03-01,2026-03-01,a,tin,1,,",
        "1,ada,queued,,,,,a,cup,1,,",
        "2,ben,paid,recurring,9,2026-03-01,2026-03-01,b,cup,1,,tea",
        "2,ben,,,,,,b,tin,1,,coffee",
    ]);
    shop.convert(&[]).exits(1);
    let problems = shop.problems();
    assert!(
        problems[0].starts_with("order-field-invalid")
            && problems[0].ends_with("subscription_type")
    );
    assert_eq!(problems[1..], ["row-conflict sheet:3 status"]);
    assert_eq!(shop.counts(), [2, 0, 2, 0, 0]);
}

#[test]
fn the_flag_fills_in_for_a_blank_type() {
    let shop = sheet(&[
        "1,ada,paid,recurring,9,2026-03-01,2026-03-01,a,tin,1,,tea",
        "2,ben,paid,recurring,9,2026-03-01,2026-03-01,b,tin,1,,",
    ]);
    shop.convert(&[]).exits(0);
    assert_eq!(shop.written(&["subscriptionTypeId"]), ["tea", "box"]);
    shop.convert_from("in", &IDS[2..]).exits(1).says("pass --subscription-type ID");
}

#[test]
fn a_mapping_of_one_s_own_can_join_customers_and_skip_lines() {
    let shop = Shop(Sandbox::new());
    let mapping = r#"
        extends = "orders-bento"
        skip = [{ when = { product_id = "leaflet" }, reason = "not a product" }]
        order.customer_id = "bento_id"
    "#;
    let rows = [
        "1,old-ada,paid,recurring,9,2026-03-01,2026-03-01,a,tin,1,,,ada",
        "1,old-ada,,,,,,a,leaflet,1,,,",
        "2,new-ada,paid,recurring,9,2026-04-01,2026-04-01,a,tin,1,,,ada",
    ];
    shop.0
        .write("own.toml", mapping)
        .write("in/s.csv", table(&format!("{HEADER},bento_id"), &rows));
    shop.convert(&["-m", "own.toml"]).exits(0);
    assert_eq!(
        shop.written(&["customerId", "boxNumber", "productChoices"]),
        ["ada 1 tinx1", "ada 2 tinx1"]
    );
    assert_eq!(shop.problems(), ["mapping-skip s:3 product_id"]);
}
