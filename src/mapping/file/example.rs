//! `[[examples]]` as they are written.

use std::collections::BTreeMap;
use std::fmt;

use schemars::JsonSchema;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{Many, Name, Placed, Scalar};

/// The rows of one customer, and what `regroove mapping check` must find that they become.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ExampleFile {
    /// What it shows.
    pub name: Name,
    /// Settings for this example alone.
    #[serde(default)]
    #[schemars(with = "BTreeMap<String, serde_json::Value>")]
    pub settings: BTreeMap<Name, Placed<toml::Value>>,
    /// The text of each CSV file, header first, under the name of its table or lookup.
    pub rows: BTreeMap<Name, Name>,
    /// Values of the output, by their keys there. Keys that are left out are not looked at.
    pub expect: Option<Placed<Expected>>,
    /// The codes of problems that must be reported. Any other error fails the example.
    #[serde(default)]
    pub problems: Many<Name>,
}

#[derive(JsonSchema)]
#[schemars(untagged)]
pub enum Expected {
    /// This value; "" for null.
    Value(Scalar),
    /// A list of just these, in this order.
    List(Vec<Placed<Expected>>),
    /// An object with these keys, or a list of one such object.
    Keys(BTreeMap<Name, Placed<Expected>>),
}

// By hand, since an untagged enum would lose the places of the values within it.
impl<'de> Deserialize<'de> for Expected {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ExpectedVisitor)
    }
}

struct ExpectedVisitor;

impl<'de> Visitor<'de> for ExpectedVisitor {
    type Value = Expected;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value, a list or a table")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Expected, E> {
        Ok(Expected::Value(Scalar::Text(text.to_owned())))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Expected, E> {
        Ok(Expected::Value(Scalar::Whole(number)))
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<Expected, E> {
        Ok(Expected::Value(Scalar::Boolean(value)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Expected, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Expected::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Expected, A::Error> {
        BTreeMap::deserialize(MapAccessDeserializer::new(table)).map(Expected::Keys)
    }
}
