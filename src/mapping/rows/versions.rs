//! Which version of a row stands, in tables that keep their history.

use chrono::NaiveDateTime;
use chrono_tz::UTC;

use super::{At, Located, Row, Scope, match_key};
use crate::mapping::Table;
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
        let outdated = match &versions.outdated {
            // A file without the column has no outdated rows, though a blank reads as false.
            Some(when) if when.columns().all(|c| !row.value(c.column).is_empty()) => {
                when.holds(&Scope::of(row), "").ok()?
            }
            _ => false,
        };
        let updated = instant(row, versions.latest).ok()?;
        Some(Self {
            current: !outdated,
            updated,
            deleted: deletion(row, table).is_ok_and(|at| at.is_some()),
        })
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
    let ranked = rows.iter().enumerate().filter_map(|(index, row)| {
        let identity: Vec<_> =
            versions.of.iter().map(|column| match_key(row.value(*column))).collect();
        Some((identity, Version::of(row, table)?, index))
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort();
    for history in ranked.chunk_by(|a, b| a.0 == b.0 && a.0.iter().all(|part| !part.is_empty())) {
        let newest = history[history.len() - 1].1;
        for (_, version, index) in history {
            superseded[*index] = *version < newest || !version.current;
        }
    }
    superseded
}
