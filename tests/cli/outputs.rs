//! The files of a run: private, whole or not at all, and safe to open.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::{AS_OF, MERCHANT, OFFER, Run, Sandbox};

const HEADER: &str = "subscription_id,shopify_customer_id,external_product_id,external_variant_id,\
    quantity,recurring_price,charge_interval_unit_type,charge_interval_frequency,\
    shipping_interval_unit_type,shipping_interval_frequency,next_charge_date,status,\
    customer_stripe_id,shipping_email,shipping_first_name,shipping_last_name,shipping_phone,\
    shipping_address_1,shipping_city,shipping_province,shipping_zip,shipping_country,remark\n";
const FILES: [&str; 5] =
    ["m.errors.ndjson", "m.ndjson", "m.problems.csv", "m.report.html", "m.report.json"];
const CARD: &str = "4242424242424242";

/// A flat ReCharge export: `valid` customers, then one for each of the bad `provinces`.
pub fn export(valid: usize, provinces: &[&str]) -> String {
    let provinces = std::iter::repeat_n("MA", valid).chain(provinces.iter().copied());
    let row = |(n, province): (usize, &str)| {
        let (id, province) = (7000 + n, province.replace('"', "\"\""));
        format!(
            "5{id},{id},68,44,2,10.50,month,1,month,1,2027-01-15,active,cus_{id},c{id}@example.com,\
            Ada,Sample,+16175550142,12 Sample Way,Boston,\"{province}\",02110,US,none\n"
        )
    };
    HEADER.to_owned() + &provinces.enumerate().map(row).collect::<String>()
}

pub fn convert_args<'a>(input: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    [&["convert", input, "--merchant", MERCHANT, "--offer", OFFER, "--as-of", AS_OF], more].concat()
}

/// Converts `export` to `out/m.ndjson`.
pub fn convert(sandbox: &Sandbox, export: &str, flags: &[&str]) -> Run {
    let flags = [&["-o", "out/m.ndjson"], flags].concat();
    sandbox.write("in.csv", export).run(&convert_args("in.csv", &flags))
}

pub fn report(sandbox: &Sandbox) -> Value {
    sandbox.json("out/m.report.json")
}

/// Everything in `out/`, hidden files too. A folder's content is empty.
pub fn outputs(sandbox: &Sandbox) -> BTreeMap<String, String> {
    fn walk(folder: &Path, prefix: &str, found: &mut BTreeMap<String, String>) {
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let name = format!("{prefix}{}", entry.file_name().display());
            if entry.path().is_dir() {
                walk(&entry.path(), &format!("{name}/"), found);
            }
            found.insert(name, fs::read_to_string(entry.path()).unwrap_or_default());
        }
    }
    let mut found = BTreeMap::new();
    walk(&sandbox.path("out"), "", &mut found);
    found
}

fn rejected_rows(sandbox: &Sandbox) -> String {
    outputs(sandbox)
        .into_iter()
        .filter(|file| file.0.starts_with("m.rejected/"))
        .map(|file| file.1)
        .collect()
}

/// A run of four customers that has staged its files and waits for the previous report, which it
/// reads from a named pipe. Returns the pipe's other end too; the real report is back in its place.
#[cfg(unix)]
fn stalled_run(sandbox: &Sandbox) -> (std::process::Child, fs::File) {
    let (report, aside) = (sandbox.path("out/m.report.json"), sandbox.path("aside"));
    fs::rename(&report, &aside).unwrap();
    assert!(Command::new("mkfifo").arg(&report).status().unwrap().success());
    let args = convert_args("four.csv", &["-o", "out/m.ndjson", "-q", "--max-shrink", "100%"]);
    let child = sandbox.write("four.csv", export(4, &[])).command(&args).spawn().unwrap();
    // Opening returns once the run has opened its end.
    let (opened, pipe) = std::sync::mpsc::channel();
    let path = report.clone();
    std::thread::spawn(move || opened.send(fs::File::create(path).unwrap()));
    let pipe = pipe.recv_timeout(std::time::Duration::from_secs(60)).expect("the run to stall");
    fs::rename(aside, report).unwrap();
    (child, pipe)
}

