//! What stops work from outside: a deadline, and a cancellation. Once either holds, it holds for good.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::vec::Vec;

use super::{ErrorKind, Limits};

/// Reading the clock takes as long as some steps of an engine do, so only one tick in so many reads it.
const TICKS_PER_READING: u32 = 64;

/// Stops work from another thread. Give it to [`Limits::cancelled_by`].
///
/// Dropping it and all its clones cancels too, since then nobody waits for the answer.
///
/// ```
/// use semigram::{Cancellation, ErrorKind, Limits, grammar};
///
/// let cancellation = Cancellation::new();
/// let grammar = grammar! { S -> S S | "a"; }.with(Limits::DEFAULT.cancelled_by(&cancellation));
/// let worker = std::thread::spawn(move || grammar.parse(["a"; 5_000]));
/// cancellation.cancel();
/// assert!(matches!(worker.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled));
/// ```
#[derive(Clone, Debug)]
pub struct Cancellation(Arc<Lease>);

/// [`Limits`] are `Copy`, so they cannot own a flag. They note the value of a static counter, which is cancelled
/// once it has moved on. Counters are used again, so there are only as many as were ever in use at once.
#[derive(Clone, Copy, Debug)]
struct Flag {
    counter: &'static AtomicU64,
    generation: u64,
}

#[derive(Debug)]
struct Lease(Flag);

static SPARE_COUNTERS: Mutex<Vec<&'static AtomicU64>> = Mutex::new(Vec::new());

impl Cancellation {
    /// One that is not cancelled yet.
    #[must_use]
    pub fn new() -> Self {
        let spare = SPARE_COUNTERS.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let counter = spare.unwrap_or_else(|| std::boxed::Box::leak(AtomicU64::new(0).into()));
        Self(Arc::new(Lease(Flag { counter, generation: counter.load(Ordering::Relaxed) })))
    }

    /// Has all work under its limits fail soon, and all that is begun later. It neither blocks nor allocates.
    pub fn cancel(&self) {
        self.0.0.raise();
    }

    /// Whether it, or a clone of it, was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.0.is_raised()
    }
}

impl Default for Cancellation {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.0.raise();
        SPARE_COUNTERS.lock().unwrap_or_else(PoisonError::into_inner).push(self.0.counter);
    }
}

impl Flag {
    fn raise(self) {
        self.counter.store(self.generation + 1, Ordering::Relaxed);
    }

    #[inline]
    fn is_raised(self) -> bool {
        self.counter.load(Ordering::Relaxed) != self.generation
    }
}

impl PartialEq for Flag {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.counter, other.counter) && self.generation == other.generation
    }
}

impl Eq for Flag {}

impl Hash for Flag {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.counter, state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Deadline {
    at: Instant,
    timeout: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Watch {
    deadline: Option<Deadline>,
    flag: Option<Flag>,
    /// Whether it has either, so that the engines test one byte.
    is_set: bool,
}

std::thread_local! {
    static TICKS_LEFT: Cell<u32> = const { Cell::new(0) };
}

impl Watch {
    pub const NONE: Self = Self { deadline: None, flag: None, is_set: false };

    /// Whether it is time to look.
    #[inline]
    pub fn is_due(&self) -> bool {
        if !self.is_set {
            return false;
        }
        let left = TICKS_LEFT.get();
        TICKS_LEFT.set(left.checked_sub(1).unwrap_or(TICKS_PER_READING));
        left == 0
    }

    pub fn interruption(&self) -> Option<ErrorKind> {
        if self.flag.is_some_and(Flag::is_raised) {
            return Some(ErrorKind::Cancelled);
        }
        let Deadline { timeout, .. } = self.deadline.filter(|deadline| Instant::now() >= deadline.at)?;
        Some(ErrorKind::Timeout { timeout })
    }
}

impl Limits {
    /// These limits with a deadline, which is `timeout` from now. Past it, work fails with
    /// [`Timeout`](ErrorKind::Timeout).
    ///
    /// The clock starts at this call, so make new limits for each input. Forests and grammars that are made under
    /// them keep the deadline.
    ///
    /// ```
    /// use std::time::Duration;
    /// use semigram::{Limits, grammar};
    ///
    /// let grammar = grammar! { S -> S S | "a"; };
    /// let hurried = grammar.with(Limits::DEFAULT.timeout(Duration::from_millis(10)));
    /// let error = hurried.parse(["a"; 5_000]).unwrap_err();
    /// assert_eq!(error.to_string(), "the work exceeds the limit `timeout`, which is 0.01 s");
    /// ```
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        // A deadline that the clock cannot hold never comes.
        self.watch.deadline = Instant::now().checked_add(timeout).map(|at| Deadline { at, timeout });
        self.watch.is_set = true;
        self
    }

    /// These limits with a way to stop the work from another thread, in place of any earlier one. The work then
    /// fails with [`Cancelled`](ErrorKind::Cancelled).
    #[must_use]
    pub fn cancelled_by(mut self, cancellation: &Cancellation) -> Self {
        self.watch.flag = Some(cancellation.0.0);
        self.watch.is_set = true;
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_counter_that_is_used_again_keeps_its_old_limits_cancelled() {
        let first = Cancellation::new();
        let old = Limits::DEFAULT.cancelled_by(&first);
        assert!(old.poll().is_ok());
        drop(first);
        let second = Cancellation::new();
        let new = Limits::DEFAULT.cancelled_by(&second);
        assert!(old.poll().is_err() && new.poll().is_ok());
        second.clone().cancel();
        assert!(old.poll().is_err() && new.poll().is_err() && second.is_cancelled());
    }
}
