//! A progress bar.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that ends sooner than this shows none.
const PATIENCE: Duration = Duration::from_millis(500);

/// A bar on stderr, if that is a terminal and the work is long. It goes when it is dropped.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(total: u64) -> Self {
        let style =
            ProgressStyle::with_template("{elapsed_precise} {wide_bar} {pos}/{len} {msg}").expect("it is a template");
        Self(ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden()).with_style(style))
    }

    pub fn show(&self, done: u64) {
        if self.0.is_hidden() && self.0.elapsed() > PATIENCE {
            self.0.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.0.set_position(done);
    }

    /// Changes the total, and says what it counts.
    pub fn describe(&self, total: u64, message: impl FnOnce() -> String) {
        if !self.0.is_hidden() {
            self.0.set_length(total);
            self.0.set_message(message());
        }
    }

    /// Runs `work` with the bar out of the way.
    pub fn suspend<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.suspend(work)
    }

    /// Writes to the output, which may be the terminal that the bar is on.
    pub fn write(&self, out: &mut dyn Write, bytes: &[u8]) -> io::Result<()> {
        self.0.suspend(|| out.write_all(bytes).and_then(|()| out.flush()))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
