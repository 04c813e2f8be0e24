//! Problems are data: a stable code, a position and a remedy. They never stop a run.

mod policy;

use std::sync::Arc;

use serde::Serialize;

pub use policy::Policy;

/// What a problem did to its customer or row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Skip,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Skip => "skip",
        }
    }
}

/// How a code is treated before `--allow`, `--deny` and `--strict` have their say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// The value is unusable or breaches the format. It cannot be allowed.
    Error,
    /// The result would be valid but probably unwanted. `--allow` lowers it to a warning.
    Policy,
    Warning,
    Skip,
}

/// A kind of problem. Its name is part of the stable interface.
#[derive(Debug)]
pub struct Code {
    pub name: &'static str,
    pub class: Class,
    /// A sentence without its full stop.
    pub meaning: &'static str,
    /// Follows "hint: ", so it starts in lower case.
    pub remedy: &'static str,
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Code {}

/// Declares a module's codes, and `ALL` to list them.
macro_rules! codes {
    ($($id:ident = $class:ident $name:literal, $meaning:literal, $remedy:literal;)*) => {
        $(pub const $id: &$crate::problem::Code = &$crate::problem::Code {
            name: $name,
            class: $crate::problem::Class::$class,
            meaning: $meaning,
            remedy: $remedy,
        };)*
        pub const ALL: &[&$crate::problem::Code] = &[$($id),*];
    };
}
pub(crate) use codes;

/// What is wrong, before anyone knows where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    pub code: &'static Code,
    pub message: String,
    hint: Option<String>,
}

impl Flaw {
    #[cold]
    pub fn new(code: &'static Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), hint: None }
    }

    /// Replaces the code's general remedy with one for this case.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub fn hint(&self) -> &str {
        self.hint.as_deref().unwrap_or(self.code.remedy)
    }
}

/// Where a problem is. Parts that do not apply are empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub file: Option<Arc<str>>,
    pub sheet: Option<Arc<str>>,
    /// The physical line or sheet row, from 1.
    pub line: Option<u64>,
    /// The header as the file spells it, or the path of a JSON field.
    pub column: Option<Arc<str>>,
    /// The mapping reads the column as IDs, which are never masked as card numbers.
    pub holds_ids: bool,
}

/// One row of the problems file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub severity: Severity,
    pub flaw: Flaw,
    pub position: Position,
    /// The cell as typed.
    pub value: String,
    pub customer: String,
}

/// The candidate that `typed` is most likely a misspelling of.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, and nobody mistypes a name at this length.
    const LONGEST: usize = 100;
    if typed.len() > LONGEST {
        return None;
    }
    let typed = typed.to_lowercase();
    let likeness =
        |name: &str| strsim::normalized_damerau_levenshtein(&typed, &name.to_lowercase());
    candidates
        .into_iter()
        .map(|name| (likeness(name), name))
        .filter(|(score, _)| *score >= 0.6)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, name)| name)
}
