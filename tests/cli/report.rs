//! The summary, `report.json`, and `report.html` as a browser shows it.

use std::io::{ErrorKind, Write};
use std::process::Command;

use serde_json::{Value, json};

use crate::outputs::{convert, convert_args, export, report};
use crate::support::{Run, Sandbox, project_path};

/// Shows the report in a frame as narrow as a phone, and notes what the browser made of it.
const PROBE: &str = r#"<!doctype html>
<script id="seen" type="application/json"></script>
<script>
function probe(page) {
  const all = (selector) => [...page.querySelectorAll(selector)];
  document.getElementById("seen").textContent = JSON.stringify({
    text: page.body.innerText,
    figures: all("[data-figure]").map((e) => [e.dataset.figure, e.innerText]),
    days: all(".days i").map((e) => e.getBoundingClientRect().height),
    foreign: all("script, img, iframe, link, [src], [href], #injected").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  }).replaceAll("<", "\\u003c");
}
</script>
<iframe src="out/m.report.html" width="360" onload="probe(this.contentDocument)"></iframe>"#;

/// `None` where Chromium is not installed, which CI does not accept.
fn seen_in_chromium(sandbox: &Sandbox) -> Option<Value> {
    if Command::new("chromium")
        .arg("--version")
        .output()
        .is_err_and(|e| e.kind() == ErrorKind::NotFound)
    {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "CI needs Debian's chromium package");
        // Past the test harness, which hides what a passing test prints.
        std::io::stderr().write_all(b"skipped: chromium is not installed\n").unwrap();
        return None;
    }
    let mut chromium = Command::new("chromium");
    // Its sandbox does not start as root, which is how containers run tests.
    chromium.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--allow-file-access-from-files",
    ]);
    chromium.args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    chromium.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    chromium.arg("--dump-dom").arg(sandbox.write("probe.html", PROBE).path("probe.html"));
    let dom = Run::of(&mut chromium).exits(0).stdout;
    let seen =
        dom.split_once("application/json\">").and_then(|(_, rest)| rest.split_once("</script>"));
    Some(serde_json::from_str(seen.expect(&dom).0).expect(&dom))
}

/// Returns the JSON pointers of the figures compared.
#[track_caller]
fn check_page(seen: &Value, report: &Value) -> Vec<String> {
    let figures: Vec<(String, String)> = serde_json::from_value(seen["figures"].clone()).unwrap();
    for (pointer, shown) in &figures {
        let stated = report.pointer(pointer).expect(pointer).to_string();
        assert_eq!(shown.replace(',', ""), stated.trim_matches('"'), "{pointer}");
    }
    assert_eq!(seen["foreign"], 0, "the page holds an element that it should not");
    assert_eq!(seen["overflow"], 0, "the page is wider than a phone");

    let numbers = |list: &Value, pointer| -> Vec<f64> {
        let number = |item: &Value| item.pointer(pointer).unwrap().as_f64().unwrap();
        let numbers: Vec<_> = list.as_array().unwrap().iter().map(number).collect();
        let most = numbers.iter().copied().fold(0.0, f64::max);
        numbers.iter().map(|number| number / most).collect()
    };
    let (heights, counts) = (numbers(&seen["days"], ""), numbers(&report["due"]["days"], "/count"));
    assert_eq!(heights.len(), 60);
    assert!(
        heights.iter().zip(&counts).all(|(a, b)| (a - b).abs() < 0.01),
        "{heights:?} {counts:?}"
    );
    figures.into_iter().map(|figure| figure.0).collect()
}

#[test]
fn chromium_shows_the_figures_of_the_json_report() {
    for (sample, exit, verdict) in
        [("recharge", 0, "Ready to import"), ("recharge-messy", 1, "Not ready")]
    {
        let sandbox = Sandbox::new();
        let input = project_path(&format!("samples/{sample}"));
        sandbox.run(&convert_args(&input, &["-o", "out/m.ndjson"])).exits(exit);
        let Some(seen) = seen_in_chromium(&sandbox) else { return };
        let compared = check_page(&seen, &report(&sandbox));
        for pointer in [
            "/subscriptions/read",
            "/subscriptions/written",
            "/customers/rejected",
            "/currencies/0/written/monthly_value",
            "/by_product/top/0/count",
            "/inputs/0/rows",
        ] {
            assert!(compared.iter().any(|found| found == pointer), "{sample} lacks {pointer}");
        }
        assert!(seen["text"].as_str().unwrap().contains(verdict), "{}", seen["text"]);
    }
}

