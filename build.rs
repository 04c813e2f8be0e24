//! Embeds every file of `mappings/`, so that a new platform needs no Rust.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=mappings");
    let mut entries = Vec::new();
    for folder in ["", "shared/"] {
        for entry in fs::read_dir(Path::new("mappings").join(folder))? {
            if let Some(stem) = entry?.file_name().to_string_lossy().strip_suffix(".toml") {
                entries.push(format!("{folder}{stem}"));
            }
        }
    }
    entries.sort();
    let entry = |name: &String| {
        format!(
            r#"("{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/mappings/{name}.toml"))),"#
        )
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(
        out.join("mappings.rs"),
        format!("&[{}]", entries.iter().map(entry).collect::<String>()),
    )
}
