//! The ways to get a mapping wrong. Each must be shown at its line, with what to do.

use super::{HEADER, ROW};
use crate::support::{Run, Sandbox};

const EXTENDS: &str = "extends = \"recharge\"\n";

fn check(text: impl AsRef<[u8]>) -> Run {
    Sandbox::new().write("m.toml", text).run(&["mapping", "check", "m.toml"])
}

/// Each case is added to a valid mapping, and has its fault on its last line.
#[track_caller]
fn assert_faults(cases: &[(&str, &str)]) {
    for (text, advice) in cases {
        let line = 1 + text.lines().count();
        check(format!("{EXTENDS}{text}\n")).exits(2).says(&format!("m.toml:{line}:")).says(advice);
    }
}

#[test]
fn a_misspelt_key_gets_the_nearest_at_every_level() {
    assert_faults(&[
        ("descripton = 'a'", "did you mean `description`?"),
        ("[custmer]", "did you mean `customer`?"),
        ("[settings]\nmerchnt = 'a'", "did you mean `merchant`?"),
        ("[customer]\nemial = 'a'", "did you mean `email`?"),
        ("[shipping_address]\nzip = 'a'", "did you mean `zip_postal_code`?"),
        ("[customer]\nemail = { colum = 'a' }", "did you mean `column`?"),
        ("[customer]\nemail = ['a', { join = ['b', { vaule = 1 }] }]", "did you mean `value`?"),
        ("[tables.addresses]\noptinal = true", "did you mean `optional`?"),
        ("[tables.addresses.versions]\nlatst = 'a'", "did you mean `latest`?"),
        ("[tables.addresses.packed.a]\nfeilds = '|'", "did you mean `fields`?"),
        ("[lookups.products]\nfiel = 'a'", "did you mean `file`?"),
        ("[[skip]]\nwen = { a = 1 }", "did you mean `when`?"),
        ("[[examples]]\nexpct.a = 1", "did you mean `expect`?"),
        ("[customer]\nemail.when.a = { fillled = true }", "{ filled = true }"),
    ]);
}

#[test]
fn a_key_in_the_wrong_place_is_told_where_to_go() {
    assert_faults(&[
        ("merchant = 'a'", "a setting goes under [settings]"),
        ("[settings]\nextends = 'a'", "move this line to the top"),
        ("[customer]\nextends = 'a'", "move this line to the top"),
        ("[tables.addresses]\ntarget = 'bento'", "move this line to the top"),
        ("[customer]\nquantity = 'a'", "it belongs under [subscription]"),
        ("[order]\nid = 'a'", "the target ordergroove has no [order]"),
    ]);
}

#[test]
fn a_value_of_the_wrong_kind_is_told_the_right_one() {
    assert_faults(&[
        ("[customer]\nlive = true", "{ value = ... } for a fixed value"),
        ("[customer]\nemail = { column = ['a'] }", "should be text in quotes, not a list"),
        ("[customer]\nemail = { join = 'a' }", "put square brackets round it"),
        ("[customer]\nemail = { column = 'a', value = 'b' }", "exactly one of"),
        ("[customer]\nemail = []", "write { value = \"\" }"),
        ("[customer]\nemail.lookup = { a.b = 'c' }", "a value with a dot in it needs quotes"),
        ("[customer]\nemail = { part = 1 }", "one word in quotes"),
        ("[tables]\naddresses = 'a.csv'", "should be a table of keys, not text"),
        ("[tables.addresses]\noptional = 'yes'", "should be true or false"),
        ("[tables.addresses]\ndeleted = { a = true }", "should be a list"),
        ("[tables.addresses.packed.a]\nfields = '||'", "one character"),
        ("[[settings]]", "single brackets"),
        ("[[skip]]", "`when` is missing"),
        ("mapping_version = '1'", "a whole number, without quotes"),
    ]);
}

#[test]
fn bad_toml_gets_a_remedy() {
    assert_faults(&[
        ("[customer]\nemail = E-mail", "write text in quotes"),
        ("[customer]\nemail = “E-mail”", "use straight quotes"),
        ("[customer]\nemail = \"E-mail", "a quote is not closed"),
        ("[customer]\nemail: 'E-mail'", "write key = value"),
        ("[customer]\nemail = 'a'\nemail = 'b'", "only once"),
        ("[customer", "brackets"),
        ("[settings]\noutput = \"C:\\Users\\m.ndjson\"", "write a path with /"),
        ("[settings]\nmerchant = 12345678901234567890123456789012", "put it in quotes"),
    ]);
    check(format!("{HEADER}\n{ROW}\n")).exits(2).says("this looks like an export");
    check("# nothing\n").exits(2).says("m.toml is empty");
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    assert_faults(&[
        ("target = 'ordergrove'", "did you mean `ordergroove`?"),
        ("[customer]\nfrom = 'custmers'", "did you mean `customers`?"),
        ("[customer]\nemail = 'adresses.email'", "did you mean `addresses`?"),
        ("[tables.subscription]", "did you mean `subscriptions`?"),
        ("[tables.addresses]\nfound_by = 'subscriptons.a'", "did you mean `subscriptions`?"),
        ("[tables.addresses]\naliases.citty = 'a'", "did you mean `city`?"),
        ("[tables.addresses]\nblank.citty = '-'", "did you mean `city`?"),
        ("[tables.addresses]\noptional_columns = 'citty'", "did you mean `city`?"),
        ("[customer]\nemail.lookup = 'prodcts'", "did you mean `products`?"),
        ("[customer]\ncreated.zone = 'Europe/Berln'", "did you mean `Europe/Berlin`?"),
        ("[customer]\ncreated.zone = 'PST'", "write one such as"),
        ("[customer]\nemail.when = { 'settings.platfrom' = 'other' }", "`settings.platform`"),
    ]);
}

