//! Weighted parsing beyond semirings and beyond strings, after Mörbitz and Vogler (2019).
//!
//! A [`Grammar`](crate::Grammar) generates trees of rules. A [`LanguageAlgebra`] says what such a tree
//! spells, and finds the [`Derivations`] of an object. A [`WeightAlgebra`] says what a tree is worth, and
//! sums that over all derivations without listing them.

// `weights` and `language` have the two traits, and `step` and `derivation` what they are given and give.
// A value is found by `cky` on a sentence, or by `hypergraph` on a stored `forest`; `strategy` picks one.
// `best` and `back_pointers` are algebras whose values hold derivations.
mod back_pointers;
mod best;
mod cky;
mod derivation;
mod forest;
mod hypergraph;
mod language;
mod laws;
mod step;
mod strategy;
mod tree_set;
mod weights;

pub(crate) use back_pointers::Traced;
pub use best::{BestDerivations, NBest, Ranking, Ties};
pub use derivation::Derivation;
pub use forest::{Derivations, Ranked};
pub use language::{LanguageAlgebra, Strings};
pub(crate) use language::{Slot, matches};
pub use laws::{BrokenLaw, check_laws};
pub use step::Step;
pub use weights::{InSemiring, WeightAlgebra};
