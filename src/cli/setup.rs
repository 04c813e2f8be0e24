//! From flags to a mapping, a plan and the settings of a run. `convert` and `explain` share it.

use std::path::PathBuf;

use anyhow::{Context as _, Result, bail, ensure};
use chrono::{Local, NaiveDate, Utc};

use super::flags::Flags;
use super::settings::Settings;
use super::targets;
use crate::convert::bento::Bento;
use crate::convert::gather::{Conventions, Export, Identify};
use crate::convert::ordergroove::Ordergroove;
use crate::convert::plan::{self, Headers, Inputs, Plan};
use crate::convert::{self, Resources};
use crate::mapping::{Context, Document, Layout, Mapping};
use crate::output::Progress;
use crate::parallel;
use crate::problem::Policy;
use crate::report::Delivery;
use crate::target::bento;
use crate::target::ordergroove::assemble::{self, Assembler, Options, PastDates};
use crate::target::ordergroove::platform::Platform;
use crate::target::ordergroove::products::Products;
use crate::target::ordergroove::rules::{self, Required, Rules};

const DEFAULT_MEMORY: usize = 1 << 30;
/// What one thread holds while it reads.
const MEMORY_PER_THREAD: usize = 16 << 20;

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Request {
    /// A built-in mapping, or your own mapping or settings file [default: detected from the headers]
    #[arg(short, long, value_name = "NAME|FILE", value_hint = clap::ValueHint::FilePath)]
    pub mapping: Option<String>,
    #[command(flatten)]
    pub flags: Flags,
}

pub struct Setup {
    /// Those of the command line, over those of the mapping.
    pub flags: Flags,
    pub settings: Settings,
    pub mapping: Mapping,
    pub inputs: Inputs,
    pub plan: Plan,
    pub policy: Policy,
    pub as_of: NaiveDate,
}

/// A request whose own mapping is read and checked, and whose inputs are not yet opened.
pub struct Intent<'r> {
    request: &'r Request,
    adjust: &'r dyn Fn(Flags) -> Flags,
    own: Option<Mapping>,
    /// Without those of a mapping that is still to be detected.
    pub settings: Settings,
}

impl Request {
    pub fn intent(&self) -> Result<Intent<'_>> {
        self.adjusted(&|flags| flags)
    }

    /// `adjust` changes the mapping's own settings, before the request's are laid over them.
    pub fn adjusted<'r>(&'r self, adjust: &'r dyn Fn(Flags) -> Flags) -> Result<Intent<'r>> {
        let named = self.mapping.as_deref().map(Document::open).transpose()?;
        let of_mapping = named.as_ref().map(Flags::of).transpose()?.unwrap_or_default();
        let settings = self.flags.over(adjust(of_mapping)).parse()?;
        let own = named.filter(Document::has_rules).map(convert::compile).transpose()?;
        Ok(Intent { request: self, adjust, own, settings })
    }
}

impl Intent<'_> {
    /// Takes the output's lock. Opening the inputs may take long, as when one is piped in.
    pub fn begin_delivery(&self) -> Result<Delivery> {
        Delivery::begin(self.settings.output.as_deref(), &self.settings.inputs)
    }
}

impl Setup {
    pub fn open(intent: Intent) -> Result<Self> {
        let Intent { request, adjust, own, settings: first } = intent;
        let mut inputs = open_inputs(&first)?;
        let headers = Headers::of(&inputs);
        let mut mapping = match own {
            Some(mapping) => mapping,
            None => {
                let detected = plan::detect(&inputs, &headers, targets::preferred(&first))?;
                match &request.mapping {
                    Some(settings_file) => {
                        convert::compile(Document::open_over(settings_file, detected.name())?)?
                    }
                    None => detected,
                }
            }
        };
        let plan = Plan::draw(&mapping, &inputs, &headers);
        let left_over = plan.check(&mapping, &inputs, &headers)?;
        inputs.notes.extend(left_over);
        plan::load_side_files(&mut mapping, &plan, &mut inputs)?;

        let flags = request.flags.over(adjust(Flags::of(&mapping.document)?));
        let flags = targets::suited(flags, &mapping)?;
        let settings = flags.parse()?;
        let today = || {
            settings.timezone.map_or_else(
                || Local::now().date_naive(),
                |zone| Utc::now().with_timezone(&zone).date_naive(),
            )
        };
        Ok(Self {
            policy: policy(&settings)?,
            as_of: settings.as_of.unwrap_or_else(today),
            flags,
            settings,
            mapping,
            inputs,
            plan,
        })
    }

    pub fn platform(&self) -> Platform {
        self.settings.platform.unwrap_or(Platform::Other)
    }

