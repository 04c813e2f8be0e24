//! Checks a mapping and resolves every name in it to an index.

mod columns;
mod rules;
mod tables;

use super::error::Fault;
use super::file::{CheckFile, MappingFile, Name, RuleFile, SectionFile};
use super::rule::Rule;
use super::{
    Check, Document, Field, Lookup, Mapping, MappingError, SectionSpec, Span, Table, TargetSpec,
    codes,
};
use crate::problem::{Code, Flaw};

/// The key of a section that names its table.
const FROM: &str = "from";

struct Compiler<'d> {
    document: &'d Document,
    file: &'d MappingFile,
    /// In the order of `tables`.
    table_names: Vec<&'d Name>,
    tables: Vec<Table>,
    main: usize,
    lookups: Vec<Lookup>,
}

type Fields = Vec<(&'static str, &'static str, Field)>;

pub fn compile(document: Document, target: &TargetSpec) -> Result<Mapping, MappingError> {
    let parts = || {
        let mut compiler = Compiler::new(&document, target)?;
        compiler.describe_tables()?;
        let fields = compiler.sections(target)?;
        compiler.default_key(target, &fields);
        let file = compiler.file;
        let skips = compiler.checks(&file.skip, codes::MAPPING_SKIP)?;
        let mut checks = compiler.checks(&file.warn, codes::MAPPING_WARNING)?;
        checks.extend(compiler.checks(&file.reject, codes::MAPPING_REJECT)?);
        compiler.finish_columns()?;
        Ok((compiler.tables, compiler.main, compiler.lookups, skips, checks, fields))
    };
    let (tables, main, lookups, skips, checks, fields) =
        parts().map_err(|fault| document.error(fault))?;
    Ok(Mapping { document, tables, main, lookups, skips, checks, fields })
}

impl<'d> Compiler<'d> {
    fn new(document: &'d Document, target: &TargetSpec) -> Result<Self, Fault> {
        let file = &document.file;
        let table_names = tables::in_order_of_links(file, document.start())?;
        let tables = table_names
            .iter()
            .map(|name| Table { name: name.to_string(), ..Table::default() })
            .collect();
        let mut compiler =
            Self { document, file, table_names, tables, main: 0, lookups: lookups(document)? };
        let leading = target.sections[0].name;
        compiler.main = match compiler.source_tables(compiler.section(leading))?[..] {
            [main] => main,
            [] if compiler.tables.len() == 1 => 0,
            _ => {
                let fault = Fault::new(
                    document.start(),
                    format!("[{leading}] must name one table to take its rows from"),
                );
                return Err(fault.with_hint(format!(
                    "add a line such as from = \"{}\" under [{leading}]",
                    compiler.tables[0].name
                )));
            }
        };
        Ok(compiler)
    }