#[test]
fn chromium_shows_markup_in_a_cell_as_text() {
    let sandbox = Sandbox::new();
    let markup =
        ["<b id=injected>x</b>", "</li><script>document.write(1)</script>", "<img src=x>&amp;"];
    let product = "<i/id=injected>44</i>";
    let long = "W".repeat(5000);
    let export =
        export(2, &[&markup[..], &[&long]].concat()).replace(",44,", &format!(",{product},"));
    convert(&sandbox, &export, &[]).exits(1);
    let Some(seen) = seen_in_chromium(&sandbox) else { return };
    check_page(&seen, &report(&sandbox));
    for text in markup.into_iter().chain([product]) {
        assert!(seen["text"].as_str().unwrap().contains(text), "no {text} in {}", seen["text"]);
    }
}

#[test]
fn the_totals_are_those_of_the_export() {
    let sandbox = Sandbox::new();
    let export = export(4, &["Atlantis"]).replacen("active", "paused", 1);
    let run = convert(&sandbox, &export, &["--json", "--currency", "USD"]).exits(1);
    let report = report(&sandbox);
    assert_eq!(run.json(), report);
    assert_eq!(report["customers"], json!({"written": 4, "rejected": 1, "skipped": 0}));
    assert_eq!(
        report["subscriptions"],
        json!({"read": 5, "written": 4, "rejected": 1, "skipped": 0, "duplicate": 0})
    );
    // Each is two units at 10.50, monthly.
    let usd = json!({
        "currency": "USD",
        "written": {"live": 3, "monthly_value": "63.00", "unpriced": 0},
        "rejected": {"live": 1, "monthly_value": "21.00", "unpriced": 0},
    });
    assert_eq!(report["currencies"], json!([usd]));
    assert_eq!(report["due"]["days"][25], json!({"date": "2027-01-15", "count": 3}));
    for (key, name) in [
        ("by_product", "44"),
        ("by_interval", "1 month"),
        ("by_country", "US"),
        ("by_processor", "stripe"),
    ] {
        assert_eq!(report[key], json!({"top": [{"name": name, "count": 3}], "other": 0}));
    }
}

#[test]
fn the_summary_goes_from_counts_to_causes_to_files() {
    let run = convert(&Sandbox::new(), &export(2, &["Massachusets"; 3]), &[]).exits(1);
    let mut rest = run.stderr.as_str();
    for part in [
        "5 subscriptions read",
        "2 written, 3 rejected",
        "error[state-unknown]",
        "--> in.csv, line 4, column \"shipping_province\" (customer 7002), and 2 more with this value",
        "hint:",
        "product feed",
        "regroove convert",
        "Wrote\n  out/m.ndjson\n",
    ] {
        rest = rest
            .split_once(part)
            .unwrap_or_else(|| panic!("no {part:?} in its place in:\n{}", run.stderr))
            .1;
    }
}

#[test]
fn summary_and_reports_stay_small_when_every_row_fails_differently() {
    let sandbox = Sandbox::new();
    let provinces: Vec<_> = (0..3000).map(|n| format!("Atlantis {n}")).collect();
    let export = export(0, &provinces.iter().map(String::as_str).collect::<Vec<_>>());
    let run = convert(&sandbox, &export, &[]).exits(1).says("and 2,999 more");
    assert!(run.stderr.lines().count() < 40, "{}", run.stderr);
    assert!(sandbox.read("out/m.report.html").len() < 40_000);
    assert!(sandbox.read("out/m.report.json").len() < 40_000);
    assert_eq!(sandbox.read("out/m.problems.csv").matches("error,state-unknown,").count(), 3000);
}

#[test]
fn the_docs_name_every_key_of_the_report() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(1, &["Atlantis"]), &[]).exits(1);
    let docs = std::fs::read_to_string(project_path("docs/outputs.md")).unwrap();
    for key in report(&sandbox).as_object().unwrap().keys() {
        assert!(docs.contains(&format!("`{key}`")), "docs/outputs.md lacks {key}");
    }
}
