//! A library with no `std` at all, for `.ci/without-std`.

#![no_std]

extern crate alloc;

use core::alloc::{GlobalAlloc, Layout};
use core::cell::UnsafeCell;
use core::sync::atomic::{AtomicUsize, Ordering};

semigram::grammar! {
    struct Sum;
    token NUM = "[0-9]+";
    Sum: i64 -> terms:Term ++ "+" { terms.into_iter().sum() };
    Term: i64 -> digits:NUM {? digits.parse() } | "(" Sum ")";
}

/// The value of a sum, or minus the position of its error, counted from 1.
///
/// # Safety
/// `text` must point to `length` bytes of UTF-8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn add_up(text: *const u8, length: usize) -> i64 {
    // SAFETY: the caller promises it.
    let text = unsafe { core::str::from_utf8_unchecked(core::slice::from_raw_parts(text, length)) };
    Sum::parse(text).unwrap_or_else(|error| error.location().map_or(0, |at| -1 - at.span().start as i64))
}

const ARENA_BYTES: usize = 1 << 16;

/// An allocator that never frees.
struct Arena {
    bytes: UnsafeCell<[u8; ARENA_BYTES]>,
    used: AtomicUsize,
}

// SAFETY: each byte is given out once, by an atomic step.
unsafe impl Sync for Arena {}

// SAFETY: each block is aligned, lies within the arena, and overlaps no other.
unsafe impl GlobalAlloc for Arena {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let padded = layout.size() + layout.align();
        let start = self.used.fetch_add(padded, Ordering::Relaxed);
        if start.saturating_add(padded) > ARENA_BYTES {
            return core::ptr::null_mut();
        }
        let block = self.bytes.get().cast::<u8>().wrapping_add(start);
        block.wrapping_add(block.align_offset(layout.align()))
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static ARENA: Arena = Arena { bytes: UnsafeCell::new([0; ARENA_BYTES]), used: AtomicUsize::new(0) };

/// With `std` anywhere among the dependencies, this would be a second handler, and the build would fail.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    #[cfg(target_family = "wasm")]
    core::arch::wasm32::unreachable();
    #[cfg(not(target_family = "wasm"))]
    {
        unsafe extern "C" {
            safe fn abort() -> !;
        }
        abort()
    }
}
