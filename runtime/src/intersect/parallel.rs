//! A batch of inputs on many threads.

use rayon::prelude::*;

use super::forest::Forest;
use super::input::{Input, Sentence};
use crate::error::Error;
use crate::grammar::Grammar;
use crate::semiring::Semiring;

impl Grammar {
    /// [`parse`](Self::parse) for each sentence, on the threads of rayon's current pool. It needs the
    /// feature `parallel`. The results are in order, and do not depend on the number of threads.
    ///
    /// ```
    /// let grammar = semigram::grammar! { S -> "a"+; };
    /// let forests = grammar.par_parse(&["a a", "b"]);
    /// assert!(forests[0].is_ok() && forests[1].is_err());
    /// ```
    pub fn par_parse(&self, sentences: &[impl Sentence + Sync]) -> Vec<Result<Forest, Error>> {
        sentences.par_iter().with_max_len(1).map(|sentence| self.parse(sentence)).collect()
    }

    /// [`value`](Self::value) for each input, as [`par_parse`](Self::par_parse) is for `parse`.
    pub fn par_value<S: Semiring>(&self, inputs: &[impl Input + Sync]) -> Vec<Result<S, Error>> {
        inputs.par_iter().with_max_len(1).map(|input| self.value_of(input.given())).collect()
    }
}
