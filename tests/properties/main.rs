//! Seeded property tests, which hold the library to slow oracles that share nothing with it.

mod algebras;
mod closure;
mod cyclic;
mod decoding;
mod dense;
mod features;
mod finite;
mod graphs;
mod intersection;
mod laws;
mod learning;
mod oracle;
mod prefixes;
mod random;
mod round_trips;
mod sentences;
mod tally;
mod typed;
