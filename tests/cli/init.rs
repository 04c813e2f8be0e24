use std::fs;

use serde_json::Value;

use crate::support::{AS_OF, MERCHANT, OFFER, Run, Sandbox, project_path};

/// An ordinary sheet of two rows, column by column.
const PLAIN: [[&str; 3]; 15] = [
    ["Customer #", "7", "8"],
    ["E-mail", "ada@example.com", "bo@example.com"],
    ["Name", "Ada Novak", "Bo Li"],
    ["Street", "12 Harbour Way", "9 Elm Rd"],
    ["Town", "Boston", "Austin"],
    ["State", "MA", "TX"],
    ["Post Code", "02110", "78701"],
    ["Country", "US", "US"],
    ["SKU", "TEA-1", "TEA-2"],
    ["Qty", "2", "1"],
    ["Frequency", "Every 2 weeks", "Monthly"],
    ["Unit Price", "9.50", "4.00"],
    ["Next Delivery", "2027-01-15", "2027-01-20"],
    ["Status", "Active", "Paused"],
    ["Stripe Customer", "cus_Ada", "cus_Bo"],
];
const PLAIN_VALUES: [&str; 2] = [
    "7 Ada/Novak 12 Harbour Way, Boston cus_Ada: 2 TEA-1 at 9.50 every 2 week, 2027-01-15",
    "8 Bo/Li 9 Elm Rd, Austin cus_Bo: 1 TEA-2 at 4.00 every 1 month, not live",
];

fn csv(columns: &[[&str; 3]]) -> String {
    let quoted = |cell: &str| format!("\"{}\"", cell.replace('"', "\"\""));
    let row = |row: usize| Vec::from_iter(columns.iter().map(|cells| quoted(cells[row]))).join(",");
    (0..3).map(|index| row(index) + "\n").collect()
}

/// The plain sheet without some columns, and with others before the rest.
fn sheet(without: &[&str], with: &[[&str; 3]]) -> Sandbox {
    let kept = PLAIN.into_iter().filter(|column| !without.contains(&column[0]));
    let sandbox = Sandbox::new();
    sandbox.write("in/sheet.csv", csv(&Vec::from_iter(with.iter().copied().chain(kept))));
    sandbox
}

fn init(sandbox: &Sandbox) -> Run {
    sandbox.run(&["init", "in", "-o", "m.toml"]).exits(0)
}

fn convert(sandbox: &Sandbox, flags: &[&str]) -> Run {
    let start = ["convert", "in", "-o", "out.ndjson", "--merchant", MERCHANT, "--offer", OFFER];
    sandbox.run(&[&start[..], &["--as-of", AS_OF], flags].concat())
}

/// A line for each subscription that the unedited draft gives.
#[track_caller]
fn converted(sandbox: &Sandbox, flags: &[&str]) -> Vec<String> {
    init(sandbox);
    convert(sandbox, &[&["-m", "m.toml"], flags].concat()).exits(0);
    let records = sandbox.records("out.ndjson");
    let lines = records.iter().flat_map(|record| {
        record["subscriptions"].as_array().unwrap().iter().map(move |one| described(record, one))
    });
    let mut lines: Vec<_> = lines.collect();
    lines.sort();
    lines
}

fn described(record: &Value, subscription: &Value) -> String {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let linked = |list: &str, link: &str| {
        let mut objects = record[list].as_array().unwrap().iter();
        objects.find(|object| object["origin"]["id"] == subscription["origin"][link]).unwrap()
    };
    let [id, first, last] =
        ["merchant_user_id", "first_name", "last_name"].map(|key| text(&record["customer"][key]));
    let [street, city] =
        ["address", "city"].map(|key| text(&linked("addresses", "shipping_address")[key]));
    let token = text(&linked("payments", "payment")["token_id"]);
    let [quantity, product, price, every, period, next] =
        ["quantity", "product", "price", "every", "every_period", "next_order_date"]
            .map(|key| text(&subscription[key]));
    let next = if subscription["live"] == true { &next } else { "not live" };
    format!(
        "{id} {first}/{last} {street}, {city} {token}: {quantity} {product} at {price} every {every} {period}, {next}"
    )
}

