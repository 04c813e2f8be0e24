//! `regroove mapping`

mod examples;

use std::fs;

use crate::support::{Sandbox, project_path};

fn builtin_names() -> Vec<String> {
    let files = fs::read_dir(project_path("mappings")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    names.filter_map(|name| Some(name.strip_suffix(".toml")?.to_owned())).collect()
}

#[test]
fn every_builtin_mapping_passes_its_examples() {
    for name in builtin_names() {
        Sandbox::new().run(&["mapping", "check", &name]).exits(0).says("is valid");
    }
}
