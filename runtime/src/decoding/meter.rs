//! The work and the memory that one call takes, under the grammar's limits.

use crate::error::{Error, Limit, Limits};

/// The limits are looked at after so many steps.
const STEPS_BETWEEN_CHECKS: usize = 1 << 10;
/// About what a state, an arc or a member of a set takes, which is what `automaton-size` counts.
const ENTRY_BYTES: usize = 16;

pub struct Meter<'a> {
    limits: &'a Limits,
    steps: usize,
    next_check: usize,
    bytes: usize,
}

impl<'a> Meter<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, steps: 0, next_check: STEPS_BETWEEN_CHECKS, bytes: 0 }
    }

    pub fn limits(&self) -> &'a Limits {
        self.limits
    }

    /// An estimate of what the call has added to the caches.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Notes that so many values are kept.
    #[inline]
    pub fn store<T>(&mut self, count: usize) {
        self.bytes += count * size_of::<T>();
    }

    /// Notes one more entry of a hash table, which is about half empty.
    #[inline]
    pub fn store_entry<K, V>(&mut self) {
        self.store::<(K, V)>(2);
    }

    /// Every loop that can run long calls this.
    #[inline]
    pub fn step(&mut self, steps: usize) -> Result<(), Error> {
        self.steps += steps;
        if self.steps < self.next_check { Ok(()) } else { self.check() }
    }

    /// Runs work that was once a call of its own, and so has the limits to itself. What it stores is counted.
    pub fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut own = Self::new(self.limits);
        let outcome = work(&mut own);
        self.bytes += own.bytes;
        outcome
    }

    #[cold]
    fn check(&mut self) -> Result<(), Error> {
        self.next_check = self.steps + STEPS_BETWEEN_CHECKS;
        self.limits.poll()?;
        self.limits.check(Limit::ChartSteps, self.steps)?;
        self.limits.check(Limit::AutomatonSize, self.bytes / ENTRY_BYTES)
    }
}
