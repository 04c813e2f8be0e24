//! Compiles what `[tables]` says: keys, links, versions and packed columns.

use super::Compiler;
use crate::mapping::error::Fault;
use crate::mapping::file::{ConditionFile, MappingFile, Name, Placed, TableFile};
use crate::mapping::packed::{Packed, Syntax};
use crate::mapping::rows::MOST_TABLES;
use crate::mapping::table::{Choice, Link, Usage, Versions};
use crate::mapping::{ColumnRef, Condition, Kind, Span};
use crate::problem::nearest;

/// The tables' names, each after the table that it is found by.
pub fn in_order_of_links(file: &MappingFile, start: Span) -> Result<Vec<&Name>, Fault> {
    let mut waiting: Vec<_> = file.tables.iter().collect();
    waiting.sort_by_key(|(name, _)| name.span().start);
    if waiting.is_empty() {
        let fault = Fault::new(start, "the mapping has no table");
        return Err(fault.with_hint(
            "add one, such as [tables.subscriptions], or start from another with extends = \"…\"",
        ));
    }
    if let Some((name, _)) = waiting.get(MOST_TABLES) {
        return Err(Fault::new(
            name.span(),
            format!("this table is past the limit of {MOST_TABLES} tables"),
        ));
    }
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let is_waiting = |link: &Name| {
            waiting
                .iter()
                .any(|(name, _)| link.split_once('.').is_some_and(|(t, _)| t == name.as_str()))
        };
        let Some(ready) =
            waiting.iter().position(|(_, table)| !table.found_by.iter().any(is_waiting))
        else {
            let fault =
                Fault::new(waiting[0].1.found_by[0].span(), "`found_by` goes round in a cycle");
            return Err(fault.with_hint(
                "each table must be found from the main one, directly or through others",
            ));
        };
        ordered.push(waiting.remove(ready).0);
    }
    Ok(ordered)
}

