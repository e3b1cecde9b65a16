//! Error recovery: from tokens with mistakes to a sentence. No action runs here.
//!
//! It is Diekmann and Tratt's CPCT+, with replacements, over any [`Recogniser`], and bounded by work and not by time.
//!
//! | File | Job |
//! |---|---|
//! | `recogniser` | what recovery asks of an engine |
//! | `stacks` | that, on LR tables |
//! | `distance` | the fewest tokens that finish a sentence |
//! | `repairer` | the input, the work that may be spent on it, and the way to finish a sentence |
//! | `search` | the cheapest repairs of one error |
//! | `rank` | which of them lets the parse go furthest |
//! | `skip` | the fallback, which skips tokens |

mod distance;
mod rank;
mod recogniser;
mod repairer;
mod search;
mod skip;
mod stacks;

pub use recogniser::{Configuration, Recogniser, Way};
pub(crate) use repairer::{Place, Repairer, Step};
pub use repairer::{Reread, penalty};
pub(crate) use stacks::Stacks;
