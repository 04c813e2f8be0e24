//! The kinds of store that Ordergroove treats differently.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The store that Ordergroove is installed on.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Platform {
    Shopify,
    Bigcommerce,
    Other,
}

impl Platform {
    pub fn name(self) -> &'static str {
        match self {
            Self::Shopify => "shopify",
            Self::Bigcommerce => "bigcommerce",
            Self::Other => "other",
        }
    }
}
