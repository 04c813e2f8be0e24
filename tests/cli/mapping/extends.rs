//! What `extends` merges, and which of several settings counts.

use serde_json::Value;

use super::{HEADER, ROW};
use crate::support::{Run, Sandbox};

const BASE: &str = "extends = 'recharge-flat'\n\
    [settings]\nmerchant = 'of-base'\noffer = 'of-base'\nas_of = 2026-01-01\npast_dates = 'keep'\n\
    [subscription]\nstatus = { column = 'status', lookup = { active = 'live' } }\n\
    merchant_order_id = { column = 'quantity', when = { status = 'other' } }\n";

/// `m.toml` lies over `BASE`. `rows.csv` has one more column, `extra`, which holds 5.
fn sandbox(top: &str, row: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("base/base.toml", BASE)
        .write("m.toml", format!("extends = 'base/base.toml'\n{top}"))
        .write("rows.csv", format!("{HEADER},extra\n{row},5\n"));
    sandbox
}

const CONVERT: [&str; 4] = ["convert", "rows.csv", "-m", "m.toml"];

fn record(run: Run) -> Value {
    run.exits(0).json()
}

fn subscription(top: &str, row: &str) -> Value {
    record(sandbox(top, row).run(&CONVERT))["subscriptions"][0].take()
}

#[test]
fn a_rule_with_a_source_replaces_the_one_beneath() {
    assert_eq!(subscription("", ROW)["merchant_order_id"].as_str().unwrap()[..5], *"7001_");
    let replaced = subscription("[subscription]\nmerchant_order_id = { column = 'extra' }", ROW);
    assert_eq!(replaced["merchant_order_id"], "5");
    assert_eq!(replaced["quantity"], 2);
}

#[test]
fn a_rule_without_a_source_adds_to_the_one_beneath() {
    assert_eq!(subscription("[subscription]\nprice.divide_by = 'extra'", ROW)["price"], "2.50");
    let top = "[subscription]\nstatus.lookup.frozen = 'paused'";
    assert_eq!(subscription(top, ROW)["live"], true);
    assert_eq!(subscription(top, &ROW.replace("active", "Frozen"))["live"], false);
}

#[test]
fn a_condition_is_replaced_whole() {
    let top = "[subscription]\nmerchant_order_id.when = { extra = 5 }";
    assert_eq!(subscription(top, ROW)["merchant_order_id"], "2");
}

#[test]
fn aliases_add_up() {
    let sandbox = sandbox("[tables.subscriptions]\naliases.shopify_customer_id = 'buyer'", ROW);
    for header in ["buyer", "external_customer_id", "shopify_customer_id"] {
        sandbox.write(
            "rows.csv",
            format!("{}\n{ROW}\n", HEADER.replace("shopify_customer_id", header)),
        );
        assert_eq!(record(sandbox.run(&CONVERT))["customer"]["merchant_user_id"], "7001");
    }
}

#[test]
fn skips_add_up() {
    let top = "[[skip]]\nwhen = { quantity = 9 }\nreason = 'too many'";
    for (row, reason) in
        [(ROW.replace(",2,", ",9,"), "too many"), (ROW.replace("active", "onetime"), "one-time")]
    {
        assert_eq!(sandbox(top, &row).run(&CONVERT).says(reason).stdout, "");
    }
}

#[test]
fn examples_stay_with_their_file() {
    sandbox("", ROW).run(&["mapping", "check", "m.toml"]).exits(0).says("no examples");
}

#[test]
fn later_files_of_a_list_lie_over_earlier_ones() {
    let sandbox = sandbox("", ROW);
    sandbox
        .write("offer.toml", "[settings]\noffer = 'of-list'")
        .write("m.toml", "extends = ['base/base.toml', 'offer.toml']");
    assert_eq!(record(sandbox.run(&CONVERT))["subscriptions"][0]["offer"], "of-list");
}

#[test]
fn a_path_counts_from_the_file_that_states_it() {
    let sandbox = sandbox("", ROW);
    sandbox
        .write("base/base.toml", format!("{BASE}[lookups.products]\nfile = 'ids.csv'"))
        .write("base/ids.csv", "old_product_id,new_product_id\n9001,77\n");
    assert_eq!(record(sandbox.run(&CONVERT))["subscriptions"][0]["product"], "77");
}

#[test]
fn a_setting_replaces_the_one_beneath_in_either_spelling() {
    for key in ["past_dates", "past-dates"] {
        let top = format!("[settings]\nas_of = 2026-02-01\n{key} = 'roll'");
        assert_eq!(subscription(&top, ROW)["next_order_date"], "2026-02-15");
    }
}

#[test]
fn a_flag_beats_the_environment_which_beats_the_file() {
    let sandbox = sandbox("[settings]\nmerchant = 'of-file'", ROW);
    let merchant = |variable: Option<&str>, flags: &[&str]| {
        let mut command = sandbox.command(&[&CONVERT, flags].concat());
        command.envs(variable.map(|value| ("REGROOVE_MERCHANT", value)));
        record(Run::of(&mut command))["customer"]["merchant"].take()
    };
    assert_eq!(merchant(None, &[]), "of-file");
    assert_eq!(merchant(Some(""), &[]), "of-file");
    assert_eq!(merchant(Some("of-variable"), &[]), "of-variable");
    assert_eq!(merchant(Some("of-variable"), &["--merchant", "of-flag"]), "of-flag");
}

#[test]
fn settings_alone_go_with_the_mapping_that_fits() {
    let sandbox = sandbox("", ROW);
    sandbox.write("m.toml", "[settings]\nmerchant = 'm'\noffer = 'o'\nas_of = 2026-01-01");
    assert_eq!(record(sandbox.run(&CONVERT))["subscriptions"][0]["offer"], "o");
}
