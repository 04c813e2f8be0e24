//! `regroove mapping`, and mapping files as every command reads them.

mod examples;
mod extends;
mod faults;
mod reference;

use std::fs;
use std::path::Path;

use crate::support::{AS_OF, MERCHANT, OFFER, Sandbox, project_path};

/// One customer in the layout of `recharge-flat`.
const HEADER: &str = "shopify_customer_id,shipping_email,status,external_variant_id,quantity,\
recurring_price,shipping_interval_frequency,shipping_interval_unit_type,next_charge_date,\
customer_stripe_id,shipping_address_1,shipping_city,shipping_province,shipping_zip,shipping_country";
const ROW: &str = "7001,ada@example.com,active,9001,2,12.5,1,month,2026-01-15,cus_1,\
1 Sample St,Boston,MA,02110,US";

fn builtin_names() -> Vec<String> {
    let files = fs::read_dir(project_path("mappings")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    names.filter_map(|name| Some(name.strip_suffix(".toml")?.to_owned())).collect()
}

#[test]
fn every_builtin_mapping_passes_its_examples() {
    for name in builtin_names() {
        Sandbox::new().run(&["mapping", "check", &name]).exits(0).says("is valid, and passes");
    }
}

#[test]
fn the_list_says_what_each_reads_and_how_that_is_known() {
    let list = Sandbox::new().run(&["mapping", "list"]).exits(0).stdout;
    let entries: Vec<Vec<_>> = list.split("\n\n").map(|entry| entry.lines().collect()).collect();
    assert_eq!(entries.len(), builtin_names().len());
    for entry in &entries {
        assert!(builtin_names().contains(&entry[0].to_owned()), "{entry:?}");
        assert!(entry[1..].iter().all(|line| line.len() > "  target: ".len()), "{entry:?}");
    }
    let entry = |name| entries.iter().find(|entry| entry[0] == name).unwrap();
    assert_eq!(entry("recharge-bento")[1], "  target: bento");
    assert!(entry("recurly")[3].contains("documentation only"));
}

#[test]
fn a_copy_of_a_builtin_mapping_converts_to_the_same_bytes() {
    for name in builtin_names() {
        let (sandbox, sample) = (Sandbox::new(), project_path(&format!("samples/{name}")));
        assert!(Path::new(&sample).is_dir(), "{name} has no sample");
        let copy = sandbox.run(&["mapping", "show", &name]).exits(0).stdout;
        let ids = match copy.contains("target = \"bento\"") {
            true => ["--subscription-type", "box", "--subscription-phase", "monthly"],
            false => ["--merchant", MERCHANT, "--offer", OFFER],
        };
        sandbox.write("copy.toml", copy).run(&["mapping", "check", "copy.toml"]).exits(0);
        let [builtin, copied] = [&name, "copy.toml"].map(|mapping| {
            sandbox
                .run(&[&["convert", &sample, "-m", mapping, "--as-of", AS_OF], &ids[..]].concat())
        });
        assert!(!builtin.stdout.is_empty(), "{name}: {}", builtin.stderr);
        assert!(builtin.stdout == copied.stdout, "{name}: {}", copied.stderr);
    }
}

#[test]
fn a_copy_needs_no_column_that_the_builtin_mapping_does_without() {
    let sandbox = Sandbox::new();
    sandbox.write("export/rows.csv", format!("{HEADER}\n{ROW}\n")).write(
        "export/store.csv",
        "Customer ID,Email,Accepts Email Marketing\n7001,a@example.com,no\n",
    );
    let copy = sandbox.run(&["mapping", "show", "recharge-flat"]).stdout;
    let rule = "[customer]\nextra_data = \"store_customers.Note\"\n";
    let explain = ["explain", "export", "-m", "m.toml", "-c", "7001", "--as-of", "2026-01-01"];
    sandbox.write("m.toml", copy.replace("[customer]\n", rule)).run(&explain).exits(0);
    let extending = format!("extends = \"recharge-flat\"\n{rule}");
    sandbox.write("m.toml", extending).run(&explain).exits(2).says("lacks \"Note\"");
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    for command in ["show", "check"] {
        Sandbox::new()
            .run(&["mapping", command, "recharg"])
            .exits(2)
            .says("did you mean `recharge`?");
    }
}

#[test]
fn two_lines_and_settings_alone_are_valid() {
    for text in
        ["mapping_version = 1\nextends = \"recharge\"", "[settings]\nstrict = true\nallow = []"]
    {
        Sandbox::new().write("m.toml", text).run(&["mapping", "check", "m.toml"]).exits(0);
    }
}
