//! SIMD instructions, chosen at run time.
//!
//! The crates that do this safely add a quarter to a user's clean build, so it is done here.

/// An instruction set that this processor has. Only detection makes one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InstructionSet(Level);

#[derive(Clone, Copy, Debug)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl InstructionSet {
    /// From the widest to the portable one.
    #[inline]
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = {
            use std::arch::is_x86_feature_detected as has;
            let avx2 = has!("avx2") && has!("bmi1") && has!("popcnt");
            [(avx2 && has!("avx512f")).then_some(Level::Avx512), avx2.then_some(Level::Avx2)]
        };
        #[cfg(not(target_arch = "x86_64"))]
        let wide = [None];
        wide.into_iter().flatten().chain([Level::Portable]).map(Self)
    }

    #[inline]
    pub fn widest() -> Self {
        Self::available().next().unwrap_or(Self(Level::Portable))
    }

    /// Runs `work`. What is `#[inline(always)]` in it is compiled once for each instruction set.
    #[inline]
    #[allow(unsafe_code, reason = "calling code for an instruction set needs proof that it is there")]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Level::Portable => work(),
            // SAFETY: `available` makes each level only after it has detected all of its features.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { with_avx2(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { with_avx512(work) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx2,bmi1,popcnt")]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Asks for a value to be brought into the cache, and does not wait for it.
#[inline(always)]
#[allow(unsafe_code, reason = "a plain load in its place stalls, for a tenth of the time of CKY")]
pub(crate) fn prefetch<T>(values: &[T], at: usize) {
    let address = values.as_ptr().wrapping_add(at);
    // SAFETY: every x86-64 processor has the instruction, and it has no effect but on the cache, at any address.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    _ = address;
}
