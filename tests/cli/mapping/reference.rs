//! Keeps `mappings/schema.json` and `docs/mapping.md` true. With REGROOVE_UPDATE set, rewrites them.

use std::{env, fs};

use serde_json::{Value, json};

use crate::support::{Sandbox, project_path};

const DOCS: &str = "docs/mapping.md";

fn schema_text() -> String {
    Sandbox::new().run(&["mapping", "schema"]).exits(0).stdout
}

fn schema() -> Value {
    serde_json::from_str(&schema_text()).unwrap()
}

fn read(path: &str) -> String {
    fs::read_to_string(project_path(path)).unwrap_or_default().replace("\r\n", "\n")
}

#[track_caller]
fn assert_holds(path: &str, text: &str) {
    if env::var_os("REGROOVE_UPDATE").is_some() && read(path) != text {
        fs::write(project_path(path), text).unwrap();
    }
    let remedy = "REGROOVE_UPDATE=1 cargo test --test cli mapping::reference";
    assert!(read(path) == text, "{path} is out of date; run: {remedy}");
}

#[test]
fn the_committed_schema_is_the_generated_one() {
    assert_holds("mappings/schema.json", &schema_text());
}

#[test]
fn the_schema_knows_fields_and_settings_and_takes_no_other_keys() {
    let schema = schema();
    let (customer, settings) =
        (&schema["properties"]["customer"], &schema["definitions"]["Settings"]);
    assert_eq!(customer["properties"]["email"]["description"], "Email address");
    assert_eq!(
        settings["properties"]["past_dates"]["enum"],
        json!(["error", "keep", "tomorrow", "roll"])
    );
    assert_eq!(settings["properties"]["strict"]["type"], "boolean");
    for object in [&schema, customer, settings, &schema["definitions"]["TableFile"]] {
        assert_eq!(object["additionalProperties"], false);
    }
}

fn is_section(property: &Value) -> bool {
    property["properties"].get("from").is_some()
}

/// The table that belongs under a marker such as `keys: TableFile`.
fn table(schema: &Value, marker: &str) -> String {
    let (object, mut table) = match marker.split_once(": ").unwrap() {
        ("keys", "top") => (schema, String::new()),
        ("keys", name) => (&schema["definitions"][name], String::new()),
        (_, name) => {
            let section = &schema["properties"][name];
            (section, format!("{}\n\n", section["description"].as_str().unwrap()))
        }
    };
    let lists_fields = marker.starts_with("fields");
    table += if lists_fields { "| Field | Holds |\n" } else { "| Key | Meaning |\n" };
    table += "|---|---|\n";
    for (key, property) in object["properties"].as_object().unwrap() {
        if !(is_section(property) || lists_fields && key == "from") {
            let meaning =
                property["description"].as_str().unwrap_or_else(|| panic!("{key} has no comment"));
            let meaning = meaning.trim_end_matches('.').replace('\n', " ").replace('<', "&lt;");
            table += &format!("| `{key}` | {} |\n", meaning.replace('|', "\\|"));
        }
    }
    table
}

#[test]
fn the_tables_of_keys_and_fields_are_those_of_the_schema() {
    const END: &str = "<!-- end -->\n";
    let (schema, docs) = (schema(), read(DOCS));
    let (mut fresh, mut rest) = (String::new(), docs.as_str());
    while let Some((before, after)) = rest.split_once("<!-- ") {
        let (marker, after) = after.split_once(" -->\n").unwrap();
        fresh += &format!("{before}<!-- {marker} -->\n{}\n{END}", table(&schema, marker));
        rest = after.split_once(END).unwrap().1;
    }
    assert_holds(DOCS, &(fresh + rest));

    for (name, property) in schema["properties"].as_object().unwrap() {
        assert!(!is_section(property) || docs.contains(&format!("`[{name}]`")), "no [{name}]");
    }
    for (name, definition) in schema["definitions"].as_object().unwrap() {
        let needs_table = definition.get("properties").is_some() && name != "Settings";
        assert!(!needs_table || docs.contains(&format!("<!-- keys: {name} -->")), "no {name}");
    }
}

/// The first is a whole mapping, to which the others add.
#[test]
fn every_mapping_in_the_docs_passes_the_check() {
    let (docs, sandbox) = (read(DOCS), Sandbox::new());
    let blocks: Vec<_> =
        docs.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    sandbox.write("whole.toml", blocks[0]).write("sizes.csv", "Box size,Variant ID\nsmall,1\n");
    for block in &blocks[1..] {
        let start = if block.starts_with("extends") { "" } else { "extends = \"whole.toml\"\n" };
        sandbox
            .write("m.toml", format!("{start}{block}"))
            .run(&["mapping", "check", "m.toml"])
            .exits(0);
    }
}
