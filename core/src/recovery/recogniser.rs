//! What recovery asks of a parsing engine.

use alloc::vec::Vec;

use crate::error::Error;
use crate::lex::Kind;

/// A parser between two tokens, by numbers that its [`Recogniser`] gives out. Equal ones have the same future.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Configuration {
    /// On LR tables, the stack without its top. On a chart, an Earley set.
    pub base: u32,
    /// The state on top of that stack, or a dotted rule that has its origin at that set.
    pub top: u32,
}

/// A step towards the end of a sentence, such as finishing one rule.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    /// The fewest tokens that it takes.
    pub tokens: u64,
    /// `None` if the sentence is then whole.
    pub to: Option<Configuration>,
}

/// A parser without actions that can go on from any configuration that it has been in.
pub trait Recogniser {
    /// The configuration after a token; `None` if the token does not fit. [`Kind::END`] fits after a sentence.
    fn read(&mut self, from: Configuration, kind: Kind) -> Option<Configuration>;

    /// Whether a nonterminal can begin here, with a token of a kind that fits and is in its FIRST set.
    fn predicts(&mut self, at: Configuration, nonterminal: usize, kind: Kind) -> bool;

    /// Adds the ways on from a configuration. A way that leads to another `base` never leads back.
    fn ways(&mut self, from: Configuration, ways: &mut Vec<Way>);

    /// All the work so far, of which a [`read`](Self::read) is at least 1.
    fn work(&self) -> u64;

    /// Fails if a limit was exceeded. Since then, no token has fitted.
    fn check(&mut self) -> Result<(), Error> {
        Ok(())
    }
}
