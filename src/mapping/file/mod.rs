//! A mapping file as it is written. The comments on its keys are the editor help in the schema.

mod example;
mod rule;
mod table;
mod text;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

pub use example::{ExampleFile, Expected};
pub use rule::{ConditionFile, LookupWord, NamePart, RuleFile, RuleLookup, RuleTable, TestFile};
pub use table::{IfDeleted, IfMissing, TableFile};
pub use text::{Many, Name, Placed, Scalar};

pub const MAPPING_VERSION: u32 = 1;

/// A rule for each field, and `from`, the table that bare column names belong to.
pub type SectionFile = BTreeMap<Name, Placed<RuleFile>>;

/// How to turn an export into a migration file.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct MappingFile {
    /// The version of the mapping language: 1.
    pub mapping_version: Option<u32>,
    /// The name in reports. The default is that of the mapping it extends, else the file's name.
    pub name: Option<String>,
    /// One line on what it reads.
    pub description: Option<String>,
    /// Where its column names come from, such as "real files" or "documentation only".
    pub evidence: Option<String>,
    /// A built-in mapping or another file to start from.
    pub extends: Many<Name>,
    /// The format to write: "ordergroove", the default, or "bento".
    pub target: Target,
    /// Defaults for the flags of `convert`.
    #[schemars(with = "BTreeMap<String, serde_json::Value>")]
    pub settings: BTreeMap<Name, Placed<toml::Value>>,
    /// The files or sheets of the export.
    pub tables: BTreeMap<Name, TableFile>,
    /// Side files that turn one value into another.
    pub lookups: BTreeMap<Name, LookupFile>,
    /// Rows to leave out, with the reason.
    pub skip: Vec<CheckFile>,
    /// Rows to warn of.
    pub warn: Vec<CheckFile>,
    /// Rows that hold their customer back.
    pub reject: Vec<CheckFile>,
    /// Rows and what they must become, for `regroove mapping check` to run.
    pub examples: Vec<ExampleFile>,
    pub customer: SectionFile,
    pub shipping_address: SectionFile,
    pub billing_address: SectionFile,
    pub payment: SectionFile,
    pub subscription: SectionFile,
    pub order: SectionFile,
    pub order_line: SectionFile,
}

impl MappingFile {
    pub fn sections(&self) -> [(&'static str, &SectionFile); 7] {
        [
            ("customer", &self.customer),
            ("shipping_address", &self.shipping_address),
            ("billing_address", &self.billing_address),
            ("payment", &self.payment),
            ("subscription", &self.subscription),
            ("order", &self.order),
            ("order_line", &self.order_line),
        ]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    #[default]
    Ordergroove,
    Bento,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LookupFile {
    /// Its path, from the mapping file's folder. Without one, it is known among the inputs by its header.
    pub file: Option<Name>,
    /// The column of old values, and other spellings of its header.
    pub from: Many<Name>,
    /// The column of new values, and other spellings of its header.
    pub to: Many<Name>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CheckFile {
    /// The rows that it applies to.
    pub when: Placed<ConditionFile>,
    /// Apply it to live subscriptions only.
    #[serde(default)]
    pub only_live: bool,
    /// What the problems file says.
    pub reason: String,
    /// What to do about it.
    pub hint: Option<String>,
}
