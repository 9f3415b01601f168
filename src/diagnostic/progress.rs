//! Progress bars that appear only on a terminal, and only once the work has proved long.

use super::wording::printable;
use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::{LazyLock, Once};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_millis(300);

/// Keeps the bars that show at the same time on lines of their own.
static SHOWN: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

pub struct Progress {
    bar: ProgressBar,
    reveal: Once,
}

impl Progress {
    pub fn new(verb: &'static str, steps: usize) -> Self {
        Self::showing("{pos}/{len}", verb, steps)
    }

    /// For one pass over the file `name`, where a step is a byte.
    pub fn of_file(name: &str, bytes: usize) -> Self {
        let figures = "{decimal_bytes}/{decimal_total_bytes} {wide_msg}";
        let progress = Self::showing(figures, "Reading", bytes);
        progress.bar.set_message(printable(name));
        progress
    }

    fn showing(figures: &str, verb: &'static str, steps: usize) -> Self {
        let template = ["{prefix:>12.cyan.bold} [{bar:30}] ", figures].concat();
        let style = ProgressStyle::with_template(&template)
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .progress_chars("=> ");

        let bar = ProgressBar::with_draw_target(Some(steps as u64), ProgressDrawTarget::hidden());
        Self {
            bar: bar.with_style(style).with_prefix(verb),
            reveal: Once::new(),
        }
    }

    pub fn step(&self) {
        self.advance(1);
    }

    pub fn advance(&self, steps: usize) {
        if self.bar.elapsed() > PATIENCE {
            self.reveal.call_once(|| {
                SHOWN.add(self.bar.clone());
            });
        }
        self.bar.inc(steps as u64);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