/// Asserts that `init` asks about the field, and that `convert` refuses the draft.
#[track_caller]
fn is_refused(sandbox: &Sandbox, field: &str, question: &str) {
    let run = init(sandbox);
    let asks = |line: &str| line.starts_with(&format!("  {field}: ")) && line.contains(question);
    assert!(run.stdout.lines().any(asks), "no to-do on {field} with {question:?}:\n{}", run.stdout);
    convert(sandbox, &["-m", "m.toml"]).exits(2).says("to do: ");
}

#[test]
fn five_trades_convert_unedited() {
    let cases = [
        (
            "coffee-roaster",
            "US",
            5,
            "5003 Cleo/van Test 400 Pine St, Seattle cus_Cleo03: 3 HB-80 at 72.00 every 1 week, 2026-12-24",
        ),
        (
            "veg-box",
            "GB",
            4,
            "0042 Frank/Sample The Old Forge, Stroud cus_Frank42: 2 VEG-L at 21.00 every 2 week, 2027-01-05",
        ),
        (
            "pet-food",
            "CA",
            4,
            "A-2210 Hana/Example 5 Lake Rd, Huntsville cus_Hana2210: 24 062000000024 at 1.79 every 1 month, 2027-01-11",
        ),
        (
            "weinclub",
            "DE",
            4,
            "10018 Lars/Muster Am Markt 2, Dresden cus_Lars18: 12 W-3310 at 14.50 every 3 month, 2027-01-20",
        ),
        (
            "contact-lenses",
            "AU",
            4,
            "P00312 Pete/Sample 8 Collins St, Melbourne cus_Pete312: 2 MT6-175 at 74.50 every 180 day, 2027-01-15",
        ),
    ];
    for (name, country, rows, expected) in cases {
        let sandbox = Sandbox::new();
        sandbox.write(
            "in/sheet.csv",
            fs::read(project_path(&format!("tests/cli/sheets/{name}.csv"))).unwrap(),
        );
        let lines = converted(&sandbox, &["--country", country]);
        assert!(lines.len() == rows && lines.iter().any(|line| line == expected), "{lines:#?}");
    }
}

#[test]
fn other_wordings_give_the_same_values() {
    let cases: [(&[&str], &[[&str; 3]]); 16] = [
        (&["Customer #"], &[["Account No", "7", "8"]]),
        (&["Customer #"], &[["Membership Number", "7", "8"]]),
        (&["Name"], &[["Name", "Ada", "Bo"], ["Surname", "Novak", "Li"]]),
        (&["Name"], &[["Prénom", "Ada", "Bo"], ["Nom", "Novak", "Li"]]),
        (&["Street"], &[["No.", "12", "9"], ["Street", "Harbour Way", "Elm Rd"]]),
        (&["SKU"], &[["Item", "TEA-1", "TEA-2"]]),
        (&["Frequency"], &[["Every", "2", "1"], ["Unit", "weeks", "month"]]),
        (&["Frequency"], &[["Plan", "Fortnightly", "Monthly"]]),
        (&["Frequency"], &[["Frecuencia", "cada 2 semanas", "Mensual"]]),
        (&["Unit Price"], &[["Line Total", "19.00", "4.00"]]),
        (&["Unit Price"], &[["Each", "9.50", "4.00"]]),
        (&["Unit Price"], &[["Price (cents)", "950", "400"]]),
        (&["Next Delivery"], &[["Date of next order", "15 Jan 2027", ""]]),
        (&["Status"], &[["Active?", "Yes", "No"]]),
        (&["Status"], &[["Zustand", "aktiv", "gekündigt"]]),
        (&["Stripe Customer"], &[["Gubbins", "cus_Ada", "cus_Bo"]]),
    ];
    for (without, with) in cases {
        assert_eq!(converted(&sheet(without, with), &[]), PLAIN_VALUES, "{with:?}");
    }
}

