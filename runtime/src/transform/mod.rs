//! Operations on grammars. Each fills a [`derived`] grammar, and so keeps the terminals of what it came from.
//!
//! [`rational`], [`triples`] and the first steps of [`normal_form`] keep derivations one to one.
//! [`epsilon_and_unit`] adds some of them up, in a semiring, and [`total`] all of them. [`bar_hillel`] and
//! [`questions`] about the language leave the weights aside.

mod bar_hillel;
mod derived;
mod epsilon_and_unit;
mod normal_form;
mod questions;
mod rational;
mod total;
mod triples;

pub(crate) use derived::DerivedGrammar;
