//! The closing words on standard error.

use std::path::PathBuf;

use super::tally::ItemCounts;
use super::totals::Totals;
use super::{Report, counted, grouped};
use crate::output::terminal::{Palette, Style, escaped};

const CAUSES_OF_A_TRIP: usize = 3;

impl Report {
    /// The counts, the causes, what to do next and the files written. Ends with a line break.
    pub fn summary(&self) -> String {
        let palette = Palette::for_stderr();
        let notes = self.notes.iter().chain(&self.guard_note);
        let note = |text: &String| {
            format!("{}: {}\n", palette.paint(Style::Strong, "note"), escaped(text))
        };
        let mend = |command| {
            format!(
                "Mend the rejected rows in a spreadsheet, then convert them:\n  {}\n",
                escaped(command)
            )
        };
        let paragraphs = [
            self.counts(palette),
            self.problems.render(),
            notes.map(note).collect(),
            self.mend_command.as_deref().map(mend).unwrap_or_default(),
            files_written(&self.files, palette),
        ];
        joined(paragraphs)
    }

    fn counts(&self, palette: Palette) -> String {
        let ItemCounts { read, written, rejected, skipped, duplicate } = self.totals.items();
        let ends = |written, rejected: u64, skipped| {
            let style = if rejected > 0 { Style::Error } else { Style::Strong };
            let written = palette.paint(Style::Success, &format!("{} written", grouped(written)));
            let rejected = palette.paint(style, &format!("{} rejected", grouped(rejected)));
            format!("{written}, {rejected}, {} skipped", grouped(skipped))
        };
        let customers = self.customers;
        let mut text = format!(
            "{} read with the mapping {}: {}, {} duplicate\n{}: {}\n",
            counted(read, self.target.item()),
            escaped(&self.mapping),
            ends(written, rejected, skipped),
            grouped(duplicate),
            counted(customers.written + customers.rejected + customers.skipped, "customer"),
            ends(customers.written, customers.rejected, customers.skipped),
        );
        if let Totals::Subscriptions(totals) = &self.totals {
            let live = totals.live;
            let all = counted(live.written + live.rejected, "live subscription");
            text += &format!(
                "{all}: {} written, {} rejected\n",
                grouped(live.written),
                grouped(live.rejected)
            );
        }
        text
    }
}

/// Why the guards stopped a run. As it leaves no files, this is all that its user gets.
pub(super) fn tripped(report: &Report, breaches: &[String]) -> String {
    let palette = Palette::for_stderr();
    let label = palette.paint(Style::Error, "error");
    let reasons: String =
        breaches.iter().map(|breach| format!("{label}: a guard tripped: {breach}\n")).collect();
    let remedy = "hint: nothing was replaced. Check that the export is whole; to see every problem, convert it to another output without the guard\n";
    joined([
        reasons + remedy,
        report.counts(palette),
        report.problems.render_leading(CAUSES_OF_A_TRIP, palette),
    ])
}

fn files_written(files: &[PathBuf], palette: Palette) -> String {
    if files.is_empty() {
        return String::new();
    }
    let line = |path: &PathBuf| {
        let slash = if path.is_dir() { std::path::MAIN_SEPARATOR_STR } else { "" };
        format!("  {}{slash}\n", escaped(&path.to_string_lossy()))
    };
    format!(
        "{}\n{}",
        palette.paint(Style::Strong, "Wrote"),
        files.iter().map(line).collect::<String>()
    )
}

fn joined(paragraphs: impl IntoIterator<Item = String>) -> String {
    paragraphs.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n")
}
