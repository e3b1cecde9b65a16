//! The intersection of any grammar with any input, after Pasti et al. (2023).
//!
//! Each module uses only those above it in this list.
//!
//! | Module | Job |
//! |---|---|
//! | [`method`] | the names of the methods, and the reasons for taking one |
//! | [`input`] | sentences and automata in one form, with no ε-arc left |
//! | [`weights`] | the value of every rule and arc in one semiring |
//! | [`earley`] | Earley's algorithm, for an input whose words lie on no cycle |
//! | [`cky`] | the CKY algorithm with SIMD, for a sentence under a dense grammar |
//! | [`packed`] | a chart as a shared packed forest, whose edges are found on demand |
//! | [`cyclic`] | best-first search and matrix equations, for an input whose words lie on a cycle |
//! | [`strategy`] | the one place that picks among those methods |
//! | [`forest`] | the public face of it all |
//! | [`lexing`] | the terminals of a text, for which a contextual lexer asks a recogniser |
//! | `prefix` | the beginning of a sentence, and what may follow it |

mod method;

mod input;
mod weights;

mod earley;

mod cky;

mod packed;

mod cyclic;

mod strategy;

mod forest;
mod lexing;
#[cfg(feature = "parallel")]
mod parallel;
#[cfg(feature = "toolbox")]
mod positions;
#[cfg(feature = "toolbox")]
mod prefix;
mod runs;

pub(crate) use earley::SetGraph;
#[cfg(feature = "toolbox")]
pub use forest::{Constituent, Expectation, Samples};
pub use forest::{Forest, Trees};
#[cfg(feature = "toolbox")]
pub(crate) use forest::{Span, Spans};
pub use input::{Input, Sentence};
pub use method::{Method, Question, Strategy};
#[cfg(feature = "toolbox")]
pub(crate) use positions::Reading;
#[cfg(feature = "toolbox")]
pub use prefix::{NextWords, Prefix};
