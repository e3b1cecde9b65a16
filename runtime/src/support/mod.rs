//! Containers and graph walks that know nothing of grammars. Those that the macros need too are in
//! `semigram-model`.

mod cache;
mod shared;
mod simd;

pub(crate) use cache::{Cache, CacheView, LazyRows};
pub(crate) use semigram_model::support::*;
pub(crate) use shared::Shared;
pub(crate) use simd::{InstructionSet, prefetch};