#[test]
fn a_run_replaces_every_file_and_leaves_no_stale_one() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(2, &["Atlantis"]), &[]).exits(1).says("out/m.rejected/");
    assert_eq!(sandbox.records("out/m.errors.ndjson").len(), 1);
    assert!(rejected_rows(&sandbox).contains("Atlantis"));

    convert(&sandbox, &export(3, &[]), &[]).exits(0);
    let files = outputs(&sandbox);
    assert_eq!(files.keys().collect::<Vec<_>>(), FILES);
    assert!(files.values().all(|content| !content.contains("Atlantis")));
    assert_eq!(sandbox.records("out/m.ndjson").len(), 3);
}

#[test]
fn a_reader_of_the_previous_file_keeps_it_whole() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(5, &[]), &[]).exits(0);
    let before = sandbox.read("out/m.ndjson");
    let reader = fs::File::open(sandbox.path("out/m.ndjson")).unwrap();
    convert(&sandbox, &export(1, &[]), &[]).exits(0);
    assert_eq!(std::io::read_to_string(reader).unwrap(), before);
}

#[test]
fn every_file_is_the_same_whatever_the_threads() {
    let provinces: Vec<_> = (0..1500).map(|n| format!("Atlantis {}", n % 400)).collect();
    let export = export(1500, &provinces.iter().map(String::as_str).collect::<Vec<_>>());
    let [one, many] = ["1", "4"].map(|threads| {
        let sandbox = Sandbox::new();
        convert(&sandbox, &export, &["--threads", threads]).exits(1);
        outputs(&sandbox)
    });
    for (name, content) in one {
        assert!(many[&name] == content, "{name} differs");
    }
}

#[cfg(unix)]
#[test]
fn only_the_owner_can_read_the_files() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = Sandbox::new();
    sandbox.write("out/m.ndjson", "from another program");
    convert(&sandbox, &export(1, &["Atlantis"]), &[]).exits(1);
    for name in outputs(&sandbox).keys() {
        let mode = sandbox.path("out").join(name).metadata().unwrap().permissions().mode() & 0o777;
        assert_eq!(mode, if name == "m.rejected" { 0o700 } else { 0o600 }, "{name}");
    }
}

#[test]
fn no_output_overwrites_an_input() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(1, &["Atlantis"]), &[]).exits(1);
    sandbox.write("out/x.problems.csv", export(1, &[])).write("exports/a.csv", export(1, &[]));
    let before = outputs(&sandbox);
    for (input, output) in [
        ("in.csv", "out/../in.csv"),
        ("out/x.problems.csv", "out/x.ndjson"),
        ("out/m.rejected", "out/m.ndjson"),
        ("exports", "exports/a.csv"),
    ] {
        sandbox.run(&convert_args(input, &["-o", output])).exits(2).says("would overwrite");
    }
    assert_eq!(outputs(&sandbox), before);
    assert_eq!(sandbox.read("in.csv"), export(1, &["Atlantis"]));
    assert_eq!(sandbox.read("exports/a.csv"), export(1, &[]));

    sandbox
        .run(&convert_args("out/m.rejected", &["-o", "out/mended.ndjson"]))
        .exits(1)
        .says("Atlantis");
}

#[test]
fn a_folder_is_no_output() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", export(1, &[]));
    sandbox.run(&convert_args("in.csv", &["-o", "out/"])).exits(2).says("-o out/migration.ndjson");
}

