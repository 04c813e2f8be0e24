//! Which mapping is detected, and which flags suit it.

use std::fs;

use super::{IDS, Shop, line, paid};
use crate::support::{AS_OF, MERCHANT, OFFER, Run, project_path};

fn shop() -> Shop {
    Shop::new(&[paid(1, 7, "5", "2026-03-01")], &[line(1, 50)])
}

#[test]
fn the_tables_of_charges_are_not_taken_for_orders() {
    let shop = shop();
    let charges = "id,address_id,customer_id,processed_at,scheduled_at,total_price,type,status,email\n\
        2,3,7,2026-03-01,2026-03-01,5,RECURRING,SUCCESS,a@example.com\n";
    let lines = super::table(&super::LINES.replace("order_id", "charge_id"), &[line(1, 51)]);
    shop.0.write("in/charge.csv", charges).write("in/charge_line_item.csv", lines);
    for flags in [&[][..], &["-m", "recharge-bento"]] {
        shop.convert(flags).exits(0);
        assert_eq!(shop.written(&["delegateId", "contractId"]), ["1 50"]);
        assert_eq!(shop.problems(), ["file-unmatched charge:", "file-unmatched charge_line_item:"]);
    }
}

#[test]
fn a_merchant_in_the_environment_neither_steers_nor_hinders() {
    let shop = Shop::new(&[paid(1, 7, "", "2026-03-01")], &[line(1, 50)]);
    for entry in fs::read_dir(project_path("samples/recharge")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), shop.0.path("in").join(entry.file_name())).unwrap();
    }
    let convert = |flags: &[&str]| {
        let start = ["convert", "in", "-o", "out/m.json", "--as-of", AS_OF];
        let mut command = shop.0.command(&[&start, flags].concat());
        Run::of(command.env("REGROOVE_MERCHANT", MERCHANT).env("REGROOVE_OFFER", OFFER))
    };
    let run = convert(&IDS).exits(1).says("mapping recharge-bento:");
    assert!(!(run.stderr + &shop.0.read("out/m.report.json")).contains(MERCHANT));
    convert(&[]).says("mapping recharge:");
}

#[test]
fn the_other_target_s_flags_are_refused() {
    let shop = shop();
    shop.convert(&["--merchant", MERCHANT, "--offer", OFFER]).exits(0);
    for flag in [
        ["--platform", "shopify"],
        ["--past-dates", "roll"],
        ["--inactive", "none"],
        ["--country", "US"],
        ["--currency", "USD"],
        ["--products", "feed.xml"],
        ["--require", "customer.email"],
    ] {
        shop.convert(&flag)
            .exits(2)
            .says(&format!("{} only suits the target ordergroove", flag[0]));
    }
    let flags = ["--merchant", MERCHANT, "--offer", OFFER, "--subscription-phase", "monthly"];
    let run = shop.convert_from(&project_path("samples/recharge"), &flags);
    run.exits(2).says("--subscription-phase only suits the target bento");
}

#[test]
fn type_and_phase_come_from_flags_or_settings() {
    let shop = shop();
    shop.convert_from("in", &[]).exits(2).says("--subscription-type ID");
    shop.convert_from("in", &IDS[..2]).exits(2).says("--subscription-phase ID");
    shop.0.write(
        "s.toml",
        "[settings]\nsubscription_type = \"tea\"\nsubscription_phase = \"trial\"\n",
    );
    shop.convert_from("in", &["-m", "s.toml"]).exits(0);
    assert_eq!(shop.written(&["subscriptionTypeId", "subscriptionPhaseId"]), ["tea trial"]);
}

#[test]
fn commands_for_ordergroove_files_say_so() {
    let shop = shop();
    shop.convert(&[]).exits(0);
    for command in [
        &["sample", "out/m.json", "-n", "1", "-o", "x"][..],
        &["diff", "out/m.json", "out/m.json"],
        &["merge", "out/m.json", "-o", "x"],
        &["retry", "out/m.json", "-o", "x"],
    ] {
        shop.0.run(command).exits(2).says("is a Bento order file");
    }
}