    pub fn context(&self) -> Context<'_> {
        let provided =
            (0..self.mapping.tables.len()).map(|table| self.plan.provides(table)).collect();
        Context {
            mapping: &self.mapping,
            platform: self.platform().name(),
            timezone: self.settings.timezone,
            provided,
        }
    }

    pub fn resources(&self) -> Resources {
        let memory = self.settings.memory.unwrap_or(DEFAULT_MEMORY);
        let threads = self.settings.threads.map_or_else(parallel::all_cores, usize::from);
        Resources {
            threads: threads.min(memory / MEMORY_PER_THREAD).max(1),
            memory,
            progress: Progress::new(!self.settings.quiet),
        }
    }

    /// Every file that the run reads, which no output may replace.
    pub fn files(&self) -> Vec<PathBuf> {
        let mappings = self.mapping.document.paths().map(PathBuf::from);
        self.inputs
            .files
            .iter()
            .cloned()
            .chain(mappings)
            .chain(self.settings.products.clone())
            .collect()
    }

    pub fn read(
        &self,
        context: &Context,
        target: &impl Identify,
        resources: &Resources,
    ) -> Result<Export> {
        let stated = Conventions {
            date_order: self.settings.date_order,
            decimal_mark: self.settings.decimal_mark,
        };
        Export::read(context, &self.plan, &self.inputs, stated, target, resources)
    }

    pub fn ordergroove<'s>(&'s self, context: &'s Context<'s>) -> Result<Ordergroove<'s>> {
        let settings = &self.settings;
        let options = Options {
            merchant: settings.merchant.clone().with_context(|| missing("merchant"))?,
            offer: settings.offer.clone(),
            past_dates: settings.past_dates.unwrap_or_default(),
            inactive: settings.inactive.unwrap_or_default(),
            country: settings.country,
            currency: settings.currency,
        };
        let rules = Rules {
            as_of: self.as_of,
            platform: self.platform(),
            products: settings.products.as_deref().map(Products::load).transpose()?,
            required: Required::parse(&settings.require)?,
            normalised: true,
        };
        let assembler = Assembler::new(context, options, rules, &self.policy);
        ensure!(assembler.has_offer(&self.layouts()), missing("offer"));
        Ok(Ordergroove { context, assembler, policy: &self.policy })
    }

    pub fn bento<'s>(&'s self, context: &'s Context<'s>) -> Result<Bento<'s>> {
        let options = bento::assemble::Options {
            subscription_type: self.settings.subscription_type.clone(),
            subscription_phase: self.settings.subscription_phase.clone(),
        };
        let rules = bento::rules::Rules { as_of: self.as_of };
        let assembler = bento::assemble::Assembler::new(context, options, rules);
        if let Some(name) = assembler.missing_setting(&self.layouts()) {
            bail!(
                "the {} is missing\nhint: take its ID from Bento. Pass it as --{} ID, put it under [settings] in a mapping file, or have the mapping read it from a column",
                name.replace('_', " "),
                name.replace('_', "-")
            );
        }
        Ok(Bento { context, assembler, policy: &self.policy })
    }

    fn layouts(&self) -> Vec<Layout> {
        self.plan.layouts(&self.mapping, &self.inputs, &Headers::of(&self.inputs))
    }
}

fn missing(id: &str) -> String {
    let variable = id.to_uppercase();
    format!(
        "the {id} ID is missing\nhint: Ordergroove gives you one. Pass it as --{id} ID, set REGROOVE_{variable}, or put it under [settings] in a mapping file"
    )
}

fn open_inputs(settings: &Settings) -> Result<Inputs> {
    if settings.inputs.is_empty() && settings.table.is_empty() {
        bail!(
            "no input was given\nhint: name the export's files or folder, as in `regroove convert export/ -o out/m.ndjson`"
        );
    }
    let earlier = settings.output.as_deref().map(Delivery::earlier_outputs).unwrap_or_default();
    Inputs::open(&settings.inputs, &settings.table, &settings.reading.options(), &earlier)
}

fn policy(settings: &Settings) -> Result<Policy> {
    let mut policy =
        Policy::new(&super::codes::all(), &settings.allow, &settings.deny, settings.strict)?;
    // What the user asked for stays a warning, even under --strict.
    match settings.past_dates.unwrap_or_default() {
        PastDates::Error => {}
        PastDates::Keep => policy.allow(rules::codes::PAST_DATE),
        PastDates::Tomorrow | PastDates::Roll => policy.allow(assemble::codes::DATE_MOVED),
    }
    Ok(policy)
}
