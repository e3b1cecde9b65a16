//! The tokens in which the rest of a text is counted.
//!
//! A budget counts a byte to a token, which keeps its promise only if that byte *is* a token. So the units are the
//! tokens that cannot be written as several others: those of one byte, and *long* ones, such as `é` where its bytes
//! are no tokens. They spell just the texts that the vocabulary does. Most vocabularies have no long unit.

use super::{NodeId, Trie};

#[derive(Debug)]
pub struct Units {
    /// For each byte, and for 256, how many lower bytes are units.
    singles_below: [u16; 257],
    pub long: Trie,
}

impl Units {
    /// `spelled` is sorted, and `trie` is made of it.
    pub(super) fn new(spelled: &[(&[u8], u32)], trie: &Trie) -> Self {
        let mut is_single = [false; 256];
        for (spelling, _) in spelled {
            if let [byte] = **spelling {
                is_single[usize::from(byte)] = true;
            }
        }
        let mut long = spelled.to_vec();
        long.retain(|(spelling, _)| {
            !spelling.iter().all(|&byte| is_single[usize::from(byte)]) && !is_compound(spelling, trie)
        });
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

/// Whether several tokens spell this one.
fn is_compound(spelling: &[u8], trie: &Trie) -> bool {
    // For each length, whether shorter tokens spell so many bytes.
    let mut is_spelled = vec![false; spelling.len() + 1];
    for start in 0..spelling.len() {
        if start > 0 && !is_spelled[start] {
            continue;
        }
        let mut node = trie.node(NodeId::root());
        for (end, &byte) in (start + 1..).zip(&spelling[start..]) {
            let Some((_, child)) = trie.children(node, byte, byte).next() else { break };
            is_spelled[end] |= !child.own_tokens().is_empty() && end - start < spelling.len();
            node = child;
        }
    }
    is_spelled[spelling.len()]
}
