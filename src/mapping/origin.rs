//! Where a mapping's text is: in the binary, or in a file.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::builtin;
use crate::source::read_text;

#[derive(Clone, PartialEq, Eq)]
pub enum Origin {
    Builtin(String),
    File(PathBuf),
}

impl Origin {
    /// A built-in mapping, or a path from `folder`.
    pub fn named(name: &str, folder: &Path) -> Result<Self> {
        let path = folder.join(name);
        if builtin::text(name).is_some() {
            return Ok(Self::Builtin(name.into()));
        }
        if path.exists() && !path.is_dir() {
            return Ok(Self::File(path));
        }
        let hint = if folder.join(format!("{name}.toml")).is_file() {
            format!("did you mean `{name}.toml`?")
        } else if name.contains(['/', '\\', '.']) && folder != Path::new("") {
            format!("the path counts from this file's folder, so it is {}", path.display())
        } else {
            builtin::suggest(name)
        };
        bail!("`{name}` is neither a built-in mapping nor a file\nhint: {hint}")
    }

    /// Its text, with the line ends of Windows and of old Macs made plain.
    pub fn read(&self) -> Result<String> {
        let text = match self {
            Self::Builtin(name) => builtin::text(name).context("no such mapping")?.to_owned(),
            Self::File(path) => read_text(path)?,
        };
        Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
    }

    /// Equal for two paths to one file.
    pub fn identity(&self) -> Self {
        match self {
            Self::File(path) => Self::File(path.canonicalize().unwrap_or_else(|_| path.clone())),
            builtin => builtin.clone(),
        }
    }

    /// Whether it is one of `mappings/shared/`, which are no mappings by themselves.
    pub fn is_part(&self) -> bool {
        matches!(self, Self::Builtin(name) if name.contains('/'))
    }

    pub fn folder(&self) -> &Path {
        match self {
            Self::File(path) => path.parent().unwrap_or(Path::new("")),
            Self::Builtin(_) => Path::new(""),
        }
    }

    pub fn label(&self) -> String {
        match self {
            Self::Builtin(name) => format!("built-in mapping {name}"),
            Self::File(path) => path.display().to_string(),
        }
    }

    pub fn stem(&self) -> String {
        match self {
            Self::Builtin(name) => name.clone(),
            Self::File(path) => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        }
    }
}
