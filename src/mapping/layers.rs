//! Loads a mapping with all that it extends, and lays them over each other.
//!
//! The texts share one range of spans, so a fault in the merged result still finds its own file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, Deserializer};

use super::error::Fault;
use super::file::{MAPPING_VERSION, Many, MappingFile, Name};
use super::inline::inline;
use super::origin::Origin;
use super::{MappingError, Span, builtin, merge, wording};

/// A mapping that is parsed and merged, but not yet checked.
pub struct Document {
    pub name: String,
    pub file: MappingFile,
    layers: Layers,
}

struct Layer {
    origin: Origin,
    text: String,
    offset: usize,
}

#[derive(Default)]
struct Layers {
    /// In the order of their spans.
    all: Vec<Layer>,
    /// Indexes into `all`, the lowest layer first.
    stack: Vec<usize>,
}

/// The keys that are needed before the layers can be merged.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Preamble {
    mapping_version: Option<Spanned<u32>>,
    extends: Many<Name>,
}

impl Document {
    /// Loads a built-in mapping or a file.
    pub fn open(name: &str) -> Result<Self> {
        Self::stack(&[Origin::named(name, Path::new(""))?])
    }

    /// Loads a file that names no tables, such as one of settings alone, on top of a built-in mapping.
    pub fn open_over(name: &str, base: &str) -> Result<Self> {
        let here = Path::new("");
        Self::stack(&[Origin::named(base, here)?, Origin::named(name, here)?])
    }

    fn stack(origins: &[Origin]) -> Result<Self> {
        let mut layers = Layers::default();
        for origin in [Origin::Builtin(builtin::BASE.into())].iter().chain(origins) {
            layers.load(origin, &mut Vec::new())?;
        }
        let file: MappingFile = layers.deserialize(layers.merged()?)?;
        let top = origins.last().map(Origin::stem).unwrap_or_default();
        Ok(Self { name: file.name.clone().unwrap_or(top), file, layers })
    }

    /// False for a file of settings alone, which goes with whichever mapping fits the input.
    pub fn has_rules(&self) -> bool {
        !self.file.tables.is_empty()
            || self.file.sections().iter().any(|(_, section)| !section.is_empty())
    }

    pub fn error(&self, fault: Fault) -> MappingError {
        self.layers.error(fault)
    }

    /// Fails with all of these faults, in the order of their lines, if there are any.
    pub fn refuse(&self, mut faults: Vec<Fault>) -> Result<(), MappingError> {
        faults.sort_by_key(|fault| fault.span.start);
        let errors = faults.into_iter().map(|fault| self.error(fault));
        MappingError::all(errors).map_or(Ok(()), Err)
    }

    /// An error that underlines `span`.
    pub fn error_at(&self, span: Span, message: String, hint: Option<String>) -> MappingError {
        self.error(Fault { span, message, hint })
    }

    /// Each rule on one line, by the start of its span.
    pub fn written_rules(&self) -> HashMap<usize, String> {
        let merged = self.layers.merged().expect("the layers were parsed before");
        let sections = self.file.sections().map(|(name, _)| merged.get(name)?.get_ref().as_table());
        let rules = sections.into_iter().flatten().flat_map(|section| section.values());
        rules.map(|rule| (rule.span().start, inline(rule.get_ref()))).collect()
    }

    /// The file and line of `span`, for a message.
    pub fn line_of(&self, span: &Span) -> String {
        let layer = self.layers.at(span);
        let before = layer.text.bytes().take(span.start - layer.offset);
        format!("{}, line {}", layer.origin.label(), 1 + before.filter(|b| *b == b'\n').count())
    }

    /// Whether the topmost file states nothing at all.
    pub fn is_blank(&self) -> bool {
        self.layers.at(&self.start()).parse().is_ok_and(|table| table.is_empty())
    }

    /// A path that is written at `span`, which counts from that file's folder.
    pub fn path_at(&self, span: &Span, path: &str) -> PathBuf {
        self.layers.at(span).origin.folder().join(path)
    }

    pub(super) fn is_by_user(&self, span: &Span) -> bool {
        matches!(self.layers.at(span).origin, Origin::File(_))
    }

