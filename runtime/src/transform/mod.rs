//! Operations on grammars. Each fills a [`draft`], and so keeps the terminals of what it came from.
//!
//! [`rational`], [`forest`] and the first steps of [`normal_form`] keep derivations one to one.
//! [`merge`] adds some of them up, in a semiring. [`bar_hillel`] and [`questions`] about the language
//! leave the weights aside.

mod bar_hillel;
mod draft;
mod forest;
mod merge;
mod normal_form;
mod questions;
mod rational;
mod total;

pub(crate) use draft::Draft;
