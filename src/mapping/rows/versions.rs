//! Which version of a row stands, in tables that keep their history.

use chrono::NaiveDateTime;
use chrono_tz::UTC;

use super::{At, Located, Row, Scope, match_key};
use crate::mapping::Table;
use crate::mapping::table::Versions;
use crate::normalize::date;

/// Ranks the versions of one row: the greatest stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version {
    pub current: bool,
    updated: Option<NaiveDateTime>,
    deleted: bool,
}

impl Version {
    /// None for a row that is not versioned, or whose version cannot be read. Such a row always
    /// stands, so that it conflicts with any other that differs.
    pub fn of(row: &Row, table: &Table) -> Option<Self> {
        let versions = table.versions.as_ref().filter(|_| row.layout.versioned)?;
        let outdated = is_outdated(row, versions)?;
        let updated = instant(row, versions.latest).ok()?;
        Some(Self {
            current: !outdated,
            updated,
            deleted: deletion(row, table).is_ok_and(|at| at.is_some()),
        })
    }
}

/// None if the cell that says so cannot be read.
fn is_outdated(row: &Row, versions: &Versions) -> Option<bool> {
    match &versions.outdated {
        // A file without the column has no outdated rows, though a blank reads as false.
        Some(when) if when.columns().all(|c| !row.value(c.column).is_empty()) => {
            when.holds(&Scope::of(row), "").ok()
        }
        _ => Some(false),
    }
}

/// A column's date and time, in a form that can be compared.
pub(super) fn instant<'a>(row: &'a Row<'a>, column: usize) -> Result<Option<NaiveDateTime>, ()> {
    let text = row.value(column);
    if text.is_empty() {
        return Ok(None);
    }
    let moment = date::moment(text, row.layout.date_order).value.ok_or(())?;
    Ok(Some(moment.local(None, Some(UTC))))
}

/// The cell that marks a row as deleted.
#[inline]
pub(super) fn deletion<'a>(
    row: &'a Row<'a>,
    table: &Table,
) -> Result<Option<At<'a>>, Box<Located<'a>>> {
    if !row.layout.marks_deletions {
        return Ok(None);
    }
    for when in &table.deleted {
        if when.columns().any(|column| row.layout.has(column.column)) {
            let scope = Scope::of(row);
            if when.holds(&scope, "")? {
                return Ok(when.at(&scope));
            }
        }
    }
    Ok(None)
}

/// For each of one table's rows, whether another version stands in its place.
pub(super) fn superseded(rows: &[&Row], table: &Table) -> Vec<bool> {
    let mut superseded = vec![false; rows.len()];
    let Some(versions) = &table.versions else { return superseded };
    let key = |index: usize, column: &usize| match_key(rows[index].value(*column));
    let identity = |index: usize| versions.of.iter().map(move |column| key(index, column));
    let mut keyed =
        Vec::from_iter((0..rows.len()).map(|index| (key(index, &versions.of[0]), index)));
    keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| identity(a.1).cmp(identity(b.1))));
    let histories = keyed.chunk_by(|a, b| {
        a.0 == b.0 && identity(a.1).zip(identity(b.1)).all(|(a, b)| a == b && !a.is_empty())
    });
    for history in histories {
        // Most rows have one version, whose date need not be read.
        if let [(_, only)] = history
            && is_outdated(rows[*only], versions) != Some(true)
        {
            continue;
        }
        let ranked = history
            .iter()
            .filter_map(|(_, index)| Some((Version::of(rows[*index], table)?, *index)));
        let newest = ranked.clone().map(|(version, _)| version).max();
        for (version, index) in ranked {
            superseded[index] = Some(version) < newest || !version.current;
        }
    }
    superseded
}
