//! Copies, versions, rows at odds, and what becomes of a customer with a bad order.

use serde_json::json;

use super::{IDS, LINES, ORDERS, Shop, line, paid, table};

const DAY: &str = "2026-03-01";

#[test]
fn a_customer_is_written_whole_or_not_at_all_and_converts_once_mended() {
    let orders = [paid(1, 7, "5", DAY), paid(2, 7, "five", DAY), paid(3, 8, "5", DAY)];
    let shop = Shop::new(&orders, &[line(1, 50), line(2, 50), line(3, 60)]);
    shop.convert(&[]).exits(1).says("--mapping recharge-bento");
    assert_eq!(shop.written(&["delegateId"]), ["3"]);
    assert_eq!(shop.counts(), [3, 1, 2, 0, 0]);
    let [rejected] = &shop.0.records("out/m.errors.ndjson")[..] else { panic!("not one line") };
    let errors = json!(["money-invalid: \"five\" is not an amount of money"]);
    assert_eq!((&rejected["customerId"], &rejected["errors"]), (&json!("7"), &errors));
    let orders = &rejected["orders"];
    assert_eq!((&orders[0]["errors"], &orders[1]["errors"]), (&json!(null), &errors));

    for name in ["orders.csv", "order_lines.csv"] {
        let rows = shop.0.read(&format!("out/m.rejected/{name}"));
        shop.0.write(&format!("mended/{name}"), rows.replace("five", "5"));
    }
    shop.convert_from("mended", &IDS).exits(0);
    assert_eq!(shop.written(&["delegateId", "boxNumber"]), ["1 1", "2 2"]);
}

#[test]
fn with_nothing_to_write_there_is_no_orders_file_and_no_stale_one() {
    let shop = Shop::new(&[paid(1, 7, "5", DAY)], &[line(1, 50)]);
    shop.convert(&[]).exits(0);
    shop.0.write("in/order.csv", table(ORDERS, &[paid(1, 7, "5", "2027-01-01")]));
    shop.convert(&[]).exits(0).says("no orders file");
    assert!(!shop.0.path("out/m.json").exists());
    assert_eq!(shop.counts(), [1, 0, 0, 1, 0]);
    let to_stdout = [&["convert", "in", "--as-of", "2026-12-21"][..], &IDS].concat();
    assert_eq!(shop.0.run(&to_stdout).exits(0).stdout, "");
}

#[test]
fn copies_count_once() {
    let lines = [line(1, 50), line(1, 50), "1,1,50,SUBSCRIPTION,44,1,10.00".into()];
    let shop = Shop::new(&[paid(1, 7, "5", DAY), paid(1, 7, "5", DAY)], &lines);
    shop.convert(&["--strict"]).exits(0);
    assert_eq!(shop.written(&["productChoices"]), ["44x2"]);
    assert_eq!(shop.counts(), [2, 1, 0, 0, 1]);
}

#[test]
fn lines_that_are_alike_and_have_no_number_get_a_warning() {
    let lines = "order_id,purchase_item_id,purchase_item_type,external_variant_id,quantity,_fivetran_synced\n\
        1,50,SUBSCRIPTION,44,1,2026-03-01\n1,50,SUBSCRIPTION,44,1,2026-03-01\n1,50,SUBSCRIPTION,45,1,2026-03-09\n";
    let shop = Shop::with_tables(&table(ORDERS, &[paid(1, 7, "5", DAY)]), lines);
    shop.convert(&[]).exits(0);
    assert_eq!(shop.written(&["productChoices"]), ["44x1+45x1"]);
    assert_eq!(shop.problems(), ["order-line-repeated order_line_item:3"]);
}

#[test]
fn rows_at_odds_reject_their_customers() {
    let orders = [
        paid(1, 1, "5", DAY),
        "1,1,QUEUED,SUCCESS,RECURRING,5,2026-03-01 09:00:00,2026-03-01 05:00:00".into(),
        paid(2, 2, "5", DAY),
        paid(3, 3, "5", DAY),
        paid(3, 4, "5", DAY),
    ];
    let shop = Shop::new(&orders, &[line(1, 10), line(2, 20), line(2, 21), line(3, 30)]);
    shop.convert(&[]).exits(1);
    assert_eq!(shop.counts(), [5, 0, 5, 0, 0]);
    let problems = shop.problems();
    for expected in [
        "id-shared order:5 id",
        "id-shared order:6 id",
        "row-conflict order:2 status",
        "row-conflict order:3 status",
        "row-conflict order_line_item:3 purchase_item_id",
        "row-conflict order_line_item:4 purchase_item_id",
    ] {
        assert!(problems.iter().any(|problem| problem == expected), "{expected}: {problems:?}");
    }
}

#[test]
fn a_contract_has_the_past_orders_of_one_customer() {
    let orders = [1, 2, 3].map(|id| paid(id, id, "5", DAY));
    let orders = [&orders[..], &[paid(4, 4, "5", "2027-03-01"), paid(5, 4, "5", DAY)]].concat();
    let lines = [
        line(1, 50),
        line(2, 50),
        line(3, 60),
        line(4, 60),
        line(5, 70),
        "5,1,60,ONETIME,9,1,1".into(),
    ];
    let shop = Shop::new(&orders, &lines);
    shop.convert(&[]).exits(1).says("error[contract-shared]");
    assert_eq!(shop.written(&["delegateId"]), ["3", "5"]);
}

