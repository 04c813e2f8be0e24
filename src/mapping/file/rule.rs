//! Rules and conditions as they are written.

use std::collections::BTreeMap;
use std::fmt;

use schemars::JsonSchema;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{Name, Placed, Scalar};

/// Where a value comes from.
#[derive(JsonSchema)]
#[schemars(untagged)]
pub enum RuleFile {
    /// A column, as "header" or "table.header".
    Column(String),
    /// The first of these that is not blank.
    FirstOf(Vec<Placed<RuleFile>>),
    Table(Box<RuleTable>),
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct RuleTable {
    /// A column, as "header" or "table.header".
    pub column: Option<Name>,
    /// The same value for every row.
    pub value: Option<Scalar>,
    /// The first of these that is not blank.
    pub first_of: Option<Vec<Placed<RuleFile>>>,
    /// These, joined into one text. Blank ones are left out.
    pub join: Option<Vec<Placed<RuleFile>>>,
    /// What stands between the joined parts. The default is a space.
    pub with: Option<String>,
    /// The rule gives a value only where this holds.
    pub when: Option<Placed<ConditionFile>>,
    /// The value for a blank cell.
    pub default: Option<Scalar>,
    /// What each value of the cell becomes, or the name of one of the [lookups]. Any other value is an error.
    pub lookup: Option<Placed<RuleLookup>>,
    /// The part of a full name to take: "first_name" or "last_name".
    pub part: Option<NamePart>,
    /// Divides an amount: a line total by its quantity, or cents by { value = 100 }.
    pub divide_by: Option<Placed<RuleFile>>,
    /// Makes a date an instant, written in this zone; "stated" if only cells that state their zone are.
    pub zone: Option<Name>,
    /// What to do when the field is needed and blank. It opens the problem's hint.
    pub hint: Option<String>,
    /// A question still to settle. The mapping is refused until it is replaced by a rule.
    pub todo: Option<String>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum NamePart {
    FirstName,
    LastName,
}

#[derive(JsonSchema)]
#[schemars(untagged)]
pub enum RuleLookup {
    Named(String),
    Words(BTreeMap<String, Placed<LookupWord>>),
}

#[derive(Deserialize, JsonSchema)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "this should be what the value becomes; a value with a dot in it needs quotes"
)]
pub enum LookupWord {
    Value(Scalar),
    Todo { todo: String },
}

/// A test for each column. All of them must hold.
pub type ConditionFile = BTreeMap<Name, TestFile>;

#[derive(Deserialize, JsonSchema)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "this should be a value, a list of values, { filled = true }, { not = [...] } or \
        { starts_with = \"...\" }; a column with a dot in its name needs quotes"
)]
pub enum TestFile {
    /// The cell is this value, in any case. True and false match yes, no, 1 and 0 too.
    Is(Scalar),
    /// The cell is one of these.
    AnyOf(Vec<Scalar>),
    Filled {
        filled: bool,
    },
    Not {
        not: Vec<Scalar>,
    },
    StartsWith {
        starts_with: String,
    },
}

// By hand, since an untagged enum would lose the places of the values within it.
impl<'de> Deserialize<'de> for RuleFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(RuleVisitor)
    }
}

struct RuleVisitor;

impl<'de> Visitor<'de> for RuleVisitor {
    type Value = RuleFile;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a column name in quotes, or { value = ... } for a fixed value")
    }

    fn visit_str<E: Error>(self, column: &str) -> Result<RuleFile, E> {
        Ok(RuleFile::Column(column.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<RuleFile, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(RuleFile::FirstOf)
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<RuleFile, A::Error> {
        Box::deserialize(MapAccessDeserializer::new(table)).map(RuleFile::Table)
    }
}

impl<'de> Deserialize<'de> for RuleLookup {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(LookupVisitor)
    }
}

struct LookupVisitor;

impl<'de> Visitor<'de> for LookupVisitor {
    type Value = RuleLookup;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a table such as { active = \"live\" }, or the name of a lookup")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<RuleLookup, E> {
        Ok(RuleLookup::Named(name.to_owned()))
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<RuleLookup, A::Error> {
        BTreeMap::deserialize(MapAccessDeserializer::new(table)).map(RuleLookup::Words)
    }
}
