//! Loads a mapping with all that it extends, and lays them over each other.
//!
//! The texts share one range of spans, so a fault in the merged result still finds its own file.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::error::Fault;
use super::file::{MAPPING_VERSION, Many, MappingFile, Name};
use super::{MappingError, Span, builtin, merge};
use crate::problem::nearest;
use crate::source::read_text;

/// A mapping that is parsed and merged, but not yet checked.
pub struct Document {
    pub name: String,
    pub file: MappingFile,
    layers: Layers,
}

/// Where a mapping's text is.
#[derive(Clone, PartialEq, Eq)]
enum Origin {
    Builtin(String),
    File(PathBuf),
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
        Self::stack(&[Origin::named(name)?])
    }

    /// Loads a file that names no tables, such as one of settings alone, on top of a built-in mapping.
    pub fn open_over(name: &str, base: &str) -> Result<Self> {
        Self::stack(&[Origin::named(base)?, Origin::named(name)?])
    }

    fn stack(origins: &[Origin]) -> Result<Self> {
        let mut layers = Layers::default();
        for origin in [Origin::Builtin(builtin::BASE.into())].iter().chain(origins) {
            layers.load(origin, &mut Vec::new())?;
        }
        let mut merged = DeTable::new();
        for index in &layers.stack {
            merge::lay_over(&mut merged, layers.all[*index].parse()?);
        }
        let file: MappingFile = layers.deserialize(merged)?;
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
        MappingError::all(faults.into_iter().map(|fault| self.error(fault))).map_or(Ok(()), Err)
    }

    /// An error that underlines `span`.
    pub fn error_at(&self, span: Span, message: String, hint: Option<String>) -> MappingError {
        self.error(Fault { span, message, hint })
    }

    /// The text at `span`, as written.
    pub fn text(&self, span: &Span) -> &str {
        let layer = self.layers.at(span);
        layer.text.get(span.start - layer.offset..span.end - layer.offset).unwrap_or_default()
    }

    /// A path that is written at `span`, which counts from that file's folder.
    pub fn path_at(&self, span: &Span, path: &str) -> PathBuf {
        self.layers.at(span).origin.folder().join(path)
    }

    /// Whether `span` is in a user's file, and in another one than `other`.
    pub(super) fn is_added_by_user(&self, span: &Span, other: &Span) -> bool {
        let layer = self.layers.at(span);
        matches!(layer.origin, Origin::File(_)) && layer.offset != self.layers.at(other).offset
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
        let offset = self.layers.stack.last().map_or(0, |top| self.layers.all[*top].offset);
        offset..offset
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
            let base = self.base(origin, name)?;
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

    fn base(&self, extender: &Origin, name: &Name) -> Result<Origin, MappingError> {
        let path = extender.folder().join(name.as_str());
        if builtin::text(name).is_some() {
            Ok(Origin::Builtin(name.to_string()))
        } else if path.is_file() {
            Ok(Origin::File(path))
        } else {
            let message = format!("`{name}` is neither a built-in mapping nor a file");
            Err(self.error(Fault::new(name.span(), message).among(name, builtin::names())))
        }
    }

    fn deserialize<'de, T: Deserialize<'de>>(
        &self,
        table: DeTable<'de>,
    ) -> Result<T, MappingError> {
        T::deserialize(Deserializer::from(Spanned::new(0..0, table)))
            .map_err(|error| self.error(Fault::from_toml(&error)))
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
            Err(error) => {
                Err(Fault::from_toml(&error).shown_in(&self.origin.label(), &self.text, 0))
            }
        }
    }
}

impl Origin {
    fn named(name: &str) -> Result<Self> {
        if builtin::text(name).is_some() {
            return Ok(Self::Builtin(name.into()));
        }
        if Path::new(name).exists() {
            return Ok(Self::File(name.into()));
        }
        let hint = match nearest(name, builtin::names()) {
            Some(near) => format!("did you mean {near}?"),
            None => {
                format!("the built-in ones are {}", Vec::from_iter(builtin::names()).join(", "))
            }
        };
        bail!("{name} is neither a built-in mapping nor a file\nhint: {hint}")
    }

    fn read(&self) -> Result<String> {
        match self {
            Self::Builtin(name) => {
                builtin::text(name).map(str::to_owned).context("no such mapping")
            }
            Self::File(path) => read_text(path),
        }
    }

    /// Equal for two paths to one file.
    fn identity(&self) -> Self {
        match self {
            Self::File(path) => Self::File(path.canonicalize().unwrap_or_else(|_| path.clone())),
            builtin => builtin.clone(),
        }
    }

    fn folder(&self) -> &Path {
        match self {
            Self::File(path) => path.parent().unwrap_or(Path::new("")),
            Self::Builtin(_) => Path::new(""),
        }
    }

    fn label(&self) -> String {
        match self {
            Self::Builtin(name) => format!("built-in mapping {name}"),
            Self::File(path) => path.display().to_string(),
        }
    }

    fn stem(&self) -> String {
        match self {
            Self::Builtin(name) => name.clone(),
            Self::File(path) => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        }
    }
}
