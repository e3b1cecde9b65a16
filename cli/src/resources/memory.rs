//! One budget for all the memory that the command holds, counted by its allocator.
//!
//! Rust aborts when an allocation fails, and the system kills a process that outgrows its control group. So there are
//! two lines of defence:
//!
//! 1. Where several inputs are answered, one that takes the process past half of the budget is cancelled, and gives
//!    its memory back. The other half is room for vectors to double until it has noticed.
//! 2. An allocation that would exceed the budget, or that the system refuses, never returns. The command writes the
//!    answers that it has, and ends with the limit's error.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fmt;
use std::mem::ManuallyDrop;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicU64, Ordering};
use std::time::Duration;

use semigram::{Cancellation, Limit, Limits};

use super::grant::granted_bytes;
use crate::failure::{describe_limit, end_with};

pub const MEMORY_BYTES: &str = "memory-bytes";

/// The bytes to allow for each unit of a limit. With these, work that cannot fit is refused before it is begun.
const BYTES_EACH: [(Limit, u64); 2] = [(Limit::QueryBytes, 2), (Limit::ChartItems, 32)];
/// What the process takes beside the blocks that are counted: its code, its stacks, and gaps between blocks.
const UNCOUNTED_BYTES: u64 = 16 << 20;
const UNCOUNTED_SHARE: u64 = 16;
/// What the system's allocator adds to a block.
const BLOCK_OVERHEAD: isize = 16;
/// A thread adds to the shared count only once it has so much to add, so that threads do not wait for each other.
/// What is left when it ends is never counted, so this is small.
const BATCH_BYTES: isize = 8 << 10;
/// It is given back when memory runs out, so that the last messages can be written.
const RESERVE_BYTES: usize = 2 << 20;

static BUDGET: AtomicU64 = AtomicU64::new(u64::MAX);
static HELD: AtomicIsize = AtomicIsize::new(0);
static HAS_RUN_OUT: AtomicBool = AtomicBool::new(false);
static RESERVE: Mutex<Vec<u8>> = Mutex::new(Vec::new());

// None has a destructor, so using one allocates nothing.
thread_local! {
    static UNSHARED: Cell<isize> = const { Cell::new(0) };
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
    static INPUT: Cell<Option<ManuallyDrop<Cancellation>>> = const { Cell::new(None) };
}

/// Sets the budget: to `asked`, or else to what the system grants. Returns the default limits, lowered to fit it.
pub fn limits(asked: Option<u64>) -> Limits {
    let granted = asked.or_else(granted_bytes).unwrap_or(u64::MAX);
    let margin = (granted / UNCOUNTED_SHARE + UNCOUNTED_BYTES).min(granted / 2);
    if let Ok(mut reserve) = RESERVE.lock() {
        reserve.reserve_exact(RESERVE_BYTES);
    }
    BUDGET.store(asked.unwrap_or(granted - margin), Ordering::Relaxed);
    let lower = |limits: Limits, (limit, bytes)| limits.set(limit, limits.get(limit).min(granted / bytes));
    BYTES_EACH.into_iter().fold(Limits::DEFAULT, lower)
}

pub fn budget() -> u64 {
    BUDGET.load(Ordering::Relaxed)
}

/// The error, which can be written without an allocation.
pub fn exceeded() -> impl fmt::Display {
    describe_limit(MEMORY_BYTES, budget())
}

/// If memory runs out on this thread, it stops, and leaves the last words to one that watches [`has_run_out`].
pub fn become_worker() {
    IS_WORKER.set(true);
}

pub fn has_run_out() -> bool {
    HAS_RUN_OUT.load(Ordering::Relaxed)
}

/// Runs `work`, and cancels if this thread takes the process past half of the budget meanwhile.
pub fn within_half<T>(cancellation: &Cancellation, work: impl FnOnce() -> T) -> T {
    INPUT.set(Some(ManuallyDrop::new(cancellation.clone())));
    let outcome = work();
    drop(INPUT.take().map(ManuallyDrop::into_inner));
    outcome
}

#[inline]
fn count(bytes: isize) {
    let unshared = UNSHARED.get() + bytes;
    if unshared.abs() < BATCH_BYTES {
        UNSHARED.set(unshared);
    } else {
        UNSHARED.set(0);
        share(unshared);
    }
}

#[cold]
fn share(bytes: isize) {
    let held = HELD.fetch_add(bytes, Ordering::Relaxed).saturating_add(bytes).max(0) as u64;
    if bytes < 0 || (has_run_out() && !IS_WORKER.get()) {
        return;
    }
    if held > budget() || has_run_out() {
        run_out();
    }
    if held > budget() / 2
        && let Some(input) = INPUT.take()
    {
        input.cancel();
        INPUT.set(Some(input));
    }
}

#[cold]
fn run_out() -> ! {
    if let Ok(mut reserve) = RESERVE.try_lock() {
        *reserve = Vec::new();
    }
    HAS_RUN_OUT.store(true, Ordering::Relaxed);
    if !IS_WORKER.get() {
        end_with(exceeded());
    }
    loop {
        std::thread::sleep(Duration::from_secs(1));
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { run_out() } else { block }
}

// SAFETY: each call is handed to `System` as it came, and gives what that gives, or never returns. Nothing here
// unwinds.
#[allow(unsafe_code, reason = "only an allocator sees what is held, and can keep a failure from aborting")]
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(charge(layout.size()));
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(charge(layout.size()));
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(charge(new_size) - charge(layout.size()));
        granted(unsafe { System.realloc(block, layout, new_size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-charge(layout.size()));
        unsafe { System.dealloc(block, layout) }
    }
}

/// No block is near the cap on this, which keeps the sums from overflowing.
#[inline]
fn charge(size: usize) -> isize {
    (size as isize).min(isize::MAX / 2) + BLOCK_OVERHEAD
}
