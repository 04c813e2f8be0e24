//! The output, judged by Python scripts that share no code with regroove.

use std::io::Write;
use std::process::Command;

use super::{IDS, Shop};
use crate::support::{Run, Sandbox, project_path};

fn python(sandbox: &Sandbox, args: &[&str]) -> Run {
    Run::of(Command::new("python3").arg("-B").args(args).current_dir(sandbox.path("")))
}

/// Says so if it has not. `.ci/run` installs what is needed, and puts it first on the PATH.
pub fn python_has(module: &str) -> bool {
    let import = Command::new("python3").args(["-c", &format!("import {module}")]).output();
    let has = import.is_ok_and(|output| output.status.success());
    if !has {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "CI needs python3 with {module}");
        // Past the test harness, which hides what a passing test prints.
        let notice = format!("skipped: there is no python3 with {module}\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    has
}

pub fn check_schema(sandbox: &Sandbox, files: &[&str]) -> Run {
    let (script, schema) = (
        project_path("scripts/check_schema.py"),
        project_path("tests/cli/bento/orders.schema.json"),
    );
    python(sandbox, &[&[script.as_str(), &schema], files].concat())
}

#[test]
fn the_samples_pass_a_json_schema_validator() {
    if !python_has("jsonschema") {
        return;
    }
    let shop = Shop(Sandbox::new());
    for sample in ["samples/recharge-bento", "samples/orders-bento"] {
        shop.convert_from(&project_path(sample), &IDS).exits(0);
        check_schema(&shop.0, &["out/m.json"]).exits(0);
    }
    shop.0.write("bad.json", shop.0.read("out/m.json").replace("69.99", "69.991"));
    check_schema(&shop.0, &["bad.json"]).exits(1).says("not a multiple of 0.01");
}

#[test]
fn a_generated_history_gives_the_known_answer_whatever_the_row_order_threads_and_memory() {
    if !python_has("fractions") {
        return;
    }
    let shop = Shop(Sandbox::new());
    python(&shop.0, &[&project_path("bench/make_orders.py"), "4000", "."]).exits(0);
    shop.convert_from("export", &IDS).exits(0);
    python(&shop.0, &[&project_path("bench/check_orders.py"), ".", "out/m.json"]).exits(0);

    let first = shop.0.read("out/m.json");
    for name in ["export/order.csv", "export/order_line_item.csv"] {
        let text = shop.0.read(name);
        let (header, rows) = text.split_once('\n').unwrap();
        shop.0.write(name, super::table(header, &Vec::from_iter(rows.lines().rev())));
    }
    let scarce = ["--threads", "1", "--memory", "256KiB"];
    shop.convert_from("export", &[IDS, scarce].concat()).exits(0);
    assert!(shop.0.read("out/m.json") == first);
}
