//! Weighted parsing beyond semirings and beyond strings, after Mörbitz and Vogler (2019).
//!
//! A [`Grammar`](crate::Grammar) generates trees of rules. A [`LanguageAlgebra`] says what such a tree
//! spells, and finds the [`Derivations`] of an object. A [`WeightAlgebra`] says what a tree is worth, and
//! sums that over all derivations without listing them.

mod best;
mod derivation;
mod derivations;
mod language;
mod laws;
mod pack;
mod plan;
mod solve;
mod step;
mod table;
mod trace;
mod weights;

pub use best::{BestDerivations, NBest, Ranking, Ties};
pub use derivation::Derivation;
pub use derivations::{Derivations, Ranked};
pub use language::{LanguageAlgebra, Strings};
pub(crate) use language::{Slot, matches};
pub use laws::{BrokenLaw, check_laws};
pub use step::Step;
pub(crate) use trace::Traced;
pub use weights::{InSemiring, WeightAlgebra};
