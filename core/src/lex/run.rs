//! The end of a run of bytes of one class, found many bytes at a time. A scanner that is generated as code runs
//! through strings, blanks, names and digits with this.
//!
//! A class is up to [`MOST_RANGES`] ranges of ASCII, two bytes of `RANGES` each, or all bytes but those. A run that ends
//! within one chunk takes no branch that depends on its length.

/// So many ranges fit in a `u64`.
pub const MOST_RANGES: usize = 4;

/// The first place from `at` on whose byte is not in the class; the end if there is none.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run_end<const RANGES: u64, const COUNT: usize, const ALL_BUT: bool>(bytes: &[u8], mut at: usize) -> usize {
    while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        if let Some(length) = chunks::run_length::<RANGES, COUNT, ALL_BUT>(chunk) {
            return at + length;
        }
        at += chunk.len();
    }
    last_bytes(bytes, at, &RANGES.to_le_bytes()[..2 * COUNT], ALL_BUT)
}

#[cold]
fn last_bytes(bytes: &[u8], at: usize, ranges: &[u8], all_but: bool) -> usize {
    let is_in_class = |byte: &&u8| ranges.chunks(2).any(|range| (range[0]..=range[1]).contains(byte)) != all_but;
    at + bytes[at..].iter().take_while(is_in_class).count()
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use sse2 as chunks;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use words as chunks;

/// Sixteen bytes at a time.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::{
        _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmplt_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_or_si128, _mm_set1_epi8,
        _mm_setzero_si128,
    };

    /// `None` if the run fills the chunk.
    #[inline(always)]
    #[allow(unsafe_code, reason = "JSON is parsed 8% faster than with `words`")]
    pub fn run_length<const RANGES: u64, const COUNT: usize, const ALL_BUT: bool>(chunk: &[u8; 16]) -> Option<usize> {
        // SAFETY: this module is compiled only where SSE2 is enabled, and the load, which needs no alignment, reads
        // just the sixteen bytes of `chunk`.
        let in_ranges = unsafe {
            let bytes = _mm_loadu_si128(chunk.as_ptr().cast());
            let mut found = _mm_setzero_si128();
            let mut range = 0;
            while range < COUNT {
                let first = (RANGES >> (16 * range)) as i8;
                let last = (RANGES >> (16 * range + 8)) as i8;
                let is_in = if first == last {
                    _mm_cmpeq_epi8(bytes, _mm_set1_epi8(first))
                } else {
                    // There is no unsigned comparison, so the range is moved to the least signed numbers.
                    let moved = _mm_add_epi8(bytes, _mm_set1_epi8(i8::MIN.wrapping_sub(first)));
                    _mm_cmplt_epi8(moved, _mm_set1_epi8(i8::MIN + (last - first) + 1))
                };
                found = _mm_or_si128(found, is_in);
                range += 1;
            }
            _mm_movemask_epi8(found) as u32
        };
        let stops = if ALL_BUT { in_ranges } else { in_ranges ^ 0xffff };
        (stops != 0).then(|| stops.trailing_zeros() as usize)
    }
}

/// Eight bytes at a time, in an integer.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod words {
    const ONES: u64 = u64::MAX / 0xff;
    const HIGH_BITS: u64 = ONES << 7;

    /// `None` if the run fills the chunk.
    #[inline(always)]
    pub fn run_length<const RANGES: u64, const COUNT: usize, const ALL_BUT: bool>(chunk: &[u8; 8]) -> Option<usize> {
        let bytes = u64::from_le_bytes(*chunk);
        let low = bytes & !HIGH_BITS;
        let mut found = 0;
        for range in 0..COUNT {
            let first = RANGES >> (16 * range) & 0xff;
            let last = RANGES >> (16 * range + 8) & 0xff;
            // A sum carries into a byte's high bit just if that byte reaches the bound.
            found |= (low + ONES * (0x80 - first)) & !(low + ONES * (0x7f - last));
        }
        let in_ranges = found & !bytes & HIGH_BITS;
        let stops = if ALL_BUT { in_ranges } else { in_ranges ^ HIGH_BITS };
        (stops != 0).then(|| stops.trailing_zeros() as usize / 8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agree_on_every_byte_at_every_place<const RANGES: u64, const COUNT: usize, const ALL_BUT: bool>(filler: u8) {
        for (byte, place) in (0..=u8::MAX).flat_map(|byte| (0..40).map(move |place| (byte, place))) {
            let mut bytes = [filler; 40];
            bytes[place] = byte;
            let end = last_bytes(&bytes, 0, &RANGES.to_le_bytes()[..2 * COUNT], ALL_BUT);
            assert!(end == place || end == bytes.len());
            assert_eq!(run_end::<RANGES, COUNT, ALL_BUT>(&bytes, 0), end, "{byte} at {place}");
            let in_word = words::run_length::<RANGES, COUNT, ALL_BUT>(bytes.first_chunk().unwrap());
            assert_eq!(in_word, Some(end).filter(|&end| end < 8), "{byte} at {place}");
        }
    }

    #[test]
    fn chunks_and_single_bytes_agree() {
        agree_on_every_byte_at_every_place::<{ u64::from_le_bytes(*b"09AZ__az") }, 4, false>(b'x');
        agree_on_every_byte_at_every_place::<{ u64::from_le_bytes(*b"\0\x1f\"\"\\\\\0\0") }, 3, true>(0xc3);
        agree_on_every_byte_at_every_place::<0x7f00, 1, false>(0);
        agree_on_every_byte_at_every_place::<0, 0, true>(0);
    }
}
