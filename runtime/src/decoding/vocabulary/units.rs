//! The tokens in which the rest of a text is counted.
//!
//! A budget counts a byte to a token, which keeps its promise only if that byte *is* a token. So the units are the
//! tokens of one byte, and those longer ones that have a byte which is no token alone. Any other token can be
//! written in units, so they spell just the texts that the vocabulary does. Most vocabularies have no long unit.

use super::Trie;

#[derive(Debug)]
pub struct Units {
    /// For each byte, and for 256, how many lower bytes are units.
    singles_below: [u16; 257],
    pub long: Trie,
}

impl Units {
    /// `spelled` is sorted.
    pub(super) fn new(spelled: &[(&[u8], u32)]) -> Self {
        let mut is_single = [false; 256];
        for (spelling, _) in spelled {
            if let [byte] = **spelling {
                is_single[usize::from(byte)] = true;
            }
        }
        let mut long = spelled.to_vec();
        long.retain(|(spelling, _)| spelling.len() > 1 && spelling.iter().any(|&byte| !is_single[usize::from(byte)]));
        Self::of(&is_single, &long)
    }

    /// Each byte is a unit, whatever the vocabulary has.
    pub fn all_bytes() -> Self {
        Self::of(&[true; 256], &[])
    }

    fn of(is_single: &[bool; 256], long: &[(&[u8], u32)]) -> Self {
        let mut singles_below = [0; 257];
        for (byte, &is_unit) in is_single.iter().enumerate() {
            singles_below[byte + 1] = singles_below[byte] + u16::from(is_unit);
        }
        Self { singles_below, long: Trie::new(long) }
    }

    /// Whether some byte from `first` to `last` is a unit.
    #[inline]
    pub fn has_single(&self, first: u8, last: u8) -> bool {
        self.singles_below[usize::from(first)] < self.singles_below[usize::from(last) + 1]
    }
}