#[test]
fn look_alike_columns_are_passed_over_and_listed() {
    let decoys = [
        ["Subscription ID", "501", "502"],
        ["Contact Number", "617-555-0142", "512-555-0177"],
        ["Product", "Breakfast-tea", "Green-tea"],
        ["Total", "19.00", "4.00"],
        ["Qty in stock", "40", "3"],
        ["Last Delivery", "2027-01-01", "2026-12-20"],
        ["Payment Terms", "Net 30", "Net 30"],
        ["Paused Until", "", ""],
        ["Notes", "ring twice", ""],
    ];
    let sandbox = sheet(&[], &decoys);
    assert_eq!(converted(&sandbox, &[]), PLAIN_VALUES);
    let unused = r#""Product", "Total", "Qty in stock", "Last Delivery", "Payment Terms", "Paused Until", "Notes""#;
    assert!(sandbox.read("m.toml").contains(&format!("# Not used from in/sheet.csv: {unused}\n")));
    assert!(sandbox.read("m.toml").contains("quantity = \"Qty\"  # guess"));

    let beside_cost =
        sheet(&["Unit Price"], &[["Unit Cost", "3.00", "1.00"], ["Price", "9.50", "4.00"]]);
    assert_eq!(converted(&beside_cost, &[]), PLAIN_VALUES);
}

#[test]
fn a_price_that_grows_with_the_quantity_is_a_total() {
    let sandbox = sheet(&["SKU", "Unit Price"], &[["SKU", "T1", "T1"], ["Price", "19.00", "9.50"]]);
    assert!(converted(&sandbox, &[]).iter().all(|line| line.contains("at 9.50")));
}

#[test]
fn a_needed_field_has_no_default() {
    for (column, decoy, field) in [
        ("Customer #", ["Subscription ID", "501", "502"], "customer.merchant_user_id"),
        ("Customer #", ["ID", "501", "502"], "customer.merchant_user_id"),
        ("Customer #", ["Customer ID", "cus_Ada", "cus_Bo"], "customer.merchant_user_id"),
        ("Status", ["Email Status", "subscribed", "subscribed"], "subscription.status"),
        ("Qty", ["Orders so far", "3", "4"], "subscription.quantity"),
        (
            "Next Delivery",
            ["Last Order", "2027-01-15", "2027-01-20"],
            "subscription.next_order_date",
        ),
        ("Frequency", ["Deliveries per month", "2", "1"], "subscription.every"),
        ("Frequency", ["Frequency", "2", "1"], "subscription.every_period"),
        ("SKU", ["Product", "Breakfast tea", "Green tea"], "subscription.product"),
        ("Stripe Customer", ["Payment Token", "pm_1Ada", "pm_1Bob"], "payment.token"),
        (
            "Stripe Customer",
            ["Card Number", "4242424242424242", "4111111111111111"],
            "payment.token",
        ),
        ("Unit Price", ["Amount", "19.00", "4.00"], "subscription.price"),
    ] {
        is_refused(&sheet(&[column], &[decoy]), field, "");
    }
}

#[test]
fn a_column_that_may_matter_to_billing_is_a_todo() {
    for (column, field) in [
        (["Paused Until", "2027-03-01", ""], "subscription.status"),
        (["Active?", "No", "No"], "subscription.status"),
        (["Discount %", "10", "0"], "subscription.price"),
        (["Deliveries Remaining", "3", ""], "subscription.charge_limit"),
        (["Billing Frequency", "Quarterly", "Monthly"], "subscription.every"),
        (["Backup Token", "cus_Old", ""], "payment.token"),
        (["SKU 2", "TEA-9", ""], "subscription.product"),
    ] {
        is_refused(&sheet(&[], &[column]), field, column[0]);
    }
    let two_dates = sheet(&[], &[["Next Payment", "2027-01-10", ""]]);
    is_refused(&two_dates, "subscription.next_order_date", "\"Next Delivery\" fits here as well");
    is_refused(
        &sheet(&[], &[["Town", "Salem", "Waco"]]),
        "shipping_address.city",
        "Several columns",
    );
}

