//! Converts the rows of an example as `convert` would, in a temporary folder.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path};

use anyhow::{Context, Result, anyhow, bail};

use crate::cli::convert::deliver;
use crate::cli::flags::Flags;
use crate::cli::setup::{Request, Setup};
use crate::mapping::example::{Outcome, Reported};
use crate::mapping::file::{ExampleFile, Target};
use crate::output::side_path;
use crate::report::Finished;

/// The day of the import, unless the example states one. Today's would make it fail some day.
const AS_OF: &str = "2026-01-01";
/// Settings of the mapping that are about the real files or the real day.
const OF_REAL_RUNS: [&str; 9] = [
    "inputs",
    "table",
    "sheet",
    "encoding",
    "delimiter",
    "as_of",
    "products",
    "max_errors",
    "max_shrink",
];

pub fn convert(
    mapping: &str,
    target: Target,
    example: &ExampleFile,
    own: &Flags,
) -> Result<Outcome> {
    let folder = tempfile::tempdir()
        .context("no temporary folder could be made\nhint: set TMPDIR to a writable one")?;
    let rows = folder.path().join("rows");
    let prefix = format!("{}{MAIN_SEPARATOR}", rows.display());
    let output = folder.path().join("output.json");
    write_rows(example, &rows)?;
    run(mapping, target, own, &rows, &output)
        .map_err(|error| anyhow!(format!("{error:#}").replace(&prefix, "rows.")))?;
    let mut outcome = read_outcome(&output)?;
    for problem in &mut outcome.problems {
        problem.file = problem.file.replace(&prefix, "");
    }
    Ok(outcome)
}

fn write_rows(example: &ExampleFile, folder: &Path) -> Result<()> {
    fs::create_dir(folder)?;
    for (name, text) in &example.rows {
        let file = name.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
        fs::write(folder.join(file), format!("{}\n", text.trim_end_matches(['\r', '\n'])))?;
    }
    Ok(())
}

fn run(mapping: &str, target: Target, own: &Flags, rows: &Path, output: &Path) -> Result<()> {
    let mut flags = own.clone();
    flags.set("inputs", rows);
    flags.set("output", output);
    let request = Request { mapping: Some(mapping.to_owned()), flags };
    let for_trial = |of_mapping: Flags| {
        let mut defaults = Flags::stand_ins(target);
        defaults.set("as_of", AS_OF);
        defaults.set("encoding", "utf-8");
        of_mapping.without(&OF_REAL_RUNS).over(defaults)
    };
    let intent = request.adjusted(&for_trial)?;
    let delivery = intent.begin_delivery()?;
    let mut setup = Setup::open(intent)?;
    setup.settings.quiet = true;
    if let Some(note) = setup.inputs.notes.iter().find(|note| is_within(note, rows)) {
        let file = note.position.file.as_deref().unwrap_or_default();
        bail!("{file}: {}\nhint: start the rows with that table's header", note.flaw.message);
    }
    match deliver(&request, &setup, delivery)? {
        Finished::Done { .. } => Ok(()),
        Finished::GuardTripped { .. } => bail!("a guard in its settings tripped"),
    }
}

fn is_within(note: &crate::source::Note, folder: &Path) -> bool {
    note.position.file.as_deref().is_some_and(|file| Path::new(file).starts_with(folder))
}

fn read_outcome(output: &Path) -> Result<Outcome> {
    // A target may write no file when there is nothing to import.
    let text = if output.exists() { fs::read_to_string(output)? } else { String::new() };
    let written =
        serde_json::Deserializer::from_str(&text).into_iter().collect::<Result<_, _>>()?;
    let mut problems = csv::Reader::from_path(side_path(output, "problems.csv"))?;
    Ok(Outcome { written, problems: problems.deserialize::<Reported>().collect::<Result<_, _>>()? })
}
