//! What ReCharge's orders become.

use super::{Shop, line, paid};

#[test]
fn the_document_has_exact_prices_and_no_other_keys() {
    let shop = Shop::new(&[paid(1, 7, "69.9", "2026-03-01")], &[line(1, 50)]);
    shop.convert(&[]).exits(0).says("customers, products and contracts into Bento first");
    let order = concat!(
        r#"{"delegateId":"1","customerId":"7","productChoices":[{"productId":"44","quantity":1}],"#,
        r#""boxNumber":1,"subscriptionTypeBoxNumber":1,"contractId":"50","deliveryDate":"2026-03-01","#,
        r#""price":69.90,"subscriptionTypeId":"box","subscriptionPhaseId":"monthly","#,
        r#""state":"committed","whenCommitted":"2026-03-01","billingStatus":"SUCCEEDED"}"#,
    );
    assert_eq!(shop.0.read("out/m.json"), format!("{{\"orders\":[\n{order}\n]}}\n"));
}

#[test]
fn each_pair_of_statuses_has_its_outcome() {
    const CHARGES: [&str; 8] =
        ["Success", "REFUNDED", "partially_refunded", "error", "SKIPPED", "QUEUED", "", "DISPUTED"];
    let (full, part, unbilled) = ("REFUNDED", "PARTIALLY REFUNDED", "NOT BILLED");
    let (skip, error) = ("order-queued", "order-status-invalid");
    let outcomes = [
        ("success", ["SUCCEEDED", full, part, error, error, error, "SUCCEEDED", error]),
        ("ERROR", [error, full, part, "FAILED", unbilled, skip, "FAILED", error]),
        ("Cancelled", [error, full, part, "FAILED", unbilled, unbilled, unbilled, error]),
        ("QUEUED", [skip; 8]),
        ("ON_HOLD", [error; 8]),
        ("", [error; 8]),
    ];
    let (mut orders, mut lines, mut written, mut problems) = (vec![], vec![], vec![], vec![]);
    let pairs = outcomes
        .iter()
        .flat_map(|(status, row)| CHARGES.iter().zip(row).map(move |pair| (status, pair)));
    for (id, (status, (charge, outcome))) in (10..).zip(pairs) {
        orders.push(format!("{id},{id},{status},{charge},recurring,5,2026-03-01,2026-03-01"));
        lines.push(line(id, id));
        match *outcome {
            "FAILED" | "NOT BILLED" => written.push(format!("{id} cancelled {outcome} -")),
            code if code.starts_with("order-") => problems.push(format!("{code} order:{}", id - 8)),
            _ => written.push(format!("{id} committed {outcome} 2026-03-01")),
        }
    }
    let shop = Shop::new(&orders, &lines);
    shop.convert(&[]).exits(1);
    assert_eq!(shop.written(&["delegateId", "state", "billingStatus", "whenCommitted"]), written);
    problems.sort();
    let found = Vec::from_iter(
        shop.problems().iter().map(|row| row.rsplit_once(' ').unwrap().0.to_owned()),
    );
    assert_eq!(found, problems);
}

#[test]
fn only_a_paid_order_needs_its_type() {
    let orders = [
        "1,1,SUCCESS,SUCCESS,Checkout,5,2026-03-01,2026-03-01",
        "2,2,SUCCESS,REFUNDED,,5,2026-03-01,2026-03-01",
        "3,3,SUCCESS,SUCCESS,,5,2026-03-01,2026-03-01",
        "4,4,SUCCESS,SUCCESS,GIFT,5,2026-03-01,2026-03-01",
    ];
    let shop = Shop::new(&orders, &[1, 2, 3, 4].map(|id| line(id, id)));
    shop.convert(&[]).exits(1);
    assert_eq!(shop.written(&["billingStatus"]), ["DELEGATED", "REFUNDED"]);
    assert_eq!(
        shop.problems(),
        ["order-field-invalid order:5 type", "order-field-missing order:4 type"]
    );
}

