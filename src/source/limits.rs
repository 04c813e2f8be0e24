//! The limits on input, and the refusals that name them.

use anyhow::{Error, anyhow};

pub const CELL_BYTES: usize = 1 << 20;
pub const ROW_BYTES: usize = 16 << 20;
pub const COLUMNS: usize = 4096;
/// The rows of a sheet in today's spreadsheets. No limit of ours, but a sign that rows were lost.
pub const SHEET_ROWS: u64 = 1 << 20;
/// Archives inside archives. A ZIP can be made to hold itself.
pub const NESTING: usize = 4;

/// How many bytes an archive of `packed` bytes may unpack to.
pub fn unpacked_bytes(packed: u64) -> u64 {
    packed.saturating_mul(200).max(1 << 30)
}

pub fn cell_too_long(place: &str) -> Error {
    anyhow!("{place}: a cell is over the limit of 1 MiB\nhint: shorten it, or delete its column")
}

pub fn row_too_long(place: &str) -> Error {
    anyhow!("{place}: a row is over the limit of 16 MiB\nhint: check that the file is a table")
}

pub fn too_many_columns(place: &str) -> Error {
    anyhow!(
        "{place}: the header is over the limit of 4,096 columns\n\
         hint: delete the columns that are not needed"
    )
}

pub fn unpacks_too_far(name: &str) -> Error {
    anyhow!(
        "{name}: it unpacks to over 1 GiB and over 200 times its size, which is the limit\n\
         hint: if you trust it, unpack it yourself, or save its tables as CSV"
    )
}
