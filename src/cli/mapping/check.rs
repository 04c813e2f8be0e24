//! `regroove mapping check`

use anyhow::{Result, ensure};

use super::trial;
use crate::cli::flags::Flags;
use crate::cli::{codes, targets};
use crate::convert;
use crate::mapping::file::ExampleFile;
use crate::mapping::{Document, Fault, Mapping, example};
use crate::output::terminal;
use crate::report::counted;

const EXAMPLES: &str = "\
Examples:
  regroove mapping check mine.toml
  regroove mapping check recharge

Exit codes: 0 the mapping is valid and its examples pass; 2 it has a fault.";

/// Check a mapping and its settings, and run its [[examples]]
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A built-in mapping, or your own mapping or settings file
    #[arg(value_name = "NAME|FILE", value_hint = clap::ValueHint::FilePath)]
    mapping: String,
}

pub fn run(args: &Args) -> Result<String> {
    let document = Document::open(&args.mapping)?;
    ensure!(
        !document.is_blank(),
        "{} is empty\nhint: start it with a line such as extends = \"NAME\", or draft it with `regroove init`",
        args.mapping
    );
    let flags = Flags::of(&document)?;
    let verdict = if document.has_rules() || !document.file.examples.is_empty() {
        let mapping = convert::compile(document)?;
        check_settings(flags, &mapping)?;
        check_examples(&args.mapping, &mapping)?
    } else {
        "is valid. It has no tables, so it goes with the built-in mapping that fits the input"
            .to_owned()
    };
    Ok(format!("{} {verdict}.\n", terminal::escaped(&args.mapping)))
}

/// What a conversion would find only once it has the mapping and the settings together.
fn check_settings(flags: Flags, mapping: &Mapping) -> Result<()> {
    let settings = targets::suited(flags, mapping)?.parse()?;
    let tables = || mapping.tables.iter().map(|table| table.name.as_str());
    let written = mapping.document.file.settings.iter().find(|(name, _)| name.as_str() == "table");
    let unknown = settings.table.iter().filter(|(name, _)| tables().all(|known| known != name));
    let faults = unknown.zip(written.into_iter().cycle()).map(|((name, _), (_, value))| {
        Fault::new(value.span(), format!("there is no table `{name}`")).among(name, tables())
    });
    Ok(mapping.document.refuse(faults.collect())?)
}

fn check_examples(name: &str, mapping: &Mapping) -> Result<String> {
    let examples = &mapping.document.file.examples;
    let mut faults = Vec::new();
    for example in examples {
        faults.extend(failures(name, mapping, example)?.into_iter().map(|mut fault| {
            fault.message = format!("example {:?}: {}", example.name.as_str(), fault.message);
            fault
        }));
    }
    mapping.document.refuse(faults)?;
    Ok(match examples.len() as u64 {
        0 => "is valid. It has no examples to run".to_owned(),
        count => format!("is valid, and passes {}", counted(count, "example")),
    })
}

fn failures(name: &str, mapping: &Mapping, example: &ExampleFile) -> Result<Vec<Fault>> {
    let flags = Flags::from_table(&example.settings, &mapping.document)?;
    let slips = example::slips(example, mapping, &codes::all());
    if !slips.is_empty() {
        return Ok(slips);
    }
    Ok(match trial::convert(name, mapping.document.file.target, example, &flags) {
        Ok(outcome) => example::failures(example, &outcome),
        Err(error) => vec![Fault::from_fatal(example.name.span(), &error)],
    })
}
