//! Settings as text, so that those of the command line and of a mapping file can be laid over each
//! other and then go through one parser.

use std::collections::BTreeMap;
use std::ffi::OsString;

use anyhow::Result;
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, CommandFactory, Parser, ValueHint};
use indexmap::IndexMap;

use super::settings::Settings;
use super::targets;
use crate::mapping::file::{Name, Placed, Target};
use crate::mapping::{Document, Fault, MappingError, Span, misplaced};
use crate::problem::{Policy, nearest};
use crate::target::ordergroove::rules::Required;

const INPUTS: &str = "inputs";
const TABLE: &str = "table";
/// As long as a merchant's ID must be.
const STAND_IN: &str = "stand-in-until-you-give-your-own";
/// Lists in which the command line adds to the file, each with the list that it overrules.
const ADDING: [(&str, &str); 3] = [("allow", "deny"), ("deny", "allow"), ("require", "")];

/// The values of each setting that is given, by its name in a mapping file. A switch has none.
#[derive(Clone, Default)]
pub struct Flags(IndexMap<String, Vec<OsString>>);

impl clap::FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let command = Settings::command();
        let given = command.get_arguments().filter_map(|arg| {
            let id = arg.get_id().as_str();
            matches.value_source(id).filter(|source| *source != ValueSource::DefaultValue)?;
            let values = matches.get_raw(id)?.filter(|_| !is_switch(arg));
            let values: Vec<_> =
                values.filter(|value| !value.is_empty()).map(OsString::from).collect();
            (is_switch(arg) || !values.is_empty()).then(|| (id.to_owned(), values))
        });
        Ok(Self(given.collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl clap::Args for Flags {
    fn augment_args(command: Command) -> Command {
        command.args(Settings::command().get_arguments())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

fn is_switch(arg: &Arg) -> bool {
    !arg.get_action().takes_values()
}

impl Flags {
    /// A mapping's `[settings]`. Paths count from the folder of the file that states them.
    pub fn of(document: &Document) -> Result<Self, MappingError> {
        Self::from_table(&document.file.settings, document)
    }

    pub fn from_table(
        settings: &BTreeMap<Name, Placed<toml::Value>>,
        document: &Document,
    ) -> Result<Self, MappingError> {
        let (command, mut flags) = (Settings::command(), Self::default());
        for (name, value) in settings {
            let arg = setting(&command, name, document)?;
            let refuse = |message: String| document.error_at(value.span(), message, None);
            let values = match (&**value, is_switch(arg)) {
                (toml::Value::Boolean(false), true) => continue,
                (toml::Value::Boolean(true), true) => Vec::new(),
                (_, true) => return Err(refuse(format!("`{name}` takes true or false"))),
                (toml::Value::String(text), false) if text.trim().is_empty() => {
                    let hint = "fill it in, or remove the line".to_owned();
                    let message = format!("`{name}` is blank");
                    return Err(document.error_at(value.span(), message, Some(hint)));
                }
                (toml::Value::Array(items), false) if items.is_empty() => continue,
                (toml::Value::Table(_), false) if arg.get_id() != TABLE => {
                    return Err(refuse(format!("`{name}` takes a value, not a table of keys")));
                }
                (value, false) => texts(value)
                    .into_iter()
                    .map(|text| located(arg, text, &name.span(), document))
                    .collect(),
            };
            flags.0.insert(arg.get_id().to_string(), values);
            // Those before it have passed, so any fault is this one's.
            let parsed = flags.parse().map_err(|error| refuse(reason(&error)))?;
            check_names(&parsed)
                .map_err(|error| document.error(Fault::from_fatal(value.span(), &error)))?;
        }
        Ok(flags)
    }

    /// IDs for a run whose output goes nowhere, in place of those that only a real one needs.
    pub fn stand_ins(target: Target) -> Self {
        let stand_in = |name: &str| (name.to_owned(), vec![STAND_IN.into()]);
        Self(targets::account_ids(target).into_iter().map(stand_in).collect())
    }

    /// These flags, with those of a file where they are silent.
    pub fn over(&self, mut file: Self) -> Self {
        if self.0.contains_key(INPUTS) {
            file.0.shift_remove(TABLE);
        }
        let mut all = self.clone();
        for (name, mut values) in file.0 {
            match ADDING.iter().find(|(list, _)| *list == name) {
                Some((_, opposite)) => {
                    values.retain(|value| {
                        !self.0.get(*opposite).is_some_and(|overruled| overruled.contains(value))
                    });
                    all.0.entry(name).or_default().extend(values);
                }
                None => drop(all.0.entry(name).or_insert(values)),
            }
        }
        all.0.retain(|name, values| {
            !values.is_empty() || ADDING.iter().all(|(list, _)| list != name)
        });
        all
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn set(&mut self, name: &str, value: impl Into<OsString>) {
        self.0.insert(name.to_owned(), vec![value.into()]);
    }

    pub fn without(mut self, names: &[&str]) -> Self {
        self.0.retain(|name, _| !names.contains(&name.as_str()));
        self
    }

    pub fn parse(&self) -> Result<Settings, clap::Error> {
        let mut words = Vec::new();
        for (name, values) in self.0.iter().filter(|(name, _)| *name != INPUTS) {
            let flag = OsString::from(long(name));
            words.extend(values.is_empty().then(|| flag.clone()));
            words.extend(values.iter().map(|value| [flag.as_os_str(), value].join("=".as_ref())));
        }
        words.push("--".into());
        Settings::try_parse_from(words.iter().chain(self.0.get(INPUTS).into_iter().flatten()))
    }

    /// Each flag and its values, as words of a command line.
    pub fn words(&self) -> Vec<String> {
        let words = |(name, values): (&String, &Vec<OsString>)| match values.as_slice() {
            [] => vec![long(name)],
            _ => values
                .iter()
                .flat_map(|value| [long(name), value.to_string_lossy().into_owned()])
                .collect(),
        };
        self.0.iter().flat_map(words).collect()
    }

    /// Each setting and its value, for the report.
    pub fn listed(&self) -> Vec<(String, String)> {
        let text = |values: &[OsString]| match values {
            [] => "true".to_owned(),
            _ => values.join(", ".as_ref()).to_string_lossy().into_owned(),
        };
        let mut listed: Vec<_> =
            self.0.iter().map(|(name, values)| (name.clone(), text(values))).collect();
        listed.sort();
        listed
    }
}

/// The codes and fields that settings name must exist.
fn check_names(settings: &Settings) -> Result<()> {
    Policy::new(&super::codes::all(), &settings.allow, &settings.deny, settings.strict)?;
    Required::parse(&settings.require).map(drop)
}

fn long(name: &str) -> String {
    format!("--{}", name.replace('_', "-"))
}

fn setting<'c>(
    command: &'c Command,
    name: &Name,
    document: &Document,
) -> Result<&'c Arg, MappingError> {
    command.get_arguments().find(|arg| arg.get_id() == name.replace('-', "_").as_str()).ok_or_else(
        || {
            let near = nearest(name, command.get_arguments().map(|arg| arg.get_id().as_str()));
            let hint = match (misplaced(name), near) {
                (Some(hint), _) => hint.to_owned(),
                (_, Some(near)) => format!("did you mean `{near}`?"),
                _ => "the settings are the flags of `regroove convert`, with _ for -".to_owned(),
            };
            document.error_at(name.span(), format!("unknown setting `{name}`"), Some(hint))
        },
    )
}

fn texts(value: &toml::Value) -> Vec<String> {
    match value {
        toml::Value::String(text) => vec![text.clone()],
        toml::Value::Array(items) => items.iter().flat_map(texts).collect(),
        toml::Value::Table(entries) => entries
            .iter()
            .flat_map(|(key, value)| {
                texts(value).into_iter().map(move |text| format!("{key}={text}"))
            })
            .collect(),
        other => vec![other.to_string()],
    }
}

fn located(arg: &Arg, text: String, span: &Span, document: &Document) -> OsString {
    let is_path =
        matches!(arg.get_value_hint(), ValueHint::AnyPath | ValueHint::FilePath) && text != "-";
    match text.split_once('=') {
        Some((name, path)) if arg.get_id() == TABLE => {
            [name.as_ref(), document.path_at(span, path).as_os_str()].join("=".as_ref())
        }
        _ if is_path => document.path_at(span, &text).into(),
        _ => text.into(),
    }
}

/// clap's message, without its usage lines.
fn reason(error: &clap::Error) -> String {
    let text = error.to_string();
    let first = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    first.split_whitespace().collect::<Vec<_>>().join(" ")
}
