//! A fault in a mapping, shown with the user's own text underlined.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::Span;
use crate::problem::nearest;

/// A longer list of names is no help in a hint.
const MOST_LISTED: usize = 40;
/// Showing a fault takes a pass over its whole file.
const MOST_SHOWN: usize = 200;

#[derive(Debug)]
pub struct MappingError(String);

impl MappingError {
    /// One error that shows each of these in turn.
    pub(super) fn all(mut errors: impl ExactSizeIterator<Item = Self>) -> Option<Self> {
        let count = errors.len();
        let mut all = errors.next()?;
        for next in errors.take(MOST_SHOWN - 1) {
            all.0.extend(["\n\nerror: ", &next.0]);
        }
        match count {
            1 => {}
            2..=MOST_SHOWN => all.0 += &format!("\n\nThe mapping has {count} faults."),
            _ => all.0 += &format!("\n\nThese are the first {MOST_SHOWN} of {count} faults."),
        }
        Some(all)
    }
}

impl fmt::Display for MappingError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for MappingError {}

/// A fault that is not yet tied to the text that it points into.
#[derive(Debug)]
pub struct Fault {
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
}

impl Fault {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), hint: None }
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Suggests the nearest of the known names, or lists them.
    pub fn among<'a>(self, typed: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<_> = known.into_iter().collect();
        match nearest(typed, known.iter().copied()) {
            Some(near) => self.with_hint(format!("did you mean `{near}`?")),
            None if known.is_empty() || known.len() > MOST_LISTED => self,
            None => self.with_hint(format!("choose from: {}", known.join(", "))),
        }
    }

    /// An error of a later stage, as a fault of the text that caused it.
    pub fn from_fatal(span: Span, error: &anyhow::Error) -> Self {
        let text = format!("{error:#}");
        match text.split_once("\nhint: ") {
            Some((message, hint)) => Self::new(span, message).with_hint(hint),
            None => Self::new(span, text),
        }
    }

    /// `offset` is where `text` starts among the spans.
    pub fn shown_in(self, path: &str, text: &str, offset: usize) -> MappingError {
        let within = |at: usize| text.floor_char_boundary(at.saturating_sub(offset));
        let underline =
            AnnotationKind::Primary.span(within(self.span.start)..within(self.span.end));
        let snippet = Snippet::source(text).path(path).annotation(underline);
        let report = [Level::ERROR.no_name().primary_title(&self.message).element(snippet)];
        let shown = Renderer::plain().render(&report);
        MappingError(match &self.hint {
            Some(hint) => format!("{shown}\nhint: {hint}"),
            None => shown,
        })
    }
}