    fn section(&self, name: &str) -> &'d SectionFile {
        let found = self.file.sections().into_iter().find(|(section, _)| *section == name);
        found.expect("a target's sections are those of the file").1
    }

    fn table_index(&self, name: &str, span: Span) -> Result<usize, Fault> {
        self.tables.iter().position(|table| table.name == name).ok_or_else(|| {
            let known = self.tables.iter().map(|table| table.name.as_str());
            Fault::new(span, format!("there is no table `{name}`")).among(name, known)
        })
    }

    /// The tables that a section's `from` names.
    fn source_tables(&self, section: &SectionFile) -> Result<Vec<usize>, Fault> {
        let Some((_, from)) = section.iter().find(|(key, _)| key.as_str() == FROM) else {
            return Ok(Vec::new());
        };
        let names = match &**from {
            RuleFile::FirstOf(names) => names.as_slice(),
            _ => std::slice::from_ref(from),
        };
        let index = |name: &super::file::Placed<RuleFile>| match &**name {
            RuleFile::Column(table) => self.table_index(table, name.span()),
            _ => {
                Err(Fault::new(name.span(), "`from` takes the name of a table, or a list of names"))
            }
        };
        names.iter().map(index).collect()
    }

    fn sections(&mut self, target: &TargetSpec) -> Result<Fields, Fault> {
        let mut fields = Fields::new();
        for (name, section) in self.file.sections() {
            match (target.sections.iter().find(|spec| spec.name == name), section.keys().next()) {
                (Some(spec), _) => self.fields(spec, section, &mut fields)?,
                (None, None) => {}
                (None, Some(key)) => {
                    let fault = Fault::new(
                        key.span(),
                        format!("the target {} has no [{name}]", target.name),
                    );
                    return Err(fault.among(name, target.sections.iter().map(|spec| spec.name)));
                }
            }
        }
        for spec in target.sections {
            self.require(spec, &fields)?;
        }
        Ok(fields)
    }

    fn fields(
        &mut self,
        spec: &SectionSpec,
        section: &SectionFile,
        fields: &mut Fields,
    ) -> Result<(), Fault> {
        let mut from = self.source_tables(section)?;
        if from.is_empty() {
            from.push(self.main);
        }
        for (key, rule) in section.iter().filter(|(key, _)| key.as_str() != FROM) {
            let Some(field) = spec.fields.iter().find(|field| field.name == key.as_str()) else {
                let fault = Fault::new(key.span(), format!("[{}] has no field `{key}`", spec.name));
                return Err(
                    fault.among(key, spec.fields.iter().map(|field| field.name).chain([FROM]))
                );
            };
            fields.push((spec.name, field.name, self.field(rule, &from, field.kind)?));
        }
        Ok(())
    }

    fn default_key(&mut self, target: &TargetSpec, fields: &Fields) {
        let keys = fields.iter().filter(|(section, name, _)| {
            *section == target.sections[0].name && target.keys.contains(name)
        });
        let column = keys.into_iter().find_map(|(_, _, field)| match field.rule {
            Rule::Column(column) if column.table == self.main => Some(column.column),
            _ => None,
        });
        let main = &mut self.tables[self.main];
        main.key = main.key.or(column);
    }

    fn require(&self, spec: &SectionSpec, fields: &Fields) -> Result<(), Fault> {
        let is_mapped = |name: &&str| fields.iter().any(|(s, n, _)| *s == spec.name && n == name);
        let Some(missing) = spec.required.iter().find(|choices| !choices.iter().any(is_mapped))
        else {
            return Ok(());
        };
        let span = self.section(spec.name).keys().map(Name::span).min_by_key(|span| span.start);
        let message = format!("[{}] needs a rule for `{}`", spec.name, missing.join("` or `"));
        let hint =
            format!("add a line such as {} = \"its column\" under [{}]", missing[0], spec.name);
        Err(Fault::new(span.unwrap_or(self.document.start()), message).with_hint(hint))
    }

    fn checks(&mut self, checks: &[CheckFile], code: &'static Code) -> Result<Vec<Check>, Fault> {
        let compile = |check: &CheckFile| {
            if check.only_live && code == codes::MAPPING_SKIP {
                return Err(Fault::new(
                    check.when.span(),
                    "`only_live` suits [[warn]] and [[reject]], not [[skip]]",
                ));
            }
            let flaw = Flaw::new(code, &check.reason)
                .with_hint(check.hint.as_deref().unwrap_or(code.remedy));
            Ok(Check {
                when: self.condition(&check.when, &[self.main])?,
                flaw,
                only_live: check.only_live,
            })
        };
        checks.iter().map(compile).collect()
    }
}

fn lookups(document: &Document) -> Result<Vec<Lookup>, Fault> {
    let spellings = |names: &[Name]| names.iter().map(Name::to_string).collect();
    let mut lookups = Vec::new();
    for (name, lookup) in &document.file.lookups {
        let mut file = None;
        if let Some(written) = &lookup.file {
            let path = file.insert(document.path_at(&written.span(), written));
            if !path.exists() {
                let fault = Fault::new(
                    written.span(),
                    format!("the side file {} does not exist", path.display()),
                );
                return Err(fault.with_hint("its path counts from the mapping file's folder"));
            }
        }
        if lookup.from.is_empty() || lookup.to.is_empty() {
            return Err(Fault::new(name.span(), "a lookup needs a column in both `from` and `to`"));
        }
        lookups.push(Lookup::new(
            name.to_string(),
            file,
            spellings(&lookup.from),
            spellings(&lookup.to),
        ));
    }
    Ok(lookups)
}
