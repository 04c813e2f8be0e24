//! `regroove convert`

use std::path::Path;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use super::setup::{Request, Setup};
use super::{Exit, targets};
use crate::convert::gather::{Conventions, Export};
use crate::convert::plan::label;
use crate::convert::{Converter, Run};
use crate::mapping::Context;
use crate::mapping::file::Target;
use crate::normalize::date::DateOrder;
use crate::output::terminal;
use crate::report::{self, Delivery, Finished, Guards, RunFacts};

const EXAMPLES: &str = "\
Examples:
  regroove convert export/ -o out/m.ndjson --merchant ID --offer ID
  regroove convert export.xlsx -o out/m.ndjson --merchant ID --offer ID --past-dates roll
  regroove convert sheet.csv customers.csv -m my-mapping.toml -o out/m.ndjson
  regroove convert orders/ -o out/orders.json --subscription-type ID --subscription-phase ID
  regroove convert -m nightly.toml --quiet

Exit codes: 0 done; 1 done, and some customers rejected; 2 could not run; 3 a guard tripped.";

/// Flags that change how a run goes or where it writes, and not what it writes.
const MECHANICS: [&str; 6] = ["inputs", "output", "threads", "memory", "quiet", "json"];
/// Flags that suit the first input only, and not the rejected rows.
const FOR_FIRST_RUN: [&str; 6] =
    ["table", "sheet", "encoding", "delimiter", "max_errors", "max_shrink"];

/// Convert an export into Ordergroove's migration file, or Bento's order import
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    request: Request,
}

pub fn run(args: Args) -> Result<Exit> {
    let intent = args.request.intent()?;
    let delivery = intent.begin_delivery()?;
    let setup = Setup::open(intent)?;
    let settings = &setup.settings;
    ensure!(
        !settings.json || settings.output.is_some(),
        "--json prints the report on standard output, where the migration file would go too\nhint: add -o FILE"
    );
    match deliver(&args.request, &setup, delivery)? {
        Finished::GuardTripped { message } => {
            terminal::eprint(&message);
            Ok(Exit::GuardTripped)
        }
        Finished::Done { report, .. } => {
            if settings.json {
                terminal::print(&report.to_json()?)?;
            }
            if !settings.quiet {
                terminal::eprint(&report.summary());
            } else if report.has_rejections() && settings.output.is_none() {
                // With no side files, nothing else would tell of them.
                terminal::eprint(
                    "error: some customers were rejected\nhint: leave out --quiet, or add -o FILE, to see why\n",
                );
            }
            Ok(if report.has_rejections() { Exit::Findings } else { Exit::Clean })
        }
    }
}

/// Converts the inputs and writes the outputs, without a word on the terminal.
pub fn deliver(request: &Request, setup: &Setup, delivery: Delivery) -> Result<Finished> {
    delivery.spare(&setup.files())?;
    let context = &setup.context();
    match setup.mapping.document.file.target {
        Target::Ordergroove => {
            let converter = setup.ordergroove(context)?;
            convert(request, setup, context, &converter, report::Target::Ordergroove, delivery)
        }
        Target::Bento => convert(
            request,
            setup,
            context,
            &setup.bento(context)?,
            report::Target::Bento,
            delivery,
        ),
    }
}

fn convert(
    request: &Request,
    setup: &Setup,
    context: &Context,
    converter: &impl Converter,
    target: report::Target,
    mut delivery: Delivery,
) -> Result<Finished> {
    let (settings, resources) = (&setup.settings, &setup.resources());
    let mut export = setup.read(context, converter, resources)?;
    let run =
        Run { context, plan: &setup.plan, inputs: &setup.inputs, policy: &setup.policy, resources };
    let summary = run.convert(converter, &mut export, &mut delivery)?;
    let facts = RunFacts {
        mapping: setup.mapping.name().to_owned(),
        target,
        as_of: setup.as_of,
        settings: setup.flags.clone().without(&MECHANICS).listed(),
        inputs: run.input_facts(&export),
        notes: inferences(setup, &export).chain(summary.notes).collect(),
        extra: summary.extra,
        mend_command: delivery
            .rejected_folder()
            .zip(settings.output.as_ref())
            .map(|(folder, output)| mend_command(request, setup, &export, &folder, output)),
    };
    // The last sync takes a moment, in which the rows can be freed.
    std::thread::scope(|scope| {
        scope.spawn(|| drop(export));
        delivery.finish(
            facts,
            &Guards { max_errors: settings.max_errors, max_shrink: settings.max_shrink },
        )
    })
}

fn inferences(setup: &Setup, export: &Export) -> impl Iterator<Item = String> {
    setup.plan.tables.iter().zip(&export.sources).filter_map(|(feed, source)| {
        let first = if source.inferred.date_order? == DateOrder::Mdy { "month" } else { "day" };
        Some(format!(
            "Dates in {} are read with the {first} first, as some of them show.",
            label(&setup.inputs.grids[feed.grid])
        ))
    })
}

/// The rejected rows alone may not show how dates and amounts are written, so the command says it.
fn mend_command(
    request: &Request,
    setup: &Setup,
    export: &Export,
    folder: &Path,
    output: &Path,
) -> String {
    let (foreign, _) = targets::foreign(setup.mapping.document.file.target);
    let mut flags =
        request.flags.clone().without(&MECHANICS).without(&FOR_FIRST_RUN).without(foreign);
    for (name, value) in [("encoding", "utf-8"), ("delimiter", "comma")] {
        if setup.mapping.document.file.settings.keys().any(|key| key.as_str() == name) {
            flags.set(name, value);
        }
    }
    if let Some(order) = agreed(export, |inferred| inferred.date_order) {
        flags.set("date_order", order);
    }
    if let Some(mark) = agreed(export, |inferred| inferred.decimal_mark) {
        flags.set("decimal_mark", mark);
    }
    let mut mended = output.file_stem().unwrap_or_default().to_owned();
    mended.push("-mended");
    mended.extend(output.extension().into_iter().flat_map(|extension| [".".as_ref(), extension]));
    let mapping = request.mapping.as_deref().unwrap_or(setup.mapping.name());
    let start = [
        "regroove",
        "convert",
        &folder.to_string_lossy(),
        "-o",
        &output.with_file_name(mended).to_string_lossy(),
        "--mapping",
        mapping,
    ]
    .map(String::from);
    start.into_iter().chain(flags.words()).map(|word| quoted(&word)).collect::<Vec<_>>().join(" ")
}

/// The one value that the files showed, as its flag takes it.
fn agreed<T: ValueEnum + PartialEq>(
    export: &Export,
    of: impl Fn(Conventions) -> Option<T>,
) -> Option<String> {
    let mut shown = export.sources.iter().filter_map(|source| of(source.inferred));
    let first = shown.next()?;
    shown
        .all(|other| other == first)
        .then(|| Some(first.to_possible_value()?.get_name().to_owned()))?
}

/// A word as a POSIX shell needs it.
pub fn quoted(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./,=%+:@".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
