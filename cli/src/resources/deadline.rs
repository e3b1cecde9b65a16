//! `--timeout`, for work that is no batch.
//!
//! The library looks at the clock as it works, but not in every linear pass over a huge input, nor while it frees one.
//! So a watchdog ends the command if the library's own error is late.

use std::fmt;
use std::sync::{Mutex, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use semigram::Limits;

use crate::failure::end_with;

/// How long after a deadline the library's own error is waited for.
pub const GRACE: Duration = Duration::from_millis(50);
/// How often a watcher looks.
pub const TICK: Duration = Duration::from_millis(20);
const WATCHDOG_STACK_BYTES: usize = 64 << 10;

/// When the work at hand began, and how long it may take.
static RUNNING: Mutex<Option<(Instant, Duration)>> = Mutex::new(None);

/// The limits for each input.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub limits: Limits,
    pub timeout: Option<Duration>,
}

impl Allowance {
    /// Limits whose clock starts now.
    pub fn starting_now(&self) -> Limits {
        self.timeout.map_or(self.limits, |timeout| self.limits.timeout(timeout))
    }

    /// Likewise, and the watchdog holds the command to them until the next call of this or of [`stop`].
    pub fn start(&self) -> Limits {
        static WATCHDOG: Once = Once::new();
        if let Some(timeout) = self.timeout {
            set(Some((Instant::now(), timeout)));
            // Without the thread, the library's own errors remain.
            WATCHDOG.call_once(|| _ = thread::Builder::new().stack_size(WATCHDOG_STACK_BYTES).spawn(watch));
        }
        self.starting_now()
    }
}

/// The work is done. What follows, such as waiting for input or writing a file, is not cut short.
pub fn stop() {
    set(None);
}

/// The error of work that took longer than this.
pub fn exceeded(timeout: Duration) -> impl fmt::Display {
    format!("the work exceeds the limit `timeout`, which is {} s; raise it with `--timeout`", timeout.as_secs_f64())
}

pub fn is_overdue(began: Instant, timeout: Duration) -> bool {
    began.elapsed() > timeout.saturating_add(GRACE)
}

/// Reads the value of `--timeout`.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    let seconds = seconds.ok_or("expected a number of seconds above 0, such as `2` or `0.5`")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn set(running: Option<(Instant, Duration)>) {
    *RUNNING.lock().unwrap_or_else(PoisonError::into_inner) = running;
}

fn watch() {
    loop {
        thread::sleep(TICK);
        // The lock is kept to the end, so that the command cannot go on to write a file or a second error.
        if let Some((began, timeout)) = *RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
            && is_overdue(began, timeout)
        {
            end_with(exceeded(timeout));
        }
    }
}
