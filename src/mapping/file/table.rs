//! Tables as they are written.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::{ConditionFile, Many, Name, Placed};

/// A file or sheet of the export. Several files with its header are read as one.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TableFile {
    /// The columns by which a header is known as this table. Without it, every column that the mapping uses.
    pub identified_by: Many<Name>,
    /// More columns that its files must have.
    pub required: Many<Name>,
    /// Columns that its files may lack, where `identified_by` is left out or the mapping extends another.
    pub optional_columns: Many<Name>,
    /// Other spellings of a column's header. The first that is not blank is taken.
    pub aliases: BTreeMap<Name, Many<Name>>,
    /// Values that mean "blank" in a column, such as "0" for no date.
    pub blank: BTreeMap<Name, Many<Name>>,
    /// Unused date columns that can show whether the day or the month comes first.
    pub other_dates: Many<Name>,
    /// Columns that hold secrets. They are left blank in the folder of rejected rows, and `inspect` hides their values.
    pub withheld: Many<Name>,
    /// Only the rows for which this holds belong to the table. For the main table, use [[skip]].
    pub only: Option<Placed<ConditionFile>>,
    /// The export may come without this table.
    pub optional: bool,
    /// Its rows serve any customer, so the folder of rejected rows gets all of them.
    pub shared: bool,
    /// The column that ties a row to its customer. Of several, the first that is not blank.
    pub customer: Many<Name>,
    /// The column with the row's own ID, or with the value that `found_by` looks for.
    pub key: Option<Name>,
    /// The column of another table, as "table.header", that holds this table's key.
    pub found_by: Many<Name>,
    /// What it means when `found_by` finds no row: "error", the default, or "blank".
    pub if_missing: IfMissing,
    /// A row must be found only where this holds of the row that looks for it.
    pub needed_when: Option<Placed<ConditionFile>>,
    /// With no key to go by, the customer's row that fits this, or their only row.
    pub prefer: Option<Placed<ConditionFile>>,
    /// Of several rows, take the one with the earliest date in this column.
    pub earliest: Option<Name>,
    /// Of several rows, take the one with the latest date in this column.
    pub latest: Option<Name>,
    /// Take each of several rows, as the lines of the row that finds them.
    pub each: bool,
    /// Like `each`, but the row that finds them stays a line too, with this table's columns blank.
    pub extra_lines: bool,
    /// A row is deleted when any of these holds.
    pub deleted: Vec<Placed<ConditionFile>>,
    /// What it means when `found_by` finds a deleted row: "missing", the default, or "skip".
    pub if_deleted: IfDeleted,
    /// For warehouse tables, which keep several versions of a row.
    pub versions: Option<VersionsFile>,
    /// A row with no customer continues the row with the same key, and takes its blank cells from it.
    pub continuation: Option<ContinuationFile>,
    /// Columns that hold named fields, which rules then read as "column.field".
    pub packed: BTreeMap<Name, PackedFile>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum IfMissing {
    /// The customer is rejected.
    #[default]
    Error,
    /// The table's columns read as blank.
    Blank,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum IfDeleted {
    /// As if the row were missing.
    #[default]
    Missing,
    /// The subscription or order is skipped.
    Skip,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct VersionsFile {
    /// Only files that have this column hold versions.
    pub marked_by: Name,
    /// The version with the latest date in this column stands; on a tie, a deleted one.
    pub latest: Name,
    /// A version for which this holds never stands.
    pub outdated: Option<Placed<ConditionFile>>,
    /// The columns that tell one row's versions from another's. The default is the table's key.
    #[serde(default)]
    pub of: Many<Name>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ContinuationFile {
    /// The columns that belong to each row alone, and are never taken from another.
    pub own: Many<Name>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PackedFile {
    /// What stands between records. Each record then counts as a row.
    pub records: Option<char>,
    /// What stands between fields.
    pub fields: char,
    /// What stands between a field's name and its value.
    pub assign: char,
    /// The names of all fields, the one that opens a record first. Needed with `free_text`.
    #[serde(default)]
    pub names: Vec<String>,
    /// Fields whose values may hold the separators.
    #[serde(default)]
    pub free_text: Vec<String>,
    /// The field that a record with no name at all stands for.
    pub bare: Option<String>,
}
