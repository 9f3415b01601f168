//! Progress bars that appear only on a terminal, and only once the work has proved long.

use super::wording::printable;
use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(300);

/// Keeps the bars that show at the same time on lines of their own.
static SHOWN: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

pub struct Progress {
    verb: &'static str,
    /// The file that is being read, if a step is one of its bytes.
    file: Option<String>,
    steps: u64,
    done: AtomicU64,
    start: Instant,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new(verb: &'static str, steps: usize) -> Self {
        Self {
            verb,
            file: None,
            steps: steps as u64,
            done: AtomicU64::new(0),
            start: Instant::now(),
            bar: OnceLock::new(),
        }
    }

    /// For one pass over the file `name`, where a step is a byte.
    pub fn of_file(name: &str, bytes: usize) -> Self {
        let mut progress = Self::new("Reading", bytes);
        progress.file = Some(printable(name));
        progress
    }

    pub fn step(&self) {
        self.advance(1);
    }

    pub fn advance(&self, steps: usize) {
        self.done.fetch_add(steps as u64, Ordering::Relaxed);
        if self.start.elapsed() > PATIENCE {
            let bar = self.bar.get_or_init(|| self.show());
            bar.set_position(self.done.load(Ordering::Relaxed));
        }
    }

    fn show(&self) -> ProgressBar {
        let figures = match self.file {
            Some(_) => "{decimal_bytes}/{decimal_total_bytes} {wide_msg}",
            None => "{pos}/{len}",
        };
        let template = ["{prefix:>12.cyan.bold} [{bar:30}] ", figures].concat();
        let style = ProgressStyle::with_template(&template)
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .progress_chars("=> ");

        let bar = ProgressBar::with_draw_target(Some(self.steps), ProgressDrawTarget::hidden())
            .with_style(style)
            .with_prefix(self.verb)
            .with_message(self.file.clone().unwrap_or_default());
        SHOWN.add(bar)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}