#[test]
fn deleting_the_line_settles_a_doubt() {
    let sandbox = sheet(&[], &[["Paused Until", "", "2027-03-01"], ["Prepaid?", "", "yes"]]);
    init(&sandbox);
    let draft = sandbox.read("m.toml");
    let kept: Vec<_> = draft.lines().filter(|line| !line.contains("todo")).collect();
    convert(sandbox.write("m.toml", kept.join("\n")), &["-m", "m.toml"]).exits(0);
}

#[test]
fn an_end_date_holds_a_live_subscription_back() {
    let sandbox = sheet(&[], &[["End Date", "2027-06-01", ""]]);
    init(&sandbox);
    convert(&sandbox, &["-m", "m.toml"]).exits(1).says("fixed-term");
}

#[test]
fn a_status_in_the_last_of_many_rows_is_found() {
    let plain = csv(&PLAIN);
    let row = plain.lines().nth(1).unwrap().to_owned() + "\n";
    let sandbox = Sandbox::new();
    sandbox.write("in/sheet.csv", plain + &row.repeat(9000) + &row.replace("Active", "Resting"));
    is_refused(&sandbox, "subscription.status", "\"Resting\"");
}

#[test]
fn a_sheet_of_customers_is_joined_by_its_id() {
    let sandbox = Sandbox::new();
    let customers =
        [&[["ID", "7", "8"], ["Status", "closed", "active"]], &PLAIN[1..8], &PLAIN[14..]].concat();
    sandbox
        .write("in/a.csv", csv(&customers))
        .write("in/b.csv", csv(&[&PLAIN[..1], &PLAIN[8..14]].concat()));
    assert_eq!(converted(&sandbox, &[]), PLAIN_VALUES);
}

#[test]
fn the_stores_customers_give_the_id_by_email() {
    let sandbox = sheet(&["Customer #"], &[]);
    let store = [
        ["Customer ID", "8", "7"],
        ["Email", "BO@example.com", "ada@example.com"],
        ["First Name", "X", "Y"],
        ["Address1", "1 Old St", "2 Old St"],
    ];
    assert_eq!(converted(sandbox.write("in/store.csv", csv(&store)), &[]), PLAIN_VALUES);
}

#[test]
fn a_sheet_of_products_gives_the_price() {
    let sandbox = sheet(&["Unit Price"], &[]);
    let products = [["SKU", "TEA-2", "TEA-1"], ["Price", "4.00", "9.50"]];
    assert_eq!(converted(sandbox.write("in/products.csv", csv(&products)), &[]), PLAIN_VALUES);
}

#[test]
fn a_subscription_ships_to_the_address_that_it_names() {
    let link = ["Address ID", "A2", "A1"];
    let sandbox = sheet(&["Street", "Town", "State", "Post Code", "Country"], &[link]);
    sandbox.write("in/addresses.csv", csv(&[&[link], &PLAIN[3..8]].concat()));
    assert_eq!(converted(&sandbox, &[]), PLAIN_VALUES);
}

#[test]
fn each_gateway_keeps_its_own_tokens() {
    let tokens = [["Stripe ID", "cus_Ada", ""], ["PayPal Billing Agreement", "", "B-1234"]];
    let sandbox = sheet(&["Stripe Customer"], &tokens);
    assert!(converted(&sandbox, &["--platform", "shopify"])[1].contains(" B-1234: "));
    let kind =
        |record: &Value| record["payments"][0]["origin"]["payment_processor"]["type"].clone();
    assert_eq!(
        Vec::from_iter(sandbox.records("out.ndjson").iter().map(kind)),
        ["stripe", "paypal"]
    );
}

#[test]
fn an_unused_date_can_show_whether_the_day_comes_first() {
    let next = ["Next Delivery", "03/02/2027", ""];
    init(&sheet(&["Next Delivery"], &[next])).says("--date-order");
    let sandbox = sheet(&["Next Delivery"], &[next, ["Last Delivery", "20/12/2026", ""]]);
    assert!(converted(&sandbox, &[])[0].ends_with("2027-02-03"));
}

