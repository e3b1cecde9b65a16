//! A grammar as equations over matrices, with a row and a column for each position of the input.
//!
//! A word's matrix holds its scans, and a nonterminal's all that it derives, with ε on the diagonal. A rule
//! multiplies the matrices of its body, so the grammar is a system X = F(X), whose least solution is wanted.
//! No item of a longer body is ever stored, and no edge.
//!
//! | Module | Job |
//! |---|---|
//! | [`horner`] | each nonterminal's polynomial, in Horner's form |
//! | [`bits`] | Boolean matrices and their products |
//! | [`boolean`] | which entries are derivable, which are useful, and whether a count is infinite |
//! | [`kernel`] | matrices of numbers and their products, with SIMD |
//! | [`system`] | the matrices of all symbols, and one evaluation of a nonterminal |
//! | [`total`] | the total weight |
//! | `outside` | expected counts |
//! | [`viterbi`] | the best weights, and the forest that they describe |

mod bits;
mod boolean;
mod horner;
mod kernel;
#[cfg(feature = "toolbox")]
mod outside;
mod system;
mod total;
mod viterbi;

pub(crate) use boolean::{Multitude, accepts, multitude};
#[cfg(feature = "toolbox")]
pub(crate) use outside::expected_uses;
pub(crate) use total::total_weight;
pub(crate) use viterbi::{MatrixForest, best_weights};
