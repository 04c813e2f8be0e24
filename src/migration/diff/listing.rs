//! The differences, a subscription at a time, gathered by kind so that the urgent ones come first.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Seek, Write};

use anyhow::{Context, Result};
use tempfile::SpooledTempFile;

use super::fields::{Change, plain};
use crate::json::{Json, write_member};
use crate::normalize::card_number;
use crate::output::terminal::escaped;
use crate::problem::Flaw;
use crate::report::grouped;

/// A longer section waits in a temporary file.
const SECTION_IN_MEMORY: usize = 4 << 20;
const PRINT_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Cancelled,
    Gone,
    Changed,
    Rejected,
    Held,
    New,
}

impl Kind {
    pub const ALL: [Self; 6] =
        [Self::Cancelled, Self::Gone, Self::Changed, Self::Rejected, Self::Held, Self::New];

    pub fn name(self) -> &'static str {
        match self {
            Self::Cancelled => "cancelled",
            Self::Gone => "gone",
            Self::Changed => "changed",
            Self::Rejected => "rejected",
            Self::Held => "held",
            Self::New => "new",
        }
    }

    fn advice(self) -> &'static str {
        match self {
            Self::Cancelled => {
                "no longer live; unless you stopped them for the move, stop them in Ordergroove"
            }
            Self::Gone => "not in NEW; find out why, and cancel those that have ended by hand",
            Self::Changed => "an import cannot update, so change these in Ordergroove by hand",
            Self::Rejected => "the customer has errors in NEW; mend those to compare them again",
            Self::Held => "new, but held back as not safe to import",
            Self::New => "not in OLD",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    /// The differences are only counted.
    Silent,
}

pub struct Difference<'a> {
    pub kind: Kind,
    pub customer: Json<'a>,
    pub subscription: Json<'a>,
    pub changes: &'a [Change<'a>],
    /// Why a subscription is held back.
    pub reason: Option<&'a Flaw>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts([u64; Kind::ALL.len()]);

impl Counts {
    pub fn of(self, kind: Kind) -> u64 {
        self.0[kind as usize]
    }

    pub fn total(self) -> u64 {
        self.0.iter().sum()
    }
}

/// The differences of one batch of customers.
#[derive(Default)]
pub struct Entries {
    counts: Counts,
    sections: [Vec<u8>; Kind::ALL.len()],
}

impl Entries {
    pub fn add(&mut self, format: Format, difference: &Difference) {
        self.counts.0[difference.kind as usize] += 1;
        let section = &mut self.sections[difference.kind as usize];
        match format {
            Format::Text => section.extend_from_slice(difference.text().as_bytes()),
            Format::Json => difference.write_json(section),
            Format::Silent => {}
        }
    }
}

impl Difference<'_> {
    fn labels(&self) -> [(&'static str, String); 4] {
        let email = card_number::mask(&plain(self.customer.get("email"))).into_owned();
        [
            ("customer", plain(self.customer.get("merchant_user_id"))),
            ("email", email),
            ("subscription", plain(self.subscription.get("origin").get("id"))),
            ("product", plain(self.subscription.get("product"))),
        ]
    }

    fn text(&self) -> String {
        let [customer, email, id, product] = self.labels().map(|(_, value)| value);
        let email = if email.is_empty() { email } else { format!(" <{email}>") };
        let idle =
            self.kind != Kind::Cancelled && self.subscription.get("live") == Json::Bool(false);
        let idle = if idle { ", not live" } else { "" };
        let mut text = String::new();
        let mut line = |line: String| text.extend([&escaped(&line), "\n"]);
        line(format!("  customer {customer}{email}: subscription {id}, product {product}{idle}"));
        for Change { path, field, old, new } in self.changes {
            let [old, new] = [old, new].map(|value| shown(field, *value));
            let [old, new] = [old, new].map(|value| value.unwrap_or_else(|| "(blank)".into()));
            line(format!("      {path}{field}: {old} -> {new}"));
        }
        if let Some(reason) = self.reason {
            line(format!("      [{}] {}", reason.code.name, reason.message));
        }
        text
    }

    /// One line, which is an item of a JSON list.
    fn write_json(&self, out: &mut Vec<u8>) {
        out.push(b'{');
        for (key, value) in self.labels() {
            write_member(key, Json::Text(&value), out);
        }
        write_member("live", Json::Bool(self.subscription.get("live") == Json::Bool(true)), out);
        if let Some(reason) = self.reason {
            write_member("code", Json::Text(reason.code.name), out);
            write_member("reason", Json::Text(&reason.message), out);
        }
        if !self.changes.is_empty() {
            out.extend_from_slice(b",\"changes\":[");
            for (at, Change { path, field, old, new }) in self.changes.iter().enumerate() {
                out.extend_from_slice(if at == 0 { b"{" } else { b",{" });
                write_member("field", Json::Text(&format!("{path}{field}")), out);
                for (key, value) in [("old", old), ("new", new)] {
                    let value = shown(field, *value);
                    write_member(key, value.as_deref().map_or(Json::Null, Json::Text), out);
                }
                out.push(b'}');
            }
            out.push(b']');
        }
        out.extend_from_slice(b"}\n");
    }
}

/// A value as it may appear in a listing, which often ends up in a log or an email.
fn shown(field: &str, value: Json) -> Option<String> {
    let text = Some(plain(value)).filter(|text| !text.is_empty())?;
    let is_id = field.ends_with("_id") || field.ends_with("components") || field == "product";
    let is_secret = field.contains("token") || field.contains("payment_") && is_id;
    if is_secret || field == "cc_number" {
        let tail = text.char_indices().nth_back(3).map_or(0, |(at, _)| at);
        return Some(if tail == 0 { text } else { format!("…{}", &text[tail..]) });
    }
    Some(if is_id { Cow::from(&text) } else { card_number::mask(&text) }.into_owned())
}

pub struct Listing {
    pub counts: Counts,
    format: Format,
    sections: [SpooledTempFile; Kind::ALL.len()],
}

impl Listing {
    pub fn new(format: Format) -> Self {
        let sections = Kind::ALL.map(|_| SpooledTempFile::new(SECTION_IN_MEMORY));
        Self { counts: Counts::default(), format, sections }
    }

    pub fn append(&mut self, entries: &Entries) -> Result<()> {
        for (at, section) in self.sections.iter_mut().enumerate() {
            self.counts.0[at] += entries.counts.0[at];
            section
                .write_all(&entries.sections[at])
                .context("cannot keep the list of differences in a temporary file (TMPDIR)")?;
        }
        Ok(())
    }

    /// Hands over the listing piece by piece. As JSON it is a run of members, each with its comma.
    pub fn print(self, mut print: impl FnMut(&str) -> Result<()>) -> Result<()> {
        for (kind, mut section) in Kind::ALL.into_iter().zip(self.sections) {
            let (name, count) = (kind.name(), self.counts.of(kind));
            let (mut text, between, end) = match self.format {
                Format::Json => (format!("\"{name}\":[\n"), ",\n", "\n],\n"),
                Format::Text if count > 0 => {
                    (format!("{name} ({}): {}\n", grouped(count), kind.advice()), "\n", "\n\n")
                }
                _ => continue,
            };
            section.rewind()?;
            for (at, line) in BufReader::new(section).lines().enumerate() {
                text.extend([if at == 0 { "" } else { between }, &line?]);
                if text.len() >= PRINT_BYTES {
                    print(&std::mem::take(&mut text))?;
                }
            }
            print(&(text + end))?;
        }
        Ok(())
    }
}