#[test]
fn reading_flags_are_kept_in_the_draft() {
    let sandbox = sheet(&[], &[]);
    let flags = ["--encoding", "latin-1", "--delimiter", "comma"];
    sandbox.run(&[&["init", "in", "-o", "m.toml"], &flags[..]].concat()).exits(0);
    assert!(sandbox.read("m.toml").contains("encoding = \"windows-1252\"\ndelimiter = \",\"\n"));
    convert(&sandbox, &["-m", "m.toml"]).exits(0);
}

#[test]
fn a_built_in_mapping_that_fits_takes_two_lines() {
    let sandbox = Sandbox::new();
    sandbox.run(&["init", &project_path("samples/recharge"), "-o", "m.toml"]).exits(0);
    assert_eq!(sandbox.read("m.toml"), "mapping_version = 1\nextends = \"recharge\"\n");
}

#[test]
fn renamed_headers_become_aliases() {
    let original =
        fs::read_to_string(project_path("samples/recharge-flat/subscriptions.csv")).unwrap();
    let sandbox = Sandbox::new();
    convert(sandbox.write("in/a.csv", &original), &[]).exits(0);
    let expected = sandbox.read("out.ndjson");
    let renamed = (original.replacen("shipping_email", "E-mail", 1))
        .replacen("recurring_price", "Unit Price", 1)
        .replacen("next_charge_date", "Next Delivery", 1)
        .replacen("shipping_company", "shiping_company", 1);
    init(sandbox.write("in/a.csv", renamed)).says("recharge-flat nearly fits");
    convert(&sandbox, &["-m", "m.toml"]).exits(0);
    assert_eq!(sandbox.read("out.ndjson"), expected);
}

#[test]
fn odd_headers_are_escaped_and_cells_stay_out_of_the_draft() {
    let odd = [
        ["\"Qty\" \\\n", "2", "1"],
        ["x\n[payment]\x1b 4242424242424242", "a", "b"],
        ["subscriptions.status", "Active", "Paused"],
    ];
    let sandbox = sheet(&["Qty", "Status"], &odd);
    assert_eq!(converted(&sandbox, &[]), PLAIN_VALUES);
    let draft = sandbox.read("m.toml");
    for private in ["42424242", "\x1b", "Ada", "example.com", "Harbour"] {
        assert!(!draft.contains(private), "{private:?} in:\n{draft}");
    }

    let sandbox = sheet(&["Status"], &[["Status", "Active", "card 4242424242424242"]]);
    is_refused(&sandbox, "subscription.status", "too private");
    assert!(!sandbox.read("m.toml").contains("4242"));
}

#[test]
fn replaces_a_file_only_with_force_and_never_an_input() {
    let sandbox = sheet(&[], &[]);
    sandbox.write("m.toml", "# mine").run(&["init", "in", "-o", "m.toml"]).exits(2).says("--force");
    assert_eq!(sandbox.read("m.toml"), "# mine");
    sandbox.run(&["init", "in", "-o", "m.toml", "--force"]).exits(0);
    assert_eq!(sandbox.run(&["init", "in"]).exits(0).stdout, sandbox.read("m.toml"));
    sandbox.run(&["init", "in/sheet.csv", "-o", "in/sheet.csv", "--force"]).exits(2);
    assert_eq!(sandbox.read("in/sheet.csv"), csv(&PLAIN));
}

#[test]
fn a_sheet_without_rows_or_header_is_refused() {
    let (sandbox, plain) = (Sandbox::new(), csv(&PLAIN));
    let (header, rows) = plain.split_once('\n').unwrap();
    for (content, message) in [("", "no rows"), (header, "no rows"), (rows, "has no header")] {
        sandbox
            .write("a.csv", content)
            .run(&["init", "a.csv", "-o", "m.toml"])
            .exits(2)
            .says(message);
        assert!(!sandbox.path("m.toml").exists());
    }
}
