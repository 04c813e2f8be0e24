//! Gathers the columns of each table as the rules name them.

use strsim::normalized_damerau_levenshtein;

use super::Compiler;
use crate::mapping::error::Fault;
use crate::mapping::file::{Name, TableFile};
use crate::mapping::table::{Column, Need, Usage};
use crate::mapping::{ColumnRef, Kind, Span};
use crate::problem::nearest;
use crate::source::header_key;

impl<'d> Compiler<'d> {
    pub(super) fn table_file(&self, table: usize) -> &'d TableFile {
        &self.file.tables[self.table_names[table]]
    }

    /// Splits "table.header". Headers may hold dots too, so only a known table counts.
    pub(super) fn split_table<'n>(&self, name: &'n str) -> Option<(usize, &'n str)> {
        let (table, column) = name.split_once('.')?;
        Some((self.tables.iter().position(|known| known.name == table)?, column))
    }

    /// The column that a rule names, in each of the tables that it may come from.
    pub(super) fn columns(
        &mut self,
        name: &str,
        span: &Span,
        from: &[usize],
        kind: Kind,
    ) -> Result<Vec<ColumnRef>, Fault> {
        self.check_prefix(name, span, from)?;
        let (tables, name) =
            self.split_table(name).map_or((from.to_vec(), name), |(t, name)| (vec![t], name));
        tables
            .into_iter()
            .map(|table| Ok(ColumnRef { table, column: self.read(table, name, span, kind)? }))
            .collect()
    }

    /// A header may hold a dot, but what is nearly a table's name before one is more likely a slip.
    fn check_prefix(&self, name: &str, span: &Span, from: &[usize]) -> Result<(), Fault> {
        const NEARLY: f64 = 0.8;
        let Some((prefix, _)) = name.split_once('.') else { return Ok(()) };
        let is_packed = |table: &usize| {
            self.table_file(*table).packed.keys().any(|column| column.as_str() == prefix)
        };
        if self.tables.len() == 1 || self.split_table(name).is_some() || from.iter().any(is_packed)
        {
            return Ok(());
        }
        let near = nearest(prefix, self.tables.iter().map(|table| table.name.as_str()))
            .filter(|near| normalized_damerau_levenshtein(&prefix.to_lowercase(), near) >= NEARLY);
        near.map_or(Ok(()), |near| {
            let own = &self.tables[from[0]].name;
            let hint = format!(
                "did you mean `{near}`? If the dot is part of the header, write \"{own}.{name}\""
            );
            Err(Fault::new(span.clone(), format!("there is no table `{prefix}`")).with_hint(hint))
        })
    }

    /// A column whose value is used.
    pub(super) fn read(
        &mut self,
        table: usize,
        name: &str,
        span: &Span,
        kind: Kind,
    ) -> Result<usize, Fault> {
        let index = self.column(table, name, span)?;
        let headed = self.tables[table].columns[index].inside.unwrap_or(index);
        let need = self.need_of(table, headed, span);
        let columns = &mut self.tables[table].columns;
        columns[headed].need = columns[headed].need.max(need);
        columns[index].usage = Usage::Value;
        if !columns[index].kinds.contains(&kind) {
            columns[index].kinds.push(kind);
        }
        Ok(index)
    }

    /// A misspelt column must not read as blank. So a table that is not known by a list of columns
    /// needs all that it uses, and so does a user's file that adds to another mapping.
    fn need_of(&self, table: usize, column: usize, span: &Span) -> Need {
        let file = self.table_file(table);
        let key = header_key(self.tables[table].columns[column].name());
        match file.identified_by.first() {
            _ if file.optional_columns.iter().any(|name| header_key(name) == key) => Need::Optional,
            None => Need::Identifying,
            Some(first) if self.document.is_added_by_user(span, &first.span()) => Need::Required,
            Some(_) => Need::Optional,
        }
    }

    /// The index of a column, which is added if it is new.
    pub(super) fn column(&mut self, table: usize, name: &str, span: &Span) -> Result<usize, Fault> {
        let key = header_key(name);
        if key.is_empty() {
            return Err(Fault::new(span.clone(), "a column needs a name")
                .with_hint("for no value, write { value = \"\" }"));
        }
        if let Some(index) = self.tables[table].columns.iter().position(|column| column.key == key)
        {
            return Ok(index);
        }
        let mut column = Column { key, spellings: vec![name.to_owned()], ..Column::default() };
        column.named_at = self.document.is_by_user(span).then(|| self.document.line_of(span));
        let table = &mut self.tables[table];
        let index = table.columns.len();
        for packed in &mut table.packed {
            let Some(field) = name
                .strip_prefix(table.columns[packed.column].name())
                .and_then(|s| s.strip_prefix('.'))
            else {
                continue;
            };
            let names = &packed.syntax.names;
            if !names.is_empty() && !names.iter().any(|known| known == field) {
                let fault =
                    Fault::new(span.clone(), format!("the packed column has no field `{field}`"));
                return Err(fault.among(field, names.iter().map(String::as_str)));
            }
            column.inside = Some(packed.column);
            packed.wanted.push((field.to_owned(), index));
        }
        table.columns.push(column);
        Ok(index)
    }

    /// Adds what the tables say of their columns, once all rules have named theirs.
    pub(super) fn finish_columns(&mut self) -> Result<(), Fault> {
        for table in 0..self.tables.len() {
            let file = self.table_file(table);
            for (names, need) in
                [(&file.required, Need::Required), (&file.identified_by, Need::Identifying)]
            {
                for name in names.iter() {
                    self.column_mut(table, name)?.need = need;
                }
            }
            for name in file.other_dates.iter() {
                self.column_mut(table, name)?.kinds.push(Kind::Date);
            }
            for name in file.continuation.iter().flat_map(|continuation| continuation.own.iter()) {
                self.column_mut(table, name)?.own = true;
            }
            for name in file.optional_columns.iter() {
                self.check_known(table, name)?;
            }
            for (name, blanks) in &file.blank {
                self.known_column(table, name)?.blanks =
                    blanks.iter().map(Name::to_string).collect();
            }
            for (name, aliases) in &file.aliases {
                self.known_column(table, name)?
                    .spellings
                    .extend(aliases.iter().map(Name::to_string));
            }
            if self.tables[table].columns.iter().all(|column| column.need != Need::Identifying) {
                let fault = Fault::new(
                    self.table_names[table].span(),
                    "no column tells this table from others",
                );
                return Err(fault.with_hint("list some of its headers under `identified_by`"));
            }
        }
        Ok(())
    }

    fn column_mut(&mut self, table: usize, name: &Name) -> Result<&mut Column, Fault> {
        let index = self.column(table, name, &name.span())?;
        Ok(&mut self.tables[table].columns[index])
    }

    fn known_column(&mut self, table: usize, name: &Name) -> Result<&mut Column, Fault> {
        self.check_known(table, name)?;
        self.column_mut(table, name)
    }

    /// To say more of a column that nothing reads is a slip, unless a later file dropped the rule.
    fn check_known(&self, table: usize, name: &Name) -> Result<(), Fault> {
        let (columns, key) = (&self.tables[table].columns, header_key(name));
        if columns.iter().any(|column| column.key == key) || !self.document.is_topmost(&name.span())
        {
            return Ok(());
        }
        let message = format!("no rule reads the column `{name}` of this table");
        Err(Fault::new(name.span(), message).among(name, columns.iter().map(Column::name)))
    }
}