#[test]
fn boxes_count_by_day_then_by_the_number_of_the_id() {
    let orders = [
        "10,7,SUCCESS,SUCCESS,RECURRING,5,2026-03-01 01:00:00,2026-01-01",
        "9,7,SUCCESS,REFUNDED,RECURRING,5,2026-03-01 23:00:00,2026-03-01",
        "11,7,ERROR,ERROR,RECURRING,5,,2026-02-01",
        "12,7,SUCCESS,SUCCESS,CHECKOUT,5,2026-01-15,2026-04-01",
        "13,7,CANCELLED,SKIPPED,RECURRING,5,,2026-05-01",
        "14,8,SUCCESS,SUCCESS,RECURRING,5,2026-06-01,2026-06-01",
    ];
    let lines = [line(10, 50), line(9, 51), line(11, 50), line(12, 50), line(13, 50), line(14, 60)];
    let shop = Shop::new(&orders, &lines);
    shop.convert(&[]).exits(0);
    assert_eq!(
        shop.written(&[
            "delegateId",
            "boxNumber",
            "subscriptionTypeBoxNumber",
            "cancellationReason"
        ]),
        ["10 3 3 -", "11 2 2 Payment failed", "12 1 1 -", "13 4 4 Skipped", "14 1 1 -", "9 2 2 -"]
    );
}

#[test]
fn a_split_order_shares_its_total_and_the_first_part_takes_one_time_lines() {
    let lines = [
        "1,0,100,SUBSCRIPTION,11,1,30.00",
        "1,1,5,ONETIME,22,4,10.00",
        "1,2,99,subscription,33,2,15.00",
        "1,3,99,SUBSCRIPTION,33,1,5.00",
        "1,4,101,SUBSCRIPTION,11,1,30.00",
    ];
    let shop = Shop::new(&[paid(1, 7, "100.00", "2026-03-01")], &lines);
    shop.convert(&[]).exits(0).says("The file has 3 orders");
    assert_eq!(
        shop.written(&["delegateId", "contractId", "boxNumber", "price", "productChoices"]),
        ["1~100 100 2 33.33 11x1", "1~101 101 3 33.33 11x1", "1~99 99 1 33.34 33x3+22x4"]
    );
    assert_eq!(shop.counts(), [1, 1, 0, 0, 0]);
    let report = shop.json("out/m.report.json");
    assert_eq!(report["orders_in_file"], 3);
    assert_eq!(report["price_total"]["written"], "100.00");
}

#[test]
fn free_lines_share_equally_and_cancelled_parts_share_a_box() {
    let lines = ["1,0,50,SUBSCRIPTION,11,1,0", "1,1,51,SUBSCRIPTION,22,1,0.00"];
    let shop = Shop::new(&["1,7,ERROR,ERROR,RECURRING,4.99,,2026-03-01"], &lines);
    shop.convert(&[]).exits(0);
    assert_eq!(shop.written(&["price", "boxNumber"]), ["2.5 1", "2.49 1"]);
}

#[test]
fn line_totals_are_needed_only_to_split() {
    let orders = [paid(1, 7, "9", "2026-03-01"), paid(2, 8, "9", "2026-03-01")];
    let lines = [
        "1,0,50,SUBSCRIPTION,11,1,",
        "1,1,5,ONETIME,11,2,n/a",
        "2,0,60,SUBSCRIPTION,11,1,",
        "2,1,61,SUBSCRIPTION,11,1,9",
    ];
    let shop = Shop::new(&orders, &lines);
    shop.convert(&[]).exits(1);
    assert_eq!(shop.written(&["delegateId", "price", "productChoices"]), ["1 9.0 11x3"]);
    assert_eq!(shop.problems(), ["order-field-missing order_line_item:4 total_price"]);
}

#[test]
fn an_order_cannot_have_the_id_of_a_part() {
    let orders = ["1~50,7,SUCCESS,SUCCESS,RECURRING,5,2026-03-01,2026-03-01"];
    let shop = Shop::new(&orders, &["1~50,0,50,SUBSCRIPTION,11,1,5"]);
    shop.convert(&[]).exits(1).says("marks the parts of a split order");
}

