//! Text for a terminal: cell text stays text, and a closed pipe is no crash.

use std::borrow::Cow;
use std::io::{self, ErrorKind, IsTerminal, Write};

use anyhow::Result;

use super::staged::write_error;
use crate::normalize::card_number;

/// One line of untrusted text, with card numbers masked and control characters spelt out.
pub fn safe(text: &str) -> Cow<'_, str> {
    match card_number::mask(text) {
        Cow::Borrowed(text) => escaped(text),
        Cow::Owned(masked) => Cow::Owned(escaped(&masked).into_owned()),
    }
}

/// [`safe`] for a message of several lines.
pub fn safe_lines(text: &str) -> String {
    text.split('\n').map(safe).collect::<Vec<_>>().join("\n")
}

/// [`safe`] without the masking: for IDs and paths, which may look like card numbers by chance.
pub fn escaped(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_unprintable(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
}

/// JSON with the same meaning, in which the characters that JSON lets stand are escaped too.
pub fn escaped_json(json: &str) -> String {
    let mut shown = String::with_capacity(json.len());
    for c in json.chars() {
        match c != '\n' && is_unprintable(c) {
            true => shown += &format!("\\u{:04x}", u32::from(c)),
            false => shown.push(c),
        }
    }
    shown
}

/// Characters that move the cursor, end a line or turn the direction of the text around them.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Prints `text` as it is to standard output. A reader that has left is no error; a full disk is.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(write_error("to standard output", &cause).into())
        }
        _ => Ok(()),
    }
}

/// Prints `text` as it is to standard error. If that fails, there is nowhere left to say so.
pub fn eprint(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Prints why a command could not run. The message may quote an input.
pub fn eprint_fatal(error: &anyhow::Error) {
    let label = Palette::for_stderr().paint(Style::Error, "error");
    eprint(&format!("{label}: {}\n", safe_lines(format!("{error:#}").trim_end())));
}

#[derive(Clone, Copy, Debug)]
pub enum Style {
    Error,
    Warning,
    Success,
    Accent,
    Strong,
}

/// Whether to use colour. The default is not to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Palette {
    coloured: bool,
}

impl Palette {
    pub fn for_stderr() -> Self {
        Self::for_stream(&io::stderr())
    }

    pub fn for_stream(stream: &impl IsTerminal) -> Self {
        let declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self { coloured: stream.is_terminal() && !declined && !is_dumb }
    }

    pub fn paint(self, style: Style, text: &str) -> String {
        let code = match style {
            Style::Error => "1;31",
            Style::Warning => "1;33",
            Style::Success => "1;32",
            Style::Accent => "1;36",
            Style::Strong => "1",
        };
        if self.coloured { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_and_direction_characters_are_spelt_out() {
        assert_eq!(safe("a\x1b[2J\r\n\u{9b}\u{202e}é"), r"a\u{1b}[2J\r\n\u{9b}\u{202e}é");
        assert_eq!(safe_lines("a\x07\nhint: b"), "a\\u{7}\nhint: b");
        assert!(matches!(safe("Zoë \"O'Neil\" 東京"), Cow::Borrowed(_)));
    }

    #[test]
    fn card_numbers_are_masked_but_not_in_ids() {
        assert!(!safe("\t4242424242424242").contains("4242424242424242"));
        assert_eq!(escaped("4242424242424242"), "4242424242424242");
    }
}
