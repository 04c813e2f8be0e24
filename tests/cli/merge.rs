use std::fs::File;
use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;

use crate::records::{customer, ids, imported, ndjson, with};
use crate::support::{Run, Sandbox};

#[test]
fn objects_are_united_by_origin_id_and_the_later_file_wins() {
    let later = with(
        customer("1", &["b", "c"]),
        &[
            ("/customer/email", json!("new@example.org")),
            ("/addresses/0/origin/id", json!("office")),
            ("/subscriptions/0/quantity", json!(5)),
        ],
    );
    let sandbox = Sandbox::new();
    sandbox.write("1.ndjson", ndjson(&[customer("1", &["a", "b"]), customer("2", &["d"])]));
    sandbox.write("2.ndjson", ndjson(&[customer("3", &["e"]), later]));
    sandbox
        .run(&["merge", "1.ndjson", "2.ndjson", "-o", "all.ndjson"])
        .exits(0)
        .says("3 customers with 5 subscriptions")
        .says("Replaced 4 objects with a later version: 1 customer, 1 address, 1 payment and 1 subscription.");
    let all = sandbox.records("all.ndjson");
    assert_eq!(ids(&all, "subscriptions"), ["1/a", "1/b", "1/c", "2/d", "3/e"]);
    assert_eq!(ids(&all[..1], "addresses"), ["1/home", "1/bill", "1/office"]);
    assert_eq!(all[0]["customer"]["email"], "new@example.org");
    assert_eq!(all[0]["subscriptions"][1]["quantity"], 5);
}

#[test]
fn unknown_keys_and_long_numbers_survive() {
    let first = r#"{"batch":1.10,"customer":{"merchant_user_id":7},"subscriptions":[{"z":123456789012345678901234567890,"origin":{"id":"a"}}]}"#;
    let second = r#"{"customer":{"merchant_user_id":"7","id":9007199254740993},"note":"é"}"#;
    let sandbox = Sandbox::new();
    sandbox.write("1.ndjson", first).write("2.ndjson", second);
    let run = sandbox.run(&["merge", "-q", "1.ndjson", "2.ndjson", "-o", "all.ndjson"]).exits(0);
    assert_eq!(run.stdout + &run.stderr, "");
    assert_eq!(
        sandbox.read("all.ndjson").trim_end(),
        r#"{"batch":1.10,"customer":{"merchant_user_id":"7","id":9007199254740993},"subscriptions":[{"z":123456789012345678901234567890,"origin":{"id":"a"}}],"note":"é","addresses":[],"payments":[]}"#
    );
}

#[test]
fn of_an_errors_file_only_what_ordergroove_has_is_recorded() {
    let exists =
        "400 Client Error: Bad Request - Subscription 77 already exists with this information";
    let partly = with(
        customer("1", &["made", "failed", "known"]),
        &[
            ("/errors", json!(["Subscriptions validation errors"])),
            ("/customer/id", json!(55)),
            ("/subscriptions/0/public_id", json!("og-made")),
            ("/subscriptions/1/error", json!("Timeout occurred while making a request")),
            ("/subscriptions/2/error", json!(exists)),
        ],
    );
    let refused = with(customer("2", &["a"]), &[("/errors", json!(["Payment validation errors"]))]);
    let sandbox = Sandbox::new();
    sandbox.write("errors.ndjson", ndjson(&[partly, refused]));
    sandbox
        .run(&["merge", "errors.ndjson", "-o", "all.ndjson"])
        .exits(0)
        .says("skip[not-imported]");
    assert_eq!(ids(&sandbox.records("all.ndjson"), "subscriptions"), ["1/made", "1/known"]);
    assert_eq!(sandbox.records("all.ndjson").len(), 1);
    assert!(!sandbox.read("all.ndjson").contains("error"));
}

#[test]
fn a_subscription_that_was_created_twice_is_pointed_out() {
    let once = imported(customer("1", &["a"]));
    let again = with(once.clone(), &[("/subscriptions/0/public_id", json!("another"))]);
    let sandbox = Sandbox::new();
    sandbox.write("same.ndjson", ndjson(&[once.clone(), once.clone()]));
    sandbox.write("twice.ndjson", ndjson(&[once, again]));
    assert_eq!(
        sandbox.run(&["merge", "-q", "same.ndjson", "-o", "all.ndjson"]).exits(0).stderr,
        ""
    );
    sandbox
        .run(&["merge", "-q", "twice.ndjson", "-o", "all.ndjson"])
        .says("warning[imported-twice]")
        .says("twice.ndjson, line 2 (customer 1)");
}

