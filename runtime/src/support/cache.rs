//! What the engines derive from a grammar and keep for the next input, under the limit `cache-bytes`.
//!
//! A table that is about as large as the grammar is always kept. What can grow far beyond it counts
//! against the limit: [`LazyRows`], and the buffers in a [`Pool`]. Past the limit those are made anew each
//! time, which costs time but changes no answer.

use std::any::Any;
use std::borrow::Cow;
use std::convert::Infallible;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use super::Index;
use crate::error::Limits;

/// An entry is found by its type. It cannot be a field, since many are generic over a user's semiring.
type Entry = Arc<dyn Any + Send + Sync>;

/// Holds at most one value of each type.
#[derive(Debug)]
pub(crate) struct Cache {
    entries: RwLock<Vec<Entry>>,
    most_bytes: u64,
    /// It is made at its first use, since a cache may be a `static`.
    allowance: OnceLock<Arc<Allowance>>,
}

// A panic cannot leave the list half changed, so a grammar may cross `catch_unwind`.
impl std::panic::RefUnwindSafe for Cache {}

impl Cache {
    pub const fn new(most_bytes: u64) -> Self {
        Self { entries: RwLock::new(Vec::new()), most_bytes, allowance: OnceLock::new() }
    }

    pub fn most_bytes(&self) -> u64 {
        self.most_bytes
    }

    /// For work under these limits.
    pub fn under<'a>(&'a self, limits: &'a Limits) -> CacheView<'a> {
        CacheView { cache: self, limits }
    }
}

/// A cache that keeps nothing which is made after an interruption, since that may have cut it short.
#[derive(Clone, Copy)]
pub(crate) struct CacheView<'a> {
    cache: &'a Cache,
    limits: &'a Limits,
}

impl CacheView<'_> {
    /// `make` runs outside the lock: it may use the cache, and racing threads may each run it.
    pub fn get_or_make<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Arc<T> {
        let Ok(value) = self.get_or_try(|| Ok::<T, Infallible>(make()));
        value
    }

    /// A failure is not kept.
    pub fn get_or_try<T: Any + Send + Sync, E>(&self, make: impl FnOnce() -> Result<T, E>) -> Result<Arc<T>, E> {
        if let Some(found) = find(&self.cache.entries.read().unwrap_or_else(PoisonError::into_inner)) {
            return Ok(found);
        }
        let made = Arc::new(make()?);
        if self.limits.poll().is_err() {
            return Ok(made);
        }
        let mut entries = self.cache.entries.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(earlier) = find(&entries) {
            return Ok(earlier);
        }
        entries.push(made.clone());
        Ok(made)
    }

    /// Room for `count` rows, as a part of an entry.
    pub fn lazy_rows<T: Clone>(&self, count: usize) -> LazyRows<T> {
        LazyRows { rows: vec![OnceLock::new(); count], allowance: self.allowance() }
    }

    /// The one pool for buffers of this type.
    pub fn pool<T: Send + 'static>(&self) -> Arc<Pool<T>> {
        self.get_or_make(|| Pool { spare: Mutex::new(Vec::new()), allowance: self.allowance() })
    }

    fn allowance(&self) -> Arc<Allowance> {
        let bytes = usize::try_from(self.cache.most_bytes).unwrap_or(usize::MAX);
        self.cache.allowance.get_or_init(|| Arc::new(Allowance(AtomicUsize::new(bytes)))).clone()
    }
}

fn find<T: Any + Send + Sync>(entries: &[Entry]) -> Option<Arc<T>> {
    entries.iter().find(|entry| entry.is::<T>())?.clone().downcast().ok()
}

/// The bytes that the rows and the pools of one cache may still take.
#[derive(Debug)]
struct Allowance(AtomicUsize);

impl Allowance {
    /// Returns whether there were so many.
    #[inline]
    fn take(&self, bytes: usize) -> bool {
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(bytes)).is_ok()
    }

    #[inline]
    fn give_back(&self, bytes: usize) {
        self.0.fetch_add(bytes, Ordering::Relaxed);
    }
}

/// Rows that would be too many to make all, so each is made when it is first needed.
#[derive(Debug)]
pub(crate) struct LazyRows<T> {
    rows: Vec<OnceLock<Box<T>>>,
    allowance: Arc<Allowance>,
}

impl<T: Clone> LazyRows<T> {
    /// `bytes` is about the size of a row.
    #[inline]
    pub fn get(&self, row: impl Index, bytes: usize, make: impl FnOnce() -> T) -> Cow<'_, T> {
        let Ok(row) = self.get_or_try(row, bytes, || Ok::<T, Infallible>(make()));
        row
    }

    /// A failure is not kept.
    #[inline]
    pub fn get_or_try<E>(
        &self,
        row: impl Index,
        bytes: usize,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<Cow<'_, T>, E> {
        let place = &self.rows[row.index()];
        match place.get() {
            Some(row) => Ok(Cow::Borrowed(row)),
            None => self.fill(place, bytes, make),
        }
    }

    #[cold]
    fn fill<'a, E>(
        &self,
        place: &'a OnceLock<Box<T>>,
        bytes: usize,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<Cow<'a, T>, E> {
        let made = make()?;
        Ok(if self.allowance.take(bytes) {
            Cow::Borrowed(place.get_or_init(|| Box::new(made)))
        } else {
            Cow::Owned(made)
        })
    }
}

/// Empty buffers, kept for the next input.
#[derive(Debug)]
pub(crate) struct Pool<T> {
    /// Each with the bytes that it took from the allowance.
    spare: Mutex<Vec<(T, usize)>>,
    allowance: Arc<Allowance>,
}

impl<T> Pool<T> {
    /// Buffers that held more entries than this are freed: so large an input is rare, and outweighs their cost.
    const MOST_KEPT_ENTRIES: usize = 1 << 21;
    /// About what an entry of a chart takes.
    const ENTRY_BYTES: usize = 32;

    pub fn take(&self) -> Option<T> {
        let (buffers, bytes) = self.spare.lock().unwrap_or_else(PoisonError::into_inner).pop()?;
        self.allowance.give_back(bytes);
        Some(buffers)
    }

    /// `held` is the number of entries that the buffers held.
    pub fn put(&self, buffers: T, held: usize) {
        if held > Self::MOST_KEPT_ENTRIES {
            return;
        }
        let bytes = size_of::<T>() + held * Self::ENTRY_BYTES;
        if self.allowance.take(bytes) {
            self.spare.lock().unwrap_or_else(PoisonError::into_inner).push((buffers, bytes));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_and_pools_share_one_limit() {
        let cache = Cache::new(1000);
        let cache = cache.under(&Limits::DEFAULT);
        let pool = cache.pool::<u8>();
        let rows = cache.lazy_rows::<u8>(2);
        let is_kept = |row: usize| matches!(rows.get(row, 600, || 7), Cow::Borrowed(7));
        pool.put(1, 20);
        assert!(!is_kept(0));
        assert_eq!(pool.take(), Some(1));
        assert!(is_kept(0) && !is_kept(1) && is_kept(0));
        pool.put(2, 20);
        assert_eq!(pool.take(), None);
    }
}
