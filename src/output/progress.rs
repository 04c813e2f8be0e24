//! The progress bar.

use std::io::{IsTerminal, stderr};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressState, ProgressStyle};

#[derive(Clone, Copy, Debug)]
pub enum Unit {
    Bytes,
    Items,
}

/// Shows the stage, the rate and the time left, on a terminal only. Drop it before printing.
pub struct Progress(Option<ProgressBar>);

impl Progress {
    pub fn new(enabled: bool) -> Self {
        Self((enabled && stderr().is_terminal()).then(ProgressBar::no_length))
    }

    /// Starts counting from zero. A `total` of 0 is an unknown one.
    pub fn stage(&self, name: &str, total: u64, unit: Unit) {
        let Some(bar) = &self.0 else { return };
        bar.set_style(style(total > 0, unit));
        bar.set_message(name.to_owned());
        bar.set_length(total);
        bar.reset();
        bar.enable_steady_tick(Duration::from_millis(100));
    }

    pub fn advance(&self, amount: u64) {
        if let Some(bar) = &self.0 {
            bar.inc(amount);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.0 {
            bar.finish_and_clear();
        }
    }
}

fn style(has_total: bool, unit: Unit) -> ProgressStyle {
    let template = match (has_total, unit) {
        (true, Unit::Bytes) => "{msg:12} [{bar:24}] {percent:>3}%  {bytes_per_sec}, {eta} left",
        (true, Unit::Items) => "{msg:12} [{bar:24}] {percent:>3}%  {rate}/s, {eta} left",
        (false, Unit::Bytes) => "{msg:12} {bytes}  {bytes_per_sec}",
        (false, Unit::Items) => "{msg:12} {human_pos}  {rate}/s",
    };
    let rate = |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{}", HumanCount(state.per_sec() as u64));
    };
    let style = ProgressStyle::with_template(template).expect("the templates are well formed");
    style.with_key("rate", rate).progress_chars("=> ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stage_counts_from_zero() {
        let bar = ProgressBar::hidden();
        let progress = Progress(Some(bar.clone()));
        for (total, unit) in
            [(9, Unit::Bytes), (9, Unit::Items), (0, Unit::Bytes), (0, Unit::Items)]
        {
            progress.stage("Reading", total, unit);
            progress.advance(4);
            assert_eq!(bar.position(), 4);
        }
        drop(progress);
        assert!(bar.is_finished());
    }
}