#[test]
fn a_refused_input_leaves_not_even_a_folder() {
    let sandbox = Sandbox::new();
    convert(&sandbox, "no,known,columns\n1,2,3\n", &[]).exits(2);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn standard_output_gets_the_same_bytes_and_no_side_files() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(2, &["Atlantis"]), &[]).exits(1);
    for flags in [&[][..], &["-o", "-"], &["-o", "/dev/stdout"]] {
        let run = sandbox.run(&convert_args("in.csv", flags)).exits(1).says("Atlantis");
        assert_eq!(run.stdout, sandbox.read("out/m.ndjson"));
        assert!(
            !run.stderr.contains("Wrote") && !run.stderr.contains("Mend the"),
            "{}",
            run.stderr
        );
    }
    assert_eq!(fs::read_dir(sandbox.path(".")).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_fed_and_not_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", export(2, &[]));
    let pipe = sandbox.path("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = std::thread::spawn(move || fs::read_to_string(pipe).unwrap());
    sandbox.run(&convert_args("in.csv", &["-o", "pipe"])).exits(0);
    assert!(!sandbox.path("pipe").is_file());
    assert_eq!(reader.join().unwrap().lines().count(), 2);
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", export(2, &[]));
    for (input, exit) in [("in.csv", 0), ("missing.csv", 2)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(&convert_args(input, &[]));
        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(exit), "{input}");
    }
}

#[cfg(unix)]
#[test]
fn a_second_run_is_refused_and_the_first_goes_on() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(2, &[]), &[]).exits(0);
    let (mut first, mut pipe) = stalled_run(&sandbox);
    convert(&sandbox, &export(1, &[]), &[]).exits(2).says("another run is writing out/m.ndjson");
    std::io::Write::write_all(&mut pipe, sandbox.read("out/m.report.json").as_bytes()).unwrap();
    drop(pipe);
    assert_eq!(first.wait().unwrap().code(), Some(0));
    assert_eq!(sandbox.records("out/m.ndjson").len(), 4);
    assert_eq!(outputs(&sandbox).keys().collect::<Vec<_>>(), FILES);
}

#[test]
fn a_run_that_waits_for_its_input_holds_the_lock() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&convert_args("-", &["-o", "out/m.ndjson", "-q"]));
    let mut first = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so the write returns only once the run is reading.
    let rows = export(2000, &[]);
    std::io::Write::write_all(first.stdin.as_mut().unwrap(), rows.as_bytes()).unwrap();
    convert(&sandbox, &export(1, &[]), &[]).exits(2).says("another run is writing out/m.ndjson");
    assert_eq!(first.wait().unwrap().code(), Some(0));
    assert_eq!(sandbox.records("out/m.ndjson").len(), 2000);
}

#[cfg(unix)]
#[test]
fn a_killed_run_blocks_nothing_and_the_next_clears_up() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(2, &["Atlantis"]), &[]).exits(1);
    let before = outputs(&sandbox);
    let (mut run, _pipe) = stalled_run(&sandbox);
    run.kill().unwrap();
    run.wait().unwrap();
    let (left, visible): (BTreeMap<_, _>, _) =
        outputs(&sandbox).into_iter().partition(|file| file.0.starts_with('.'));
    assert!(!left.is_empty());
    assert_eq!(visible, before);

    convert(&sandbox, &export(3, &[]), &[]).exits(0);
    assert_eq!(outputs(&sandbox).keys().collect::<Vec<_>>(), FILES);
}

