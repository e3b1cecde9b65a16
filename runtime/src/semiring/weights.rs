//! A table of weights as values of a semiring.

use semigram_model::weight::Weights;

use super::{Semiring, value_of};

pub(crate) trait WeightValues {
    /// The whole table in a semiring. Each distinct weight is converted once.
    fn values<S: Semiring>(&self) -> Vec<S>;
}

impl WeightValues for Weights {
    fn values<S: Semiring>(&self) -> Vec<S> {
        let distinct: Vec<S> = self.distinct.iter().map(value_of).collect();
        self.choices.iter().map(|choice| distinct[choice as usize].clone()).collect()
    }
}