#[test]
fn totals_are_whole_cents_or_an_error() {
    let totals = ["19.990000000000002", "0.125", "7.500", "0", "", "-1", "1000000000000"];
    let orders =
        Vec::from_iter((1..).zip(totals).map(|(id, total)| paid(id, id, total, "2026-03-01")));
    let shop = Shop::new(&orders, &Vec::from_iter((1..8).map(|id| line(id, id))));
    shop.convert(&[]).exits(1);
    assert_eq!(shop.written(&["price"]), ["19.99", "0.13", "7.5", "0.0"]);
    let problems = [
        "money-negative order:7",
        "order-field-invalid order:8",
        "order-field-missing order:6",
        "order-total-rounded order:2",
        "order-total-rounded order:3",
    ];
    assert_eq!(shop.problems(), problems.map(|problem| format!("{problem} total_price")));
}

#[test]
fn what_is_no_history_is_skipped_whatever_else_is_wrong_with_it() {
    let orders = [
        "1,7,SUCCESS,SUCCESS,RECURRING,5,2026-12-21 23:59:00,2026-12-30",
        "2,7,SUCCESS,SUCCESS,RECURRING,x,2026-12-22,2026-12-01",
        "3,7,CANCELLED,SKIPPED,RECURRING,5,,2026-12-22",
        "4,7,QUEUED,QUEUED,RECURRING,,,2026-01-01",
        "5,7,ODD,SUCCESS,CHECKOUT,5,2026-01-01,2026-01-01",
    ];
    let shop = Shop::new(&orders, &[&line(1, 50), &line(2, 50), "5,0,9,ONETIME,,1,5"]);
    shop.convert(&[]).exits(0);
    assert_eq!(shop.written(&["delegateId", "boxNumber"]), ["1 1"]);
    assert_eq!(shop.counts(), [5, 1, 0, 4, 0]);
    assert_eq!(
        shop.problems(),
        [
            "order-future order:3 processed_at",
            "order-future order:4 scheduled_at",
            "order-one-time order_line_item:4 purchase_item_type",
            "order-queued order:5 status",
        ]
    );
}

#[test]
fn a_blank_date_is_stood_in_for_with_a_warning() {
    let orders = [
        "1,1,SUCCESS,SUCCESS,RECURRING,5,,2026-03-01",
        "2,2,SUCCESS,SUCCESS,RECURRING,5,2026-03-02,",
        "3,3,SUCCESS,SUCCESS,RECURRING,5,,",
    ];
    let shop = Shop::new(&orders, &[1, 2, 3].map(|id| line(id, id)));
    shop.convert(&[]).exits(1);
    assert_eq!(
        shop.written(&["whenCommitted", "deliveryDate"]),
        ["2026-03-01 2026-03-01", "2026-03-02 2026-03-02"]
    );
    assert_eq!(
        shop.problems(),
        [
            "order-date-assumed order:2 processed_at",
            "order-date-assumed order:3 scheduled_at",
            "order-field-missing order:4 scheduled_at",
        ]
    );
}

#[test]
fn instants_move_to_the_store_s_zone_and_the_scheduled_day_stays() {
    let orders = [
        "1,7,SUCCESS,SUCCESS,RECURRING,5,2026-03-01 05:10:00.25,2026-03-01 05:00:00,2026-03-04 02:00:00",
        "2,7,SUCCESS,SUCCESS,RECURRING,5,2026-04-01 04:10:00,2026-04-01 04:00:00,",
    ];
    let shop = Shop::with_tables(
        &super::table(&format!("{},shipped_date", super::ORDERS), &orders),
        &super::table(super::LINES, &[line(1, 50), line(2, 50)]),
    );
    let days = ["whenCommitted", "deliveryDate"];
    shop.convert(&[]).exits(0);
    assert_eq!(shop.written(&days), ["2026-03-01 2026-03-04", "2026-04-01 2026-04-01"]);
    shop.convert(&["--timezone", "America/Los_Angeles"]).exits(0);
    assert_eq!(shop.written(&days), ["2026-02-28 2026-03-03", "2026-03-31 2026-04-01"]);
}

#[test]
fn a_side_file_renames_products() {
    let lines = ["1,0,50,SUBSCRIPTION,11,1,5", "1,1,5,ONETIME,22,2,5"];
    let shop = Shop::new(&[paid(1, 7, "5", "2026-03-01")], &lines);
    shop.0.write("in/products.csv", "old_product_id,new_product_id\n11,beans\n22,beans\n");
    shop.convert(&[]).exits(0);
    assert_eq!(shop.written(&["productChoices"]), ["beansx3"]);
}