#[test]
fn a_broken_line_is_set_aside_and_stops_offers_until_it_is_mended() {
    let [one, two, three] = ["1", "2", "3"].map(|id| customer(id, &["a"]));
    let twins = customer("4", &["a", "a"]);
    let cut = &two.to_string()[..200];
    let sandbox = Sandbox::new();
    sandbox.write("in.ndjson", format!("{one}\n\n{cut}\n{three}\n{twins}\n"));
    sandbox.write("new.ndjson", ndjson(std::slice::from_ref(&two)));
    sandbox
        .run(&["merge", "in.ndjson", "-o", "all.ndjson"])
        .exits(1)
        .says("two of the subscriptions have the origin ID a")
        .says("2 lines (in.ndjson: line 3, line 5)");
    assert_eq!(sandbox.records("all.ndjson"), [one, three]);
    assert_eq!(sandbox.read("all.unmerged.ndjson"), format!("{cut}\n{twins}\n"));

    sandbox.run(&["merge", "all.ndjson", "-o", "again.ndjson"]).exits(1);
    let offer = ["diff", "again.ndjson", "new.ndjson", "-o", "offer.ndjson"];
    sandbox.run(&offer).exits(2).says("again.unmerged.ndjson");

    sandbox.write("all.unmerged.ndjson", ndjson(&[two]));
    sandbox.run(&["merge", "all.ndjson", "-o", "again.ndjson"]).exits(0);
    sandbox.run(&offer).exits(1);
    assert_eq!(sandbox.read("offer.ndjson"), "");
}

#[test]
fn marked_packed_wide_and_piped_files_are_read() {
    let lines =
        ["1", "2", "3", "4"].map(|id| with(customer(id, &["a"]), &[("/note", json!("Zoë"))]));
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(ndjson(&lines[1..2]).as_bytes()).unwrap();
    let wide = format!("\u{feff}{}\r\n", lines[2]);
    let sandbox = Sandbox::new();
    sandbox.write("marked", format!("\u{feff}{}\r\n\r\n", lines[0]));
    sandbox.write("packed.gz", packed.finish().unwrap());
    sandbox.write("wide", wide.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    sandbox.write("piped", lines[3].to_string());
    let mut merge = sandbox.command(&["merge", "marked", "packed.gz", "wide", "-", "-o", "all"]);
    Run::of(merge.stdin(File::open(sandbox.path("piped")).unwrap())).exits(0);
    assert_eq!(sandbox.read("all"), ndjson(&lines));
}

#[test]
fn bad_utf8_costs_its_line_only_wherever_it_is() {
    let sandbox = Sandbox::new();
    let good = ndjson(&[with(customer("1", &["a"]), &[("/note", json!("Zoë"))])]);
    sandbox.write("in.ndjson", [b"caf\xE9\n", good.as_bytes()].concat());
    sandbox.run(&["merge", "in.ndjson", "-o", "all"]).exits(1).says("error[line-not-utf8]");
    assert_eq!(sandbox.read("all"), good);
}

#[test]
fn a_file_of_another_shape_is_named_and_replaces_nothing() {
    let line = customer("1", &["a"]);
    let sandbox = Sandbox::new();
    sandbox.write("good", ndjson(std::slice::from_ref(&line))).write("out", "before");
    for (content, verdict) in [
        (format!("{line:#}"), "is pretty-printed JSON"),
        (format!("[{line}]"), "is a JSON array"),
        (format!("{:#}", json!({"orders": [{}]})), "only suits Ordergroove"),
    ] {
        sandbox.write("odd", content);
        for command in [&["merge", "good"][..], &["diff", "good"], &["sample", "-n", "1"]] {
            sandbox
                .run(&[command, &["odd", "-o", "out"]].concat())
                .exits(2)
                .says(verdict)
                .says("hint:");
            assert_eq!(sandbox.read("out"), "before");
        }
    }
    sandbox.run(&["merge", "good", "nowhere", "-o", "out"]).exits(2).says("nowhere");
    sandbox.run(&["merge", "good", "-o", "good"]).exits(2).says("would overwrite the input");
    sandbox.run(&["merge", "-", "-", "-o", "out"]).exits(2).says("standard input");
}
