//! How the origins are dealt out to the shards: 64 at a time, in turn, so that a set of bits splits by its words.

const WORD: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Deal {
    pub shards: usize,
}

impl Deal {
    /// An origin's shard, and its bit there.
    #[inline]
    pub fn place(self, origin: usize) -> (usize, usize) {
        let word = origin / WORD;
        (word % self.shards, word / self.shards * WORD + origin % WORD)
    }

    #[inline]
    pub fn origin(self, shard: usize, bit: usize) -> usize {
        (bit / WORD * self.shards + shard) * WORD + bit % WORD
    }

    /// The words that a shard's sets need.
    pub fn words(self, origins: usize) -> usize {
        origins.div_ceil(WORD * self.shards)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_origin_has_a_place_of_its_own_within_the_words() {
        let deal = Deal { shards: 3 };
        for origin in 0..1000 {
            let (shard, bit) = deal.place(origin);
            assert_eq!(deal.origin(shard, bit), origin);
            assert!(bit < WORD * deal.words(origin + 1));
        }
    }
}
