//! An explanation as the terminal shows it.

use super::{Cell, Explanation, Found, Object, Remark, Value};
use crate::convert::Fate;
use crate::output::terminal::{Palette, Style, escaped};
use crate::problem::Severity;
use crate::report::{self, counted};

struct Page {
    text: String,
    palette: Palette,
}

impl Found {
    pub fn to_text(&self, palette: Palette) -> String {
        let mut page = Page { text: String::new(), palette };
        let count = self.customers.len() as u64 + self.more;
        if count > 1 {
            let shown = format!("; {} of them are shown", self.customers.len());
            let shown = if self.more > 0 { shown.as_str() } else { "" };
            page.line(&format!("{} have this ID or email{shown}.", counted(count, "customer")));
        }
        self.customers.iter().for_each(|customer| page.customer(customer));
        page.text
    }
}

impl Page {
    fn line(&mut self, text: &str) {
        self.text.extend([&escaped(text), "\n"]);
    }

    /// Starts a paragraph.
    fn heading(&mut self, style: Style, label: &str, rest: &str) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text += &self.palette.paint(style, &escaped(label));
        self.line(rest);
    }

    fn customer(&mut self, explanation: &Explanation) {
        let (style, fate, meaning) = match explanation.fate {
            Fate::Written => (Style::Success, "written", "."),
            Fate::Rejected => (Style::Error, "rejected", ": none of the values below is written."),
            Fate::Skipped => (Style::Accent, "skipped", ": there is nothing to write."),
        };
        self.heading(style, &format!("Customer {} is {fate}", explanation.customer), meaning);
        if explanation.duplicates > 0 {
            self.line(&format!("Left out: {}.", counted(explanation.duplicates, "duplicate")));
        }
        explanation.problems.iter().for_each(|remark| self.remark(remark));
        explanation.objects.iter().for_each(|object| self.object(object));
    }

    fn remark(&mut self, remark: &Remark) {
        let style = match remark.severity {
            Severity::Error => Style::Error,
            Severity::Warning => Style::Warning,
            Severity::Skip => Style::Accent,
        };
        let label = format!("{}[{}]", remark.severity.name(), remark.code);
        self.heading(style, &label, &format!(": {}", remark.message));
        if remark.cell.file.is_some() {
            let typed = remark.cell.typed.as_ref().map(|typed| format!(": \"{typed}\""));
            self.line(&format!("  --> {}{}", place(&remark.cell), typed.unwrap_or_default()));
        }
        self.line(&format!("  hint: {}", remark.hint));
    }

    fn object(&mut self, object: &Object) {
        self.heading(Style::Strong, &object.title, "");
        object.values.iter().for_each(|value| self.value(value));
    }

    fn value(&mut self, value: &Value) {
        self.text += &format!("  {}", self.palette.paint(Style::Accent, &value.key));
        match &value.value {
            Some(written) => self.line(&format!(" = {written}")),
            None => self.line(" (read, but not written under this name)"),
        }
        for (index, cell) in value.cells.iter().enumerate() {
            let (label, place) = (if index == 0 { "cell" } else { "also" }, place(cell));
            match &cell.typed {
                Some(typed) => self.line(&format!("      {label}  {place}: \"{typed}\"")),
                None => self.line(&format!("      {label}  {place}: the file has no such column")),
            }
        }
        if let Some(rule) = &value.rule {
            self.line(&format!("      rule  {}  ({})", rule.text, rule.written_in));
        }
        if let Some(note) = &value.note {
            self.line(&format!("      note  {note}"));
        }
    }
}

fn place(cell: &Cell) -> String {
    report::place(cell.file.as_deref(), cell.sheet.as_deref(), cell.line, cell.column.as_deref())
}