#[test]
fn the_latest_version_of_an_order_and_of_a_line_stands() {
    let version = |order: String, more: &str| format!("{order},{more},2026-12-01");
    let orders = [
        version(paid(1, 7, "6", DAY), "2026-03-02,FALSE"),
        version(paid(1, 7, "5", DAY), "2026-03-01,FALSE"),
        version(paid(2, 7, "5", DAY), "2026-03-01,FALSE"),
        version(paid(2, 7, "5", DAY), "2026-03-01,TRUE"),
        version(paid(3, 8, "5", DAY), "2026-03-01,FALSE"),
        version(paid(3, 7, "7", DAY), "2026-03-05,0"),
    ];
    let lines = [
        "1,0,50,SUBSCRIPTION,11,3,5,2026-04-01,false",
        "1,0,50,SUBSCRIPTION,11,1,5,2026-03-01,false",
        "1,1,50,SUBSCRIPTION,22,1,5,2026-02-01,false",
        "1,2,51,SUBSCRIPTION,33,1,5,2026-03-01,false",
        "1,2,51,SUBSCRIPTION,33,1,5,2026-04-01,true",
        "2,0,50,SUBSCRIPTION,11,1,5,2026-03-01,false",
        "3,0,50,SUBSCRIPTION,11,1,5,2026-03-01,false",
    ];
    let shop = Shop::with_tables(
        &table(&format!("{ORDERS},updated_at,_fivetran_deleted,_fivetran_synced"), &orders),
        &table(&format!("{LINES},_fivetran_synced,_fivetran_deleted"), &lines),
    );
    shop.convert(&[]).exits(0);
    assert_eq!(
        shop.written(&["delegateId", "customerId", "price", "productChoices"]),
        ["1 7 6.0 11x3+22x1", "3 7 7.0 11x1"]
    );
    assert_eq!(shop.counts(), [6, 2, 0, 4, 0]);
}

#[test]
fn an_order_needs_lines_and_a_line_its_order() {
    let shop =
        Shop::new(&[paid(1, 7, "5", DAY), paid(2, 8, "5", DAY)], &[line(1, 50), line(3, 50)]);
    shop.convert(&[]).exits(1);
    assert_eq!(
        shop.problems(),
        ["reference-missing order:3 id", "row-orphaned order_line_item:3 order_id"]
    );
    let customers = &shop.json("out/m.report.json")["customers"];
    assert_eq!(*customers, json!({"written": 1, "rejected": 1, "skipped": 0}));
}

#[test]
fn each_faulty_cell_is_reported_once_at_its_place() {
    let orders = [
        paid(1, 1, "5", DAY),
        "2,,SUCCESS,SUCCESS,RECURRING,5,2026-03-01,2026-03-01".into(),
        ",3,SUCCESS,SUCCESS,RECURRING,5,2026-03-01,2026-03-01".into(),
        paid(4, 4, "5", "2026-02-30"),
        "5,5,SUCCESS,SUCCESS".into(),
    ];
    let lines = [
        "1,0,,SUBSCRIPTION,4.4E+13,0,5",
        "1,1,50,GIFT,,1,5",
        &line(2, 20),
        &line(4, 40),
        &line(5, 51),
    ];
    let shop = Shop::new(&orders, &lines);
    shop.convert(&[]).exits(1);
    assert_eq!(shop.counts(), [5, 0, 5, 0, 0]);
    assert_eq!(
        shop.problems(),
        [
            "date-invalid order:5 processed_at",
            "date-invalid order:5 scheduled_at",
            "id-digits-lost order_line_item:2 external_variant_id_ecommerce",
            "number-invalid order_line_item:2 quantity",
            "order-field-missing order:3 customer_id",
            "order-field-missing order:4 id",
            "order-field-missing order_line_item:2 purchase_item_id",
            "order-field-missing order_line_item:3 external_variant_id_ecommerce",
            "reference-missing order:4 id",
            "row-short order:6",
            "value-unknown order_line_item:3 purchase_item_type",
        ]
    );
}

#[test]
fn guards_keep_the_last_good_file() {
    let shop =
        Shop::new(&[paid(1, 7, "5", DAY), paid(2, 8, "5", DAY)], &[line(1, 50), line(2, 60)]);
    shop.convert(&[]).exits(0);
    shop.0.write("in/order_line_item.csv", table(LINES, &[line(1, 50)]));
    shop.convert(&["--max-errors", "0"]).exits(3);
    shop.convert(&["--max-shrink", "10%"]).exits(3).says("orders fell from 2 to 1");
    assert_eq!(shop.written(&["delegateId"]), ["1", "2"]);
}

#[test]
fn an_id_that_many_customers_share_does_not_give_each_of_them_all_lines() {
    let shop = |id: &str| {
        let with_id = |row: String| row.replacen('0', id, 1);
        let orders = Vec::from_iter((1..=101).map(|n| with_id(paid(0, n, "5", DAY))));
        Shop::new(&orders, &Vec::from_iter((1..=101).map(|n| with_id(line(0, n)))))
    };
    shop("none").convert(&[]).exits(2).says("101 customers have the ID \"none\"");
    let rounded = shop("4.12346E+13");
    rounded.convert(&[]).exits(1).says("error[id-digits-lost]");
    assert_eq!(rounded.counts(), [101, 0, 101, 0, 0]);
    assert!(rounded.problems().len() <= 3 * 101);
}