#[test]
fn a_kill_while_writing_or_swapping_leaves_one_whole_set() {
    let (small, large) = (export(2, &["Atlantis"]), export(500, &[]));
    let finished = Sandbox::new();
    convert(&finished, &large, &[]).exits(0);
    let after = outputs(&finished);
    for sign in
        ["new/main", "new/report.json", "new/report.html", "old/errors.ndjson", "old/rejected"]
    {
        let sandbox = Sandbox::new();
        convert(&sandbox, &small, &[]).exits(1);
        let before = outputs(&sandbox);
        let mut command = sandbox
            .write("in.csv", &large)
            .command(&convert_args("in.csv", &["-o", "out/m.ndjson", "-q"]));
        let mut run = command.spawn().unwrap();
        let sign = sandbox.path("out/.m.regroove-work").join(sign);
        let has_content = || sign.metadata().is_ok_and(|found| found.is_dir() || found.len() > 0);
        // No sleep: the swap takes less than a millisecond.
        while !has_content() && run.try_wait().unwrap().is_none() {}
        run.kill().unwrap();
        run.wait().unwrap();

        let is_replaced = sandbox.read("out/m.ndjson") != before["m.ndjson"];
        convert(&sandbox, &small, &["--max-errors", "0"]).exits(3);
        assert!(
            outputs(&sandbox) == *if is_replaced { &after } else { &before },
            "{}",
            sign.display()
        );
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_replaces_nothing() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(2, &["Atlantis"]), &[]).exits(1);
    let before = outputs(&sandbox);
    sandbox.write("in.csv", export(500, &[]));
    // A limit on file size fails a write as a full disk does, and needs no privileges.
    let mut limited = Command::new("sh");
    limited.args([
        "-c",
        r#"trap '' XFSZ; ulimit -f 128; exec "$@""#,
        "sh",
        env!("CARGO_BIN_EXE_regroove"),
    ]);
    limited.args(convert_args("in.csv", &["-o", "out/m.ndjson"])).current_dir(sandbox.path("."));
    Run::of(&mut limited).exits(2).says("cannot write out/m.ndjson: File too large").says("hint:");
    assert_eq!(outputs(&sandbox), before);
}

#[test]
fn formulas_are_defused_and_come_back_unharmed() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(0, &["=1+2", "@SUM(A1)", "-2+3"]), &[]).exits(1);
    for table in [sandbox.read("out/m.problems.csv"), rejected_rows(&sandbox)] {
        let rows = csv::Reader::from_reader(table.as_bytes()).into_records();
        let cells: Vec<String> =
            rows.flat_map(|row| row.unwrap().deserialize::<Vec<String>>(None).unwrap()).collect();
        assert!(cells.iter().any(|cell| cell == "'=1+2"), "{table}");
        assert!(cells.iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])), "{table}");
    }
    sandbox.write("mended.csv", rejected_rows(&sandbox).replace("'=1+2", "MA"));
    sandbox.run(&convert_args("mended.csv", &["-o", "mended.ndjson"])).exits(1);
    assert_eq!(sandbox.records("mended.ndjson")[0]["addresses"][0]["phone"], "+16175550142");
}

#[test]
fn a_card_number_reaches_no_output() {
    let sandbox = Sandbox::new();
    let export = export(1, &[CARD, "4242 4242 4242 4242"]).replace("none", CARD);
    let run = convert(&sandbox, &export, &["--json"]).exits(1).says("****4242");
    let terminal = [("stdout".to_owned(), run.stdout), ("stderr".to_owned(), run.stderr)];
    for (name, content) in outputs(&sandbox).into_iter().chain(terminal) {
        assert!(!content.replace(' ', "").contains(CARD), "{name}: {content}");
    }
}

#[test]
fn an_id_that_looks_like_a_card_is_kept() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(0, &["Atlantis"]).replace(",7000,", &format!(",{CARD},")), &[])
        .exits(1)
        .says(&format!("customer {CARD}"));
    assert!(rejected_rows(&sandbox).contains(CARD));
    assert!(sandbox.read("out/m.problems.csv").contains(CARD));
}

#[test]
fn a_cell_cannot_steer_the_terminal() {
    let run = convert(&Sandbox::new(), &export(0, &["a\x1b[2Jb\u{202e}c\x07d"]), &[])
        .exits(1)
        .says("[2Jb");
    assert!(!run.stderr.contains(['\x1b', '\u{202e}', '\x07', '\r']), "{:?}", run.stderr);
}

#[test]
fn quiet_without_side_files_still_tells_of_rejections() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", export(1, &["Atlantis"]));
    sandbox.run(&convert_args("in.csv", &["-q"])).exits(1).says("some customers were rejected");
}

#[test]
fn quiet_prints_nothing_on_success() {
    let run = convert(&Sandbox::new(), &export(1, &[]), &["--quiet"]).exits(0);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("", ""));
}
