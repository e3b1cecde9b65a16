//! Weights in tables.

use rustc_hash::FxHashMap;

use super::{Exact, Weight};
use crate::support::{Index, Record, Table, tables};

type Stored = (((u128, u64), (i32, bool)), (f64, bool));

impl Record for Weight {
    const BYTES: usize = Stored::BYTES;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let (((numerator, denominator), (exponent, is_negative)), (number, is_cost)) = Stored::read(bytes);
        Self { exact: Exact { is_negative, numerator, denominator, exponent }, number, is_cost }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        let Exact { is_negative, numerator, denominator, exponent } = self.exact;
        (((numerator, denominator), (exponent, is_negative)), (self.number, self.is_cost)).write(bytes);
    }
}

tables! {
    /// An array of weights. Most repeat, so each is stored once.
    #[doc(hidden)]
    pub struct Weights {
        pub distinct: Table<Weight>,
        /// For each entry, its place in `distinct`.
        pub choices: Table<u32>,
    }
}

impl Weights {
    #[cfg_attr(on_demand, inline)]
    fn new(weights: &mut dyn Iterator<Item = Weight>) -> Self {
        let mut distinct = Vec::new();
        let mut places = FxHashMap::default();
        let mut choices = Vec::new();
        for weight in weights {
            choices.push(*places.entry(weight).or_insert_with(|| {
                distinct.push(weight);
                distinct.len() as u32 - 1
            }));
        }
        Self { distinct: distinct.into_iter().collect(), choices: choices.into_iter().collect() }
    }

    #[inline]
    pub fn get(&self, at: impl Index) -> Weight {
        self.distinct.get(self.choices.get(at) as usize)
    }
}

impl FromIterator<Weight> for Weights {
    fn from_iter<I: IntoIterator<Item = Weight>>(weights: I) -> Self {
        Self::new(&mut weights.into_iter())
    }
}
