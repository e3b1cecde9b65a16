//! Typed parsers.

mod actions;
mod calc;
mod engines;
mod hygiene;
mod languages;
mod lexer;
mod own_tokens;
