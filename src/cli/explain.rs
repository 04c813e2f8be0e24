//! `regroove explain`

use anyhow::{Result, ensure};

use super::Exit;
use super::flags::Flags;
use super::setup::{Request, Setup};
use crate::convert::explain::{Explain, Found, Search};
use crate::convert::plan::Headers;
use crate::convert::{self, Fate};
use crate::mapping::Context;
use crate::mapping::file::Target;
use crate::output::terminal::{self, Palette};

const EXAMPLES: &str = "\
Examples:
  regroove explain export/ --customer ada@example.com
  regroove explain sheet.csv -m mine.toml --customer 7001 --past-dates roll

It takes the flags of convert, writes no file, and needs no merchant or offer ID.
With --json it prints the same facts as JSON.

Exit codes: 0 the customer is written or skipped; 1 rejected; 2 no such customer, or could not run.";

/// Show the cell and the rule behind each value of one customer
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("output", |output| output.hide(true)))]
#[command(mut_arg("json", |json| json.help("Print JSON in place of text")))]
pub struct Args {
    /// The customer's ID in the store or in the source, or their email, in any case
    #[arg(short, long, value_name = "ID_OR_EMAIL")]
    customer: String,
    #[command(flatten)]
    request: Request,
}

pub fn run(args: Args) -> Result<Exit> {
    ensure!(!args.customer.trim().is_empty(), "--customer is blank\nhint: give an ID or an email");
    let mut setup =
        Setup::open(args.request.adjusted(&|of_mapping| of_mapping.without(&["json"]))?)?;
    stand_in_for_ids(&mut setup)?;
    let context = &setup.context();
    let found = match setup.mapping.document.file.target {
        Target::Ordergroove => {
            search(&args.customer, &setup, context, &setup.ordergroove(context)?)
        }
        Target::Bento => search(&args.customer, &setup, context, &setup.bento(context)?),
    }?;
    ensure!(
        !found.customers.is_empty(),
        "no customer has the ID or email {:?} in the columns that the mapping {} reads\n\
         hint: give a whole ID or email, as in the `customer` column of the problems file",
        args.customer,
        setup.mapping.name(),
    );
    terminal::print(&match setup.settings.json {
        true => terminal::escaped_json(&serde_json::to_string_pretty(&found)?) + "\n",
        false => found.to_text(Palette::for_stream(&std::io::stdout())),
    })?;
    let is_rejected = found.customers.iter().any(|customer| customer.fate == Fate::Rejected);
    Ok(if is_rejected { Exit::Findings } else { Exit::Clean })
}

/// An ID that a column can give gets no stand-in, or a blank there would pass here and not later.
fn stand_in_for_ids(setup: &mut Setup) -> Result<()> {
    let (mapping, target) = (&setup.mapping, setup.mapping.document.file.target);
    let layouts = setup.plan.layouts(mapping, &setup.inputs, &Headers::of(&setup.inputs));
    let mut in_columns = Vec::new();
    for section in convert::spec(target).sections {
        let names = section.fields.iter().map(|field| field.name);
        in_columns
            .extend(names.filter(|name| mapping.field(section.name, name).is_present(&layouts)));
    }
    let stand_ins = Flags::stand_ins(target).without(&in_columns);
    setup.settings = setup.flags.over(stand_ins).parse()?;
    Ok(())
}

fn search(wanted: &str, setup: &Setup, context: &Context, target: &impl Explain) -> Result<Found> {
    let resources = &setup.resources();
    let mut export = setup.read(context, target, resources)?;
    Search { context, policy: &setup.policy, resources, wanted }.run(target, &mut export)
}