#[test]
fn a_header_with_a_dot_can_still_be_read() {
    check(format!("{EXTENDS}[customer]\nemail = 'customers.customer.email'")).exits(0);
}

#[test]
fn settings_are_checked_like_flags() {
    assert_faults(&[
        ("[settings]\npast_dates = 'rol'", "error, keep, tomorrow, roll"),
        ("[settings]\ntimezone = 'America/NewYork'", "did you mean America/New_York?"),
        ("[settings]\ntimezone = 'PST'", "write one such as"),
        ("[settings]\nstrict = 'yes'", "takes true or false"),
        ("[settings]\nmerchant = ''", "`merchant` is blank"),
        ("[settings]\nallow = ['past-dat']", "did you mean past-date?"),
        ("[settings]\nallow = 'state-unknown'", "cannot be allowed"),
        ("[settings]\nallow = 'past-date'\ndeny = 'past-date'", "both allowed and denied"),
        ("[settings]\nrequire = ['email']", "did you mean customer.email?"),
        ("[settings]\ntable.adresses = 'a.csv'", "did you mean `addresses`?"),
    ]);
}

#[test]
fn a_later_version_is_told_before_its_new_keys() {
    assert_faults(&[("new_key = 1\nmapping_version = 2", "written for a later regroove")]);
}

#[test]
fn a_missing_side_file_is_named() {
    assert_faults(&[("[lookups.products]\nfile = 'p.csv'", "the side file p.csv does not exist")]);
}

#[test]
fn all_to_dos_are_listed_and_convert_refuses_them() {
    let text = "[customer]\nemail = { todo = 'which email?' }\nfirst_nam = 'a'\n\
        [subscription]\nprice = [{ todo = 'net?' }, { todo = 'gross?' }]\n\
        [subscription.status]\ncolumn = 's'\n[subscription.status.lookup]\n\
        frozen = { todo = 'paused?' }\nnew = { todo = 'live?' }";
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", format!("{EXTENDS}{text}"));
    for command in [&["mapping", "check", "m.toml"][..], &["convert", "none", "-m", "m.toml"]] {
        let run = sandbox.run(command).exits(2).says("The mapping has 6 faults");
        let places: Vec<_> = run
            .stderr
            .split("m.toml:")
            .skip(1)
            .map(|rest| rest.split(':').next().unwrap())
            .collect();
        assert_eq!(places, ["3", "4", "6", "6", "10", "11"]);
        run.says("to do: which email?").says("to do: gross?").says("to do: \"new\": live?");
    }
}

#[test]
fn every_missing_rule_is_listed() {
    check("[tables.rows]\ncustomer = 'a'\n[subscription]\nproduct = 'b'\nquantity = 'c'")
        .exits(2)
        .says("[subscription] needs a rule for `status` or `live`")
        .says("[customer] needs a rule for `merchant_user_id`");
}

#[test]
fn files_from_windows_are_read_and_their_lines_counted() {
    let valid = "extends = \"recharge\"\r\n[customer]\r\nemail = \"É-mail\"\r\n";
    let faulty = valid.replace("email", "emial");
    let utf16 = |text: &str| -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let with_mark = |text: &str| format!("\u{feff}{text}").into_bytes();
    for save in [&utf16 as &dyn Fn(&str) -> Vec<u8>, &with_mark] {
        check(save(valid)).exits(0);
        check(save(&faulty)).exits(2).says("m.toml:3:1").says("| emial = \"É-mail\"\n");
    }
}

#[test]
fn a_fault_is_shown_in_the_file_that_has_it() {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", "\nextends = 'base/b.toml'\n[customer]\nemail = 'a'\n");
    for (base, place, message) in [
        ("extends = 'recharge'\n[customer]\n\nemial = 'a'", "b.toml:4:1", "no field `emial`"),
        ("\n\nbroken", "b.toml:3:", "not valid TOML"),
        ("extends = '../m.toml'", "b.toml:1:11", "cycle"),
        ("extends = 'c.toml'", "b.toml:1:11", "counts from this file's folder"),
        ("extends = 'b'", "b.toml:1:11", "did you mean `b.toml`?"),
        ("extends = 'recharg'", "b.toml:1:11", "did you mean `recharge`?"),
    ] {
        let run = sandbox.write("base/b.toml", base).run(&["mapping", "check", "m.toml"]);
        run.exits(2).says(place).says(message);
    }
}

#[test]
fn a_column_that_the_file_lacks_is_traced_to_its_line() {
    Sandbox::new()
        .write("rows.csv", format!("{HEADER},given name\n{ROW},Ada\n"))
        .write("m.toml", "extends = 'recharge-flat'\n[customer]\nfirst_name = 'givn name'")
        .run(&["convert", "rows.csv", "-m", "m.toml"])
        .exits(2)
        .says("lacks \"givn name\" (it has \"given name\"; see m.toml, line 3)");
}

#[test]
fn a_misspelt_word_gets_the_nearest() {
    assert_faults(&[
        ("[customer]\nemail.when = { 'settings.platform' = 'shopfy' }", "`shopify`?"),
        ("[customer]\nemail.when = { 'settings.platform' = { not = ['othr'] } }", "`other`?"),
        ("[subscription]\nstatus = { column = 'status', lookup = { on = 'liev' } }", "`live`?"),
        ("[subscription]\nstatus = ['status', { value = 'pasued' }]", "`paused`?"),
        ("[subscription]\nstatus = { column = 'status', default = 'endde' }", "`ended`?"),
    ]);
    check("extends = 'recharge-bento'\n[order]\nkind = { value = 'chekout' }")
        .exits(2)
        .says("did you mean `checkout`?");
}