impl Compiler<'_> {
    pub(super) fn describe_tables(&mut self) -> Result<(), Fault> {
        for index in 0..self.tables.len() {
            self.packed_columns(index)?;
        }
        for index in 0..self.tables.len() {
            let file = self.table_file(index);
            self.check_role(index, file)?;
            let customer = self.all_read(index, &file.customer, Kind::Id)?;
            let key = self.all_read(index, file.key.as_slice(), Kind::Id)?.pop();
            let deleted = file
                .deleted
                .iter()
                .map(|when| self.row_condition(index, when))
                .collect::<Result<_, _>>()?;
            let (link, versions) = (self.link(index, file)?, self.versions(index, file, key)?);
            let only =
                file.only.as_ref().map(|when| self.row_condition(index, when)).transpose()?;
            let table = &mut self.tables[index];
            (table.only, table.withheld) =
                (only, file.withheld.iter().map(Name::to_string).collect());
            (table.optional, table.shared, table.continues) =
                (file.optional, file.shared, file.continuation.is_some());
            (table.customer, table.key, table.deleted, table.link, table.versions) =
                (customer, key, deleted, link, versions);
        }
        Ok(())
    }

    fn check_role(&self, index: usize, file: &TableFile) -> Result<(), Fault> {
        let is_main = index == self.main;
        let faults = [
            (
                is_main && file.customer.is_empty(),
                "needs `customer`: the column that says whose each row is",
            ),
            (
                is_main && (file.optional || file.shared),
                "is the main table, so it cannot be `optional` or `shared`",
            ),
            (
                is_main && !file.found_by.is_empty(),
                "is the main table, so it cannot have `found_by`",
            ),
            (is_main && file.only.is_some(), "is the main table, so it takes [[skip]], not `only`"),
            (
                file.found_by.is_empty() && file.needed_when.is_some(),
                "needs `found_by`, as `needed_when` tests the row that looks for it",
            ),
            (
                !is_main && file.continuation.is_some(),
                "is not the main table, so it cannot have `continuation`",
            ),
            (
                file.customer.is_empty() && file.found_by.is_empty(),
                "needs `customer` or `found_by`, to tie its rows to a customer",
            ),
            (
                file.key.is_none() && !file.found_by.is_empty(),
                "needs `key`: the column that `found_by` looks in",
            ),
            (
                file.key.is_none() && file.continuation.is_some(),
                "needs `key`: the column that its continuation rows share",
            ),
            (
                file.customer.is_empty() && file.prefer.is_some(),
                "needs `customer`, as `prefer` chooses among a customer's rows",
            ),
            (
                file.packed.values().filter(|packed| packed.records.is_some()).count() > 1,
                "can have only one packed column with `records`",
            ),
            (
                [file.earliest.is_some(), file.latest.is_some(), file.each, file.extra_lines]
                    .iter()
                    .filter(|set| **set)
                    .count()
                    > 1,
                "can have only one of `earliest`, `latest`, `each` and `extra_lines`",
            ),
        ];
        let Some((_, fault)) = faults.iter().find(|(applies, _)| *applies) else { return Ok(()) };
        let name = self.table_names[index];
        let fault = Fault::new(name.span(), format!("the table `{name}` {fault}"));
        // A table with no ties at all may be meant as an addition to another.
        let others = self.table_names.iter().filter(|other| **other != name);
        match nearest(name, others.map(|other| other.as_str())) {
            Some(near) if file.customer.is_empty() && file.found_by.is_empty() => {
                Err(fault.with_hint(format!("did you mean `{near}`?")))
            }
            _ => Err(fault),
        }
    }

    fn all_read(&mut self, table: usize, names: &[Name], kind: Kind) -> Result<Vec<usize>, Fault> {
        names.iter().map(|name| self.read(table, name, &name.span(), kind)).collect()
    }

    fn row_condition(
        &mut self,
        table: usize,
        when: &Placed<ConditionFile>,
    ) -> Result<Condition, Fault> {
        let condition = self.condition(when, &[table])?;
        if condition.columns().filter(|column| column.table == table).count() < when.len() {
            return Err(Fault::new(
                when.span(),
                "this condition can test only the table's own columns",
            ));
        }
        Ok(condition)
    }

    fn packed_columns(&mut self, table: usize) -> Result<(), Fault> {
        for (name, packed) in &self.table_file(table).packed {
            if !packed.free_text.is_empty() && packed.names.is_empty() {
                return Err(Fault::new(
                    name.span(),
                    "`free_text` needs `names`, to see where such a field ends",
                ));
            }
            let syntax = Syntax {
                records: packed.records,
                fields: packed.fields,
                assign: packed.assign,
                names: packed.names.clone(),
                free_text: packed.free_text.clone(),
                bare: packed.bare.clone(),
            };
            let column = self.column(table, name, &name.span())?;
            self.tables[table].packed.push(Packed { column, syntax, wanted: Vec::new() });
        }
        Ok(())
    }

    fn link(&mut self, table: usize, file: &TableFile) -> Result<Link, Fault> {
        let mut found_by: Vec<ColumnRef> = Vec::new();
        for name in file.found_by.iter() {
            let Some((parent, column)) = self.split_table(name) else {
                let fault = Fault::new(
                    name.span(),
                    "`found_by` takes a column of another table, as \"table.header\"",
                );
                return Err(fault.among(
                    name.split('.').next().unwrap_or(""),
                    self.tables.iter().map(|t| t.name.as_str()),
                ));
            };
            if found_by.first().is_some_and(|first| first.table != parent) {
                return Err(Fault::new(
                    name.span(),
                    "all columns of `found_by` must be of one table",
                ));
            }
            found_by.push(ColumnRef {
                table: parent,
                column: self.read(parent, column, &name.span(), Kind::Id)?,
            });
        }
        let choice = match (&file.earliest, &file.latest) {
            (Some(name), _) => {
                Choice::Earliest(self.read(table, name, &name.span(), Kind::Date)?)
            }
            (_, Some(name)) => Choice::Latest(self.read(table, name, &name.span(), Kind::Date)?),
            _ if file.each || file.extra_lines => Choice::Each,
            _ => Choice::Refuse,
        };
        let prefer =
            file.prefer.as_ref().map(|when| self.row_condition(table, when)).transpose()?;
        let needed_when = (file.needed_when.as_ref().zip(found_by.first()))
            .map(|(when, finder)| self.row_condition(finder.table, when))
            .transpose()?;
        Ok(Link {
            needed_when,
            keeps_finder: file.extra_lines,
            found_by,
            if_missing: file.if_missing,
            if_deleted: file.if_deleted,
            prefer,
            choice,
        })
    }

    fn versions(
        &mut self,
        table: usize,
        file: &TableFile,
        key: Option<usize>,
    ) -> Result<Option<Versions>, Fault> {
        let Some(versions) = &file.versions else { return Ok(None) };
        let mut of = self.all_read(table, &versions.of, Kind::Id)?;
        if of.is_empty() {
            let fault = || {
                Fault::new(versions.latest.span(), "`versions` needs the table's `key`, or `of`")
            };
            of.push(key.ok_or_else(fault)?);
        }
        let marked_by = self.column(table, &versions.marked_by, &versions.marked_by.span())?;
        let latest = self.column(table, &versions.latest, &versions.latest.span())?;
        let column = &mut self.tables[table].columns[latest];
        column.usage = column.usage.max(Usage::Versions);
        column.kinds.push(Kind::Date);
        let outdated =
            versions.outdated.as_ref().map(|when| self.row_condition(table, when)).transpose()?;
        Ok(Some(Versions { marked_by, latest, outdated, of }))
    }
}
