//! A set of tokens, in the form that is quicker to add to a mask.

use std::ops::Range;

use crate::decoding::meter::Meter;
use crate::decoding::vocabulary::Vocabulary;

/// Setting one bit takes about as long as joining so many words.
const WORDS_PER_BIT: usize = 8;

#[inline]
pub fn allow(mask: &mut [u32], token: u32) {
    mask[token as usize / 32] |= 1 << (token % 32);
}

#[inline]
pub fn allows(mask: &[u32], token: u32) -> bool {
    mask[token as usize / 32] >> (token % 32) & 1 != 0
}

pub enum TokenSet {
    Sparse(Box<[u32]>),
    Dense(Box<[u32]>),
}

impl TokenSet {
    /// The tokens of these ranks in the vocabulary's trie.
    pub fn new(ranks: &[Range<u32>], vocabulary: &Vocabulary, meter: &mut Meter<'_>) -> Self {
        let tokens = ranks.iter().flat_map(|ranks| vocabulary.tables.trie.tokens(ranks.clone())).copied();
        let count: usize = ranks.iter().map(ExactSizeIterator::len).sum();
        if count * WORDS_PER_BIT < vocabulary.mask_words() {
            meter.store::<u32>(count);
            return Self::Sparse(tokens.collect());
        }
        let mut mask = vec![0; vocabulary.mask_words()];
        let words = mask.as_mut_slice();
        tokens.for_each(move |token| allow(words, token));
        meter.store::<u32>(mask.len());
        Self::Dense(mask.into())
    }

    #[inline]
    pub fn add_to(&self, mask: &mut [u32]) {
        match self {
            Self::Sparse(tokens) => {
                for &token in tokens {
                    allow(mask, token);
                }
            }
            Self::Dense(words) => {
                for (word, own) in mask.iter_mut().zip(words) {
                    *word |= own;
                }
            }
        }
    }
}
