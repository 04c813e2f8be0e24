//! From a field and a scope to the cells and the rule behind a value.

use bumpalo::Bump;

use super::{Cell, Remark, Rule, Value};
use crate::convert::gather::Customer;
use crate::convert::spec;
use crate::json::Json;
use crate::mapping::{At, Context, Field, Mapping, Reader, Scope};
use crate::normalize::card_number;
use crate::problem::{Position, Problem};
use crate::report::{Redacted, shortened};

const LONGEST_TEXT: usize = 400;

/// Each field that has a rule, with its section and the rule as it is written.
pub struct Rules(Vec<(&'static str, Field, Rule)>);

impl Rules {
    pub fn of(mapping: &Mapping) -> Self {
        let (document, mut rules) = (&mapping.document, Vec::new());
        let written = document.written_rules();
        for section in spec(document.file.target).sections {
            for field in section.fields.iter().map(|spec| mapping.field(section.name, spec.name)) {
                let Some(span) = &field.span else { continue };
                let text = format!("{} = {}", field.name, written[&span.start]);
                let text = shortened(card_number::mask(&text), LONGEST_TEXT).into_owned();
                let rule = Rule { text, written_in: document.line_of(span) };
                rules.push((section.name, field, rule));
            }
        }
        Self(rules)
    }
}

/// Traces the values of one customer.
pub struct Tracer<'a> {
    pub context: &'a Context<'a>,
    pub arena: &'a Bump,
    rules: &'a Rules,
    /// In a faulty row, a card number may have slid into a column that is read as an ID.
    trusts_ids: bool,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(
        context: &'a Context<'a>,
        rules: &'a Rules,
        customer: &Customer,
        arena: &'a Bump,
    ) -> Self {
        let trusts_ids = !customer.rows.iter().any(|row| row.is_faulty());
        Self { context, arena, rules, trusts_ids }
    }

    /// None if it has no rule.
    pub(super) fn field(&self, section: &str, name: &str) -> Option<&'a Field> {
        self.fields(section).find(|field| field.name == name)
    }

    fn fields(&self, section: &str) -> impl Iterator<Item = &'a Field> {
        self.rules.0.iter().filter(move |(own, ..)| *own == section).map(|(_, field, _)| field)
    }

    /// What a field's rule gives, before it is read as a date, a phone or the like.
    pub(super) fn text(&self, scope: &Scope<'a>, section: &str, name: &str) -> &'a str {
        self.field(section, name).map_or("", |field| self.peek(scope, field).text)
    }

    pub(super) fn peek(&self, scope: &Scope<'a>, field: &'a Field) -> crate::mapping::Cell<'a> {
        Reader::new(self.context, scope, self.arena, &mut Vec::new()).peek(field)
    }

    /// A value of the output, which `field` filled if it is given.
    pub(super) fn value(
        &self,
        key: &str,
        json: Json,
        scope: &Scope<'a>,
        field: Option<&'a Field>,
    ) -> Value {
        let is_id = field.and_then(|field| self.peek(scope, field).at).is_none_or(At::is_id);
        let value = match json {
            Json::Text(text) | Json::Faulty(text) => self.shown(text, is_id).into(),
            _ => {
                let mut bytes = Vec::new();
                json.write(&mut bytes);
                let text = String::from_utf8_lossy(&bytes);
                let text = self.masked(&text, true);
                serde_json::from_str(&text).unwrap_or_else(|_| text.into())
            }
        };
        let note = matches!(json, Json::Faulty(_)).then(|| "not usable: see the errors".to_owned());
        Value { value: Some(value), note, ..self.reading(key, scope, field) }
    }

    /// Adds the fields of a section that have a value in this scope, and are not shown yet.
    pub(super) fn add_others(&self, values: &mut Vec<Value>, section: &str, scope: &Scope<'a>) {
        for field in self.fields(section).filter(|field| !self.peek(scope, field).text.is_empty()) {
            let other = self.reading(field.name, scope, Some(field));
            if values.iter().all(|value| value.rule != other.rule) {
                values.push(other);
            }
        }
    }

    fn reading(&self, key: &str, scope: &Scope<'a>, field: Option<&'a Field>) -> Value {
        let span = field.and_then(|field| field.span.as_ref());
        let rule = self.rules.0.iter().find(|(_, known, _)| known.span.as_ref() == span);
        Value {
            key: key.to_owned(),
            value: None,
            cells: field.map(|field| self.cells(scope, field)).unwrap_or_default(),
            rule: rule.map(|(.., rule)| rule.clone()),
            note: None,
        }
    }

    fn cells(&self, scope: &Scope<'a>, field: &'a Field) -> Vec<Cell> {
        let others = field.columns().into_iter().map(|column| scope.cell(column));
        let others = others.filter(|cell| !cell.text.is_empty()).filter_map(|cell| cell.at);
        let mut cells: Vec<Cell> = Vec::new();
        for at in self.peek(scope, field).at.into_iter().chain(others) {
            let typed = at.exists().then(|| self.shown(at.typed(), at.is_id()));
            let cell = cell(&at.position(), typed);
            if !cells.contains(&cell) {
                cells.push(cell);
            }
        }
        cells
    }

    pub(super) fn remark(&self, problem: &Problem) -> Remark {
        let texts = Redacted::of(problem);
        let typed = (!texts.value.is_empty()).then(|| self.masked(&texts.value, true));
        Remark {
            severity: problem.severity,
            code: problem.flaw.code.name,
            message: self.masked(&texts.message, true),
            hint: self.masked(&texts.hint, true),
            cell: cell(&problem.position, typed),
        }
    }

    /// Masking comes first: what a cut leaves of a card number would no longer be known as one.
    pub(super) fn shown(&self, text: &str, is_id: bool) -> String {
        shortened(self.masked(text, is_id).into(), LONGEST_TEXT).into_owned()
    }

    fn masked(&self, text: &str, is_id: bool) -> String {
        if is_id && self.trusts_ids { text.into() } else { card_number::mask(text).into() }
    }
}

fn cell(position: &Position, typed: Option<String>) -> Cell {
    Cell {
        file: position.file.as_deref().map(String::from),
        sheet: position.sheet.as_deref().map(String::from),
        line: position.line,
        column: position.column.as_deref().map(String::from),
        typed,
    }
}

/// Calls `visit` for each value within `json` that is no object, with its path.
pub fn leaves<'j>(path: &str, json: Json<'j>, visit: &mut impl FnMut(&str, Json<'j>)) {
    match json {
        Json::Absent => {}
        Json::Object(members) => members
            .iter()
            .for_each(|(key, member)| leaves(&format!("{path}.{key}"), *member, visit)),
        _ => visit(path, json),
    }
}