    /// Whether `span` is in a user's file, and `other` in a mapping beneath it. A shared part counts
    /// as the file's own unless a built-in mapping brought it, so that a copy of one means the same.
    pub(super) fn is_added_by_user(&self, span: &Span, other: &Span) -> bool {
        let (layer, other) = (self.layers.at(span), self.layers.at(other));
        let is_builtin_mapping =
            |layer: &Layer| matches!(layer.origin, Origin::Builtin(_)) && !layer.origin.is_part();
        let is_own_part = other.origin.is_part() && !self.layers.all.iter().any(is_builtin_mapping);
        self.is_by_user(span) && layer.offset != other.offset && !is_own_part
    }

    pub(super) fn is_topmost(&self, span: &Span) -> bool {
        self.layers.at(span).offset == self.start().start
    }

    /// The files that it was read from.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.layers.all.iter().filter_map(|layer| match &layer.origin {
            Origin::File(path) => Some(path.as_path()),
            Origin::Builtin(_) => None,
        })
    }

    /// The start of the topmost text, for faults that have no better place.
    pub(super) fn start(&self) -> Span {
        self.layers.start()
    }
}

impl Layers {
    /// Stacks what `origin` extends, then `origin` itself. `within` holds the files that led here.
    fn load(&mut self, origin: &Origin, within: &mut Vec<Origin>) -> Result<()> {
        let index = self.all.len();
        let offset = self.all.last().map_or(0, |last| last.offset + last.text.len() + 1);
        self.all.push(Layer { origin: origin.clone(), text: origin.read()?, offset });
        let preamble: Preamble = self.deserialize(self.all[index].parse()?)?;
        if let Some(version) = preamble.mapping_version.filter(|v| *v.get_ref() != MAPPING_VERSION)
        {
            let message = format!("this regroove reads mapping_version {MAPPING_VERSION} only");
            let hint = "if the file was written for a later regroove, install that";
            bail!(self.error(Fault::new(version.span(), message).with_hint(hint)));
        }
        within.push(origin.identity());
        for name in preamble.extends.iter() {
            let base = Origin::named(name, origin.folder())
                .map_err(|error| self.error(Fault::from_fatal(name.span(), &error)))?;
            if within.contains(&base.identity()) {
                let message = format!("`extends` goes round in a cycle: {name} leads back here");
                bail!(
                    self.error(Fault::new(name.span(), message).with_hint("remove one `extends`"))
                );
            }
            if !self.all.iter().any(|layer| layer.origin.identity() == base.identity()) {
                self.load(&base, within)?;
            }
        }
        within.pop();
        self.stack.push(index);
        Ok(())
    }

    fn merged(&self) -> Result<DeTable<'_>, MappingError> {
        let mut merged = DeTable::new();
        for index in &self.stack {
            merge::lay_over(&mut merged, self.all[*index].parse()?);
        }
        Ok(merged)
    }

    fn start(&self) -> Span {
        let offset = self.stack.last().map_or(0, |top| self.all[*top].offset);
        offset..offset
    }

    fn deserialize<'de, T: Deserialize<'de>>(
        &self,
        table: DeTable<'de>,
    ) -> Result<T, MappingError> {
        T::deserialize(Deserializer::from(Spanned::new(self.start(), table)))
            .map_err(|error| self.error(wording::of_shape(&error, self.start())))
    }

    fn at(&self, span: &Span) -> &Layer {
        &self.all[self.all.partition_point(|layer| layer.offset <= span.start) - 1]
    }

    fn error(&self, fault: Fault) -> MappingError {
        let layer = self.at(&fault.span);
        fault.shown_in(&layer.origin.label(), &layer.text, layer.offset)
    }
}

impl Layer {
    fn parse(&self) -> Result<DeTable<'_>, MappingError> {
        match DeTable::parse(&self.text) {
            Ok(table) => Ok(merge::moved(table.into_inner(), self.offset)),
            Err(error) => Err(wording::of_syntax(&error, &self.text).shown_in(
                &self.origin.label(),
                &self.text,
                0,
            )),
        }
    }
}
