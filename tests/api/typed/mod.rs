//! Typed parsers.

mod actions;
mod calc;
mod engines;
mod hygiene;
mod languages;
mod large;
mod lexer;
mod own_tokens;
mod real_lexers;
mod recovery;
