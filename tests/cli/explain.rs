//! `regroove explain`

use crate::support::{AS_OF, MERCHANT, OFFER, Run, Sandbox, project_path};

const HEADER: &str = "shopify_customer_id,shipping_email,status,external_variant_id,quantity,\
recurring_price,shipping_interval_frequency,shipping_interval_unit_type,next_charge_date,\
customer_stripe_id,shipping_address_1,shipping_city,shipping_province,shipping_zip,\
shipping_country,card_last4,charge_interval_frequency";
const ROW: &str = "7001,Zoë@Example.com,active,9001,2,$12.5,1,month,2027-03-15,cus_1,\
1 Sample St,Boston,Massachusetts,02110,US,4242,1";
const CARD: &str = "4242424242424242";

fn export(rows: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("rows.csv", format!("{HEADER}\n{rows}\n"));
    sandbox
}

fn explain(rows: &str, customer: &str, flags: &[&str]) -> Run {
    let start = ["explain", "rows.csv", "--customer", customer, "--as-of", AS_OF];
    export(rows).run(&[&start, flags].concat())
}

fn explain_sample(sample: &str, customer: &str, flags: &[&str]) -> Run {
    let sample = project_path(&format!("samples/{sample}"));
    Sandbox::new().run(&[&["explain", &sample, "-c", customer, "--as-of", AS_OF], flags].concat())
}

#[test]
fn a_value_comes_with_its_cell_and_rule() {
    explain(ROW, "7001", &[]).exits(0).says("Customer 7001 is written.").says(
        "  price = \"12.50\"\n      \
         cell  rows.csv, line 2, column \"recurring_price\": \"$12.5\"\n      \
         rule  price = \"recurring_price\"  (built-in mapping recharge-flat, line ",
    );
}

#[test]
fn a_merged_rule_is_shown_whole_with_every_cell_that_it_reads() {
    let mapping = "extends = 'recharge-flat'\n\n[subscription.price]\ndivide_by = 'quantity'";
    export(ROW)
        .write("m.toml", mapping)
        .run(&["explain", "rows.csv", "-m", "m.toml", "-c", "7001", "--as-of", AS_OF])
        .says("price = \"6.25\"")
        .says("also  rows.csv, line 2, column \"quantity\": \"2\"")
        .says(
            "price = { column = \"recurring_price\", divide_by = \"quantity\" }  (m.toml, line 3)",
        );
}

#[test]
fn a_customer_is_found_by_either_id_or_by_email_in_any_case() {
    for wanted in ["7000000000001", "1001", " EMMA.Sample1@example.com "] {
        let run = explain_sample("recharge", wanted, &[]).exits(0);
        assert_eq!(run.says("Customer 7000000000001 is").stdout.matches("\ncustomer ").count(), 1);
    }
    explain(ROW, "ZOË@example.COM", &[]).exits(0);
}

#[test]
fn a_cell_of_a_workbook_has_its_sheet_and_row() {
    explain_sample("recharge.xlsx", "1001", &[])
        .exits(0)
        .says("recharge.xlsx, sheet \"")
        .says("\", row ");
}

#[test]
fn no_such_customer_is_an_error() {
    for wanted in ["700", "9001"] {
        let run = explain(ROW, wanted, &[]).exits(2).says("no customer has the ID or email");
        assert_eq!(run.stdout, "");
    }
    explain(ROW, " ", &[]).exits(2).says("--customer is blank");
}

#[test]
fn a_rejected_customer_has_every_reason() {
    explain(&ROW.replace("Massachusetts", "Atlantis").replace(",2,", ",two dozen,"), "7001", &[])
        .exits(1)
        .says("Customer 7001 is rejected")
        .says("error[state-unknown]")
        .says("--> rows.csv, line 2, column \"shipping_province\": \"Atlantis\"")
        .says("--> rows.csv, line 2, column \"quantity\": \"two dozen\"");
}

#[test]
fn a_customer_with_no_id_in_the_store_is_found_by_email() {
    explain(&ROW.replace("7001", ""), "zoë@example.com", &[]).exits(1).says("no ID in the store");
}

#[test]
fn a_skipped_customer_has_the_reason() {
    explain(&ROW.replace("active", "onetime"), "7001", &[])
        .exits(0)
        .says("is skipped")
        .says("skip[mapping-skip]: a one-time product");
}

#[test]
fn a_customer_with_no_subscription_is_found() {
    let sandbox = Sandbox::new();
    sandbox.write("more.csv", "id,external_customer_id,email\n99,88,idle@example.com\n");
    for wanted in ["99", "88", "idle@example.com"] {
        sandbox
            .run(&["explain", &project_path("samples/recharge"), "more.csv", "-c", wanted])
            .exits(0)
            .says("skip[no-subscription]");
    }
}

#[test]
fn all_who_share_an_email_are_counted_and_ten_are_shown() {
    let rows: Vec<_> = (10..22).map(|id| ROW.replace("7001", &id.to_string())).collect();
    let run = explain(&rows.join("\n"), "zoë@example.com", &[]).says("12 customers have this");
    assert_eq!(run.stdout.matches(" is written.").count(), 10);
}

