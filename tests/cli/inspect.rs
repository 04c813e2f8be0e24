use crate::support::{Sandbox, project_path};

#[test]
fn shows_how_a_file_is_read_when_no_mapping_fits() {
    let sandbox = Sandbox::new();
    let text = "Members\r\n\r\nName;status;customer_id\r\nZoë;on;1\r\nBo;;2\r\nAl;on\r\n";
    let utf16: Vec<u8> =
        [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let run = sandbox.write("a.csv", utf16).run(&["inspect", "a.csv"]).exits(0);
    run.says("UTF-16")
        .says("semicolon")
        .says("header on line 3, 3 columns, 3 rows")
        .says("1 row with too many or too few cells, the first on line 6")
        .says("2  Zoë | Bo\n")
        .says("1  on\n")
        .says("no built-in mapping fits")
        .says("a.csv lacks \"")
        .says("`regroove init` drafts a mapping for these files\n");
}

#[test]
fn names_the_mapping_each_sheet_and_the_unused_columns() {
    let run = Sandbox::new().run(&["inspect", &project_path("samples/recharge.xlsx")]).exits(0);
    run.says("sheet \"addresses\"")
        .says("read as the table addresses")
        .says("unused columns: recharge customer id, recharge charge id")
        .says("mapping: recharge fits");
}

#[test]
fn says_what_a_named_mapping_lacks() {
    let subscriptions = project_path("samples/recharge/subscriptions.csv");
    let run = Sandbox::new().run(&["inspect", &subscriptions, "-m", "recharge"]).exits(0);
    run.says("recharge does not fit yet").says("needs its table customers");
}

#[test]
fn a_flag_beats_the_reading_settings_of_the_mapping() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "a;b,c,d\n1;2,3,4\n").write("s.toml", "[settings]\ndelimiter = \";\"\n");
    sandbox.run(&["inspect", "a.csv", "-m", "s.toml"]).exits(0).says("2 columns");
    sandbox
        .run(&["inspect", "a.csv", "-m", "s.toml", "--delimiter", "comma"])
        .exits(0)
        .says("3 columns");
}

#[test]
fn shows_no_card_number_and_no_control_character() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.csv", "Name\x1b[2J,Notes\n\"A\nB\",paid with the card 4242424242424242 today\n");
    let run = sandbox.run(&["inspect", "a.csv"]).exits(0).says(r"Name\u{1b}[2J").says(r"A\nB");
    assert!(!run.stdout.contains('\x1b') && !run.stdout.contains("42424"), "{}", run.stdout);
}

#[test]
fn a_missing_file_is_an_error_and_an_empty_one_is_not() {
    let sandbox = Sandbox::new();
    sandbox.run(&["inspect", "gone.csv"]).exits(2).says("gone.csv");
    sandbox.write("a.csv", "").run(&["inspect", "a.csv"]).exits(0).says("it is blank");
}

#[test]
fn shows_no_value_of_a_withheld_column() {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", "extends = 'recharge'\n[tables.customers]\nwithheld = 'email'\n");
    let customers = project_path("samples/recharge/customers.csv");
    sandbox.run(&["inspect", &customers, "-m", "recharge"]).exits(0).says("@");
    let run = sandbox.run(&["inspect", &customers, "-m", "m.toml"]).exits(0).says("(withheld)");
    assert!(!run.stdout.contains('@'), "{}", run.stdout);
    let alone = sandbox.run(&["inspect", &project_path("samples/recurly/billing_info.csv")]);
    let alone = alone.exits(0).says("maintenance_url").stdout;
    assert!(!alone.contains("secret-") && !alone.contains("192.0.2."), "{alone}");
}
