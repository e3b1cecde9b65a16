//! Inputs whose words lie on a cycle, such as an n-gram model.
//!
//! No order of the positions finishes each item before it is used, and the whole forest is cubic in the
//! states. So each question has a method of its own that does without it.
//!
//! | Module | Job |
//! |---|---|
//! | [`ties`] | which of several best edges a node takes |
//! | [`search`] | the best trees, by Knuth's algorithm with estimates |
//! | [`fixed_point`] | the least solution of monotone equations that can only be evaluated |
//! | [`matrices`] | the grammar as equations over matrices: of bits, of sums, and of best weights |
//! | [`tail_calls`] | right recursion rewritten as left recursion |

mod ties;

pub(super) mod search;

mod fixed_point;
pub(super) mod matrices;

pub(super) mod tail_calls;

pub(super) use ties::Settled;
