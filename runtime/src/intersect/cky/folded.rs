//! The folds of one band: for each end, what each symbol after it adds to each head.

use std::ops::Range;

use super::lanes::{Arithmetic, Block};
use super::program::{Fold, Program};

/// Only those that are not empty are kept.
#[derive(Clone, Debug, Default)]
pub(super) struct Folded {
    pub keys: Vec<Fold>,
    pub blocks: Vec<Block>,
    ends: Vec<Bounds>,
}

/// Those of the word come after those of the nonterminals.
#[derive(Clone, Copy, Debug)]
struct Bounds {
    start: u32,
    word: u32,
    end: u32,
}

impl Folded {
    /// Adds those of the next end. `blocks` has one for each of the program's folds.
    #[inline(always)]
    pub fn push<A: Arithmetic>(&mut self, program: &Program, blocks: &[Block]) {
        let start = self.keys.len() as u32;
        let split = program.first_word_fold;
        let word = self.keep::<A>(&program.folds[..split], &blocks[..split]);
        let end = self.keep::<A>(&program.folds[split..], &blocks[split..]);
        self.ends.push(Bounds { start, word, end });
    }

    /// Returns how many there are after.
    #[inline(always)]
    fn keep<A: Arithmetic>(&mut self, keys: &[Fold], blocks: &[Block]) -> u32 {
        // Which are empty is hard to predict, so that is first noted for 64 of them.
        for (keys, blocks) in keys.chunks(64).zip(blocks.chunks(64)) {
            let mut filled = 0_u64;
            for block in blocks.iter().rev() {
                filled = filled << 1 | u64::from(!A::is_empty(block));
            }
            while filled != 0 {
                let at = filled.trailing_zeros() as usize;
                self.keys.push(keys[at]);
                self.blocks.push(blocks[at]);
                filled &= filled - 1;
            }
        }
        self.keys.len() as u32
    }

    /// Where those lie that end so many words after the band's first origin, and that a symbol of `length`
    /// words can finish.
    #[inline(always)]
    pub fn range(&self, words: usize, length: usize) -> Range<usize> {
        let Some(bounds) = words.checked_sub(1).map(|at| self.ends[at]) else { return 0..0 };
        bounds.start as usize..(if length == 1 { bounds.end } else { bounds.word }) as usize
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.blocks.clear();
        self.ends.clear();
    }
}
