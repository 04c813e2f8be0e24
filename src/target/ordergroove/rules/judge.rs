//! The checks that fields of every object share.

use super::{Finding, Rules, codes, forms};
use crate::json::Json;
use crate::normalize::phone;
use crate::problem::{Class, Code, Flaw};
use crate::target::ordergroove::record::Part;

pub const REQUIRED: &str = "This field is required";
pub const NO_WHITESPACE: &str = "Whitespaces are not allowed";

/// Collects the findings of one record, an object at a time.
pub struct Judge<'r, 'a> {
    pub rules: &'r Rules,
    findings: &'r mut Vec<Finding>,
    part: Part,
    /// Where the findings of the present object start.
    start: usize,
    /// A customer's addresses mostly repeat one phone, and parsing it is the dearest check.
    good_phone: &'a str,
}

impl<'r, 'a> Judge<'r, 'a> {
    pub fn new(rules: &'r Rules, findings: &'r mut Vec<Finding>) -> Self {
        Self { rules, start: findings.len(), findings, part: Part::Line, good_phone: "" }
    }

    pub fn turn_to(&mut self, part: Part) -> &mut Self {
        self.part = part;
        self.start = self.findings.len();
        self
    }

    #[cold]
    pub fn add(&mut self, field: &'static str, flaw: Flaw) {
        self.findings.push(Finding { part: self.part, field, flaw });
    }

    #[cold]
    pub fn report(&mut self, field: &'static str, code: &'static Code, message: &str) {
        self.add(field, Flaw::new(code, message));
    }

    #[cold]
    pub fn missing(&mut self, field: &'static str, code: &'static Code) {
        let flaw = Flaw::new(code, REQUIRED);
        let general = code == codes::FIELD_MISSING;
        self.add(field, if general { flaw.with_hint(format!("fill in {field}")) } else { flaw });
    }

    /// Reports a value of the wrong type, unless its cell is reported already.
    #[cold]
    pub fn mistyped(&mut self, field: &'static str, value: Json, message: &str) {
        if !matches!(value, Json::Faulty(_)) {
            self.report(field, codes::FIELD_TYPE, message);
        }
    }

    /// Text that may be left out. Gives it unless it is blank.
    #[inline]
    pub fn optional(&mut self, field: &'static str, value: Json<'a>) -> Option<&'a str> {
        match value {
            Json::Text(text) => (!forms::is_blank(text)).then_some(text),
            Json::Absent | Json::Null => None,
            _ => {
                self.mistyped(field, value, "Expecting string");
                None
            }
        }
    }

    /// Text that must be there; `code` says that it is not.
    #[inline]
    pub fn needed(
        &mut self,
        field: &'static str,
        value: Json<'a>,
        code: &'static Code,
    ) -> Option<&'a str> {
        let text = self.optional(field, value);
        if text.is_none() && is_blank(value) {
            self.missing(field, code);
        }
        text
    }

    /// An ID that must be there. Gives it if it is sound.
    #[inline]
    pub fn id(
        &mut self,
        field: &'static str,
        value: Json<'a>,
        code: &'static Code,
    ) -> Option<&'a str> {
        self.needed(field, value, code).filter(|id| self.unbroken(field, id))
    }

    /// Whether the text is free of white space.
    #[inline]
    pub fn unbroken(&mut self, field: &'static str, text: &str) -> bool {
        let broken = forms::has_whitespace(text);
        if broken {
            self.report(field, codes::FIELD_WHITESPACE, NO_WHITESPACE);
        }
        !broken
    }

    #[inline]
    pub fn at_most(&mut self, field: &'static str, text: &str, characters: usize) {
        if text.len() > characters && text.chars().count() > characters {
            let message = format!("Expecting at most {characters} characters");
            self.report(field, codes::FIELD_LENGTH, &message);
        }
    }

    #[inline]
    pub fn live(&mut self, value: Json) {
        match value {
            Json::Bool(_) => {}
            Json::Absent | Json::Null => self.missing("live", codes::FIELD_MISSING),
            _ => self.mistyped("live", value, "Expecting boolean"),
        }
    }

    /// Whether `origin` is an object, so that its members can be judged.
    #[inline]
    pub fn origin(&mut self, origin: Json<'a>) -> bool {
        match origin {
            Json::Object(_) => {
                self.id("origin.id", origin.get("id"), codes::FIELD_MISSING);
                return true;
            }
            Json::Absent | Json::Null => self.missing("origin", codes::FIELD_MISSING),
            _ => self.mistyped("origin", origin, "Expecting an object"),
        }
        false
    }

    pub fn phone(&mut self, field: &'static str, value: Json<'a>) {
        let Some(number) = self.optional(field, value) else { return };
        if self.rules.normalised || number == self.good_phone {
            return;
        }
        if phone::is_e164(number) {
            self.good_phone = number;
        } else {
            let message = "phone_number_validation_error - format is incorrect";
            self.report(field, codes::PHONE_FORMAT, message);
        }
    }

    pub fn created(&mut self, value: Json) {
        match value {
            Json::Absent | Json::Null | Json::Faulty(_) => {}
            Json::Text(_) if self.rules.normalised => {}
            Json::Text(text) if forms::time_separator(text) == Some(b' ') => {}
            _ => {
                let message = "Expecting date-time string with format YYYY-MM-DD HH:MM:SS";
                self.report("created", codes::DATE_FORMAT, message);
            }
        }
    }

    pub fn extra_data(&mut self, value: Json<'a>) {
        if let Some(text) = self.optional("extra_data", value)
            && serde_json::from_str::<serde::de::IgnoredAny>(text).is_err()
        {
            self.report("extra_data", codes::EXTRA_DATA, "Expecting JSON as string");
        }
    }

    /// Applies `--require`. Comes last for an object, as it looks at what is reported already.
    #[inline]
    pub fn require(&mut self, fields: &[&'static str], value_of: impl Fn(&str) -> Json<'a>) {
        for &field in fields.iter().filter(|field| is_blank(value_of(field))) {
            let earlier = self.findings[self.start..].iter_mut().find(|found| found.field == field);
            let flaw = Flaw::new(codes::FIELD_REQUIRED, REQUIRED).with_hint(format!(
                "fill in {field}, or ask Ordergroove to make it optional and take it off --require"
            ));
            match earlier {
                Some(found) if found.flaw.code.class == Class::Warning => found.flaw = flaw,
                Some(_) => {}
                None => self.add(field, flaw),
            }
        }
    }
}

/// No value, or text with nothing in it.
#[inline]
pub fn is_blank(value: Json) -> bool {
    value.is_missing() || value.text().is_some_and(forms::is_blank)
}
