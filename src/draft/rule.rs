//! A drafted rule, and its TOML.

use std::fmt::Write;

use super::tables::Pick;
use crate::output::terminal::is_unprintable;

#[derive(Clone, Default)]
pub struct Rule {
    /// Each key, with its value as TOML.
    keys: Vec<(&'static str, String)>,
    /// Each word, with what it becomes or else the question to settle.
    pub lookup: Vec<(String, Result<String, String>)>,
    pub todos: Vec<String>,
    /// The columns that it reads.
    pub columns: Vec<String>,
    /// What the guess rests on.
    pub reason: String,
}

impl Rule {
    pub fn column(pick: Pick) -> Self {
        let rule = Self::default().reading("column", pick);
        rule.because(pick.guess.basis.reason())
    }

    pub fn value(text: &str) -> Self {
        Self::default().with("value", text)
    }

    pub fn todo(question: impl Into<String>) -> Self {
        Self::default().asking(question)
    }

    /// `key` is `join` or `first_of`. One rule alone stays as it is.
    pub fn list(key: &'static str, mut rules: Vec<Self>) -> Self {
        if rules.len() == 1 {
            return rules.swap_remove(0);
        }
        let items: Vec<_> = rules.iter().map(Self::inline).collect();
        Self {
            keys: vec![(key, format!("[{}]", items.join(", ")))],
            reason: rules.first().map(|rule| rule.reason.clone()).unwrap_or_default(),
            columns: rules.into_iter().flat_map(|rule| rule.columns).collect(),
            ..Self::default()
        }
    }

    pub fn with(self, key: &'static str, text: &str) -> Self {
        self.with_toml(key, string(text))
    }

    pub fn with_toml(mut self, key: &'static str, value: impl Into<String>) -> Self {
        self.keys.push((key, value.into()));
        self
    }

    pub fn reading(mut self, key: &'static str, pick: Pick) -> Self {
        self.columns.push(pick.name());
        self.with(key, &pick.name())
    }

    pub fn when_filled(self, pick: Pick, filled: bool) -> Self {
        self.with_toml("when", format!("{{ {} = {{ filled = {filled} }} }}", key(&pick.name())))
    }

    pub fn because(self, reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), ..self }
    }

    pub fn asking(mut self, question: impl Into<String>) -> Self {
        self.todos.push(question.into());
        self
    }

    pub fn is_guess(&self) -> bool {
        !self.keys.is_empty()
    }

    /// All that is left to settle.
    pub fn questions(&self) -> Vec<String> {
        let words = self
            .lookup
            .iter()
            .filter_map(|(word, new)| Some(format!("{word:?}: {}", new.as_ref().err()?)));
        self.todos.iter().cloned().chain(words).collect()
    }

    /// Its keys on one line.
    pub fn inline(&self) -> String {
        match self.keys.as_slice() {
            [("column" | "first_of", value)] => value.clone(),
            keys => {
                let pairs: Vec<_> =
                    keys.iter().map(|(key, value)| format!("{key} = {value}")).collect();
                format!("{{ {} }}", pairs.join(", "))
            }
        }
    }

    /// A to-do and each word of a lookup get a line of their own, to edit or delete.
    pub fn lines(&self, field: &str) -> Vec<String> {
        let (todo, mark) = (string(&self.todos.join(" ")), format!("  # guess: {}", self.reason));
        if !self.is_guess() {
            return vec![format!("{field} = {{ todo = {todo} }}")];
        }
        if self.todos.is_empty() && self.lookup.is_empty() {
            return vec![format!("{field} = {}{mark}", self.inline())];
        }
        let mut lines: Vec<_> =
            self.keys.iter().map(|(key, value)| format!("{field}.{key} = {value}")).collect();
        lines[0] += &mark;
        lines.extend(self.lookup.iter().map(|(word, new)| match new {
            Ok(new) => format!("{field}.lookup.{} = {}", key(word), string(new)),
            Err(question) => {
                format!("{field}.lookup.{} = {{ todo = {} }}", key(word), string(question))
            }
        }));
        lines.extend((!self.todos.is_empty()).then(|| format!("{field}.todo = {todo}")));
        lines
    }
}

/// A TOML string on one line, in which nothing is invisible.
pub fn string(text: &str) -> String {
    if text.contains('"') && !text.contains('\'') && !text.contains(is_unprintable) {
        return format!("'{text}'");
    }
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if is_unprintable(c) => drop(write!(quoted, "\\u{:04X}", u32::from(c))),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

pub fn key(text: &str) -> String {
    let is_bare = !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_bare { text.into() } else { string(text) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_survives_as_a_key_and_as_a_string() {
        for text in
            ["", "a.b", "a\"b", "a\"'b", "c:\\new", "x\"\n[evil]\ny = 1", "\u{1b}\u{7f}\u{202e}é\t"]
        {
            let line = format!("{} = {}", key(text), string(text));
            let table: toml::Table = line.parse().unwrap();
            assert_eq!(table[text].as_str(), Some(text));
            assert!(!line.contains(char::is_control), "{line}");
        }
    }
}
