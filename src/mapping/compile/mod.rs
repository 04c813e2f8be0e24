//! Checks a mapping and resolves every name in it to an index.

mod columns;
mod rules;
mod tables;
mod words;

use super::error::Fault;
use super::file::{CheckFile, MappingFile, Name, RuleFile, SectionFile};
use super::rule::Rule;
use super::{
    Check, Document, Field, Lookup, Mapping, MappingError, SectionSpec, Span, Table, TargetSpec,
    codes, misplaced,
};
use crate::problem::{Code, Flaw, nearest};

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
    platforms: Vec<&'static str>,
    /// Those that need not stop the work, so that one run shows them all.
    faults: Vec<Fault>,
}

type Fields = Vec<(&'static str, &'static str, Field)>;

pub fn compile(document: Document, target: &TargetSpec) -> Result<Mapping, MappingError> {
    let refuse = |fault| document.error(fault);
    let mut compiler = Compiler::new(&document, target).map_err(refuse)?;
    compiler.describe_tables().map_err(refuse)?;
    let fields = compiler.sections(target);
    compiler.default_key(target, &fields);
    let file = compiler.file;
    let skips = compiler.checks(&file.skip, codes::MAPPING_SKIP);
    let mut checks = compiler.checks(&file.warn, codes::MAPPING_WARNING);
    checks.extend(compiler.checks(&file.reject, codes::MAPPING_REJECT));
    document.refuse(std::mem::take(&mut compiler.faults))?;
    // What is missing may be just what was misspelt, so these come second.
    let missing = target.sections.iter().flat_map(|spec| compiler.missing_rules(spec, &fields));
    document.refuse(missing.collect())?;
    compiler.finish_columns().map_err(refuse)?;
    let Compiler { tables, main, lookups, .. } = compiler;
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
        let (lookups, platforms, faults) = (lookups(document)?, (target.platforms)(), Vec::new());
        let mut compiler =
            Self { document, file, table_names, tables, main: 0, lookups, platforms, faults };
        let leading = target.sections[0].name;
        compiler.main = match compiler.source_tables(compiler.section(leading))?[..] {
            [main] => main,
            [] if compiler.tables.len() == 1 => 0,
            _ => {
                let fault = Fault::new(
                    compiler.start_of(leading),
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

    /// A section's first key, or else the start of the file.
    fn start_of(&self, section: &str) -> Span {
        let spans = self.section(section).keys().map(Name::span);
        spans.min_by_key(|span| span.start).unwrap_or(self.document.start())
    }

    fn keep<T>(&mut self, compiled: Result<T, Fault>) -> Option<T> {
        compiled.map_err(|fault| self.faults.push(fault)).ok()
    }

    fn sections(&mut self, target: &TargetSpec) -> Fields {
        let mut fields = Fields::new();
        for (name, section) in self.file.sections() {
            match target.sections.iter().find(|spec| spec.name == name) {
                Some(spec) => self.fields(target, spec, &mut fields),
                None if section.is_empty() => {}
                None => {
                    let message = format!("the target {} has no [{name}]", target.name);
                    let names = Vec::from_iter(target.sections.iter().map(|spec| spec.name));
                    let hint =
                        format!("set `target`, or use its own sections: {}", names.join(", "));
                    self.faults.push(Fault::new(self.start_of(name), message).with_hint(hint));
                }
            }
        }
        fields
    }

    fn fields(&mut self, target: &TargetSpec, spec: &SectionSpec, fields: &mut Fields) {
        let section = self.section(spec.name);
        let named = self.source_tables(section);
        let from = self.keep(named).filter(|from| !from.is_empty()).unwrap_or(vec![self.main]);
        for (key, rule) in section.iter().filter(|(key, _)| key.as_str() != FROM) {
            let compiled = match spec.fields.iter().find(|field| field.name == key.as_str()) {
                Some(field) => {
                    self.faults.extend(words::unknown_results(rule, field));
                    self.field(rule, &from, field.kind).map(|rule| (field.name, rule))
                }
                None => Err(unknown_field(key, spec, target)),
            };
            fields.extend(self.keep(compiled).map(|(name, field)| (spec.name, name, field)));
        }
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

    fn missing_rules(&self, spec: &SectionSpec, fields: &Fields) -> Vec<Fault> {
        let is_mapped = |name: &&str| fields.iter().any(|(s, n, _)| *s == spec.name && n == name);
        let fault = |missing: &&[&str]| {
            let (section, field) = (spec.name, missing[0]);
            let message = format!("[{section}] needs a rule for `{}`", missing.join("` or `"));
            let hint = format!("add a line such as {field} = \"its column\" under [{section}]");
            Fault::new(self.start_of(section), message).with_hint(hint)
        };
        spec.required.iter().filter(|choices| !choices.iter().any(is_mapped)).map(fault).collect()
    }

    fn checks(&mut self, checks: &[CheckFile], code: &'static Code) -> Vec<Check> {
        let compile = |check: &CheckFile| {
            let compiled = self.check(check, code);
            self.keep(compiled)
        };
        checks.iter().filter_map(compile).collect()
    }

    fn check(&mut self, check: &CheckFile, code: &'static Code) -> Result<Check, Fault> {
        if check.only_live && code == codes::MAPPING_SKIP {
            let message = "`only_live` suits [[warn]] and [[reject]], not [[skip]]";
            let hint = "test the status column in `when` instead";
            return Err(Fault::new(check.when.span(), message).with_hint(hint));
        }
        let flaw =
            Flaw::new(code, &check.reason).with_hint(check.hint.as_deref().unwrap_or(code.remedy));
        let when = self.condition(&check.when, &[self.main])?;
        Ok(Check { when, flaw, only_live: check.only_live })
    }
}

fn unknown_field(key: &Name, own: &SectionSpec, target: &TargetSpec) -> Fault {
    let fault = Fault::new(key.span(), format!("[{}] has no field `{key}`", own.name));
    let names = |spec: &SectionSpec| spec.fields.iter().map(|field| field.name);
    let as_part = |name: &&str| key.len() > 2 && name.split('_').any(|word| word == key.as_str());
    let near = names(own).find(as_part).or(nearest(key, names(own).chain([FROM])));
    let home = target.sections.iter().find(|spec| names(spec).any(|name| name == key.as_str()));
    match (misplaced(key), near, home) {
        (Some(hint), ..) => fault.with_hint(hint),
        (_, Some(near), _) => fault.with_hint(format!("did you mean `{near}`?")),
        (_, _, Some(home)) => fault.with_hint(format!("it belongs under [{}]", home.name)),
        _ => fault.among(key, names(own)),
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