#[test]
fn the_flags_of_convert_apply() {
    let past = ROW.replace("2027-03-15", "2026-11-15");
    explain(&past, "7001", &[]).exits(1).says("error[past-date]");
    explain(&past, "7001", &["--past-dates", "roll", "--offer", OFFER])
        .exits(0)
        .says("next_order_date = \"2027-01-15\"")
        .says(&format!("offer = \"{OFFER}\""))
        .says("note  from --offer");
}

#[test]
fn prepaid_arithmetic_and_side_files_are_noted() {
    let sandbox = export(&ROW.replace("4242,1", "4242,2"));
    sandbox
        .write("ids.csv", "old_product_id,new_product_id\n9001,77\n")
        .run(&["explain", "rows.csv", "ids.csv", "-c", "7001", "--as-of", AS_OF])
        .says("price = \"6.25\"")
        .says("note  prepaid: divided among the orders of one charge")
        .says("product = \"77\"")
        .says("note  looked up in ids.csv");
}

#[test]
fn a_blank_offer_is_an_error_as_it_is_for_convert() {
    Sandbox::new()
        .write("rows.csv", format!("{HEADER},offer\n{ROW},\n"))
        .run(&["explain", "rows.csv", "-c", "7001", "--as-of", AS_OF])
        .exits(1)
        .says("column \"offer\"");
}

#[test]
fn it_writes_no_file() {
    let sandbox = export(ROW);
    sandbox.write("m.toml", "[settings]\noutput = 'out/m.ndjson'\nas_of = 2026-12-21");
    for flags in [["-m", "m.toml"], ["-o", "other.ndjson"]] {
        sandbox
            .run(&[&["explain", "rows.csv", "-c", "7001"], &flags[..]].concat())
            .says("Customer 7001");
    }
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn card_numbers_and_control_characters_never_reach_the_terminal() {
    let in_cells = ROW
        .replace(",4242,", &format!(",{CARD},"))
        .replace("Boston", "Bos\x1b[2J\u{9b}\u{202e}ton")
        .replace("1 Sample St", &format!("card {CARD}"))
        .replace("Massachusetts", CARD);
    // One cell too many moves a card number into the column of the product's ID.
    let shifted = ROW.replace("active,", &format!("active,{CARD},"));
    for (row, flags) in
        [&in_cells, &shifted].into_iter().flat_map(|row| [(row, &[][..]), (row, &["--json"])])
    {
        let run = explain(row, "7001", flags).exits(1).says("****4242");
        assert!(!run.stdout.contains(CARD), "{}", run.stdout);
        assert!(!run.stdout.contains(['\x1b', '\u{9b}', '\u{202e}']), "{}", run.stdout);
    }
}

#[test]
fn a_card_number_in_place_of_an_email_does_not_name_the_customer() {
    let row = ROW.replace("7001,Zoë@Example.com", &format!(",{CARD}"));
    let run = explain(&row, CARD, &[]).exits(1).says("Customer ****4242 is rejected");
    assert!(!run.stdout.contains(CARD), "{}", run.stdout);
}

#[test]
fn an_id_that_looks_like_a_card_number_is_shown_as_it_is() {
    explain(&ROW.replace("9001", CARD), "7001", &[])
        .exits(0)
        .says(&format!("product = \"{CARD}\""));
}

#[test]
fn the_values_are_those_that_convert_writes() {
    let (sandbox, ids) = (Sandbox::new(), ["--merchant", MERCHANT, "--offer", OFFER]);
    let sample = project_path("samples/recharge");
    sandbox.run(&[&["convert", &sample, "-o", "m.ndjson", "--as-of", AS_OF], &ids[..]].concat());
    let records = sandbox.records("m.ndjson");
    assert!(records.len() > 20);
    for record in records.iter().step_by(20) {
        let id = record["customer"]["merchant_user_id"].as_str().unwrap();
        let run = explain_sample("recharge", id, &[&ids[..], &["--json"]].concat()).exits(0);
        let found = run.json();
        let lists =
            ["subscriptions", "addresses", "payments"].map(|key| record[key].as_array().unwrap());
        let written: Vec<_> =
            [&record["customer"]].into_iter().chain(lists.into_iter().flatten()).collect();
        let objects = found["customers"][0]["objects"].as_array().unwrap();
        assert_eq!(objects.len(), written.len());
        for (object, written) in objects.iter().zip(written) {
            for value in object["values"].as_array().unwrap() {
                let path = format!("/{}", value["key"].as_str().unwrap().replace('.', "/"));
                assert_eq!(value.get("value"), written.pointer(&path), "{id}: {path}");
            }
        }
    }
}

#[test]
fn orders_for_bento_are_explained_with_their_lines() {
    explain_sample("orders-bento", "SAMPLE-ADA", &[])
        .exits(0)
        .says("Customer sample-ada is written")
        .says("order 1001\n")
        .says("deliveryDate = \"2026-08-05\"")
        .says("line 2, column \"shipped_at\": \"2026-08-05\"")
        .says("line of order 1001\n")
        .says("column \"product_id\": \"house-blend\"");
    explain_sample("recharge-bento", "100000017", &[])
        .exits(0)
        .says("billingStatus = \"SUCCEEDED\"");
}
