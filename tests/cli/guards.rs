//! `--max-errors` and `--max-shrink`.

use crate::outputs::{convert, convert_args, export, outputs, report};
use crate::support::Sandbox;

#[test]
fn too_many_rejections_replace_nothing_and_name_the_causes() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(10, &[]), &[]).exits(0);
    let before = outputs(&sandbox);
    let faulty = export(8, &["Atlantis", "Atlantis"]);
    for limit in ["0", "1", "19.9%"] {
        convert(&sandbox, &faulty, &["--max-errors", limit, "--quiet"])
            .exits(3)
            .says(&format!("2 of 10 customers rejected (20%), more than --max-errors {limit}"))
            .says("error[state-unknown]")
            .says("in.csv, line 10");
        assert_eq!(outputs(&sandbox), before);
    }
    for limit in ["2", "20%"] {
        convert(&sandbox, &faulty, &["--max-errors", limit]).exits(1);
    }
}

#[test]
fn a_cut_off_export_cannot_wipe_the_last_file() {
    let sandbox = Sandbox::new();
    let guard = ["--max-shrink", "10%"];
    convert(&sandbox, &export(20, &[]), &guard).exits(0).says("no earlier report");
    let before = outputs(&sandbox);
    convert(&sandbox, &export(17, &[]), &guard)
        .exits(3)
        .says("live subscriptions fell from 20 to 17 (15%), more than --max-shrink 10%");
    assert_eq!(outputs(&sandbox), before);

    convert(&sandbox, &export(18, &[]), &guard).exits(0);
    assert_eq!(report(&sandbox)["live"]["written"], 18);
}

#[test]
fn only_live_subscriptions_that_are_written_count_against_shrinking() {
    let sandbox = Sandbox::new();
    convert(&sandbox, &export(4, &[]), &[]).exits(0);
    let paused = export(4, &[]).replacen("active", "paused", 2);
    for export in [paused, export(2, &["Atlantis", "Atlantis"])] {
        convert(&sandbox, &export, &["--max-shrink", "25%"]).exits(3).says("from 4 to 2");
    }
}

#[test]
fn an_unreadable_report_is_not_taken_for_none() {
    let sandbox = Sandbox::new();
    for damaged in ["", "{\"live\": {\"writ", "[]"] {
        let before = outputs(sandbox.write("out/m.report.json", damaged));
        convert(&sandbox, &export(1, &[]), &["--max-shrink", "5%"])
            .exits(2)
            .says("cannot read the last run's report out/m.report.json");
        assert_eq!(outputs(&sandbox), before);
    }
}

#[test]
fn a_tripped_guard_lets_nothing_reach_standard_output() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", export(300, &["Atlantis"]));
    assert_eq!(sandbox.run(&convert_args("in.csv", &["--max-errors", "0"])).exits(3).stdout, "");
}

#[test]
fn a_limit_that_makes_no_sense_is_refused() {
    for flags in [["--max-errors", "0.5"], ["--max-errors", "150%"], ["--max-shrink", "0.1"]] {
        convert(&Sandbox::new(), &export(1, &[]), &flags).exits(2).says("such as");
    }
}
